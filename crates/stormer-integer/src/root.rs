//! The square root of -1 modulo a prime.
//!
//! If g is not a square modulo p, then g^((p-1)/2) = -1, so g^((p-1)/4) is a root.

use crate::euclid::jacobi;
use crate::is_prime;
use crate::montgomery::{Ring, in_ring};

/// The least positive r with r² ≡ -1 (mod p).
///
/// `None` unless `p` is 2 or a prime ≡ 1 (mod 4).
pub fn root_of_minus_one(p: u128) -> Option<u128> {
    if p == 2 {
        return Some(1);
    }
    if p % 4 != 1 || !is_prime(p) {
        return None;
    }
    let non_square = (2..p).find(|&g| jacobi(g, p) == -1)?;
    in_ring!(p, |ring| {
        let root = ring.pow(ring.residue(non_square), p / 4);
        let r = ring.integer(root);
        (ring.square(root) == ring.neg(ring.one())).then_some(r.min(p - r))
    })
}
