//! The forms of a line of primes, of any length. They are the plain twins of those in `forms`,
//! which know how long a line of a quadratic's value can be.

use super::forms::LARGEST_JSON_NUMBER;

/// `70: 13 13 29`
pub(crate) fn text_row(text: &mut Vec<u8>, n: u128, primes: &[u128]) {
    push_number(text, n);
    text.extend_from_slice(b": ");
    push_joined(text, primes, b' ', push_number);
    text.push(b'\n');
}

/// `70,13 13 29,false`, with a verdict or without.
pub(crate) fn csv_row(text: &mut Vec<u8>, n: u128, primes: &[u128], stormer: Option<bool>) {
    push_number(text, n);
    text.push(b',');
    push_joined(text, primes, b' ', push_number);
    if let Some(stormer) = stormer {
        text.push(b',');
        text.extend_from_slice(verdict(stormer));
    }
    text.push(b'\n');
}

/// `{"n":70,"factors":[13,13,29],"stormer":false}`, with a verdict or without.
pub(crate) fn json_row(text: &mut Vec<u8>, n: u128, primes: &[u128], stormer: Option<bool>) {
    text.extend_from_slice(br#"{"n":"#);
    push_json(text, n);
    text.extend_from_slice(br#","factors":["#);
    push_joined(text, primes, b',', push_json);
    text.push(b']');
    if let Some(stormer) = stormer {
        text.extend_from_slice(br#","stormer":"#);
        text.extend_from_slice(verdict(stormer));
    }
    text.extend_from_slice(b"}\n");
}

fn verdict(stormer: bool) -> &'static [u8] {
    if stormer { b"true" } else { b"false" }
}

fn push_joined(
    text: &mut Vec<u8>,
    primes: &[u128],
    between: u8,
    push: impl Fn(&mut Vec<u8>, u128),
) {
    for (index, &prime) in primes.iter().enumerate() {
        if index > 0 {
            text.push(between);
        }
        push(text, prime);
    }
}

fn push_json(text: &mut Vec<u8>, number: u128) {
    let quote = (number > LARGEST_JSON_NUMBER.into()).then_some(b'"');
    text.extend(quote);
    push_number(text, number);
    text.extend(quote);
}

fn push_number(text: &mut Vec<u8>, number: u128) {
    let mut digits = itoa::Buffer::new();
    let digits = match u64::try_from(number) {
        Ok(narrow) => digits.format(narrow),
        Err(_) => digits.format(number),
    };
    text.extend_from_slice(digits.as_bytes());
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lines::FactorFormat::{Csv, Jsonl, Text};

    #[test]
    fn the_fast_forms_agree() {
        let far = [1 << 32, (1 << 53) - 9, 10u64.pow(18) - 19];
        for first in [1, 9_990, 99_999_990].into_iter().chain(far) {
            let (mut text, mut csv, mut json) = (vec![], b"n,factors,stormer\n".to_vec(), vec![]);
            for line in (first..first + 20).map(|n| crate::factor(n).unwrap()) {
                let (n, stormer) = (line.n.into(), Some(line.is_stormer));
                text_row(&mut text, n, &line.primes);
                csv_row(&mut csv, n, &line.primes, stormer);
                json_row(&mut json, n, &line.primes, stormer);
            }
            for (format, plain) in [(Text, text), (Csv, csv), (Jsonl, json)] {
                let (mut fast, options) = (Vec::new(), &crate::Options::new());
                crate::lines::write_factors(&mut fast, first..first + 20, format, options).unwrap();
                assert!(fast == plain, "{first} {format:?}");
            }
        }
    }
}
