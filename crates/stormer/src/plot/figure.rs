//! What the picture shows, in the coordinates of its axes.

use std::ops::Range;

use stormer_count::Block;
use stormer_model::{Sample, scatter};

use super::axis::{Axis, Scale, Tick};
use crate::error::{Error, Result};
use crate::subject::Subject;
use crate::table::Table;
use crate::table::samples::{density, running_totals};

/// About how many measured densities are marked: more would hide the model's curve.
const MARKS: f64 = 80.0;

/// The straight pieces of the model's curve.
const CURVE_PIECES: u32 = 400;

/// The fewest blocks whose scatter is drawn as a band.
const BAND_BLOCKS: usize = 20;

pub(super) type Point = (f64, f64);

/// How far from 0 the residuals that lie `over` a part of the axis may be expected to be.
pub(super) struct Band {
    pub(super) over: Range<f64>,
    pub(super) height: f64,
}

pub(super) struct Figure {
    /// What is counted, unless it is the Størmer numbers.
    pub(super) caption: Option<String>,
    /// The height of the line at ln 2, if the density is to tend to that.
    pub(super) limit: Option<f64>,
    pub(super) n_axis: Axis,
    pub(super) density_axis: Axis,
    pub(super) z_axis: Axis,
    /// Values of n to name along the top, where the axis itself is not n.
    pub(super) landmarks: Vec<Tick>,
    /// Densities, and if there are error bars, how far each reaches either way.
    pub(super) measured: Vec<Point>,
    pub(super) errors: Vec<f64>,
    /// The model's prediction of the same.
    pub(super) model: Vec<Point>,
    /// Its course where nothing has been counted.
    pub(super) extrapolated: Vec<Point>,
    /// Values of z.
    pub(super) residuals: Vec<Point>,
    pub(super) bands: Vec<Band>,
    pub(super) band_name: &'static str,
}

impl Figure {
    /// The density from the start of the range to n, and the residual of each block.
    pub(super) fn new(table: &Table) -> Result<Self> {
        let blocks = &table.blocks;
        let (Some(head), Some(tail)) = (blocks.first(), blocks.last()) else {
            return Err(Error::failed(
                "no block is final yet, so there is nothing to plot",
            ));
        };
        let (start, end) = (head.first, tail.last);
        // The density of the first few n swings so widely that it would flatten all the rest.
        let first = start.max(match end {
            0..200 => 1,
            200..10_000 => 10,
            10_000..1_000_000 => 100,
            _ => 1000,
        });
        let scale = Scale::new(first, end);
        let (left, right) = (scale.position(first), scale.position(end));

        let mut next_mark = left;
        let marked = |n| {
            let (at, spacing) = (scale.position(n), (right - left) / MARKS);
            let wanted = n == end || (at >= next_mark && at <= right - spacing / 2.0);
            if wanted {
                next_mark = at + spacing;
            }
            wanted
        };
        let point = |total: Block| (scale.position(total.last), density(&total));
        let measured: Vec<Point> = running_totals(blocks, marked).map(point).collect();

        let predict = |piece| {
            let at = left + (right - left) * f64::from(piece) / f64::from(CURVE_PIECES);
            let n = scale.value(at).clamp(first, end);
            let count = table.model().ok()?.predict(start..=n).ok()?.count();
            Some((scale.position(n), count / (n - start + 1) as f64))
        };
        let mut model: Vec<Point> = (0..=CURVE_PIECES).filter_map(predict).collect();
        model.dedup();

        let mut samples = table.grid_samples();
        samples.retain(|sample| sample.last() >= first);
        let residual = |sample: &Sample| (scale.position(sample.last()), sample.z());
        let residuals: Vec<Point> = samples.iter().map(residual).collect();
        let bands = bands(&samples, |n| scale.position(n.max(first)));

        let densities = measured.iter().chain(&model).map(|point| point.1);
        let heights = residuals.iter().map(|point| point.1.abs());
        let heights = heights.chain(bands.iter().map(|band| band.height));
        let reach = 1.1 * heights.fold(2.0, f64::max);
        let title = match start {
            1 => "density up to n".to_owned(),
            _ => format!("density from {start} to n"),
        };
        Ok(Self {
            caption: caption(table),
            limit: table.limit(),
            n_axis: scale.axis(first, end),
            density_axis: Axis::linear(&title, extent(table, densities, 0.08), 9),
            z_axis: Axis::linear("block residual z", -reach..reach, 7),
            landmarks: Vec::new(),
            measured,
            errors: Vec::new(),
            model,
            extrapolated: Vec::new(),
            residuals,
            bands,
            band_name: "twice the measured scatter",
        })
    }
}

pub(super) fn caption(table: &Table) -> Option<String> {
    let subject = Some(table.subject).filter(|&subject| subject != Subject::STORMER);
    subject.map(|subject| typeset(&format!("The {subject}")))
}

/// A line that names a polynomial, with the signs of print.
pub(super) fn typeset(line: &str) -> String {
    line.replace("^2", "²").replace('-', "−")
}

/// A range around the `densities` and their limit, with the share `room` of their span above them.
pub(super) fn extent(table: &Table, densities: impl Iterator<Item = f64>, room: f64) -> Range<f64> {
    let limit = table.limit().unwrap_or(0.0);
    let (low, high) = densities.fold((limit, limit), |(low, high), y| (low.min(y), high.max(y)));
    let high = if low < high { high } else { low + 1.0 };
    low - 0.08 * (high - low)..high + room * (high - low)
}

/// A band per decade: the scatter depends on the length of the blocks, which a decade fixes.
fn bands(samples: &[Sample], position: impl Fn(u64) -> f64) -> Vec<Band> {
    let decade = |sample: &Sample| (sample.last() - 1).checked_ilog10();
    let band = |decade: &[Sample]| {
        let over = position(decade.first()?.first())..position(decade.last()?.last());
        Some(Band {
            over,
            height: 2.0 * scatter(decade)?,
        })
    };
    let decades = samples.chunk_by(|a, b| decade(a) == decade(b));
    decades
        .filter(|decade| decade.len() >= BAND_BLOCKS)
        .filter_map(band)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rows;
    use crate::table::samples::near_model;

    fn figure(blocks: &[Block]) -> Figure {
        let table = Table::new(Subject::STORMER, blocks.to_vec(), Rows::PowersOfTen);
        Figure::new(&table).unwrap()
    }

    /// Blocks from 10^10 to 10^12 that lie 0.5 σ, then 0.75 σ, to either side of the model.
    fn far_blocks() -> Vec<Block> {
        let side = |i: u64| (-1f64).powi(i as i32);
        let decade = |length, noise: f64| {
            (100..1000).map(move |i| near_model(i, length, noise * side(i), 0.0))
        };
        decade(100_000_000, 0.5)
            .chain(decade(1_000_000_000, 0.75))
            .collect()
    }

    #[test]
    fn bands_lie_at_twice_the_scatter_of_each_decade() {
        let figure = figure(&far_blocks());
        assert_eq!(figure.residuals.len(), 1800);
        let shape = |band: &Band| format!("{:.3?} {:.3}", band.over, band.height);
        let bands: Vec<_> = figure.bands.iter().map(shape).collect();
        assert_eq!(bands, ["10.000..11.000 1.000", "11.000..12.000 1.500"]);
    }

    #[test]
    fn every_point_lies_inside_its_panel() {
        let far = far_blocks();
        let single = |n, count| [Block::new(n..=n, count)];
        for blocks in [
            &far,
            &far[..1],
            &far[895..905],
            &single(1, 1),
            &single(10u64.pow(14), 0),
        ] {
            let (figure, case) = (figure(blocks), blocks[0]);
            for (points, axis) in [
                (&figure.measured, &figure.density_axis),
                (&figure.model, &figure.density_axis),
                (&figure.residuals, &figure.z_axis),
            ] {
                let inside =
                    |(x, y): &Point| figure.n_axis.range.contains(x) && axis.range.contains(y);
                assert!(!points.is_empty() && points.iter().all(inside), "{case:?}");
                assert!(
                    axis.ticks.len() >= 2 && figure.n_axis.ticks.len() >= 2,
                    "{case:?}"
                );
            }
        }
    }
}
