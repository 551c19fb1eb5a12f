//! `root`, `squares` and `arctan`.
