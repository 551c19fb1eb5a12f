//! Exact number expressions: `1_000`, `1,000`, `2.5e12`, `10^12`, `10¹²`, `5*10^11`, `2^32-1`.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = power { ("*" | "×" | "·") power }
//! power   = atom [ ("^" | "**") power | superscript digits ]
//! atom    = "(" sum ")" | digits [ "." digits ] [ ("e" | "E") [ "+" | "-" ] digits ]
//! ```
//!
//! Values are decimal fractions with checked `u128` digits, so nothing rounds or wraps. Time is
//! linear in the text and depth is bounded. The file uses only `std`: a fuzz target includes it.

use std::fmt;

/// How deep brackets and powers may nest.
const MAX_DEPTH: u32 = 32;

/// Why a text has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Empty,
    Incomplete,
    Unexpected(char),
    Comma,
    Fraction,
    Negative,
    Overflow,
    TooDeep,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => write!(f, "it is empty"),
            Self::Incomplete => write!(f, "the expression is incomplete"),
            Self::Unexpected(c) => write!(f, "unexpected {c:?}; write 1000, 1e3, 10^3 or 2^10-24"),
            Self::Comma => write!(f, "ambiguous comma; commas only group digits in threes"),
            Self::Fraction => write!(f, "it is a fraction, not a whole number"),
            Self::Negative => write!(f, "a number cannot be negative"),
            Self::Overflow => write!(f, "it is too large and overflows 128 bits"),
            Self::TooDeep => write!(f, "brackets and powers nest more than {MAX_DEPTH} deep"),
        }
    }
}

impl std::error::Error for Fault {}

type Result<T> = std::result::Result<T, Fault>;

/// The value of `text`, which must be a whole number. It may be zero.
pub(crate) fn parse(text: &str) -> Result<u128> {
    evaluate(text)?.whole()
}

/// The value of `text` times `unit`, rounded down: the bytes in `1.5` GiB.
pub(crate) fn parse_scaled(text: &str, unit: u128) -> Result<u128> {
    let Decimal { digits, places } = evaluate(text)?.times(Decimal::new(unit, 0))?;
    Ok(10u128.checked_pow(places).map_or(0, |scale| digits / scale))
}

fn evaluate(text: &str) -> Result<Decimal> {
    let mut parser = Parser { rest: text.trim() };
    if parser.rest.is_empty() {
        return Err(Fault::Empty);
    }
    let value = parser.sum(0)?;
    match parser.unexpected() {
        Fault::Incomplete => Ok(value),
        fault => Err(fault),
    }
}

/// `digits` / 10^`places`, with as few places as can be.
#[derive(Clone, Copy)]
struct Decimal {
    digits: u128,
    places: u32,
}

impl Decimal {
    fn new(mut digits: u128, places: u32) -> Self {
        let mut places = if digits == 0 { 0 } else { places };
        while places > 0 && digits.is_multiple_of(10) {
            digits /= 10;
            places -= 1;
        }
        Self { digits, places }
    }

    fn whole(self) -> Result<u128> {
        (self.places == 0)
            .then_some(self.digits)
            .ok_or(Fault::Fraction)
    }

    /// Digits that overflow after the point belong to a long fraction, not to a large number.
    fn checked(digits: Option<u128>, places: Option<u32>) -> Result<Self> {
        match (digits, places) {
            (Some(digits), Some(places)) => Ok(Self::new(digits, places)),
            (None, Some(0)) => Err(Fault::Overflow),
            _ => Err(Fault::Fraction),
        }
    }

    fn times(self, other: Self) -> Result<Self> {
        let places = self.places.checked_add(other.places);
        Self::checked(self.digits.checked_mul(other.digits), places)
    }

    fn power(self, exponent: u128) -> Result<Self> {
        // Every base but 0 and 1 has overflowed long before the exponent saturates.
        let exponent = u32::try_from(exponent).unwrap_or(u32::MAX);
        let places = self.places.checked_mul(exponent);
        Self::checked(self.digits.checked_pow(exponent), places)
    }

    /// The digits of both over a common denominator, and its places.
    fn align(self, other: Self) -> Result<(u128, u128, u32)> {
        let places = self.places.max(other.places);
        let widen = |x: Self| shift(x.digits, places - x.places).ok_or(Fault::Fraction);
        Ok((widen(self)?, widen(other)?, places))
    }

    fn plus(self, other: Self) -> Result<Self> {
        let (a, b, places) = self.align(other)?;
        Self::checked(a.checked_add(b), Some(places))
    }

    fn minus(self, other: Self) -> Result<Self> {
        let (a, b, places) = self.align(other)?;
        Ok(Self::new(a.checked_sub(b).ok_or(Fault::Negative)?, places))
    }
}

/// `digits` · 10^`zeros`.
fn shift(digits: u128, zeros: u32) -> Option<u128> {
    match digits {
        0 => Some(0),
        _ => digits.checked_mul(10u128.checked_pow(zeros)?),
    }
}

/// The number with these decimal digits; other characters are skipped.
fn read_digits(text: &str, digit: impl Fn(char) -> Option<u32>) -> Option<u128> {
    let mut digits = text.chars().filter_map(digit);
    digits.try_fold(0u128, |n, d| n.checked_mul(10)?.checked_add(d.into()))
}

fn plain(c: char) -> Option<u32> {
    c.to_digit(10)
}

fn raised(c: char) -> Option<u32> {
    ("⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip(0..)).find_map(|(glyph, digit)| (glyph == c).then_some(digit))
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn sum(&mut self, depth: u32) -> Result<Decimal> {
        // Subtracting last lets 1-2+3 pass through a negative value.
        let (mut added, mut taken) = (self.product(depth)?, Decimal::new(0, 0));
        loop {
            if self.operator(&["+"]) {
                added = added.plus(self.product(depth)?)?;
            } else if self.operator(&["-", "−"]) {
                taken = taken.plus(self.product(depth)?)?;
            } else {
                return added.minus(taken);
            }
        }
    }

    fn product(&mut self, depth: u32) -> Result<Decimal> {
        let mut value = self.power(depth)?;
        while self.operator(&["*", "×", "·"]) {
            value = value.times(self.power(depth)?)?;
        }
        Ok(value)
    }

    fn power(&mut self, depth: u32) -> Result<Decimal> {
        if depth > MAX_DEPTH {
            return Err(Fault::TooDeep);
        }
        let base = self.atom(depth)?;
        let superscript = self.take_while(|c| raised(c).is_some());
        if !superscript.is_empty() {
            base.power(read_digits(superscript, raised).ok_or(Fault::Overflow)?)
        } else if self.operator(&["^", "**"]) {
            match self.power(depth + 1) {
                Err(Fault::Negative) => Err(Fault::Fraction),
                exponent => base.power(exponent?.whole()?),
            }
        } else {
            Ok(base)
        }
    }

    fn atom(&mut self, depth: u32) -> Result<Decimal> {
        if self.operator(&["-", "−"]) {
            return Err(Fault::Negative);
        }
        self.operator(&["+"]);
        if !self.operator(&["("]) {
            return self.literal();
        }
        let value = self.sum(depth + 1)?;
        if self.operator(&[")"]) {
            Ok(value)
        } else {
            Err(self.unexpected())
        }
    }

    fn literal(&mut self) -> Result<Decimal> {
        let whole = if self.rest.starts_with('.') {
            ""
        } else {
            self.grouped_digits()?
        };
        let decimals = if self.eat(&["."]) { self.digits()? } else { "" };
        let mut exponent = 0;
        if self.eat(&["e", "E"]) {
            let sign = if self.eat(&["-"]) { -1 } else { 1 };
            if sign == 1 {
                self.eat(&["+"]);
            }
            exponent = sign * i64::from(self.digits()?.parse().unwrap_or(u32::MAX));
        }
        // Trailing zeros move to the exponent, so that any number of them fits.
        let all = (whole.replace(['_', ','], "")) + decimals;
        let significant = all.trim_end_matches('0');
        exponent += (all.len() - significant.len()) as i64 - decimals.len() as i64;
        let digits = read_digits(significant, plain);
        let distance = u32::try_from(exponent.unsigned_abs()).unwrap_or(u32::MAX);
        if exponent < 0 {
            Decimal::checked(digits, Some(distance))
        } else {
            Decimal::checked(digits.and_then(|d| shift(d, distance)), Some(0))
        }
    }

    /// Digits, with underscores anywhere between them or commas before each three.
    fn grouped_digits(&mut self) -> Result<&'a str> {
        let start = self.rest;
        let first = self.digits()?;
        if self.rest.starts_with(',') && (first.len() > 3 || first.starts_with('0')) {
            return Err(Fault::Comma);
        }
        if self.rest.starts_with(',') {
            while self.eat(&[","]) {
                if self.digits().map(str::len) != Ok(3) {
                    return Err(Fault::Comma);
                }
            }
        } else {
            while self.eat(&["_"]) {
                self.digits()?;
            }
        }
        Ok(&start[..start.len() - self.rest.len()])
    }

    fn digits(&mut self) -> Result<&'a str> {
        match self.take_while(|c| c.is_ascii_digit()) {
            "" => Err(self.unexpected()),
            digits => Ok(digits),
        }
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    /// Skips spaces, then one of `spellings` if it is next.
    fn operator(&mut self, spellings: &[&str]) -> bool {
        self.rest = self.rest.trim_start();
        self.eat(spellings)
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = spellings.iter().find_map(|s| self.rest.strip_prefix(s));
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn unexpected(&self) -> Fault {
        match self.rest.chars().next() {
            None => Fault::Incomplete,
            Some(',') => Fault::Comma,
            Some(c) => Fault::Unexpected(c),
        }
    }
}
