//! The factors or the verdicts of a range, chunk by chunk.
//!
//! A thread of its own drives the parallel stream, and hands chunks over through a channel of one
//! place, so the work never runs far ahead of the reader. Progress is reported by the reader's
//! thread, so waiting for the work to end cannot deadlock with a callback.

use std::iter::FusedIterator;
use std::ops::{ControlFlow, RangeBounds};
use std::panic;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use stormer_integer::{Progress, lock};
use stormer_sieve::factor::{Chunk, FactorStream, Kind, Verdicts, chunk_of_zero, verdict_on_zero};

use crate::Quadratic;
use crate::error::Result;
use crate::options::{Options, POLL, flow, spawn};
use crate::range::Ends;

/// The primes of n²+1 for each n of `range`, in chunks of flat arrays. Nothing is allocated for a
/// single n.
///
/// ```
/// for chunk in stormer::factor_chunks(6..=8, &stormer::Options::new())? {
///     let chunk = chunk?;
///     assert_eq!(chunk.range(), 6..=8);
///     assert_eq!(chunk.primes(), [37, 2, 5, 5, 5, 13]);
///     assert_eq!(chunk.offsets(), [0, 1, 4, 6]);
/// }
/// # Ok::<(), stormer::Error>(())
/// ```
///
/// # Errors
/// If the range passes [`FACTOR_LIMIT`](crate::FACTOR_LIMIT).
pub fn factor_chunks(range: impl RangeBounds<u64>, options: &Options) -> Result<Chunks<Chunk>> {
    map_chunks(range, options, Chunk::clone)
}

/// What `map` makes of each chunk of [`factor_chunks`], in order. It runs on the working threads,
/// so it is done in parallel, and no chunk is copied.
///
/// ```
/// let count = |chunk: &stormer::Chunk| chunk.primes().len();
/// let counts = stormer::map_chunks(6..=8, &stormer::Options::new(), count)?;
/// assert_eq!(counts.sum::<stormer::Result<usize>>()?, 6);
/// # Ok::<(), stormer::Error>(())
/// ```
///
/// # Errors
/// If the range passes [`FACTOR_LIMIT`](crate::FACTOR_LIMIT).
pub fn map_chunks<T: Send + 'static>(
    range: impl RangeBounds<u64>,
    options: &Options,
    map: impl Fn(&Chunk) -> T + Send + Sync + 'static,
) -> Result<Chunks<T>> {
    map_chunks_of(Quadratic::STORMER, range, options, map)
}

/// [`map_chunks`] for the values of any polynomial, up to its [limit](Quadratic::limit).
pub fn map_chunks_of<T: Send + 'static>(
    poly: Quadratic,
    range: impl RangeBounds<u64>,
    options: &Options,
    map: impl Fn(&Chunk) -> T + Send + Sync + 'static,
) -> Result<Chunks<T>> {
    let ends = Ends::of(range);
    let stream = stream(poly, ends, options)?;
    Chunks::start(options, move |progress, deliver| {
        let _ = (ends.holds_zero(poly)).then(|| deliver(map(&chunk_of_zero(poly))));
        stream.factors(progress, map, deliver)
    })
}

/// Whether each n of `range` is of a `kind`, in chunks of bits. On a long range nothing is
/// factored, and it is many times faster than [`factors`](crate::factors).
///
/// ```
/// use stormer::{Kind, Options};
///
/// let mut is_stormer = Vec::new();
/// for verdicts in stormer::verdicts(1..=4, Kind::Stormer, &Options::new())? {
///     is_stormer.extend(verdicts?.bools());
/// }
/// assert_eq!(is_stormer, [true, true, false, true]);
/// # Ok::<(), stormer::Error>(())
/// ```
///
/// # Errors
/// If the range passes [`FACTOR_LIMIT`](crate::FACTOR_LIMIT).
pub fn verdicts(
    range: impl RangeBounds<u64>,
    kind: Kind,
    options: &Options,
) -> Result<Chunks<Verdicts>> {
    verdicts_of(Quadratic::STORMER, range, kind, options)
}

/// [`verdicts`] for any polynomial, up to its [limit](Quadratic::limit). [`Kind::Stormer`] means
/// that n is [primitive](Quadratic::is_primitive).
pub fn verdicts_of(
    poly: Quadratic,
    range: impl RangeBounds<u64>,
    kind: Kind,
    options: &Options,
) -> Result<Chunks<Verdicts>> {
    map_verdicts(poly, Ends::of(range), kind, options, |verdicts| verdicts)
}

/// What `map` makes of each chunk of [`verdicts_of`], on the working threads.
pub(crate) fn map_verdicts<T: Send + 'static>(
    poly: Quadratic,
    ends: Ends,
    kind: Kind,
    options: &Options,
    map: impl Fn(Verdicts) -> T + Send + Sync + 'static,
) -> Result<Chunks<T>> {
    let (zero, stream) = (ends.zero_is(poly, kind)?, stream(poly, ends, options)?);
    Chunks::start(options, move |progress, deliver| {
        let _ = zero.map(|verdict| deliver(map(verdict_on_zero(verdict))));
        stream.verdicts(kind, progress, map, deliver)
    })
}

/// Checks a request for factoring, and starts its threads.
pub(crate) fn stream(poly: Quadratic, range: Ends, options: &Options) -> Result<FactorStream> {
    let range = range.within(poly.limit())?;
    options.beside_program(|left| {
        let stream = FactorStream::new(poly, range, left.kernel, left.threads, left.memory)?;
        Ok(stream.proving(left.prove))
    })
}

/// The iterator of [`factor_chunks`], [`map_chunks`] and [`verdicts`]. The chunks come in order,
/// leave no gap, and vary in length. It borrows nothing, and dropping it ends the work.
///
/// An item is an error if the stop flag is set or a self-check fails, and is then the last.
/// Progress is reported from within `next`.
#[must_use = "the range is sieved only as far as the iterator is read"]
#[derive(derive_more::Debug)]
pub struct Chunks<T> {
    /// `None` after the end.
    #[debug(skip)]
    worker: Option<Worker<T>>,
    options: Options,
}

type Deliver<'a, T> = &'a mut dyn FnMut(T) -> ControlFlow<()>;
type Streamed = Result<ControlFlow<()>, stormer_sieve::Error>;

impl<T: Send + 'static> Chunks<T> {
    fn start(
        options: &Options,
        run: impl FnOnce(Progress, Deliver<T>) -> Streamed + Send + 'static,
    ) -> Result<Self> {
        let (sender, messages) = mpsc::sync_channel(1);
        let halt = Arc::new(AtomicBool::new(false));
        let stop = Arc::clone(&halt);
        let work = move || {
            // The receiver outlives this thread.
            let report = |share| drop(sender.send(Message::Share(share)));
            let deliver = &mut |chunk| flow(&sender.send(Message::Chunk(chunk)));
            let _ = Progress::watch(&stop, &report, |progress| run(progress, deliver))?;
            Ok(())
        };
        let worker = Worker {
            messages: Mutex::new(messages),
            halt,
            thread: Some(spawn(work)?),
        };
        Ok(Self {
            worker: Some(worker),
            options: options.clone(),
        })
    }
}

impl<T> Chunks<T> {
    /// Ends the work with an error, if it goes on and the stop flag is set.
    pub(crate) fn check_stop(&mut self) -> Result<()> {
        match self.worker {
            Some(_) => self
                .options
                .check_stop()
                .inspect_err(|_| self.worker = None),
            None => Ok(()),
        }
    }

    fn advance(&mut self) -> Result<Option<T>> {
        while let Some(worker) = &mut self.worker {
            self.options.check_stop()?;
            match worker.receive() {
                Ok(Message::Chunk(chunk)) => return Ok(Some(chunk)),
                Ok(Message::Share(share)) => self.options.report(share),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return worker.outcome().map(|()| None),
            }
        }
        Ok(None)
    }
}

impl<T> Iterator for Chunks<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = self.advance().transpose();
        if !matches!(item, Some(Ok(_))) {
            self.worker = None;
        }
        item
    }
}

impl<T> FusedIterator for Chunks<T> {}

enum Message<T> {
    Chunk(T),
    Share(f64),
}

struct Worker<T> {
    /// The mutex only makes the iterator `Sync`.
    messages: Mutex<Receiver<Message<T>>>,
    halt: Arc<AtomicBool>,
    thread: Option<JoinHandle<Result<()>>>,
}

impl<T> Worker<T> {
    fn receive(&self) -> Result<Message<T>, RecvTimeoutError> {
        lock(&self.messages).recv_timeout(POLL)
    }

    /// How the thread ended. A panic is passed on, lest a part of the range pass for the whole.
    fn outcome(&mut self) -> Result<()> {
        let ended = self.thread.take().map_or(Ok(Ok(())), JoinHandle::join);
        ended.unwrap_or_else(|panic| panic::resume_unwind(panic))
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.halt.store(true, Relaxed);
        while !matches!(self.receive(), Err(RecvTimeoutError::Disconnected)) {}
        drop(self.thread.take().map(JoinHandle::join));
    }
}
