//! The primes of what a sieve has left.

use std::ops::ControlFlow::Continue;

use stormer_integer::{Progress, Splitter};

use crate::Error;

/// Cofactors that are split together. So many take under a MiB, and at 10¹⁴ waste 3% of the lanes.
const GROUP: usize = 2048;

/// A number below this, with no prime up to `bound`, is 1 or a prime.
pub(crate) fn least_composite(bound: u64) -> u128 {
    u128::from(bound + 1).pow(2)
}

/// Calls `found(offset, prime)` for the primes from `least` on, which is at least 2, repeated and in
/// no order. Each cofactor comes with its offset, and has no prime up to `bound`. Splitting takes
/// long, so it asks `progress` after each prime.
#[inline(always)]
pub(crate) fn split(
    mut cofactors: impl Iterator<Item = (usize, u128)>,
    bound: u64,
    least: u128,
    splitter: Splitter,
    progress: Progress,
    mut found: impl FnMut(usize, u128),
) -> Result<(), Error> {
    let flush = |group: &mut (Vec<usize>, Vec<u128>), found: &mut dyn FnMut(usize, u128)| {
        let flow = splitter.split(&group.1, bound, least, &mut |index, prime| {
            found(group.0[index], prime);
            progress.flow(0.0)
        });
        group.0.clear();
        group.1.clear();
        flow
    };
    let (mut group, least_composite) = ((Vec::new(), Vec::new()), least_composite(bound));
    let flow = cofactors.try_for_each(|(offset, value)| {
        if value >= least_composite {
            group.0.push(offset);
            group.1.push(value);
            if group.0.len() == GROUP {
                return flush(&mut group, &mut found);
            }
        } else if value >= least {
            found(offset, value);
        }
        Continue(())
    });
    match flow.is_continue() && flush(&mut group, &mut found).is_continue() {
        true => Ok(()),
        false => Err(Error::Stopped),
    }
}
