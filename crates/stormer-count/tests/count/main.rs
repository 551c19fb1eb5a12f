//! Plans and the CPU's back end, from outside the crate.

mod columns;
mod counts;
mod statistics;
