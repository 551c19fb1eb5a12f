//! `arctan check`: a verdict for a formula, or for each line of a file.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use stormer_arctan::{Formula, FormulaList};

use crate::args::{Options, quoted};
use crate::commands::thread_pool;
use crate::error::{Error, Result};
use crate::output::{Output, note};
use crate::progress::Progress;

/// Formulas checked between writes: a fraction of a second of work.
const BATCH: usize = 1024;

/// How much of a formula an error message repeats.
const SHOWN_CHARACTERS: usize = 200;

#[derive(Debug, clap::Args)]
#[group(required = true, multiple = false)]
pub(crate) struct Args {
    /// An equation or a bare sum, in quotes
    #[arg(allow_hyphen_values = true)]
    formula: Option<String>,
    /// Check each line of a file, or of standard input for -; a label and a tab may come first
    #[arg(long, value_name = "F")]
    file: Option<PathBuf>,
}

pub(super) fn run(args: &Args, options: &Options) -> Result<()> {
    match (args.formula.as_deref(), &args.file) {
        (_, Some(path)) => check_file(path, options),
        (Some("-") | None, None) => check_file(Path::new("-"), options),
        (Some(text), None) => {
            let (is_true, columns) = judge(&parse(text)?);
            Output::print(columns + "\n")?;
            (is_true.then_some(())).ok_or(Error::failed("the formula is false"))
        }
    }
}

/// Reads a formula from the command line.
pub(super) fn parse(text: &str) -> Result<Formula> {
    text.parse().map_err(|error| {
        let mut shown: String = text.chars().take(SHOWN_CHARACTERS).collect();
        if shown.len() < text.len() {
            shown += "…";
        }
        Error::usage(format!("cannot read {}: {error}", quoted(&shown)))
    })
}

/// Whether the formula is true, and its columns of output.
fn judge(formula: &Formula) -> (bool, String) {
    let (verdict, measure) = (formula.check(), formula.lehmer_measure());
    let is_true = verdict.is_true();
    (is_true, format!("{is_true}\t{verdict}\t{measure:.5}"))
}

fn check_file(path: &Path, options: &Options) -> Result<()> {
    let (name, list) = read(path)?;
    let total = list.entries().count();
    if total == 0 {
        return Err(Error::usage(format!("{name} holds no formula")));
    }
    let pool = thread_pool(options.threads().min(total))?;
    let progress = Progress::start("checking", options.quiet);
    let mut out = Output::new();
    let (mut entries, mut untrue, mut unreadable) = (list.entries(), 0, 0);
    for done in (0..total).step_by(BATCH) {
        progress.set(done as f64 / total as f64);
        let batch: Vec<_> = entries.by_ref().take(BATCH).collect();
        let outcomes = batch.par_iter().map(|e| e.formula().map(|f| judge(&f)));
        let outcomes: Vec<_> = pool.install(|| outcomes.collect());
        for (entry, outcome) in batch.iter().zip(outcomes) {
            match outcome {
                Ok((is_true, columns)) => {
                    untrue += usize::from(!is_true);
                    match entry.label {
                        Some(label) => writeln!(out, "{columns}\t{label}")?,
                        None => writeln!(out, "{columns}")?,
                    }
                }
                Err(error) => {
                    unreadable += 1;
                    out.flush()?;
                    note(format_args!("{name}, line {}, {error}", entry.line));
                }
            }
        }
        out.flush()?;
    }
    let summary = format!("{untrue} false and {unreadable} unreadable, of {total} in {name}");
    match (unreadable, untrue) {
        (0, 0) => Ok(()),
        (0, _) => Err(Error::failed(format!(
            "{untrue} false, of {total} in {name}"
        ))),
        _ => Err(Error::usage(summary)),
    }
}

/// The file's name for messages, and its formulas.
fn read(path: &Path) -> Result<(String, FormulaList)> {
    let (name, list) = if path == Path::new("-") {
        ("standard input".into(), FormulaList::read(io::stdin()))
    } else {
        let list = File::open(path)
            .map_err(Into::into)
            .and_then(FormulaList::read);
        (quoted(&path.to_string_lossy()), list)
    };
    match list.map_err(Error::from) {
        Ok(list) => Ok((name, list)),
        Err(Error::Usage(cause)) => Err(Error::usage(format!("cannot read {name}: {cause}"))),
        Err(cause) => Err(Error::failed(format!("cannot read {name}: {cause}"))),
    }
}
