//! The one place that starts a pool of threads.

use rayon::{ThreadPool, ThreadPoolBuilder};
use std::thread::{Builder, JoinHandle};

/// Threads for one call. They have all ended once it is dropped, so none is left at a `fork`, or
/// counts against a limit on processes.
#[derive(Debug, derive_more::Deref)]
pub struct Pool {
    // Dropped in this order: the pool tells its threads to end.
    #[deref]
    pool: ThreadPool,
    _threads: Threads,
}

#[derive(Debug)]
struct Threads(Vec<JoinHandle<()>>);

impl Pool {
    /// Starts so many threads, or gives the system's reason for refusing.
    pub fn new(threads: usize) -> Result<Self, String> {
        let mut _threads = Threads(Vec::new());
        let builder = ThreadPoolBuilder::new().num_threads(threads);
        let builder = builder.spawn_handler(|thread| {
            _threads.0.push(Builder::new().spawn(|| thread.run())?);
            Ok(())
        });
        let pool = builder.build().map_err(|error| error.to_string())?;
        Ok(Self { pool, _threads })
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| drop(thread.join()));
    }
}
