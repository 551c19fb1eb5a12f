//! The predicted density of Størmer numbers, and its comparison with counts.
