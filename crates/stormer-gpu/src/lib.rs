//! The back end that counts on an NVIDIA GPU. This crate has no stable interface: programs use `stormer`.
//!
//! A [`Gpu`] gives each piece of a unit the same tally as the CPU does. It [`takes`] the stages of the count's
//! sieves, and passes the others to the CPU.
//!
//! Read the crate `stormer-gpu-kernels` first. Here `tasks` cuts a stage into windows and slices by the
//! model in `cost`, `engine/` turns each into launches, and [`device`] runs those.

mod backend;
mod cost;
pub mod device;
mod engine;
mod geometry;
mod tasks;

pub use backend::{Gpu, takes};
