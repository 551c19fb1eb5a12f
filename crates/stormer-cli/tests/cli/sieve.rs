//! `count`, `factor`, `list` and `explain`.
