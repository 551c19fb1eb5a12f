//! The primes that are not small, and still hit every segment. Their roots are kept, so their hits
//! need no list in memory. The larger primes of the discriminant join them.

use super::cells::SEGMENT;
use crate::Error;
use crate::factor::SMALL_BOUND;
use crate::factor::sieve::{SmallPrime, classes};
use crate::factor::stretch::Stretch;
use crate::kernel::CheckedKernel;

/// So many hits are passed on together.
const GROUP: usize = 256;

/// Each class of hits as a prime, its first hit in the stretch, and 2⁶⁴ over the prime, ascending.
pub(super) struct Medium(Vec<[u64; 3]>);

impl Medium {
    /// A bound on the memory that they take.
    pub(super) const MEMORY: u64 = 6 * SEGMENT;

    pub(super) fn new(stretch: &Stretch, kernel: CheckedKernel) -> Result<Self, Error> {
        let (poly, bounds) = (stretch.poly, [stretch.bound, SEGMENT]);
        let all = classes(
            poly,
            &SmallPrime::all(poly),
            bounds,
            (stretch.first, 1),
            kernel,
        )?;
        let all = all.into_iter().filter(|class| class.0 > SMALL_BOUND);
        Ok(Self(
            all.map(|(prime, first)| [prime, first, u64::MAX / prime])
                .collect(),
        ))
    }

    /// Lends `add` the hits among the `len` numbers from the offset `start` of the stretch on, each
    /// as prime·[`SEGMENT`] + offset.
    #[inline(always)]
    pub(super) fn read(&self, start: u64, len: u64, mut add: impl FnMut(&[u64])) {
        let (mut hits, mut filled) = ([0; 2 * GROUP], 0);
        // Each root has so many hits, and perhaps one more.
        let mut sure = len / SMALL_BOUND;
        for &[prime, first, inverse] in &self.0 {
            while sure * prime > len {
                sure -= 1;
            }
            // The hits before the start, or one fewer.
            let passed =
                ((u128::from(start + prime - 1 - first) * u128::from(inverse)) >> 64) as u64;
            let ahead = (first + passed * prime).wrapping_sub(start);
            let mut offset = ahead.min(ahead.wrapping_add(prime));
            for _ in 0..sure {
                hits[filled % hits.len()] = prime * SEGMENT + offset;
                (filled, offset) = (filled + 1, offset + prime);
            }
            // It wraps only past the end, where it is not kept.
            hits[filled % hits.len()] = (prime * SEGMENT).wrapping_add(offset);
            filled += usize::from(offset < len);
            if filled >= GROUP {
                add(&hits[..GROUP]);
                hits.copy_within(GROUP..filled, 0);
                filled -= GROUP;
            }
        }
        add(&hits[..filled]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::HIGHEST_CUT;

    #[test]
    fn a_prime_at_the_highest_cut_is_listed_only_where_it_hits() {
        let prime = (1..=HIGHEST_CUT).rfind(|&p| primal::is_prime(p)).unwrap();
        let medium = Medium(vec![[prime, 150, u64::MAX / prime]]);
        for (start, expected) in [(0, None), (100, Some(prime * SEGMENT + 50)), (200, None)] {
            let mut found = Vec::new();
            medium.read(start, 100, |hits| found.extend_from_slice(hits));
            assert_eq!(found, Vec::from_iter(expected));
        }
    }
}
