//! The lines under a text table: what its counts say about the conjectures.

use std::f64::consts::LN_2;

use stormer_count::Block;
use stormer_model::{CONSTANT_ERROR, Fit, SMALL, Sample, Verdict};

use super::figures::Table;

/// An excess of fewer σ than this may be noise, and a share of it would mean nothing.
const CLEAR_EXCESS: f64 = 3.0;

/// The summary of `table`, whose last row has this `total`.
pub(super) fn lines(table: &Table, total: &Block) -> Vec<String> {
    let (start, end, mut lines) = (table.start(), table.row(total), Vec::new());
    if table.limit().is_some() {
        let side = if end.excess < 0.0 { "below" } else { "above" };
        lines.push(format!(
            "From {start} to {} the density is {:.8}, which is {:.8} {side} ln 2.",
            end.n,
            end.density,
            end.excess.abs()
        ));
    }
    let constant = table.model().ok().and_then(|model| model.prime_constant());
    match (table.sample(total), constant) {
        (Ok(_), Some(constant)) => lines.push(format!(
            "The prediction is Bateman and Horn's, with the constant {} and nothing fitted.",
            sure_digits(constant)
        )),
        (Ok(total), None) => lines.extend(against_model(table, end.excess, &total)),
        (Err(_), _) => {}
    }
    let reason = table.no_prediction();
    lines.extend(reason.map(|reason| format!("Where a row has no prediction, {reason}.")));
    lines
}

fn against_model(table: &Table, excess: f64, total: &Sample) -> Vec<String> {
    let length = total.length() as f64;
    let predicted_excess = table.predicted(total) / length - LN_2;
    let share = if excess > CLEAR_EXCESS * (total.sigma() / length) {
        format!(", {:.2}% of that", 100.0 * predicted_excess / excess)
    } else {
        String::new()
    };
    let mut lines = vec![format!(
        "The model, with nothing fitted, predicts an excess of {predicted_excess:.8}{share}."
    )];
    match table.fit() {
        Some(fit) => lines.extend(conclusion(&fit)),
        None => lines.push(format!(
            "There are too few blocks above n = {SMALL} to estimate the limit."
        )),
    }
    lines
}

/// Bateman and Horn's constant to at most eight decimals: as many as its error cannot change.
fn sure_digits(constant: f64) -> String {
    let [low, high] = [-1.0, 1.0].map(|side| constant * (1.0 + side * CONSTANT_ERROR));
    let is_sure = |&places: &usize| format!("{low:.places$}") == format!("{high:.places$}");
    format!("{constant:.*}", (0..=8).rfind(is_sure).unwrap_or(0))
}

/// The decimals that show two significant digits of a standard error.
fn places(error: f64) -> usize {
    (1.0 - error.log10().floor()).clamp(2.0, 12.0) as usize
}

fn conclusion(fit: &Fit) -> [String; 3] {
    let (places, loose_places) = (places(fit.error), places(fit.loose_error));
    let estimate = format!(
        "Left free, the limit is {:.places$} ± {:.places$} (standard error if independent; {} blocks scatter by {:.2} σ), if the model's shape is exact.",
        fit.limit, fit.error, fit.blocks, fit.scatter
    );
    let loose = format!(
        "With the coefficient of 1/ln n free too, the limit is {:.loose_places$} ± {:.loose_places$} from the counts, and about {:.loose_places$} more from the terms that the model lacks.",
        fit.loose_limit, fit.loose_error, fit.model_error
    );
    let distance = format!(
        "ln 2 = {LN_2:.places$}, which is {:.1} standard errors away",
        (fit.limit - LN_2).abs() / fit.error
    );
    let verdict = match fit.verdict {
        Verdict::Consistent => format!("The data are consistent with {distance}."),
        Verdict::OtherLimit => format!("The data disagree with {distance}."),
        _ => format!(
            "The data disagree with the model, whatever its limit: blocks stray by up to {:.1} σ.",
            fit.worst
        ),
    };
    [estimate, verdict, loose]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rows;
    use crate::subject::Subject;
    use crate::table::samples::near_model;

    /// The summary of blocks from 10^6 to 10^7 that lie σ/2 to either side of the model, and
    /// `skew(i)` above it.
    fn summary(skew: impl Fn(u64) -> f64) -> String {
        let block = |i: u64| near_model(i, 10_000, (i % 2) as f64 - 0.5, skew(i));
        let blocks: Vec<Block> = (100..1000).map(block).collect();
        let table = Table::new(Subject::STORMER, blocks, Rows::PowersOfTen);
        lines(&table, &table.totals().last().unwrap()).join("\n")
    }

    #[test]
    fn tallies_that_follow_the_model_are_consistent() {
        let text = summary(|_| 0.0);
        assert!(text.contains("900 blocks scatter by 0.50 σ"), "{text}");
        assert!(
            text.contains("consistent with ln 2") && !text.contains("disagree"),
            "{text}"
        );
    }

    #[test]
    fn skewed_tallies_disagree() {
        let high = summary(|_| 10.0);
        assert!(high.contains("the limit is 0.6941"), "{high}");
        assert!(high.contains("disagree with ln 2"), "{high}");
        let low = summary(|_| -200.0);
        assert!(
            low.contains("below ln 2") && low.contains("disagree with ln 2"),
            "{low}"
        );
        let tilted = summary(|i| if i < 550 { 100.0 } else { -100.0 });
        assert!(tilted.contains("disagree with the model"), "{tilted}");
        assert!(
            [high, low, tilted]
                .iter()
                .all(|text| !text.contains("consistent"))
        );
    }
}
