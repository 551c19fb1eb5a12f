//! The n whose values are prime, and the gaps between them.

use std::fmt::{self, Display, Formatter};
use std::ops::{RangeBounds, RangeInclusive};

use stormer_integer::Quadratic;
use stormer_model::predicted_twins;
use stormer_sieve::factor::{Kind, Spacing, Verdicts};

use crate::chunks::map_verdicts;
use crate::error::Result;
use crate::factors::Items;
use crate::options::Options;
use crate::range::Ends;
use crate::table::formats::{Cell, Field, Format, Formatted, Sheet, Style, latex_integer};

/// Each n of `range` for which n²+1 is prime, in order. All are proven.
///
/// ```
/// let all: stormer::Result<Vec<u64>> = stormer::primes(1..=20)?.collect();
/// assert_eq!(all?, [1, 2, 4, 6, 10, 14, 16, 20]);
/// # Ok::<(), stormer::Error>(())
/// ```
///
/// # Errors
/// If the range passes [`FACTOR_LIMIT`](crate::FACTOR_LIMIT).
pub fn primes(range: impl RangeBounds<u64>) -> Result<Items<u64>> {
    primes_of(Quadratic::STORMER, range, &Options::new())
}

/// [`primes`] for any polynomial, up to its [limit](Quadratic::limit). Those of a polynomial other than
/// n²+1 are proven above 2^64 only with [`Options::prove`].
pub fn primes_of(
    poly: Quadratic,
    range: impl RangeBounds<u64>,
    options: &Options,
) -> Result<Items<u64>> {
    let members = |verdicts: Verdicts| verdicts.members().collect();
    map_verdicts(poly, Ends::of(range), Kind::Prime, options, members).map(Items::new)
}

/// The gaps between the consecutive [`primes`] of `range`.
///
/// ```
/// let longest = stormer::gaps(1..=100)?.rows().pop().unwrap();
/// assert_eq!((longest.gap, longest.count, longest.first), (14, 1, 40));
/// # Ok::<(), stormer::Error>(())
/// ```
///
/// # Errors
/// As for [`primes`].
pub fn gaps(range: impl RangeBounds<u64>) -> Result<Gaps> {
    gaps_of(Quadratic::STORMER, range, &Options::new())
}

/// [`gaps`] for any polynomial, as in [`primes_of`].
pub fn gaps_of(poly: Quadratic, range: impl RangeBounds<u64>, options: &Options) -> Result<Gaps> {
    let (ends, mut spacing) = (Ends::of(range), Spacing::default());
    let summary = |verdicts: Verdicts| Spacing::of(verdicts.members());
    for next in map_verdicts(poly, ends, Kind::Prime, options, summary)? {
        spacing.join(&next?);
    }
    let (first, last) = ends.within(poly.limit())?.into_inner();
    let range = if ends.holds_zero(poly) { 0 } else { first }..=last;
    Ok(Gaps {
        poly,
        range,
        spacing,
    })
}

/// The result of [`gaps`]. It displays as aligned text, and [`display`](Self::display) has the other
/// formats.
#[derive(Clone, Debug)]
pub struct Gaps {
    pub(crate) poly: Quadratic,
    pub(crate) range: RangeInclusive<u64>,
    pub(crate) spacing: Spacing,
}

/// One length of gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// The distance from one n to the next.
    pub gap: u64,
    /// How often it occurs.
    pub count: u64,
    /// The n before the first such gap.
    pub first: u64,
    /// Whether no earlier gap is as long as that one.
    pub record: bool,
}

impl Gaps {
    /// A row for each length that occurs, ascending.
    pub fn rows(&self) -> Vec<Gap> {
        let mut first_longer = u64::MAX;
        let row = |(&gap, &(count, first)): (&u64, &(u64, u64))| {
            first_longer = first_longer.min(first);
            let record = first == first_longer;
            Gap {
                gap,
                count,
                first,
                record,
            }
        };
        let mut rows: Vec<Gap> = self.spacing.gaps.iter().rev().map(row).collect();
        rows.reverse();
        rows
    }

    /// How many n of the range give a prime.
    pub fn primes(&self) -> u64 {
        let gaps: u64 = self.spacing.gaps.values().map(|seen| seen.0).sum();
        gaps + u64::from(self.spacing.ends.is_some())
    }

    /// The gaps in a format, as for [`Table::display`](crate::Table::display).
    pub fn display(&self, format: Format) -> impl Display {
        Formatted(self, format)
    }
}

impl Display for Gaps {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.display(Format::Text).fmt(out)
    }
}

impl Sheet for Gaps {
    fn fields(&self) -> Vec<Field> {
        let field = |name| Field(name, String::from(name), Style::Plain);
        ["gap", "count", "first", "record"].map(field).into()
    }

    fn cells(&self) -> impl Iterator<Item = Vec<Cell>> {
        self.rows().into_iter().map(|row| {
            let [gap, count, first] =
                [row.gap, row.count, row.first].map(|x| Cell::Integer(x as i64));
            vec![gap, count, first, Cell::Bool(row.record)]
        })
    }

    fn title(&self) -> Option<String> {
        let [first, last] = [*self.range.start(), *self.range.end()].map(latex_integer);
        let poly = self.poly;
        Some(format!(
            "The gaps between the $n$ from ${first}$ to ${last}$ for which ${poly}$ is prime"
        ))
    }

    fn subject(&self) -> Option<(String, String)> {
        let poly = Some(self.poly).filter(|&poly| poly != Quadratic::STORMER)?;
        let caption = format!("These are the gaps between the n for which {poly} is prime.");
        Some((caption, format!(r#""poly": "{poly}""#)))
    }

    fn summary(&self) -> Vec<String> {
        let mut lines = vec![format!("Primes: {}.", self.primes())];
        if self.poly == Quadratic::STORMER {
            let twins = self.spacing.gaps.get(&2).map_or(0, |seen| seen.0);
            let predicted = predicted_twins(self.range.clone());
            lines.push(format!(
                "Twins, at n and n+2: {twins}, where Bateman and Horn predict {predicted:.0}."
            ));
        }
        lines
    }
}
