//! How threads pass hits to the map that they share.
//!
//! Each thread fills a *set* of lists, one list for each region, and trades it for an empty set.
//! When none is empty, the full sets are *drained*: every thread that comes to trade takes parts of
//! the map, one at a time, and applies all the sets to them. So a hit needs no lock, a slow core
//! just does less, and a thread that must wait sleeps.

use crate::buckets::Buckets;
use crate::lock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// Applies some sets to the part of the map with the given index.
pub(crate) type Apply<'a, 'b> = &'b mut dyn FnMut(usize, &[Buckets<'a>]);

/// The sets for `threads` threads. A drain takes all but those that other threads are filling, so
/// more sets make fuller drains; but each set then has shorter lists.
pub(crate) fn sets(threads: usize) -> usize {
    match threads {
        0 | 1 => 1,
        _ => (4 * threads).min(128).max(2 * threads),
    }
}

pub(crate) struct Exchange<'a> {
    state: Mutex<State<'a>>,
    changed: Condvar,
    regions: usize,
    parts: usize,
}

#[derive(Default)]
struct State<'a> {
    /// Their hits are in the map. Whoever takes one clears it, outside the lock.
    empty: Vec<Buckets<'a>>,
    full: Vec<Buckets<'a>>,
    drain: Option<Arc<Drain<'a>>>,
    /// The threads that will still bring a set.
    filling: usize,
    /// The hits no longer matter, since the window has failed or been stopped.
    abandoned: bool,
}

struct Drain<'a> {
    sets: Vec<Buckets<'a>>,
    next_part: AtomicUsize,
}

impl<'a> Exchange<'a> {
    /// There is a set for each thread, at least. The map has so many regions, in so many parts.
    pub(crate) fn new(sets: Vec<Buckets<'a>>, regions: usize, parts: usize) -> Self {
        let state = State {
            empty: sets,
            ..State::default()
        };
        Self {
            state: Mutex::new(state),
            changed: Condvar::new(),
            regions,
            parts,
        }
    }

    /// A thread's first set. The thread must end with [`leave`](Self::leave) or
    /// [`abandon`](Self::abandon).
    pub(crate) fn join(&self, apply: Apply<'a, '_>) -> Buckets<'a> {
        let mut state = lock(&self.state);
        state.filling += 1;
        self.take_empty(state, apply)
    }

    /// Trades a set for an empty one.
    pub(crate) fn trade(&self, set: &mut Buckets<'a>, apply: Apply<'a, '_>) {
        let mut state = lock(&self.state);
        state.full.push(std::mem::take(set));
        *set = self.take_empty(state, apply);
    }

    /// Hands in a last set, and helps until every hit so far is in the map.
    pub(crate) fn leave(&self, set: Buckets<'a>, apply: Apply<'a, '_>) {
        let mut state = lock(&self.state);
        state.full.push(set);
        state.filling -= 1;
        while !state.abandoned && (state.filling + state.full.len() > 0 || state.drain.is_some()) {
            let is_last = state.filling == 0;
            state = self.help(state, is_last, apply);
        }
    }

    /// Ends all draining, and lets every thread go on to its next report.
    pub(crate) fn abandon(&self) {
        lock(&self.state).abandoned = true;
        self.changed.notify_all();
    }

    fn take_empty<'s>(
        &'s self,
        mut state: MutexGuard<'s, State<'a>>,
        apply: Apply<'a, '_>,
    ) -> Buckets<'a> {
        let mut set = loop {
            let is_abandoned = state.abandoned;
            let free = state.empty.pop();
            match free.or_else(|| state.full.pop_if(|_| is_abandoned)) {
                Some(set) => break set,
                None => state = self.help(state, true, apply),
            }
        };
        drop(state);
        set.clear(0..self.regions);
        set
    }

    /// Works on the drain, or begins one if that is `due`, or else sleeps until something changes.
    fn help<'s>(
        &'s self,
        mut state: MutexGuard<'s, State<'a>>,
        due: bool,
        apply: Apply<'a, '_>,
    ) -> MutexGuard<'s, State<'a>> {
        if due && state.drain.is_none() && !state.full.is_empty() {
            let sets = std::mem::take(&mut state.full);
            let next_part = AtomicUsize::new(0);
            state.drain = Some(Arc::new(Drain { sets, next_part }));
            self.changed.notify_all();
        }
        let has_work = |drain: &&Arc<Drain>| drain.next_part.load(Relaxed) < self.parts;
        let Some(drain) = state.drain.as_ref().filter(has_work).cloned() else {
            let woken = self.changed.wait(state);
            return woken.unwrap_or_else(PoisonError::into_inner);
        };
        drop(state);
        let helper = Helper(self, Some(drain));
        let drain = helper.1.as_ref().expect("it is taken only by the drop");
        while let part = drain.next_part.fetch_add(1, Relaxed)
            && part < self.parts
        {
            apply(part, &drain.sets);
        }
        drop(helper);
        lock(&self.state)
    }
}

/// A thread's hold on a drain. The last to let go, even by a panic, returns the sets.
struct Helper<'s, 'a>(&'s Exchange<'a>, Option<Arc<Drain<'a>>>);

impl Drop for Helper<'_, '_> {
    fn drop(&mut self) {
        let mut state = lock(&self.0.state);
        self.1 = None;
        let ended = state.drain.take_if(|drain| Arc::strong_count(drain) == 1);
        if let Some(Drain { mut sets, .. }) = ended.and_then(Arc::into_inner) {
            state.empty.append(&mut sets);
            self.0.changed.notify_all();
        }
    }
}
