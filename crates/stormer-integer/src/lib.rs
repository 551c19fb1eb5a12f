//! Primality, factoring and square roots of -1 for integers of up to 128 bits, and the arithmetic
//! of one [`Quadratic`].
//!
//! This crate has no stable interface: programs use `stormer`.
//!
//! "Prime" means passing the Baillie-PSW test. That is a proof below 2^64. Above, no composite
//! is known to pass, and [`is_proven_prime`] gives a proof.

mod abreast;
mod bisect;
mod divisor;
mod ecm;
mod error;
mod euclid;
mod factorize;
mod kernel;
mod lanes;
mod lazy;
mod montgomery;
mod pool;
mod prime;
mod progress;
mod proof;
mod quadratic;
mod rho;
mod root;
mod split;
mod text;
mod trial;
mod values;

pub use abreast::{Abreast, Exponent, Rings, Tests};
pub use bisect::greatest;
pub use divisor::Divisor;
pub use error::Error;
pub use euclid::jacobi;
pub use factorize::{factorize, is_proven_prime};
pub use kernel::{CheckedKernel, Kernel, align_stack};
pub use lazy::Lazy;
pub use montgomery::{Narrow, Ring, Signed, Wide};
pub use pool::Pool;
pub use prime::{is_prime, lucas_test, strong_test};
pub use progress::{Clock, Progress, Stopped, lock};
pub use quadratic::{
    Class, Novelty, Quadratic, QuadraticError, is_new, magnitudes, power_classes, roots_modulo,
    special_primes,
};
pub use root::root_of_minus_one;
pub use split::Splitter;
pub use text::{CLOSING, Fault, Scanner, Spellings, is_blank, parse_scaled, parse_whole};
