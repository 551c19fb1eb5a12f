//! `explain`: one n, its factors, and what follows from them.

use clap::ValueEnum;
use serde_json::{Value, json};
use stormer::lines::LARGEST_JSON_NUMBER;
use stormer::{Factorization, Quadratic, Result};

use crate::args::{ExcludeOne, Number, Poly};
use crate::output::Output;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The number to explain, at most 10^18
    n: Number,
    #[command(flatten)]
    poly: Poly,
    /// How to print the answer
    #[arg(long, value_name = "F", default_value = "text")]
    format: Format,
    #[command(flatten)]
    one: ExcludeOne,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let poly = args.poly.value();
    let mut found = stormer::factor_of(poly, args.n.positive("N", poly.limit())?)?;
    found.is_stormer &= !(found.n == 1 && args.one.exclude_one);
    match args.format {
        Format::Text if poly == Quadratic::STORMER => print_stormer(&found),
        Format::Text => print_first_hits(poly, &found),
        Format::Json => Output::print(format!("{}\n", as_json(poly, &found))),
    }
}

/// For n²+1 the largest prime decides.
fn print_stormer(found: &Factorization) -> Result<()> {
    let (n, prime, twice) = (found.n, found.largest_prime, 2 * found.n);
    let mut out = Output::default();
    write!(out, "{n}^2 + 1 = {}", Quadratic::STORMER.value(n))?;
    match found.primes.len() {
        1 => writeln!(out, ", a prime")?,
        _ => writeln!(out, " = {}", as_powers(&found.primes))?,
    }
    let (verdict, comparison) = match (found.is_stormer, n) {
        (true, _) => ("a Størmer number", "at least"),
        (false, 1) => ("not a Størmer number with --exclude-one", "not above"),
        (false, _) => ("reducible, not a Størmer number", "less than"),
    };
    writeln!(
        out,
        "The largest prime, {prime}, is {comparison} 2n = {twice}."
    )?;
    writeln!(out, "{n} is {verdict}.")?;
    if found.is_stormer && n == 1 {
        writeln!(
            out,
            "That is a convention: S(p) is for primes that are 1 mod 4."
        )?;
    } else if found.is_stormer {
        writeln!(
            out,
            "S({prime}) = {n}: it is the least root of -1 modulo {prime}."
        )?;
    }
    out.flush()
}

/// For another polynomial, any prime may be the new one.
fn print_first_hits(poly: Quadratic, found: &Factorization) -> Result<()> {
    let (n, value) = (found.n, poly.value(found.n));
    let mut out = Output::default();
    write!(out, "f(n) = {poly}\nf({n}) = {value}")?;
    match (found.primes.len(), value < 0) {
        (0, _) => writeln!(out, ", which has no primes")?,
        (1, false) => writeln!(out, ", a prime")?,
        (1, true) => writeln!(out, ", the negative of a prime")?,
        (_, false) => writeln!(out, " = {}", as_powers(&found.primes))?,
        (_, true) => writeln!(out, " = -1 * {}", as_powers(&found.primes))?,
    }
    let mut has_new = false;
    for prime in distinct(found) {
        match poly.first_hit(prime).filter(|&first| first < n.into()) {
            Some(first) => writeln!(out, "{prime} first divides f({first}).")?,
            None => {
                has_new = true;
                writeln!(out, "{prime} is new: it divides no earlier value.")?;
            }
        }
    }
    let verdict = match (found.is_stormer, has_new) {
        (true, _) => "primitive",
        (false, true) => "not primitive with --exclude-one",
        (false, false) => "reducible, not primitive",
    };
    writeln!(out, "{n} is {verdict}.")?;
    out.flush()
}

fn distinct(found: &Factorization) -> impl DoubleEndedIterator<Item = u128> {
    found.primes.chunk_by(u128::eq).map(|equal| equal[0])
}

/// `13^2 * 29`
fn as_powers(primes: &[u128]) -> String {
    let power = |equal: &[u128]| match equal.len() {
        1 => equal[0].to_string(),
        exponent => format!("{}^{exponent}", equal[0]),
    };
    let powers: Vec<_> = primes.chunk_by(u128::eq).map(power).collect();
    powers.join(" * ")
}

fn as_json(poly: Quadratic, found: &Factorization) -> Value {
    let signed = |number: i128| match number.unsigned_abs() <= LARGEST_JSON_NUMBER.into() {
        true => json!(number as i64),
        false => json!(number.to_string()),
    };
    let exact = |number: u128| signed(number as i128);
    let is_new = |&prime: &u128| found.is_stormer && poly.is_primitive(found.n, &[prime]);
    let mut object = json!({
        "n": exact(found.n.into()),
        "value": signed(poly.value(found.n)),
        "factors": found.primes.iter().copied().map(exact).collect::<Value>(),
        "stormer": found.is_stormer,
        "prime": distinct(found).rfind(is_new).map(exact),
        "proven": found.is_proven,
    });
    if poly != Quadratic::STORMER {
        object["poly"] = poly.to_string().into();
    }
    object
}
