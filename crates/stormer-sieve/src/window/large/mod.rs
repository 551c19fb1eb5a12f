//! The first pass: the hits of a window's large primes, listed by region of the map.
//!
//! A prime's least root is skipped, so only primes below 2n hit. A prime hits once more for each
//! higher power that divides the value.
//!
//! Read this file, then [`map`], which the lists are applied to. [`bundle`] and [`relay`] keep the
//! lists of a wide window quick, and [`walked`] does without them.

mod bundle;
pub(super) mod map;
pub(super) mod relay;
pub(super) mod walked;

use crate::buckets::{Buckets, Overflow};
use crate::kernel::{CheckedKernel, dispatch};
use crate::lanes::{GROUP, Modulus, load};
use crate::roots::{BATCH, Batch, Zero, cofactors};
use crate::window::powers::{hits, powers, special_flips};
use crate::window::runners::{Runners, longest_swept};
use crate::window::shape::Shape;
use bundle::{Bundle, Found, Strides, later_hits};
use fearless_simd::prelude::*;
use relay::Relay;

/// Regions swept at a time: their lists' ends stay in the cache, and their offsets in 30 bits.
const SWEPT_REGIONS: usize = 64;

/// A leg need not hold more hits of each root than this.
const AMPLE_ROUNDS: u64 = 16;

/// A bundle need not wait for more hits in each list than this.
const AMPLE_VISIT: usize = 512;

/// One thread's lists, and what becomes of them when one is full.
pub(crate) struct Lister<'a, 'b> {
    pub(crate) shape: &'b Shape,
    pub(crate) buckets: &'b mut Buckets<'a>,
    pub(crate) overflow: Overflow<'a, 'b>,
    pub(crate) relay: Relay<'b>,
    pub(crate) scratch: &'b mut Scratch,
}

#[repr(C, align(64))]
pub(crate) struct Scratch {
    found: Found,
    bundle: Bundle,
    /// The primes whose hits go by the relay.
    far: Strides,
    runners: Runners,
}

impl Scratch {
    pub(crate) const MEMORY: u64 = (size_of::<Self>() + Bundle::MEMORY) as u64;

    pub(crate) fn new() -> Box<Self> {
        Box::new(Self {
            found: [0; _],
            bundle: Bundle::new(),
            far: Strides::new(),
            runners: Runners::new(),
        })
    }
}

impl Lister<'_, '_> {
    pub(crate) fn add(&mut self, batch: &Batch, kernel: CheckedKernel) {
        dispatch!(kernel, simd => self.add_in_lanes(simd, batch, kernel), self.add_in_integers(batch));
    }

    /// Lists the hits that still wait.
    pub(crate) fn finish(mut self, kernel: CheckedKernel) {
        self.cross(kernel);
        self.relay.finish(self.buckets, self.overflow);
    }

    fn push(&mut self, n: u64) {
        let shift = self.shape.geometry.region.ilog2();
        let offsets = [n - self.shape.first];
        self.buckets.scatter(&offsets, shift, self.overflow);
    }

    /// Adds the hits of the large primes that the root stream leaves out.
    pub(crate) fn add_special(&mut self) {
        special_flips(self.shape).for_each(|n| self.push(n));
    }

    /// Adds the hits of a prime's higher powers.
    #[inline(never)]
    fn add_powers(&mut self, zero: Zero) {
        let shape = self.shape;
        for (power, t) in powers(&shape.f, zero, shape.last).skip(1) {
            hits(power, t, shape).for_each(|n| self.push(n));
        }
    }

    fn add_in_integers(&mut self, batch: &Batch) {
        let shape = self.shape;
        for zero in batch.iter() {
            let later = hits(zero.prime.into(), zero.t, shape).filter(|&n| shape.f.m(n) > zero.t);
            later.for_each(|n| self.push(n));
            self.add_powers(zero);
        }
    }

    #[inline(always)]
    fn add_in_lanes<S: Simd>(&mut self, simd: S, batch: &Batch, kernel: CheckedKernel) {
        let region = self.shape.geometry.region as u64;
        let swept = batch.least() < longest_swept::<S>() * region;
        // One list gets so many hits from each prime, and must have room for many such shares.
        let share = (2 * region).div_ceil(batch.least().div_ceil(GROUP as u64)) as usize;
        let most = self.buckets.capacity() / 8;
        let groups = (most / share).clamp(1, BATCH / GROUP);
        let origin = self.shape.f.x(self.shape.first);
        for start in (0..batch.padded_len()).step_by(groups * GROUP) {
            let end = batch.padded_len().min(start + groups * GROUP);
            let some = [&batch.primes[start..end], &batch.roots[start..end]];
            let len = batch.len.min(end) - start;
            if swept && batch.least() >= region {
                self.sweep(simd, some);
            } else if relay::takes(self.shape, batch.least()) {
                self.scratch.far.place(simd, some, len, origin);
                self.pass_to_relay(simd);
            } else {
                let (bundle, density) = (&self.scratch.bundle, 2.0 * len as f64 / some[0][0]);
                let visit = (bundle.density + density) * region as f64;
                if bundle.is_full() || visit > most.min(AMPLE_VISIT) as f64 {
                    self.cross(kernel);
                }
                let strides = self.scratch.bundle.push(density);
                strides.place(simd, some, len, origin);
            }
        }
        // A copy, which the loop need not read again after each call.
        let (f, width) = (&{ self.shape.f }, S::f64s::LEN);
        if !batch.has_small_cofactors(f) {
            return batch.iter().for_each(|zero| self.add_powers(zero));
        }
        let reach = f.m(self.shape.last + 1) as f64;
        for at in (0..batch.padded_len()).step_by(width) {
            let p = Modulus::new(simd, load(simd, &batch.primes, at));
            let r: S::f64s = load(simd, &batch.roots, at);
            // The roots mod p² are ±(r + k·p) with 2k ≡ slope·f(r)/p. One is in the window only if
            // |2k| is at most this, and then the residue of least size is as well.
            let twice_k = p
                .mul(cofactors(f, &p, r), load(simd, &batch.slopes, at))
                .abs();
            let near = twice_k
                .min(p.value - twice_k)
                .simd_le(p.inverse * reach + 2.0);
            let near = near & p.value.simd_gt(0.0);
            if near.any_true() {
                for lane in (0..width).filter(|&lane| near.test(lane)) {
                    self.add_powers(batch.get(at + lane));
                }
            }
        }
    }

    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S, [primes, roots]: [&[f64]; 2]) {
        let region = self.shape.geometry.region;
        let span = (SWEPT_REGIONS * region) as u64;
        assert!(span <= 1 << 30);
        let runners = &mut self.scratch.runners;
        for (index, first) in (self.shape.first..=self.shape.last)
            .step_by(span as usize)
            .enumerate()
        {
            for at in (0..primes.len()).step_by(S::f64s::LEN) {
                let p = Modulus::new(simd, load(simd, primes, at));
                let offsets = later_hits(&p, load(simd, roots, at), self.shape.f.x(first));
                let span = S::f64s::splat(simd, span as f64);
                runners.place::<S>(at, p.value, offsets, span, (0, 0));
            }
            let end = span.min(self.shape.last - first + 1) as i32;
            let lists = (index * SWEPT_REGIONS, region as i32, end);
            runners.sweep(simd, primes.len(), self.buckets, lists, self.overflow);
        }
    }

    #[inline(always)]
    fn pass_to_relay<S: Simd>(&mut self, simd: S) {
        let (Scratch { far, found, .. }, end) = (&mut *self.scratch, self.shape.len());
        for _ in 0..end.div_ceil(far.least()) {
            let hits = far.round(simd, end, found);
            self.relay.scatter(hits, self.buckets, self.overflow);
        }
    }

    /// Lists all the hits of the bundle.
    fn cross(&mut self, kernel: CheckedKernel) {
        dispatch!(kernel, simd => self.cross_in_lanes(simd), ());
    }

    #[inline(always)]
    fn cross_in_lanes<S: Simd>(&mut self, simd: S) {
        let (shape, Scratch { bundle, found, .. }) = (self.shape, &mut *self.scratch);
        let (shift, bundle) = (shape.geometry.region.ilog2(), bundle.take());
        let Some(greatest) = bundle.iter().map(Strides::greatest).max() else {
            return;
        };
        let leg = (AMPLE_ROUNDS * greatest).min(shape.geometry.leg);
        for start in (0..shape.len().div_ceil(leg)).map(|index| index * leg) {
            let len = (shape.len() - start).min(leg);
            for strides in &mut *bundle {
                // Every root has so many hits here, less one if its first may have been skipped.
                let skipped = start == 0 && shape.first <= strides.greatest();
                let sure = (len / strides.greatest()).saturating_sub(skipped.into());
                if sure > 0 {
                    strides.advance(
                        sure as u32,
                        #[inline(always)]
                        |offsets, lengths| {
                            self.buckets
                                .walk([offsets, lengths], sure, shift, self.overflow);
                        },
                    );
                }
                for _ in sure..len.div_ceil(strides.least()) {
                    let hits = strides.round(simd, start + len, found);
                    self.buckets.scatter(hits, shift, self.overflow);
                }
            }
        }
    }
}
