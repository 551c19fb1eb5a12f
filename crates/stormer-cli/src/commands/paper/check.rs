//! `arctan check`: a verdict for a formula, or for each line of a file.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use stormer::arctan::{Formula, FormulaReader, Verdict};
use stormer::{Error, Result};

use crate::args::{Options, quoted};
use crate::output::{Output, note};
use crate::progress;

/// Formulas between two looks at how much of the file is read.
const ROWS_PER_REPORT: u64 = 1024;

/// How much of a formula an error message repeats.
const SHOWN_CHARACTERS: usize = 200;

#[derive(Debug, clap::Args)]
#[group(skip)]
#[command(group = clap::ArgGroup::new("input").required(true).args(["formula", "file"]))]
pub(crate) struct Args {
    /// An equation, a chain a = b = c, or a bare sum, in quotes
    #[arg(allow_hyphen_values = true)]
    formula: Option<String>,
    /// Check a list, a table (TSV or CSV) or a .pi file; - is standard input
    #[arg(long, value_name = "F")]
    file: Option<PathBuf>,
    /// The table's column of formulas, by its name or its number from 1 [default: found]
    #[arg(long, value_name = "C")]
    column: Option<String>,
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let column = args.column.as_deref();
    match (args.formula.as_deref(), &args.file) {
        (_, Some(path)) => check_file(path, column, options),
        (Some("-") | None, None) => check_file(Path::new("-"), column, options),
        _ if column.is_some() => Err(Error::usage("--column needs --file")),
        (Some(text), None) => {
            let formula = parse(text)?;
            let verdict = formula.check();
            Output::print(columns(&verdict, None, formula.lehmer_measure()) + "\n")?;
            (verdict.is_true().then_some(())).ok_or(Error::failed("the formula is false"))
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

fn columns(verdict: &Verdict, reading: Option<String>, measure: f64) -> String {
    let reading = reading.map_or_else(String::new, |reading| format!(" ({reading})"));
    format!("{}{reading}\t{verdict}\t{measure:.5}", verdict.is_true())
}

fn check_file(path: &Path, column: Option<&str>, options: &Options) -> Result<()> {
    let is_stdin = path == Path::new("-");
    let name = match is_stdin {
        true => "standard input".into(),
        false => quoted(&path.to_string_lossy()),
    };
    let unread = |error: Error| Error::new(error.kind(), format!("cannot read {name}: {error}"));
    let file = (!is_stdin).then(|| File::open(path)).transpose();
    let file = file.map_err(|error| unread(error.into()))?;
    let mut reader = FormulaReader::new(match &file {
        Some(file) => Box::new(file) as Box<dyn Read>,
        None => Box::new(io::stdin()),
    });
    if let Some(column) = column {
        reader = reader.column(column);
    }
    if path.extension().is_some_and(|extension| extension == "pi") {
        reader = reader.pi_file();
    }
    let (mut out, mut written) = (Output::default(), Ok(()));
    let (mut total, mut untrue, mut unreadable) = (0, 0, 0u64);
    let quiet = options.quiet || share_read(&file).is_none();
    let read = progress::show("checking", quiet, |gauge| {
        stormer::arctan::check_each(&mut reader, &options.limits(), |entry, outcome| {
            total += 1;
            if total % ROWS_PER_REPORT == 0 {
                gauge.set(share_read(&file).unwrap_or(0.0));
            }
            written = match outcome {
                Ok((verdict, measure)) => {
                    untrue += u64::from(!verdict.is_true());
                    let (tab, label) = entry.label.map_or(("", ""), |label| ("\t", label));
                    writeln!(
                        out,
                        "{}{tab}{label}",
                        columns(&verdict, entry.reading(), measure)
                    )
                }
                Err(error) => {
                    unreadable += 1;
                    let report = |()| note(format_args!("{name}, line {}, {error}", entry.line));
                    out.flush().map(report)
                }
            };
            match written {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            }
        })
    });
    written.and(out.flush()).and(read.map_err(unread))?;
    if let Some(line) = reader.guessed_header() {
        note(format_args!(
            "note: line {line} of {name} was taken as a header"
        ));
    }
    let summary = format!("{untrue} false and {unreadable} unreadable, of {total} in {name}");
    match (unreadable, untrue) {
        _ if total == 0 => Err(Error::usage(format!("{name} holds no formula"))),
        (0, 0) => Ok(()),
        (0, _) => Err(Error::failed(format!(
            "{untrue} false, of {total} in {name}"
        ))),
        _ => Err(Error::usage(summary)),
    }
}

/// How much of the file has been read, if it has a length.
fn share_read(file: &Option<File>) -> Option<f64> {
    let mut file = file.as_ref()?;
    let length = file.metadata().ok()?.len();
    (length > 0).then_some(file.stream_position().ok()? as f64 / length as f64)
}
