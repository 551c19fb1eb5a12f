//! The options of every command that prints a table.

use clap::Args;
use stormer::model::NoPrediction;
use stormer::{Argument, Error, FACTOR_LIMIT, Kind, Result, Rows, Table, table::Format};

use super::number::Number;
use super::one_of;
use super::options::ExcludeOne;
use super::question::TableKind;
use crate::output::{Output, note};

/// What a table shows and how, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct TableOptions {
    #[command(flatten)]
    pub(crate) layout: Layout,
    #[command(flatten)]
    kind: TableKind,
    #[command(flatten)]
    one: ExcludeOne,
}

/// The rows and the form of any table, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct Layout {
    /// A row at each multiple of STEP, not at each power of ten; at most a million rows
    #[arg(long, value_name = "STEP")]
    every: Option<Number>,
    /// A row at the end of each block: every count that a run file holds
    #[arg(long, conflicts_with = "every")]
    blocks: bool,
    #[command(flatten)]
    form: Form,
}

/// The form of any table, for `#[command(flatten)]`.
#[derive(Debug, Args)]
pub(crate) struct Form {
    /// The form of the table; text ends with a summary, and latex is a whole document
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    #[arg(value_parser = one_of([Format::Text, Format::Csv, Format::Json, Format::Markdown, Format::Latex]))]
    pub(crate) format: Format,
}

impl Layout {
    pub(crate) fn rows(&self) -> Result<Rows> {
        Ok(match &self.every {
            Some(every) => Rows::Every(every.positive("--every", FACTOR_LIMIT)?),
            None if self.blocks => Rows::Blocks,
            None => Rows::PowersOfTen,
        })
    }

    /// Names `--every` in an error that is about the rows.
    pub(crate) fn blame(&self, error: Error) -> Error {
        match (&self.every, error.argument()) {
            (Some(every), Some(Argument::Rows)) => every.refuse("--every", error),
            _ => error,
        }
    }

    /// The format. The text tells the reason for a missing prediction, and for the others this does.
    pub(crate) fn format(&self, reason: impl FnOnce() -> Option<NoPrediction>) -> Format {
        let format = self.form.format;
        if format != Format::Text {
            note_no_prediction(reason());
        }
        format
    }
}

impl TableOptions {
    pub(crate) fn kind(&self) -> Kind {
        self.kind.only.kind()
    }

    pub(crate) fn print(&self, table: Table) -> Result<()> {
        let format = self.layout.format(|| table.no_prediction());
        Output::show(table.exclude_one(self.one.exclude_one).display(format))
    }
}

pub(crate) fn note_no_prediction(reason: Option<NoPrediction>) {
    if let Some(reason) = reason {
        note(format_args!("note: where there is no prediction, {reason}"));
    }
}
