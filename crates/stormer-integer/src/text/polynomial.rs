//! Polynomials in one letter: `n^2+n+41`, `x² − 2`, `(2n+1)**2 + 10^9`, once [`strip`] has bared them.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = power { times power | power that starts with a letter or a bracket }
//! power   = ("+" | "-") power | atom [ ("^" | "**") power | superscript digits ]
//! atom    = "(" sum ")" | "{" sum "}" | letter | numeral
//! ```
//!
//! Each part is multiplied out as it is read, in checked arithmetic. Time is linear in the text.

use super::decimal::Decimal;
use super::expression::Parser;
use super::fault::{Fault, MAX_DEPTH, Result};
use super::pasted::strip;

/// The highest power on the way to a quadratic, as in (n+1)³ − n³.
const DEGREE: usize = 8;

const FRACTION: &str = "its coefficients must be whole numbers, with no division";

/// a, b and c of the an² + bn + c that `text` stands for, or why there are none.
pub(crate) fn parse_coefficients(text: &str) -> std::result::Result<[i128; 3], String> {
    let explain = |fault| match fault {
        Fault::Fraction | Fault::Unexpected('/') => FRACTION.into(),
        Fault::Overflow => "a number in it is too large and overflows 127 bits".into(),
        Fault::Unexpected(c) => format!("unexpected {c:?}; write it like 2n^2+n+41"),
        fault => fault.to_string(),
    };
    let (text, letter) = strip(text).map_err(explain)?;
    let polynomial = read(&text, letter).map_err(|fault| match (fault, with_carets(&text)) {
        (Fault::Unexpected(c @ '0'..='9'), raised)
            if raised.matches('^').count() > text.matches('^').count()
                && read(&raised, letter).is_ok() =>
        {
            format!("unexpected {c:?}; if it is an exponent, write {raised}")
        }
        _ => explain(fault),
    })?;
    match (polynomial.degree(), polynomial.terms) {
        (degree @ 3.., _) => Err(format!("it is not quadratic: its degree is {degree}")),
        _ if polynomial.places > 0 => Err(FRACTION.into()),
        (_, [c, b, a, ..]) => Ok([a, b, c]),
    }
}

fn read(text: &str, letter: Option<char>) -> Result<Polynomial> {
    let mut reader = Reader {
        text: Parser::new(text, true)?,
        letter,
        is_implied: false,
    };
    let (polynomial, _) = reader.sum(0)?;
    reader.text.end().map(|()| polynomial)
}

/// `text` with a `^` before each numeral that follows a letter or a bracket, as in `n2+1`.
fn with_carets(text: &str) -> String {
    let mut raised = String::new();
    for c in text.split_whitespace().flat_map(str::chars) {
        let is_base = |last: char| last == ')' || is_letter(last) && !"eE".contains(last);
        raised.extend((c.is_ascii_digit() && raised.ends_with(is_base)).then_some('^'));
        raised.push(c);
    }
    raised
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() && c != 'π'
}

struct Reader<'a> {
    text: Parser<'a>,
    /// The variable, once it has been met.
    letter: Option<char>,
    /// Whether the next atom multiplies with no sign.
    is_implied: bool,
}

impl Reader<'_> {
    /// The sum, and whether it has several terms.
    fn sum(&mut self, depth: u32) -> Result<(Polynomial, bool)> {
        let mut sum = (self.product(depth)?, false);
        loop {
            // The sign is read with its term.
            let mut ahead = self.text;
            if !ahead.operator(&["+", "-"]) {
                return Ok(sum);
            }
            sum = (sum.0.plus(self.product(depth)?)?, true);
        }
    }

    fn product(&mut self, depth: u32) -> Result<Polynomial> {
        let mut product = self.power(depth)?;
        // No numeral multiplies without a sign: n2 is likelier a square that lost its ^.
        let is_factor = |c: char| is_letter(c) || "({".contains(c);
        loop {
            let has_sign = self.text.operator(&["*"]);
            self.is_implied = !has_sign && self.text.peek().is_some_and(is_factor);
            if !has_sign && !self.is_implied {
                return Ok(product);
            }
            product = product.times(self.power(depth)?)?;
        }
    }

    fn power(&mut self, depth: u32) -> Result<Polynomial> {
        if depth > MAX_DEPTH {
            return Err(Fault::TooDeep);
        } else if self.text.operator(&["+"]) {
            return self.power(depth + 1);
        } else if self.text.operator(&["-"]) {
            return self.power(depth + 1)?.times(Polynomial::monomial(-1, 0));
        }
        let base = self.atom(depth)?;
        if let Some(exponent) = self.text.superscript()? {
            base.power(exponent)
        } else if self.text.operator(&["^"]) {
            base.power(self.power(depth + 1)?.as_exponent()?)
        } else {
            Ok(base)
        }
    }

    fn atom(&mut self, depth: u32) -> Result<Polynomial> {
        let is_implied = std::mem::take(&mut self.is_implied);
        if let Some(closing) = self.text.opening() {
            let (inside, is_sum) = self.sum(depth + 1)?;
            if is_implied && is_sum && closing == "}" {
                return Err(Fault::Other(
                    "ambiguous: TeX prints 2{n+1} as 2n+1, with no brackets; write ( ) or nothing",
                ));
            }
            return self.text.close(closing).map(|()| inside);
        }
        let Some(letter) = self.text.peek().filter(|&c| is_letter(c)) else {
            if self.text.has_signed_exponent() {
                return Err(Fault::Other(
                    "ambiguous: a number such as 2e+1 may be 20 or 2*e + 1; write it as 2e1 or 20",
                ));
            }
            let Decimal { digits, places } = self.text.literal()?;
            let digits = digits.try_into().map_err(|_| Fault::Overflow)?;
            return Ok(Polynomial::new(
                Polynomial::monomial(digits, 0).terms,
                places,
            ));
        };
        if letter.eq_ignore_ascii_case(&'e') {
            return Err(Fault::Other("e cannot be the variable, since 2e+1 is 20"));
        } else if *self.letter.get_or_insert(letter) != letter {
            return Err(Fault::Other(
                "it has two different letters, and may have only one variable",
            ));
        }
        self.text.operator(&[letter.encode_utf8(&mut [0; 4])]);
        Ok(Polynomial::monomial(1, 1))
    }
}

/// Σ `terms[k]`·nᵏ / 10^`places`, with as few places as can be. They allow for 2.5·10^11.
#[derive(Clone, Copy)]
struct Polynomial {
    terms: [i128; DEGREE + 1],
    places: u32,
}

impl Polynomial {
    fn new(mut terms: [i128; DEGREE + 1], places: u32) -> Self {
        let mut places = if terms == [0; DEGREE + 1] { 0 } else { places };
        while places > 0 && terms.iter().all(|term| term % 10 == 0) {
            terms = terms.map(|term| term / 10);
            places -= 1;
        }
        Self { terms, places }
    }

    fn monomial(coefficient: i128, degree: usize) -> Self {
        let mut terms = [0; DEGREE + 1];
        terms[degree] = coefficient;
        Self::new(terms, 0)
    }

    fn degree(&self) -> usize {
        self.terms.iter().rposition(|&term| term != 0).unwrap_or(0)
    }

    fn as_exponent(self) -> Result<u128> {
        match (self.degree(), self.places, self.terms[0].try_into()) {
            (0, 0, Ok(exponent)) => Ok(exponent),
            _ => Err(Fault::Other(
                "it is no polynomial: an exponent must be a whole number, and not negative",
            )),
        }
    }

    fn plus(self, other: Self) -> Result<Self> {
        let places = self.places.max(other.places);
        let mut terms = [0; DEGREE + 1];
        for part in [self, other]
            .into_iter()
            .filter(|part| part.terms != [0; DEGREE + 1])
        {
            let scale = (10i128.checked_pow(places - part.places)).ok_or(Fault::Fraction)?;
            for (sum, term) in terms.iter_mut().zip(part.terms) {
                add_product(sum, term, scale)?;
            }
        }
        Ok(Self::new(terms, places))
    }

    fn times(self, other: Self) -> Result<Self> {
        let (left, right) = (self.degree(), other.degree());
        if left + right > DEGREE {
            return Err(Fault::Other("it is not quadratic: it has a power above 8"));
        }
        let mut terms = [0; DEGREE + 1];
        for i in 0..=left {
            for j in 0..=right {
                add_product(&mut terms[i + j], self.terms[i], other.terms[j])?;
            }
        }
        let places = self.places.checked_add(other.places);
        Ok(Self::new(terms, places.ok_or(Fault::Fraction)?))
    }

    /// From the highest bit down, so that no step is larger than the result.
    fn power(self, exponent: u128) -> Result<Self> {
        let mut power = Self::monomial(1, 0);
        for bit in (0..u128::BITS - exponent.leading_zeros()).rev() {
            power = power.times(power)?;
            if exponent >> bit & 1 == 1 {
                power = power.times(self)?;
            }
        }
        Ok(power)
    }
}

fn add_product(sum: &mut i128, x: i128, y: i128) -> Result<()> {
    let total = x.checked_mul(y).and_then(|xy| sum.checked_add(xy));
    *sum = total.ok_or(Fault::Overflow)?;
    Ok(())
}
