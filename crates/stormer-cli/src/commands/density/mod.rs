//! Densities, measured and predicted.

pub(super) mod heuristic;
pub(super) mod plot;
mod source;
pub(super) mod stats;
pub(super) mod table;
