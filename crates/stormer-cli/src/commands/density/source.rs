//! Where the counts of a table or a picture come from: a count made now, or a run file.

use std::ops::Bound::{Included, Unbounded};
use std::path::PathBuf;

use clap::Args;
use stormer::stats::{By, Stats};
use stormer::{COUNT_LIMIT, Kind, Quadratic, Result, Rows, Status, Table};

use crate::args::{Counting, Ends, Number, Options, Poly};
use crate::commands::runs::messages::note_missing;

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

    pub(super) fn table(&self, kind: Kind, rows: Rows, options: &Options) -> Result<Table> {
        let ends = self.ends()?;
        self.origin.get(
            ends,
            options,
            |status| status.table_of(ends, kind, rows),
            |poly, options| Table::count_of(poly, ends, kind, rows, &options),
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
                status.stats(done.map_or(ends, |done| (Unbounded, Included(done.n))), by)
            },
            |poly, options| Stats::count(poly, ends, by, &options),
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
        let (status, poly) = self.poly.with_run(self.run.as_deref())?;
        let Some(status) = status else {
            return options.watch("counting", |options| {
                count(poly, self.counting.apply(options)?)
            });
        };
        let found = take(&status)?;
        if ends.1 == Unbounded {
            note_missing(&status);
        }
        Ok(found)
    }
}
