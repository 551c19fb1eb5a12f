//! Long counts that are saved as they go, on one machine or on many.
//!
//! ```
//! use stormer::{Options, Rows, Run, Status};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("night.stormer");
//! // Starts the run, or goes on with it if the file is there.
//! Run::new(&path, 1..=100_000).work(&Options::new())?;
//!
//! // At any time, also while another process works on the file:
//! let table = Status::read(&path)?.table(Rows::PowersOfTen)?;
//! assert_eq!(table.rows().last().unwrap().count, 70_780);
//! # Ok::<(), stormer::Error>(())
//! ```

mod counts;
mod estimate;
mod limit;
mod merge;
mod request;
mod status;
mod verify;

pub use estimate::Estimate;
pub use merge::merge;
pub use request::Run;
pub use status::{State, Status, Totals};
pub use stormer_runfile::{Agreement, Shard};
pub use verify::{Checked, Verified};
