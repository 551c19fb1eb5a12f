//! Fermat's two squares by H. J. S. Smith's method of 1855.
//!
//! Euclid's algorithm on p and S(p) gives quotients that read the same in both directions,
//! q₁ … qₙ qₙ … q₁. Their continuant is p, and splitting it in the middle shows that
//! p = K(q₁ … qₙ)² + K(q₁ … qₙ₋₁)².

use crate::{Error, root};

/// A prime as a sum of two squares.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TwoSquares {
    /// The larger of the two numbers whose squares add up to the prime.
    pub larger: u128,
    /// The smaller of them.
    pub smaller: u128,
    /// The palindrome whose continuant is the prime.
    pub quotients: Vec<u128>,
}

/// Writes 2, or a prime p ≡ 1 (mod 4) below [`NORM_LIMIT`](crate::NORM_LIMIT), as a² + b².
///
/// ```
/// let squares = stormer_arctan::two_squares(13)?;
/// assert_eq!((squares.larger, squares.smaller), (3, 2));
/// assert_eq!(squares.quotients, [2, 1, 1, 2]);
/// # Ok::<(), stormer_arctan::Error>(())
/// ```
pub fn two_squares(p: u128) -> Result<TwoSquares, Error> {
    let quotients = match p {
        2 => vec![1, 1],
        _ => euclid_quotients(p, root(p)?),
    };
    let (larger, smaller) = quotients[..quotients.len() / 2]
        .iter()
        .fold((1, 0), |(continuant, previous), q| {
            (q * continuant + previous, continuant)
        });
    Ok(TwoSquares {
        larger,
        smaller,
        quotients,
    })
}

fn euclid_quotients(mut a: u128, mut b: u128) -> Vec<u128> {
    let mut quotients = Vec::new();
    while b != 0 {
        quotients.push(a / b);
        (a, b) = (b, a % b);
    }
    quotients
}
