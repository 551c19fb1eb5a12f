//! The questions that the sieves answer directly.

pub(super) mod count;
pub(super) mod explain;
pub(super) mod factor;
pub(super) mod gaps;
pub(super) mod list;
