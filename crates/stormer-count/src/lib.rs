//! Exact parallel counts of Størmer numbers.
