//! `factor`: a line of primes for each n.

use clap::ValueEnum;
use stormer_sieve::factor::{FACTOR_LIMIT, is_stormer};

use super::JSON_SAFE;
use super::lines::{Lines, push_number};
use crate::args::{Number, Options, range};
use crate::error::Result;
use crate::output::Output;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The n to factor n²+1 for, or the start of a range
    n: Number,
    /// The end of the range, included
    to: Option<Number>,
    /// How to print each line
    #[arg(long, value_name = "F", default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    Text,
    Csv,
    Jsonl,
}

pub(super) fn run(args: &Args, options: &Options) -> Result<()> {
    let range = match &args.to {
        Some(to) => range(Some(&args.n), to, FACTOR_LIMIT)?,
        None => args.n.positive("N", FACTOR_LIMIT).map(|n| n..=n)?,
    };
    let lines = Lines::new(range, options)?;
    let print = |text: &[u8]| Output::print(text);
    match args.format {
        Format::Text => lines.run(text_line, print),
        Format::Csv => print(b"n,factors,stormer\n").and_then(|()| lines.run(csv_line, print)),
        Format::Jsonl => lines.run(json_line, print),
    }
}

/// `70: 13 13 29`
fn text_line(text: &mut Vec<u8>, n: u64, primes: &[u128]) {
    push_number(text, n);
    text.extend_from_slice(b": ");
    push_joined(text, primes, b' ', push_number);
    text.push(b'\n');
}

/// `70,13 13 29,false`
fn csv_line(text: &mut Vec<u8>, n: u64, primes: &[u128]) {
    push_number(text, n);
    text.push(b',');
    push_joined(text, primes, b' ', push_number);
    text.push(b',');
    text.extend_from_slice(verdict(n, primes));
    text.push(b'\n');
}

/// `{"n":70,"factors":[13,13,29],"stormer":false}`
fn json_line(text: &mut Vec<u8>, n: u64, primes: &[u128]) {
    text.extend_from_slice(br#"{"n":"#);
    push_json(text, n.into());
    text.extend_from_slice(br#","factors":["#);
    push_joined(text, primes, b',', push_json);
    text.extend_from_slice(br#"],"stormer":"#);
    text.extend_from_slice(verdict(n, primes));
    text.extend_from_slice(b"}\n");
}

fn verdict(n: u64, primes: &[u128]) -> &'static [u8] {
    if is_stormer(n, primes) {
        b"true"
    } else {
        b"false"
    }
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
    let quote = (number > JSON_SAFE.into()).then_some(b'"');
    text.extend(quote);
    push_number(text, number);
    text.extend(quote);
}
