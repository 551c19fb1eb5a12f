//! Two squares, Størmer's reduction, exact checks of Machin-like formulas, digits of pi.
