//! The commands, in groups. Each group has a clap `Command` enum and a `run` for it.

pub(crate) mod density;
pub(crate) mod manual;
pub(crate) mod paper;
pub(crate) mod runs;
pub(crate) mod sieve;

use stormer_count::Plan;

use crate::error::{Error, Result};
use crate::output::note;

fn thread_pool(threads: usize) -> Result<rayon::ThreadPool> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    builder
        .build()
        .map_err(|error| Error::failed(format!("cannot start {threads} threads: {error}")))
}

fn note_raised_cut(plan: &Plan) {
    if let Some(cut) = plan.raised_cut() {
        note(format_args!(
            "note: the cut is too small, and was raised to {cut}"
        ));
    }
}
