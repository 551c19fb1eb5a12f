//! How threads share a window: read [`exchange`] for the first pass, and [`front`] for the second.
//!
//! In the first pass each thread takes a *lot* of large primes, one class of one interval, and fills a set of lists.
//! It trades a full set for an empty one. When none is empty, the threads that come to trade divide the regions
//! among them and apply all the full sets. Locks and atomics are taken for a region, not a hit, unless blocks are
//! shorter than 2¹⁷. So no root is found twice, a slow core just does less, and a thread that must wait sleeps.
//!
//! In the second each takes the next few spans. It places each stride anew for a span, so all read one table.

pub(super) mod exchange;
pub(super) mod front;
