//! Exact parallel counts of Størmer numbers: the n for which n² + 1 has a prime factor of at
//! least 2n. Here n = 1 is one. This crate has no stable interface: programs use `stormer`.
//!
//! ```
//! use stormer_count::{Column, Cpu, Kernel, Plan, Question, Resources};
//! use stormer_integer::Progress;
//!
//! let cpu = Cpu::new(Resources::new(2, 1 << 30, Kernel::best()));
//! let plan = Plan::new(&Question::stormer(), 1..=10_000, None, None, Some(&cpu))?;
//! let counts = plan.counts(&cpu, Progress::UNWATCHED)?;
//! assert_eq!(counts[0].sum(0, Column::Primitive), Some(7));
//! # Ok::<(), stormer_count::Error>(())
//! ```
//!
//! `plan/` says what is to be done. A [`Plan`] divides a range into [`Stage`]s, and a stage is a fixed
//! grid of [`Unit`]s. Each [`Piece`] of a unit has a [`Tally`] in the [`Column`]s of a [`Question`],
//! and the tallies add up. A [`Backend`] makes them, and `cpu/` is one.

mod cpu;
mod plan;

pub use cpu::{Cpu, Resources};
pub use plan::Plan;
pub use plan::backend::{Backend, Deliver, Estimate, Job};
pub use plan::column::{Column, MODULUS_LIMIT};
pub use plan::counts::{Block, Counts};
pub use plan::meter::Meter;
pub use plan::question::Question;
pub use plan::stage::Stage;
pub use plan::tally::{Parts, Piece, Tally, Unit};
pub use stormer_integer::Error;
pub use stormer_integer::Quadratic;
pub use stormer_sieve::factor::Spacing;
pub use stormer_sieve::{COUNT_LIMIT, Kernel};
