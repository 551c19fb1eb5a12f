//! The view that shows the limit: the density of each stretch of n against 1/ln n.
//!
//! The model's density is ln 2 + 0.12/ln n and higher terms, so on this axis the whole way to infinity
//! is in sight. The stretches are disjoint, so each is a test of its own, which running totals are not.

use std::f64::consts::LN_10;

use stormer_count::Block;
use stormer_model::{Model, SMALL};

use super::axis::{Axis, Label, Tick};
use super::figure::{Band, Figure, Point, caption, extent};
use crate::error::{Error, Result};
use crate::table::Table;
use crate::table::samples::{density, joined};

/// A stretch ends at the first block that reaches one of these times a power of ten.
const EDGES: [u64; 3] = [2, 5, 10];

/// The width of a straight piece of the model's curve.
const CURVE_STEP: f64 = 0.0003;

/// The powers of ten that are named along the top.
const LANDMARKS: [u32; 10] = [3, 4, 5, 6, 7, 9, 12, 20, 40, 100];

pub(super) fn figure(table: &Table) -> Result<Figure> {
    let blocks = &table.blocks;
    // The error bars of the first few n would flatten all the rest.
    let hidden = match blocks.last().map_or(0, |block| block.last) {
        0..1_000_000 => SMALL,
        1_000_000..100_000_000 => 10_000,
        _ => 100_000,
    };
    let shown = &blocks[blocks.partition_point(|block| block.first <= hidden)..];
    let stretches = joined(shown, |first| {
        let unit = 10u64.pow(first.ilog10());
        let edges = EDGES.map(|edge| edge * unit);
        edges[edges.partition_point(|&edge| edge < first)]
    });
    let (Some(head), Some(tail)) = (stretches.first(), stretches.last()) else {
        return Err(Error::usage(format!(
            "this view needs final counts past n = {SMALL}"
        )));
    };
    let [near, far] = [head.first, tail.last].map(|n| 1.0 / (n as f64).ln());
    let point = |s: &Block| (position(s), density(s));
    let measured: Vec<Point> = stretches.iter().map(point).collect();
    let sigma = |s: &Block| match table.sample(s) {
        Ok(sample) => sample.sigma(),
        Err(_) => (s.count as f64 * (1.0 - density(s))).sqrt(),
    };
    let error = |s: &Block| 2.0 * sigma(s) / s.length() as f64;
    let errors: Vec<f64> = stretches.iter().map(error).collect();
    let residual = |s: &Block| Some((position(s), table.sample(s).ok()?.z()));
    let residuals: Vec<Point> = stretches.iter().filter_map(residual).collect();
    // The curve begins with the first stretch that is predicted.
    let predicted = stretches.iter().find(|s| table.sample(s).is_ok());
    let (model, extrapolated) = match (table.model(), predicted) {
        (Ok(model), Some(head)) => {
            let near = 1.0 / (head.first as f64).ln();
            (curve(model, far, near), curve(model, 0.0, far))
        }
        _ => Default::default(),
    };

    let bars = measured.iter().zip(&errors);
    let bars = bars.flat_map(|(point, error)| [point.1 - error, point.1 + error]);
    let densities = bars.chain(model.iter().map(|point| point.1));
    // There is room above for the landmarks.
    let extent = extent(table, densities, 0.2);
    let heights = residuals.iter().map(|point| point.1.abs());
    let reach = 1.2 * heights.fold(2.0, f64::max);
    let right = 1.04 * near;
    let landmarks = LANDMARKS.map(|k| Tick {
        at: 1.0 / (f64::from(k) * LN_10),
        label: Some(Label::PowerOfTen(k)),
    });
    Ok(Figure {
        caption: caption(table),
        limit: table.limit(),
        n_axis: Axis::linear("1 / ln n   (n itself is marked at the top)", 0.0..right, 11),
        density_axis: Axis::linear("density of each stretch of n", extent, 9),
        z_axis: Axis::linear("residual z", -reach..reach, 7),
        landmarks: landmarks
            .into_iter()
            .filter(|tick| tick.at < near)
            .collect(),
        measured,
        errors,
        model,
        extrapolated,
        residuals,
        bands: vec![Band {
            over: far..near,
            height: 2.0,
        }],
        band_name: "bars, band: ±2 binomial σ",
    })
}

/// The mean of 1/ln n over a stretch. There the model's curve has the stretch's predicted density,
/// to the first order.
fn position(stretch: &Block) -> f64 {
    const POINTS: u32 = 32;
    let (first, length) = (stretch.first as f64, stretch.length() as f64);
    let n = |i: u32| first + (f64::from(i) + 0.5) / f64::from(POINTS) * (length - 1.0);
    (0..POINTS).map(|i| 1.0 / n(i).ln()).sum::<f64>() / f64::from(POINTS)
}

fn curve(model: &Model, from: f64, to: f64) -> Vec<Point> {
    let pieces = ((to - from) / CURVE_STEP).ceil().max(1.0) as u32;
    let at = |piece| from + (to - from) * f64::from(piece) / f64::from(pieces);
    let points = (0..=pieces).map(at);
    points
        .map(|x| (x, model.local_density_by_log(1.0 / x)))
        .collect()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::LN_2;

    use super::*;
    use crate::Rows;
    use crate::subject::Subject;
    use crate::table::samples::near_model;

    fn figure(blocks: &[Block]) -> Result<Figure> {
        let table = Table::new(Subject::STORMER, blocks.to_vec(), Rows::PowersOfTen);
        super::figure(&table)
    }

    /// Blocks from 10^8 to 10^12 that hold just what the model predicts.
    fn ideal() -> Vec<Block> {
        let decade = |k| (100..1000).map(move |i| near_model(i, 10u64.pow(k), 0.0, 0.0));
        (6..10).flat_map(decade).collect()
    }

    #[test]
    fn ideal_counts_lie_on_a_curve_that_meets_ln_2() {
        let figure = figure(&ideal()).unwrap();
        assert_eq!(figure.measured.len(), 4 * EDGES.len());
        for (x, density) in figure.measured {
            assert!(
                (density - Model::default().local_density_by_log(1.0 / x)).abs() < 1e-6,
                "{x}"
            );
        }
        assert!(figure.residuals.iter().all(|point| point.1.abs() < 0.01));
        assert_eq!(figure.extrapolated[0], (0.0, LN_2));
        assert_eq!(figure.n_axis.range.start, 0.0);
    }

    #[test]
    fn every_point_lies_inside_its_panel() {
        let block = |first, last, count| [Block { first, last, count }];
        let (ideal, top) = (ideal(), 10u64.pow(14));
        for blocks in [
            &ideal,
            &ideal[..1],
            &block(1001, 1001, 0),
            &block(top, top, 1),
        ] {
            let figure = figure(blocks).unwrap();
            let (x, y) = (&figure.n_axis.range, &figure.density_axis.range);
            let mut points = figure.measured.iter().chain(&figure.model);
            assert!(points.all(|point| x.contains(&point.0) && y.contains(&point.1)));
        }
        assert!(figure(&block(1, 1000, 720)).is_err() && figure(&[]).is_err());
    }
}
