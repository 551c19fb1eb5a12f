//! The least of the large primes, which walk through the map with no lists.
//!
//! They hit each region while it is in the cache. Their hits are counted apart from the walk, by a
//! division for each root, so the check of parity covers the walk too.

use crate::kernel::CheckedKernel;
use crate::roots;
use crate::tallies::{Sums, Tallies};
use crate::threads::Threads;
use crate::window::geometry::Geometry;
use crate::window::powers::{hits, powers, special_flips};
use crate::window::shape::Shape;
use crate::window::strides::{Strides, Walker};
use crate::{Error, cost, lock};
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use stormer_integer::Progress;

/// The most regions that a thread takes at once. Each time it places all the strides anew.
const LONGEST_RUN: usize = 64;

/// The most memory that [`fill`] takes on so many threads, for any B: a later window of a stage must
/// not take less.
pub(crate) fn memory(geometry: &Geometry, threads: usize) -> u64 {
    // A stride takes 32 bytes while it is sorted, and 8 in each thread.
    cost::primes_below(geometry.walked_cut as f64) as u64 * (32 + 8 * threads as u64)
}

/// The strides of the primes of a `part`, and the hits that those leave out.
fn find(
    part: &Shape,
    kernel: CheckedKernel,
    progress: Progress,
) -> Result<(Strides, Vec<u64>), Error> {
    let (mut strides, mut others) = (Vec::new(), Vec::from_iter(special_flips(part)));
    let primes = part.bound + 1..=part.cut;
    roots::stream(part.f.poly, primes, kernel, &mut |batch| {
        for zero in batch.iter() {
            strides.push((zero.prime as u32, zero.t as u32, 1));
            for (power, t) in powers(&part.f, zero, part.last).skip(1) {
                others.extend(hits(power, t, part));
            }
        }
        Ok(progress.advance(batch.len as f64 * cost::SMALL_PRIME)?)
    })?;
    Ok((Strides::new(part.geometry.region, strides), others))
}

/// Overwrites the map with the flips of the primes of a `part`, which are below its first n. Each
/// hit adds a half to `tallies`.
pub(crate) fn fill(
    part: &Shape,
    words: &mut [u32],
    [kernel, root_kernel]: [CheckedKernel; 2],
    threads: Threads,
    tallies: &Tallies<Sums>,
) -> Result<(), Error> {
    let (strides, others) = find(part, root_kernel, threads.progress())?;
    let add = |n, hits: u64| {
        let block = &tallies.counts[tallies.index(n)];
        block.halves.fetch_add(hits as i64, Relaxed);
    };
    let region = part.geometry.region / 32;
    let run = (words.len() / region / (4 * threads.count())).clamp(1, LONGEST_RUN) * region;
    let seconds = cost::walked(part.bound as f64, part.cut as f64) * (32 * region) as f64;
    let runs = Mutex::new((0..).zip(words.chunks_mut(run)));
    let next = || lock(&runs).next();
    threads.run(|progress| {
        while let Some((index, words)) = next() {
            let first = part.first + index * 32 * run as u64;
            let last = part.last.min(first + 32 * run as u64 - 1);
            let mut walker = Walker::new(&strides, part.f.m(first), kernel);
            let (mut n, mut before) = (first, 0);
            while n <= last {
                let end = tallies.block_end(n).min(last);
                let so_far = walker.hits_within((end - first + 1) as u32);
                add(n, so_far - before);
                (n, before) = (end + 1, so_far);
            }
            for words in words.chunks_mut(region) {
                words.fill(0);
                walker.walk(words);
                progress.advance(seconds)?;
            }
        }
        Ok(())
    })?;
    for n in others {
        let at = (n - part.first) as usize;
        words[at / 32] ^= 1 << (at % 32);
        add(n, 1);
    }
    Ok(())
}
