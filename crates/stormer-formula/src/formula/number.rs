//! Reads one number, exactly: `239`, `110\,443`, `0.2`, `5.`, `2.5e12`, `1.0d0`, `0.2_f64`, `2½`.

use dashu_int::UBig;
use dashu_ratio::RBig;
use stormer_integer::{Scanner, is_blank};

use super::spellings::vulgar_fraction;
use super::{ParseError, Result, limits};

pub(super) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

/// What may stand between groups of three digits.
#[rustfmt::skip]
const GROUP_MARKS: [&str; 12] = [
    " ", "\u{2009}", "'", "~", r"␣\,␣", r"␣\;␣", r"\ ", r"␣\thinspace␣", "&thinsp;",
    r",\!", ",", "{,}",
];

/// The types that programs write after a number, besides any name after `_`.
const SUFFIXES: &str = "f32 f64 f l d u ul ll ull";

/// Fortran's kinds, as in `1.0_8`.
const KINDS: [&str; 3] = ["_4", "_8", "_16"];

/// Reads the number that stands here, if one does, and gives the grammar's word for it.
///
/// `before` is the last word other than `(`, or empty at the start.
pub(super) fn read(text: &mut Scanner, before: &str) -> Result<Option<(&'static str, RBig)>> {
    let (start, c) = (text.index, text.peek(0));
    if c.is_ascii_digit() || c == '.' && text.peek(1).is_ascii_digit() {
        return decimal(text, before).map(Some);
    }
    if c.is_ascii() {
        return Ok(None);
    }
    Ok(match small_fraction(text)? {
        Some(fraction) => Some(("ratio", fraction)),
        None => script(text, SUBSCRIPTS, start)?.map(|number| ("subscript", number)),
    })
}

/// Reads raised or lowered digits.
pub(super) fn script(text: &mut Scanner, digits: &str, start: usize) -> Result<Option<RBig>> {
    let plain = |c| char::from_digit(digits.chars().position(|d| d == c)? as u32, 10);
    let run = text.take(|c| digits.contains(c));
    let run: String = run.chars().filter_map(plain).collect();
    (!run.is_empty()).then(|| integer(&run, start)).transpose()
}

/// Reads `½` or `¹⁄₂₃₉`.
fn small_fraction(text: &mut Scanner) -> Result<Option<RBig>> {
    let start = text.index;
    if let Some((a, b)) = vulgar_fraction(text.peek(0)) {
        text.index += 1;
        return Ok(Some(RBig::from_parts(a.into(), b.into())));
    }
    let numerator = text.eat("⅟").then_some(RBig::ONE);
    let numerator = numerator.or(script(text, SUPERSCRIPTS, start)?.filter(|_| text.eat("/")));
    if let Some(a) = numerator
        && let Some(b) = script(text, SUBSCRIPTS, start)?.filter(|b| !b.is_zero())
    {
        return Ok(Some(a / b));
    }
    text.index = start;
    Ok(None)
}

fn decimal(text: &mut Scanner, before: &str) -> Result<(&'static str, RBig)> {
    let start = text.index;
    let mut digits = digit_run(text);
    groups(text, &mut digits, start, before)?;
    let (whole_end, mut exponent) = (text.index, RBig::ZERO);
    if text.peek(0) == '.' && text.peek(1) != '.' && text.find(".atan()").is_none() {
        text.index += 1;
        let decimals = digit_run(text);
        exponent -= RBig::from(decimals.len());
        digits += &decimals;
    }
    let signed = usize::from(matches!(text.peek(1), '+' | '-'));
    if "eEdDqQ".contains(text.peek(0)) && text.peek(1 + signed).is_ascii_digit() {
        let negative = text.peek(1) == '-';
        text.index += 1 + signed;
        let size = integer(&digit_run(text), start)?;
        exponent += if negative { -size } else { size };
    }
    let mut number = integer(&digits, start)?;
    if !exponent.is_zero() {
        number *= limits::power(&RBig::from(10u8), &exponent, start)?;
        limits::check_number(&number, start)?;
    }
    if text.index == whole_end {
        return after_whole(text, number, start);
    }
    if let Some(kind) = kind(text) {
        text.index += kind.len();
    }
    suffix(text);
    Ok(("decimal", number))
}

/// Reads what may be joined to a whole number.
fn after_whole(text: &mut Scanner, whole: RBig, start: usize) -> Result<(&'static str, RBig)> {
    let end = text.index;
    if let Some(kind) = kind(text) {
        text.index += kind.len();
        let grouped = format!("{whole}{}", &kind[1..]);
        return Err(ParseError::ambiguous(start, whole, grouped));
    }
    // The British decimal 0·2, or hexadecimal.
    if whole.is_zero() && "·xX".contains(text.peek(0)) && text.peek(1).is_ascii_digit() {
        text.index += 1;
        return Err(ParseError::ambiguous(start, "a decimal with '.'", "0 * n"));
    }
    if text.peek(2).is_ascii_digit() && text.eat("//") {
        // Julia's fraction is Python's quotient, which nobody would write for 0.
        let divisor = integer(&digit_run(text), start)?;
        if divisor <= whole {
            let fraction = format!("{whole}/{divisor}");
            return Err(ParseError::ambiguous(start, fraction, "its whole part"));
        }
        return Ok(("ratio", whole / divisor));
    }
    text.skip(|c| is_blank(c) && c != '\t');
    if !text.peek(0).is_ascii()
        && let Some(fraction) = small_fraction(text)?
    {
        let mixed = whole + fraction;
        return limits::check_number(&mixed, start).map(|()| ("ratio", mixed));
    }
    text.index = end;
    suffix(text);
    Ok(("whole", whole))
}

/// Digits, with any `_` between them that starts no Fortran kind.
fn digit_run(text: &mut Scanner) -> String {
    let mut digits = text.take(|c| c.is_ascii_digit());
    while text.peek(0) == '_' && text.peek(1).is_ascii_digit() {
        let in_threes = text.at(text.index.wrapping_sub(4)) == '.';
        if digits.is_empty() || kind(text).is_some() && !in_threes {
            break;
        }
        text.index += 1;
        digits += &text.take(|c| c.is_ascii_digit());
    }
    digits
}

fn kind(text: &Scanner) -> Option<&'static str> {
    let ends = |length| !matches!(text.peek(length), '0'..='9' | '_');
    (KINDS.into_iter()).find(|kind| text.find(kind).is_some_and(ends))
}

/// Moves past a type, unless a factor follows: the letter may then be a variable.
fn suffix(text: &mut Scanner) {
    let end = text.index;
    if text.peek(0) == '_' && text.peek(1).is_ascii_alphabetic() {
        text.index += 1;
        text.skip(|c| c.is_ascii_alphanumeric());
    } else if text.peek(0).is_ascii_alphabetic() {
        text.eat(SUFFIXES);
    }
    let next = text.peek(text.count(0, is_blank));
    if next.is_alphanumeric() || text.index == end + 1 && "([{\\".contains(next) {
        text.index = end;
    }
}

/// Adds the groups of three digits that follow, where they have no other reading.
fn groups(text: &mut Scanner, digits: &mut String, start: usize, before: &str) -> Result<()> {
    let group_at = |text: &Scanner, mark| {
        (text.find(mark)).filter(|&length| text.count(length, |c| c.is_ascii_digit()) == 3)
    };
    if !(1..=3).contains(&digits.len()) || digits.starts_with('0') || "[]".contains(text.peek(0)) {
        return Ok(());
    }
    let Some(mark) = (GROUP_MARKS.into_iter()).find(|mark| group_at(text, mark).is_some()) else {
        return Ok(());
    };
    let (head, head_end, mut tail) = (digits.clone(), text.index, String::new());
    while let Some(length) = group_at(text, mark) {
        text.index += length;
        tail += &text.take(|c| c.is_ascii_digit());
    }
    let (single, previous) = (tail.len() == 3, text.at(start.wrapping_sub(1)));
    // One comma may be a decimal mark or part two arguments, but not below a fraction's bar.
    let below_bar = before == "denominator" && text.find("␣}").is_some();
    if [r",\!", ",", "{,}"].contains(&mark) && single && !below_bar {
        text.index = head_end;
        return Ok(());
    }
    *digits += &tail;
    let over_more = text.peek(0) == '/' && text.count(1, |c| c.is_ascii_digit()) >= 3;
    let other = match before {
        _ if mark != " " => return Ok(()),
        // A stacked fraction loses its bar when it is copied from a page.
        "arctan" if single || previous.is_ascii_alphabetic() => format!("{head}/{tail}"),
        "" if single => format!("{tail}, without the number {head} of the line"),
        _ if single && over_more => format!("({head} + {tail}/…)"),
        _ => return Ok(()),
    };
    Err(ParseError::ambiguous(start, digits, other))
}

fn integer(digits: &str, index: usize) -> Result<RBig> {
    (digits.len() <= limits::DIGITS)
        .then(|| digits.parse::<UBig>().ok())
        .flatten()
        .map(RBig::from)
        .ok_or_else(|| limits::too_many_digits(index))
}
