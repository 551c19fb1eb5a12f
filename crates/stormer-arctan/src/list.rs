//! Lists of formulas, in batches that several threads check within a bound on memory.

use std::io::Read;
use std::ops::ControlFlow;

use rayon::prelude::*;
use stormer_formula::{Row, Rows, reread};
use stormer_integer::Pool;

use crate::limits::PROGRAM_BYTES;
use crate::{Error, Formula, ParseError, Verdict};

/// Bounds on resident memory, from measured peaks on rows at the limits: for reading, and for each
/// thread.
const READER_BYTES: u64 = 6 << 20;
const THREAD_BYTES: u64 = 10 << 20;

/// A batch of a [`FormulaReader`]: a fraction of a second of work, and little memory.
const BATCH_ROWS: usize = 1024;
const BATCH_BYTES: usize = 512 << 10;

/// A row of a list of formulas.
#[derive(Clone, Debug)]
pub struct Entry<'a> {
    /// The line's number, from 1. A row of several lines has that of its fault, or else its first.
    pub line: usize,
    /// The first column that is not the formula, if any.
    pub label: Option<&'a str>,
    row: &'a Row,
}

impl Entry<'_> {
    /// Parses the row's formula.
    pub fn formula(&self) -> Result<Formula, ParseError> {
        self.row.sides().map(|sides| Formula { sides })
    }

    /// How the formula differs from the text as it stands, if it does. That is found by trial, so
    /// show it with the verdict: `the minus on line 3 dropped`, `lines 3-4 joined`, or both.
    pub fn reading(&self) -> Option<String> {
        self.row.reading()
    }
}

fn is_true(row: &Row) -> bool {
    row.may_be_true() && (row.sides()).is_ok_and(|sides| Formula { sides }.check().is_true())
}

/// Checks the rows in parallel. Those that are not true are read again, and checked if they change.
fn check_all(rows: &mut Vec<Row>) -> Vec<Result<(Verdict, f64), ParseError>> {
    let judge = |formula: Formula| (formula.check(), formula.lehmer_measure());
    let check = |row: &Row| row.sides().map(|sides| judge(Formula { sides }));
    let outcomes: Vec<_> = rows.par_iter().map(check).collect();
    if outcomes.iter().flatten().filter(|o| o.0.is_true()).count() == rows.len() {
        return outcomes;
    }
    let lines: Vec<_> = rows.iter().map(Row::line).collect();
    let known = |row: &Row| {
        let index = lines.binary_search(&row.line()).ok();
        Some(&outcomes[index.filter(|_| row.reading().is_none())?])
    };
    *rows = reread(rows, |row| match known(row) {
        Some(outcome) => outcome.as_ref().is_ok_and(|outcome| outcome.0.is_true()),
        None => is_true(row),
    });
    let outcome = |row| known(row).cloned().unwrap_or_else(|| check(row));
    rows.par_iter().map(outcome).collect()
}

/// Reads a list of any length in a few megabytes: a formula to a line, a column of a table, or a `.pi`
/// file of machin-like.org.
///
/// Blank lines are skipped, and `#` starts a comment. Columns are separated by tabs, commas or
/// semicolons. The text is UTF-8, or UTF-16 with a byte-order mark, with any line ends.
///
/// ```
/// let table = "name;old;new\nEuler;[2] + [3];2[3] + [7]\n";
/// let mut reader = stormer_arctan::FormulaReader::new(table.as_bytes()).column("new");
/// reader.check_each(1, 1 << 30, |entry, outcome| {
///     assert!(entry.label == Some("Euler") && outcome.unwrap().0.is_true());
///     std::ops::ControlFlow::Continue(())
/// })?;
/// # Ok::<(), stormer_arctan::Error>(())
/// ```
#[derive(Debug)]
pub struct FormulaReader<R> {
    rows: Rows<R>,
    /// The end of the last batch, which may go on in the next.
    held: Vec<Row>,
    /// What ended the reading. It is given out after the rows before it.
    outcome: Option<Result<(), Error>>,
}

impl<R: Read> FormulaReader<R> {
    /// A reader that finds the formulas' column itself.
    pub fn new(source: R) -> Self {
        Self {
            rows: Rows::new(source),
            held: Vec::new(),
            outcome: None,
        }
    }

    /// Takes the formulas from the column with this name in the header, or this number from 1.
    #[must_use]
    pub fn column(mut self, column: &str) -> Self {
        self.rows.column = Some(column.trim().to_owned());
        self
    }

    /// Says that the source is named `*.pi`, so that its terms make one formula even with no header.
    #[must_use]
    pub fn pi_file(mut self) -> Self {
        self.rows.is_pi_file = true;
        self
    }

    /// The line that was skipped as a header, with any above it, although it names no column of
    /// formulas. It is known after the first batch.
    pub fn guessed_header(&self) -> Option<usize> {
        self.rows.guessed_header
    }

    /// Calls `visit` with each entry, in order, and with its verdict and Lehmer measure, until it
    /// breaks.
    ///
    /// `memory` bounds the bytes of a small program that does this. It must be 24 MiB, and each
    /// further thread needs 10 MiB more.
    pub fn check_each(
        &mut self,
        threads: usize,
        memory: u64,
        mut visit: impl FnMut(&Entry, Result<(Verdict, f64), ParseError>) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let least = PROGRAM_BYTES + READER_BYTES + THREAD_BYTES;
        let fed = 1 + Error::spare(memory, least)? / THREAD_BYTES;
        let mut batches = std::iter::from_fn(|| self.batch()).peekable();
        // A short list needs few threads.
        let useful = batches.peek().into_iter().flatten().map(Vec::len).sum();
        let threads = threads.min(fed as usize).min(useful).max(1);
        let pool = Pool::new(threads).map_err(Error::Threads)?;
        let mut report = |(rows, outcomes): (Vec<Row>, Vec<_>)| {
            rows.iter().zip(outcomes).try_for_each(|(row, outcome)| {
                let (line, label) = (row.line(), row.label.as_deref());
                visit(&Entry { line, label, row }, outcome)
            })
        };
        let mut checked = None;
        while let Some(Ok(mut batch)) = batches.next_if(Result::is_ok) {
            let mut outcomes = Vec::new();
            // Reporting and reading are serial, so they go on while the threads work.
            let flow = pool.in_place_scope(|scope| {
                scope.spawn(|_| outcomes = check_all(&mut batch));
                checked.take().into_iter().try_for_each(&mut report)?;
                batches.peek();
                ControlFlow::Continue(())
            });
            if flow.is_break() {
                return Ok(());
            }
            checked = Some((batch, outcomes));
        }
        match checked.into_iter().try_for_each(report) {
            ControlFlow::Continue(()) => batches.next().transpose().map(drop),
            ControlFlow::Break(()) => Ok(()),
        }
    }

    /// The next rows as they stand. They end before a true formula, so that none is cut in two.
    fn batch(&mut self) -> Option<Result<Vec<Row>, Error>> {
        let (mut rows, mut bytes) = (std::mem::take(&mut self.held), 0);
        while self.outcome.is_none() && rows.len() < BATCH_ROWS && bytes < BATCH_BYTES {
            match self.rows.read() {
                Ok(Some(row)) => {
                    bytes += row.bytes();
                    rows.push(row);
                }
                end => self.outcome = Some(end.map(drop)),
            }
        }
        if self.outcome.is_none() {
            if !rows.last().is_some_and(is_true) {
                rows = reread(&rows, is_true);
            }
            let last = rows[1..].iter().rposition(is_true);
            self.held = rows.split_off(last.map_or(rows.len(), |index| index + 1));
        } else if rows.is_empty() {
            return self.outcome.replace(Ok(()))?.err().map(Err);
        }
        Some(Ok(rows))
    }
}
