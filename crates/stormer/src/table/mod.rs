//! Tables of counts and densities: typed rows, five formats, and a picture.
//!
//! ```
//! use stormer::table::Format;
//! use stormer::{Options, Rows, Table};
//!
//! let table = Table::count(1..=10_000, Rows::PowersOfTen, &Options::new())?;
//! let counts: Vec<u64> = table.rows().map(|row| row.count).collect();
//! assert_eq!(counts, [70, 720, 7102]);
//! print!("{}", table.display(Format::Markdown));
//! # Ok::<(), stormer::Error>(())
//! ```

mod edited;
mod figures;
pub(crate) mod formats;
mod layout;
mod rows;
pub(crate) mod samples;
mod summary;

pub use figures::{Row, Table};
pub use formats::{Cell, Format, latex_frame};
pub use rows::Rows;
