//! `root`, `squares` and `arctan`: the mathematics of the paper, apart from the count.

pub(super) mod check;
pub(super) mod expand;
pub(super) mod find;
pub(super) mod pi;
pub(super) mod root;
