//! `run`, `resume`, `status`, `verify` and `merge`.
