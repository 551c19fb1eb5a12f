//! Lists of formulas, in batches that several threads check within a bound on memory.

use std::io::{self, Read};
use std::ops::ControlFlow;

use rayon::prelude::*;
use stormer_formula::{BYTE_LIMIT, Row, Rows, reread};

use crate::memory::spare;
use crate::{Error, Formula, ParseError, Verdict};

/// Bounds on resident memory, from measured peaks on rows at the limits: for reading, and for each
/// thread.
const READER_BYTES: u64 = 6 << 20;
const THREAD_BYTES: u64 = 10 << 20;

/// A batch of a [`FormulaReader`]: a fraction of a second of work, and little memory.
const BATCH_ROWS: usize = 1024;
const BATCH_BYTES: usize = 512 << 10;

/// A list of formulas: one to a line, a column of a table, or a `.pi` file of machin-like.org.
///
/// Blank lines are skipped, and `#` starts a comment. Columns are separated by tabs, commas or
/// semicolons. The text is UTF-8, or UTF-16 with a byte-order mark, with any line ends.
///
/// ```
/// let list = stormer_arctan::FormulaList::read(&b"# 1706\nMachin\t16[5] -4[239]\n"[..])?;
/// let entry = list.entries().next().unwrap();
/// assert_eq!((entry.line, entry.label), (2, Some("Machin")));
/// assert!(entry.formula()?.check().is_true());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FormulaList {
    rows: Vec<Row>,
}

impl FormulaList {
    /// Reads to the end of `source`, which may hold at most 256 MiB.
    pub fn read(source: impl Read) -> Result<Self, Error> {
        let mut source = source.take(BYTE_LIMIT + 1);
        let mut rows = Vec::new();
        for batch in FormulaReader::new(&mut source) {
            rows.extend(batch?.rows);
        }
        match source.limit() {
            0 => Err(Error::ListTooLong),
            _ => Ok(Self { rows }),
        }
    }

    /// The formulas, in order, with the rows that should have held one.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.rows.iter().map(|row| Entry {
            line: row.line(),
            label: row.label.as_deref(),
            row,
        })
    }
}

/// A row of a [`FormulaList`].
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

/// Reads a list of any length as a series of short [`FormulaList`]s, in a few megabytes.
///
/// ```
/// let table = "name;old;new\nEuler;[2] + [3];2[3] + [7]\n";
/// for list in stormer_arctan::FormulaReader::new(table.as_bytes()).column("new") {
///     for entry in list?.entries() {
///         assert_eq!(entry.formula()?, "2[3] + [7]".parse()?);
///     }
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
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
        let fed = 1 + spare(memory, READER_BYTES + THREAD_BYTES)? / THREAD_BYTES;
        let mut batches = std::iter::from_fn(|| self.batch()).peekable();
        // A short list needs few threads.
        let useful = batches.peek().into_iter().flatten().map(Vec::len).sum();
        let threads = threads.min(fed as usize).min(useful).max(1);
        let pool = stormer_integer::Pool::new(threads);
        let pool =
            pool.map_err(|e| io::Error::other(format!("cannot start {threads} threads: {e}")))?;
        let mut report = |(rows, outcomes): (Vec<Row>, Vec<_>)| {
            let list = FormulaList { rows };
            let mut entries = list.entries().zip(outcomes);
            entries.try_for_each(|(entry, outcome)| visit(&entry, outcome))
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
                end => self.outcome = Some(end.map(drop).map_err(Error::from)),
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

impl<R: Read> Iterator for FormulaReader<R> {
    type Item = Result<FormulaList, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let rows = self.batch()?.map(|rows| reread(&rows, is_true));
        Some(rows.map(|rows| FormulaList { rows }))
    }
}
