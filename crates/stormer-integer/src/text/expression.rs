//! Exact number expressions: `1_000`, `1,000`, `2.5e12`, `10^12`, `10¹²`, `5*10^11`, `2^32-1`.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = power { ("*" | "×" | "·") power }
//! power   = atom [ ("^" | "**") power | superscript digits ]
//! atom    = "(" sum ")" | "{" sum "}" | groups [ "." digits ] [ ("e" | "E") [ "+" | "-" ] digits ]
//! groups  = digits { "_" digits } | digits { "," three digits } | digits { space three digits }
//! ```
//!
//! Time is linear in the text, and depth is bounded.

use super::decimal::{Decimal, shift};
use super::fault::{Fault, MAX_DEPTH, Result};

const TIMES: [&str; 6] = ["*", "×", "·", "⋅", r"\times", r"\cdot"];

const COMMAS: [&str; 2] = [",", "{,}"];

/// Ordinary, no-break, figure, punctuation, thin, hair and narrow no-break; and TeX's thin space.
const SPACES: [&str; 8] = [
    " ", "\u{a0}", "\u{2007}", "\u{2008}", "\u{2009}", "\u{200a}", "\u{202f}", r"\,",
];

/// The value of `text`, which must be a whole number. It may be zero.
pub fn parse_whole(text: &str) -> Result<u128> {
    evaluate(text, true)?.whole()
}

/// The value of `text` times `unit`, rounded down: the bytes in `1.5` GiB.
pub fn parse_scaled(text: &str, unit: u128) -> Result<u128> {
    let Decimal { digits, places } = evaluate(text, unit == 1)?.times(Decimal::new(unit, 0))?;
    Ok(10u128.checked_pow(places).map_or(0, |scale| digits / scale))
}

fn evaluate(text: &str, is_count: bool) -> Result<Decimal> {
    let mut parser = Parser::new(text, is_count)?;
    let value = parser.sum(0)?;
    parser.end().map(|()| value)
}

/// The number with these decimal digits; other characters are skipped.
fn read_digits(text: &str, digit: impl Fn(char) -> Option<u32>) -> Option<u128> {
    let mut digits = text.chars().filter_map(digit);
    digits.try_fold(0u128, |n, d| n.checked_mul(10)?.checked_add(d.into()))
}

/// Whether a mark between thousands may follow these digits.
fn is_first_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0') && !digits.contains('_')
}

fn plain(c: char) -> Option<u32> {
    c.to_digit(10)
}

fn raised(c: char) -> Option<u32> {
    ("⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip(0..)).find_map(|(glyph, digit)| (glyph == c).then_some(digit))
}

#[derive(Clone, Copy)]
pub(super) struct Parser<'a> {
    rest: &'a str,
    /// Whether the text counts whole things, so that `10.000` may well mean ten thousand.
    is_count: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, is_count: bool) -> Result<Self> {
        match text.trim() {
            "" => Err(Fault::Empty),
            rest => Ok(Self { rest, is_count }),
        }
    }

    /// Checks that all has been read.
    pub(super) fn end(&self) -> Result<()> {
        match self.unexpected() {
            Fault::Incomplete => Ok(()),
            fault => Err(fault),
        }
    }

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
        while self.operator(&TIMES) {
            value = value.times(self.power(depth)?)?;
        }
        Ok(value)
    }

    fn power(&mut self, depth: u32) -> Result<Decimal> {
        if depth > MAX_DEPTH {
            return Err(Fault::TooDeep);
        }
        let base = self.atom(depth)?;
        if let Some(exponent) = self.superscript()? {
            base.power(exponent)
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
        let Some(closing) = self.opening() else {
            return self.literal();
        };
        let value = self.sum(depth + 1)?;
        self.close(closing).map(|()| value)
    }

    pub(super) fn superscript(&mut self) -> Result<Option<u128>> {
        match self.take_while(|c| raised(c).is_some()) {
            "" => Ok(None),
            digits => read_digits(digits, raised).map(Some).ok_or(Fault::Overflow),
        }
    }

    /// Reads a bracket if one opens next, and gives the one that closes it.
    pub(super) fn opening(&mut self) -> Option<&'static str> {
        let mut pairs = [("(", ")"), ("{", "}")].into_iter();
        pairs.find_map(|(opening, closing)| self.operator(&[opening]).then_some(closing))
    }

    pub(super) fn close(&mut self, closing: &str) -> Result<()> {
        match self.operator(&[closing]) {
            true => Ok(()),
            false => Err(self.unexpected()),
        }
    }

    pub(super) fn literal(&mut self) -> Result<Decimal> {
        let whole = if self.rest.starts_with('.') {
            ""
        } else {
            self.grouped_digits()?
        };
        let decimals = if self.eat(&["."]) { self.digits()? } else { "" };
        if self.is_count && is_first_group(whole) && decimals.len() == 3 && !self.is_scientific() {
            let grouped = read_digits(&[whole, decimals].concat(), plain);
            return Err(Fault::Point(grouped.unwrap_or_default() as u32));
        }
        let mut exponent = 0;
        if self.eat(&["e", "E"]) {
            let sign = if self.eat(&["-"]) { -1 } else { 1 };
            if sign == 1 {
                self.eat(&["+"]);
            }
            exponent = sign * i64::from(self.digits()?.parse().unwrap_or(u32::MAX));
        }
        // Trailing zeros move to the exponent, so that any number of them fits.
        let all = whole.replace(|c: char| !c.is_ascii_digit(), "") + decimals;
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

    /// Whether the numeral here goes on as `2e+1` does.
    pub(super) fn has_signed_exponent(mut self) -> bool {
        let (start, is_read) = (self.rest, self.literal().is_ok());
        is_read && start[..start.len() - self.rest.len()].contains(['+', '-'])
    }

    /// Whether a power of ten comes next, as in `2.500e3` and `2.500*10^3`.
    fn is_scientific(&self) -> bool {
        let mut ahead = *self;
        ahead.eat(&["e", "E"])
            || ahead.operator(&TIMES)
                && (ahead.operator(&["1e", "1E"])
                    || ahead.operator(&["10"])
                        && (ahead.rest.starts_with(|c| raised(c).is_some())
                            || ahead.operator(&["^", "**"])))
    }

    /// Digits, with underscores anywhere between them, or commas or spaces before each three.
    fn grouped_digits(&mut self) -> Result<&'a str> {
        let start = self.rest;
        let first = self.digits()?;
        let (marks, fault) = match self.is_at_mark(&COMMAS) {
            true => (&COMMAS[..], Fault::Comma),
            false => (&SPACES[..], Fault::Space),
        };
        if !self.is_at_mark(marks) {
            while self.eat(&["_"]) {
                self.digits()?;
            }
        } else if !is_first_group(first) {
            return Err(fault);
        } else {
            while self.is_at_mark(marks) {
                self.eat(marks);
                if self.digits()?.len() != 3 {
                    return Err(fault);
                }
            }
        }
        Ok(&start[..start.len() - self.rest.len()])
    }

    /// Whether one of `marks` comes next, and then a digit.
    fn is_at_mark(&self, marks: &[&str]) -> bool {
        let mut ahead = *self;
        ahead.eat(marks) && ahead.rest.starts_with(|c: char| c.is_ascii_digit())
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
    pub(super) fn operator(&mut self, spellings: &[&str]) -> bool {
        self.rest = self.rest.trim_start();
        self.eat(spellings)
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = spellings.iter().find_map(|s| self.rest.strip_prefix(s));
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    fn unexpected(&self) -> Fault {
        match self.peek() {
            None => Fault::Incomplete,
            Some(',') => Fault::Comma,
            Some(c) => Fault::Unexpected(c),
        }
    }
}
