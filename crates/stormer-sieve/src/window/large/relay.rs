//! A first sorting for hits that fall all over a wide window.
//!
//! Appending to a list is quick only while the ends of all the lists in use stay in the cache. A
//! wide window has tens of thousands, and a large prime's hits reach them all. So those hits go to a
//! list for each *district* of regions first, and from there to the district's own lists.

use crate::buckets::{self, Buckets, Overflow};
use crate::kernel::{CheckedKernel, dispatch};
use crate::window::shape::Shape;

/// Whether the hits of a prime go this way.
pub(super) fn takes(shape: &Shape, prime: u64) -> bool {
    prime.min(shape.len()) > shape.geometry.reach
}

/// The entries that one thread's relay takes.
pub(crate) fn entries(shape: &Shape) -> usize {
    let geometry = &shape.geometry;
    match takes(shape, shape.cut) {
        true => districts(shape) * buckets::capacity(geometry.district_capacity),
        false => 0,
    }
}

fn districts(shape: &Shape) -> usize {
    shape.len().div_ceil(shape.geometry.district as u64) as usize
}

pub(crate) struct Relay<'a> {
    shape: &'a Shape,
    kernel: CheckedKernel,
    districts: Buckets<'a>,
}

impl<'a> Relay<'a> {
    /// `space` has as many entries as [`entries`] says.
    pub(crate) fn new(shape: &'a Shape, kernel: CheckedKernel, space: &'a mut [u32]) -> Self {
        assert!(shape.geometry.district as u64 <= 1 << u32::BITS);
        let capacity = buckets::capacity(shape.geometry.district_capacity);
        Self {
            shape,
            kernel,
            districts: Buckets::new(space, capacity),
        }
    }

    /// As [`Buckets::scatter`] by region; some hits may wait here.
    #[inline(always)]
    pub(crate) fn scatter<'b>(
        &mut self,
        hits: &[u64],
        regions: &mut Buckets<'b>,
        overflow: Overflow<'b, '_>,
    ) {
        let (shape, kernel) = (self.shape, self.kernel);
        let shift = shape.geometry.district.ilog2();
        self.districts
            .scatter(hits, shift, &mut |districts, district| {
                pass_on(shape, kernel, districts, district, regions, overflow);
            });
    }

    /// Passes on the hits that wait.
    pub(crate) fn finish<'b>(mut self, regions: &mut Buckets<'b>, overflow: Overflow<'b, '_>) {
        let (shape, kernel) = (self.shape, self.kernel);
        for district in (0..districts(shape)).filter(|_| entries(shape) > 0) {
            pass_on(
                shape,
                kernel,
                &mut self.districts,
                district,
                regions,
                overflow,
            );
        }
    }
}

fn pass_on<'b>(
    shape: &Shape,
    kernel: CheckedKernel,
    districts: &mut Buckets,
    district: usize,
    regions: &mut Buckets<'b>,
    overflow: Overflow<'b, '_>,
) {
    let shift = shape.geometry.region.ilog2();
    let count = shape.geometry.district >> shift;
    let first = district * count;
    regions.prefetch(first..first + count);
    let region_of = |hit: u64| first + ((hit >> shift) as usize & (count - 1));
    dispatch!(
        kernel,
        regions.scatter_by(districts.get(district), region_of, overflow)
    );
    districts.clear(district..district + 1);
}
