//! The sieves of one stretch. Read the files in this order:
//!
//! 1. [`small`]: the primes that each chunk sieves for itself.
//! 2. [`hits`] finds the hits of the others, and [`lists`] keeps them for each chunk.
//! 3. [`division`] divides each [`row`] by both kinds, and [`cofactors`] splits what is left.
//! 4. [`survivors`] only sets a bit at each hit, to find the prime values.

mod cofactors;
mod division;
mod hits;
mod lists;
mod row;
mod small;
mod survivors;

pub(crate) use hits::Round;
pub(super) use {
    division::Divider,
    lists::HitLists,
    small::{SmallPrime, classes},
    survivors::Survivors,
};
