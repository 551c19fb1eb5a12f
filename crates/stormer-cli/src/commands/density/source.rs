//! Where the counts of a table or a picture come from: a count made now, or a run file.

use std::ops::Bound::{Included, Unbounded};
use std::path::PathBuf;

use clap::Args;
use stormer::stats::{By, Stats};
use stormer::{COUNT_LIMIT, Kind, Quadratic, Rows, Status, Table};

use crate::args::{Counting, Ends, Number, Options, Poly};
use crate::commands::runs::{note_missing, read};
use crate::error::{Error, Result};

#[derive(Debug, Args)]
pub(crate) struct Source {
    /// Count from 1 to here, at most 10^15; with --run, any block edge to end at
    #[arg(value_name = "TO", required_unless_present = "run")]
    to: Option<Number>,
    #[command(flatten)]
    pub(super) origin: Origin,
}

#[derive(Debug, Args)]
pub(super) struct Origin {
    /// Take the counts that are final in a run file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["cut", "double_check", "device"])]
    pub(super) run: Option<PathBuf>,
    #[command(flatten)]
    poly: Poly,
    #[command(flatten)]
    counting: Counting,
}

impl Source {
    fn ends(&self) -> Result<Ends> {
        let to = self.to.as_ref().map(|to| to.positive("TO", COUNT_LIMIT));
        Ok((Unbounded, to.transpose()?.map_or(Unbounded, Included)))
    }

    /// The table with these `rows`. `blame` words the library's refusal.
    pub(super) fn table(
        &self,
        kind: Kind,
        rows: Rows,
        options: &Options,
        blame: impl Fn(stormer::Error) -> Error,
    ) -> Result<Table> {
        let ends = self.ends()?;
        self.origin.get(
            ends,
            options,
            |status| status.table_of(ends, kind, rows).map_err(&blame),
            |poly, options| Table::count_of(poly, ends, kind, rows, &options).map_err(&blame),
        )
    }

    pub(super) fn stats(&self, by: By, options: &Options) -> Result<Stats> {
        let ends = self.ends()?;
        self.origin.get(
            ends,
            options,
            |status| {
                // The picture names its n, so it may end where the final counts do.
                let done = status.totals().pop().filter(|_| self.to.is_none());
                Ok(status.stats(done.map_or(ends, |done| (Unbounded, Included(done.n))), by)?)
            },
            |poly, options| Ok(Stats::count(poly, ends, by, &options)?),
        )
    }
}

impl Origin {
    /// What `take` finds in the run file if there is one, and otherwise what `count` makes.
    pub(super) fn get<T>(
        &self,
        ends: Ends,
        options: &Options,
        take: impl FnOnce(&Status) -> Result<T>,
        count: impl FnOnce(Quadratic, stormer::Options) -> Result<T>,
    ) -> Result<T> {
        let Some(path) = &self.run else {
            let count = |options| count(self.poly.value(), self.counting.apply(options)?);
            return options.watch("counting", count);
        };
        let status = read(path)?;
        self.poly.check(&status)?;
        let found = take(&status)?;
        if ends.1 == Unbounded {
            note_missing(&status);
        }
        Ok(found)
    }
}
