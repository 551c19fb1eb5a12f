//! The five forms of a table. Every cell is a number or a gap, and a polynomial is written from its
//! coefficients, so nothing needs escaping.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use crate::lines::json_integer;

/// The most rows that fit on one page of the LaTeX document.
const ROWS_PER_PAGE: usize = 40;

/// The most columns that fit across an upright page.
const COLUMNS_PER_PAGE: usize = 7;

/// The form of a table as text. CSV and JSON carry every digit, and the others are rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned columns, then what they say about ln 2
    Text,
    /// A header line, then a line per row
    Csv,
    /// An array with an object per row
    Json,
    /// A pipe table
    Markdown,
    /// A whole document
    Latex,
}

/// One figure of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// A count or a sum, which is exact, or a predicted count, which is rounded.
    Integer(i64),
    /// A density, or a distance in σ.
    Real(f64),
    /// A prediction that the model lacks.
    Gap,
    /// A yes or no.
    Bool(bool),
}

/// How the cells of a column are written for people.
#[derive(Clone, Copy)]
pub(crate) enum Style {
    /// Integers, and densities with eight decimals.
    Plain,
    /// In LaTeX, a power of ten is written as one.
    Power,
    /// With a sign, and so many decimals.
    Signed(usize),
}

/// A column: its name, its heading in LaTeX, and its style.
pub(crate) struct Field(pub(crate) &'static str, pub(crate) String, pub(crate) Style);

/// What can be written as a table.
pub(crate) trait Sheet {
    fn fields(&self) -> Vec<Field>;

    /// The rows, made one at a time.
    fn cells(&self) -> impl Iterator<Item = Vec<Cell>>;

    /// The LaTeX that stands above the table.
    fn title(&self) -> Option<String>;

    /// What is counted, unless it is the default: as a sentence, and as the members that each
    /// object of the JSON ends with.
    fn subject(&self) -> Option<(String, String)>;

    /// The further lines under the text.
    fn summary(&self) -> Vec<String>;
}

pub(crate) struct Formatted<'a, S>(pub(crate) &'a S, pub(crate) Format);

impl<S: Sheet> Display for Formatted<'_, S> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let write = match self.1 {
            Format::Text => text,
            Format::Csv => csv,
            Format::Json => json,
            Format::Markdown => markdown,
            Format::Latex => latex,
        };
        write(self.0, &self.0.fields(), out)
    }
}

/// `{:?}` writes the shortest text that reads back as the same float, and never a bare integer.
fn exact(cell: Cell, gap: &str) -> String {
    match cell {
        Cell::Integer(value) => value.to_string(),
        Cell::Real(value) => format!("{value:?}"),
        Cell::Bool(value) => value.to_string(),
        Cell::Gap => gap.to_owned(),
    }
}

fn rounded((cell, field): (Cell, &Field)) -> String {
    match (cell, field.2) {
        (Cell::Real(value), Style::Signed(places)) => format!("{value:+.places$}"),
        (Cell::Real(value), _) => format!("{value:.8}"),
        _ => exact(cell, "-"),
    }
}

/// The header and then the rows, with each cell padded on the left to the widest in its column.
fn aligned(sheet: &impl Sheet, fields: &[Field]) -> impl Iterator<Item = Vec<String>> {
    let lines = move || {
        let header: Vec<_> = fields.iter().map(|field| field.0.to_owned()).collect();
        let row = move |cells: Vec<Cell>| cells.into_iter().zip(fields).map(rounded).collect();
        std::iter::once(header).chain(sheet.cells().map(row))
    };
    crate::text::aligned(lines, "--:".len())
}

fn text(sheet: &impl Sheet, fields: &[Field], out: &mut Formatter) -> fmt::Result {
    aligned(sheet, fields).try_for_each(|line| writeln!(out, "{}", line.join("  ")))?;
    let caption = sheet.subject().map(|subject| subject.0);
    match &Vec::from_iter(caption.into_iter().chain(sheet.summary()))[..] {
        [] => Ok(()),
        lines => writeln!(out, "\n{}", lines.join("\n")),
    }
}

fn markdown(sheet: &impl Sheet, fields: &[Field], out: &mut Formatter) -> fmt::Result {
    for (index, line) in aligned(sheet, fields).enumerate() {
        writeln!(out, "| {} |", line.join(" | "))?;
        if index == 0 {
            let rule = line.iter().map(|cell| format!("{:->1$}", ":", cell.len()));
            writeln!(out, "| {} |", rule.format(" | "))?;
        }
    }
    (sheet.subject()).map_or(Ok(()), |(caption, _)| writeln!(out, "\n{caption}"))
}

fn csv(sheet: &impl Sheet, fields: &[Field], out: &mut Formatter) -> fmt::Result {
    writeln!(out, "{}", fields.iter().map(|field| field.0).format(","))?;
    let line = |cells: Vec<Cell>| cells.into_iter().map(|cell| exact(cell, "")).join(",");
    sheet
        .cells()
        .try_for_each(|cells| writeln!(out, "{}", line(cells)))
}

fn json(sheet: &impl Sheet, fields: &[Field], out: &mut Formatter) -> fmt::Result {
    write!(out, "[")?;
    let (mut separator, subject) = ("", sheet.subject().map(|subject| subject.1));
    for cells in sheet.cells() {
        let member = |(field, cell): (&Field, _)| match cell {
            Cell::Integer(n) => format!("\"{}\": {}", field.0, json_integer(n.into())),
            _ => format!("\"{}\": {}", field.0, exact(cell, "null")),
        };
        let members = fields.iter().zip(cells).map(member);
        let members = members.chain(subject.clone()).format(", ");
        write!(out, "{separator}\n  {{{members}}}")?;
        separator = ",";
    }
    writeln!(out, "\n]")
}

/// A short table is a `tabular`, which can be pasted into a float; a long one breaks over pages.
fn latex(sheet: &impl Sheet, fields: &[Field], out: &mut Formatter) -> fmt::Result {
    let (page, rows) = match fields.len() > COLUMNS_PER_PAGE {
        true => (",landscape", ROWS_PER_PAGE * 2 / 3),
        false => ("", ROWS_PER_PAGE),
    };
    let long = sheet.cells().nth(rows).is_some();
    let (head, foot) = latex_frame(page, sheet.title(), &"r".repeat(fields.len()), long);
    let header = fields.iter().map(|field| &field.1).format(" & ");
    writeln!(out, r"{head}{header} \\")?;
    writeln!(out, r"\hline{}", if long { r"\endhead" } else { "" })?;
    for cells in sheet.cells() {
        let cells = cells.into_iter().zip(fields).map(latex_cell);
        writeln!(out, r"${}$ \\", cells.format("$ & $"))?;
    }
    write!(out, "\\hline\n{foot}")
}

/// What stands before and after the rows in a LaTeX document of one table, whose `page` has these further
/// options. The command line's grids have it too.
#[doc(hidden)]
pub fn latex_frame(
    page: &str,
    title: Option<String>,
    columns: &str,
    long: bool,
) -> (String, String) {
    let (environment, package) = match long {
        true => ("longtable", "\\usepackage{longtable}\n"),
        false => ("tabular", ""),
    };
    let title = title.map_or_else(String::new, |title| title + "\\par\\medskip\n");
    let head = format!(
        "\\documentclass{{article}}\n\\usepackage[margin=15mm,includefoot{page}]{{geometry}}\n\
         {package}\\begin{{document}}\n\\centering\\renewcommand{{\\arraystretch}}{{1.2}}\n\
         {title}\\begin{{{environment}}}{{{columns}}}\n\\hline\n"
    );
    (head, format!("\\end{{{environment}}}\n\\end{{document}}\n"))
}

fn latex_cell((cell, field): (Cell, &Field)) -> String {
    match (cell, field.2) {
        (Cell::Integer(n @ 100..), Style::Power) if n == 10i64.pow(n.ilog10()) => {
            format!("10^{{{}}}", n.ilog10())
        }
        (Cell::Integer(n @ ..0), _) => format!("-{}", latex_integer(n.unsigned_abs())),
        (Cell::Bool(value), _) => format!(r"\mathrm{{{value}}}"),
        (Cell::Integer(n), _) => latex_integer(n.unsigned_abs()),
        _ => rounded((cell, field)),
    }
}

/// Digits in groups of three, with thin spaces.
pub(crate) fn latex_integer(n: u64) -> String {
    match n {
        0..1000 => n.to_string(),
        _ => format!(r"{}\,{:03}", latex_integer(n / 1000), n % 1000),
    }
}
