//! `table`, `plot` and `heuristic`.
