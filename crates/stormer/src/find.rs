//! The search for the best formulas for π with a given number of terms.
//!
//! ```
//! use stormer::Options;
//! use stormer::find::{self, Format, Query};
//!
//! let findings = find::formulas(&Query::new(2).primes(100).top(1), &Options::new())?;
//! assert_eq!(findings.formulas[0].terms(), [(5, 4), (239, -1)]);
//! assert_eq!(find::text(&findings, Format::Text), "pi/4 = 4 t(5) - t(239)\n");
//! # Ok::<(), stormer::Error>(())
//! ```

use itertools::Itertools;
pub use stormer_arctan::find::{Findings, Machin, Query, Ranking};

use crate::error::Result;
use crate::lines::json_integer;
use crate::options::Options;

/// The form of a list of formulas. All but the first give Lehmer's measure and the odd primes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A line such as `pi/4 = 4 t(5) - t(239)` for each.
    Text,
    /// A whole document.
    Latex,
    /// Rows under the header `formula,smallest,measure,primes`.
    Csv,
    /// One object, with the bounds of the search and a line for each formula.
    Json,
}

/// The best formulas that `query` allows.
///
/// Unlike other calls, one that is stopped does not fail. It gives the best so far, and
/// [`Findings::is_exhaustive`] is false.
pub fn formulas(query: &Query, options: &Options) -> Result<Findings> {
    options.beside_program(|left| {
        options.watch(|progress| query.run(left.threads, left.memory, progress))
    })
}

/// The formulas as `stormer arctan find` prints them.
pub fn text(findings: &Findings, format: Format) -> String {
    let lines =
        |line: fn(&Machin) -> String, between| findings.formulas.iter().map(line).join(between);
    let set = findings
        .set
        .as_ref()
        .map(|set| format!("\"set\":[{}],", set.iter().join(",")));
    match format {
        Format::Text => lines(|formula| format!("{formula}\n"), ""),
        Format::Latex => format!(
            "\\documentclass{{article}}\n\\begin{{document}}\n\
             \\raggedright\\setlength{{\\parskip}}{{3ex}}\\setlength{{\\lineskip}}{{1ex}}\n\
             {}\\end{{document}}\n",
            lines(latex_paragraph, "")
        ),
        Format::Csv => format!("formula,smallest,measure,primes\n{}", lines(csv_row, "")),
        Format::Json => format!(
            "{{\"primes\":{},{}\"to\":{},\"exhaustive\":{},\"formulas\":[\n{}\n]}}\n",
            findings.primes,
            set.unwrap_or_default(),
            findings.to,
            findings.is_exhaustive,
            lines(json_object, ",\n")
        ),
    }
}

fn latex_paragraph(formula: &Machin) -> String {
    let (primes, measure) = (formula.primes().iter().join(", "), measure(formula));
    let formula = formula.latex();
    format!("\n$\\displaystyle {formula}$\\\\\nLehmer measure {measure}; primes {primes}.\n")
}

fn csv_row(formula: &Machin) -> String {
    let (primes, measure) = (formula.primes().iter().join(" "), measure(formula));
    format!("{formula},{},{measure},{primes}\n", formula.terms()[0].0)
}

fn json_object(formula: &Machin) -> String {
    let terms = formula.terms().iter();
    format!(
        r#"{{"formula":"{formula}","smallest":{},"measure":{},"primes":[{}],"quarters":{},"coefficients":[{}],"arguments":[{}]}}"#,
        formula.terms()[0].0,
        measure(formula),
        formula.primes().iter().join(","),
        json_integer(formula.quarters().into()),
        terms
            .clone()
            .map(|&(_, c)| json_integer(c.into()))
            .join(","),
        terms.map(|(x, _)| x).join(","),
    )
}

fn measure(formula: &Machin) -> String {
    format!("{:.5}", formula.formula().lehmer_measure())
}
