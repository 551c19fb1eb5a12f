//! The public interface, a module per subject.

mod check;
mod expansions;
mod lists;
mod paper;
mod parser;
mod pi;
mod roots;
mod spellings;
mod tables;

use std::io::Read;
use std::ops::ControlFlow::Continue;

use stormer_arctan::{Entry, Formula, FormulaReader};

#[track_caller]
fn formula(text: &str) -> Formula {
    match text.parse() {
        Ok(formula) => formula,
        Err(error) => panic!("{text}: {error}"),
    }
}

fn pi(decimals: u64, formula: &Formula) -> Result<String, stormer_arctan::Error> {
    stormer_arctan::pi(decimals, formula, stormer_integer::Progress::UNWATCHED)
}

/// The value of a formula that must be true.
#[track_caller]
fn value(text: &str) -> String {
    let verdict = formula(text).check();
    assert!(verdict.is_true(), "{text}: {verdict}");
    verdict.to_string()
}

/// The miss of a formula that must be false.
#[track_caller]
fn miss(text: &str) -> String {
    let verdict = formula(text).check();
    assert!(!verdict.is_true(), "{text}: {verdict}");
    verdict.to_string()
}

/// The definition: the largest prime of n² + 1 is at least 2n. For n below 2^60.
fn is_stormer(n: u128) -> bool {
    stormer_integer::factorize(n * n + 1).last() >= Some(&(2 * n))
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, stormer_arctan::Error>, cause: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

/// What `describe` makes of each entry of a list.
fn described(
    reader: &mut FormulaReader<impl Read>,
    describe: impl Fn(&Entry) -> String,
) -> Result<Vec<String>, stormer_arctan::Error> {
    let mut all = Vec::new();
    reader.check_each(1, 1 << 30, |entry, _| {
        all.push(describe(entry));
        Continue(())
    })?;
    Ok(all)
}
