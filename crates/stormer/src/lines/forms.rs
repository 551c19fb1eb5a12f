//! The line of one n, in each format. A pen writes backward, so each begins with its end.

use super::digits::Pen;
use crate::Quadratic;

/// 2^53 − 1, the largest integer that every JSON reader keeps exactly. Larger ones are written as
/// strings of digits.
pub const LARGEST_JSON_NUMBER: u64 = (1 << 53) - 1;

/// `n` by that rule, which holds for all JSON.
pub(crate) fn json_integer(n: i128) -> String {
    match n.unsigned_abs() > LARGEST_JSON_NUMBER.into() {
        true => format!("\"{n}\""),
        false => n.to_string(),
    }
}

/// An n and its primes.
type Line<'a> = (u64, &'a [u128]);

/// The most bytes of so many lines with so many primes in all. A line has at most 58 besides its
/// primes. Those have 37 digits and one more for each, and each has a comma and perhaps two quotes.
pub(super) fn most_bytes(lines: usize, primes: usize) -> usize {
    (58 + 37) * lines + 4 * primes
}

/// `70: 13 13 29`
#[inline(always)]
pub(super) fn text_line(pen: &mut Pen, (n, primes): Line) {
    pen.text(b"\n");
    spaced(pen, primes);
    match primes.is_empty() {
        true => pen.text(b":"),
        false => pen.text(b": "),
    }
    pen.nearby(n);
}

/// `70,13 13 29,false`
#[inline(always)]
pub(super) fn csv_line(pen: &mut Pen, poly: Quadratic, (n, primes): Line) {
    match poly.is_primitive(n, primes) {
        true => pen.text(b",true\n"),
        false => pen.text(b",false\n"),
    }
    spaced(pen, primes);
    pen.text(b",");
    pen.nearby(n);
}

/// `{"n":70,"factors":[13,13,29],"stormer":false}`
#[inline(always)]
pub(super) fn json_line(pen: &mut Pen, poly: Quadratic, (n, primes): Line) {
    match poly.is_primitive(n, primes) {
        true => pen.text(b"],\"stormer\":true}\n"),
        false => pen.text(b"],\"stormer\":false}\n"),
    }
    for (index, &prime) in primes.iter().rev().enumerate() {
        if index > 0 {
            pen.text(b",");
        }
        json_number(pen, prime);
    }
    pen.text(br#","factors":["#);
    json_number(pen, n.into());
    pen.text(br#"{"n":"#);
}

#[inline(always)]
fn spaced(pen: &mut Pen, primes: &[u128]) {
    let Some((&largest, others)) = primes.split_last() else {
        return;
    };
    pen.long_number(largest);
    for &prime in others.iter().rev() {
        // Each is at most the root of the value.
        pen.number_before(prime as u64, b" ");
    }
}

#[inline(always)]
fn json_number(pen: &mut Pen, number: u128) {
    if number <= LARGEST_JSON_NUMBER.into() {
        return pen.number(number as u64);
    }
    pen.text(b"\"");
    pen.long_number(number);
    pen.text(b"\"");
}
