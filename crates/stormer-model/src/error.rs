//! Why there may be no prediction.

/// Why the model gives no prediction. As text, it is a clause to follow "no prediction:".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoPrediction {
    /// The model of primitive n needs a to divide b.
    #[error("a does not divide b, so the size of a prime does not tell whether it is new")]
    NotSymmetric,
    /// The constants would take too long to compute to well under σ.
    #[error(
        "the fundamental discriminant {fundamental} is past ±10^{}, where the constants are not computed to well under σ",
        crate::character::CONDUCTOR_LIMIT.ilog10()
    )]
    HugeDiscriminant {
        /// The discriminant of the field of the roots.
        fundamental: i128,
    },
    /// Bateman and Horn's constant is 0.
    #[error("every value is even, so only ±2 is prime")]
    AlwaysEven,
    /// What the model leaves out at small n is not well under the σ of the range.
    #[error(
        "the range is too short for coefficients of this size: what the model leaves out is not well under σ"
    )]
    TooEarly,
    /// The range has no n, or each chance is 0 or 1, as for tiny values.
    #[error("each chance in the range is 0 or 1, so the model has no σ")]
    NoSpread,
    /// The modulus of residue classes is 0, or too large.
    #[error("the modulus must be from 1 to {}", crate::euler::SMALL_PRIME_BOUND)]
    Modulus,
}
