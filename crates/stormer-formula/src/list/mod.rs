//! Files of formulas, as editors, spreadsheets and programs save them.
//!
//! `lines` decodes, `reader` gathers the lines of each row, `header` and `cells` know tables, and
//! `choice` finds the formula among a row's cells. `reread` mends what only a verdict can. A row
//! that cannot be read spoils no true row, and its error counts columns from the start of the line.

mod cells;
mod choice;
mod header;
mod lines;
mod reader;
mod reread;
mod row;
mod sketch;

pub use reader::Rows;
pub use reread::reread;
pub use row::Row;
