//! Factor n^2+1 and count Størmer numbers, exactly and fast.
fn main() {}
