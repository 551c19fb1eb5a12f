//! Choosing, from stages that may overlap, the ones that make up the merged run.
//!
//! This is weighted interval scheduling. It prefers finished n, then begun n, then planned n, and
//! each with more columns. A stage with work may be left out only where finished stages cover it;
//! holes get new stages.

use stormer_count::Plan;

use super::pool::Pool;
use crate::error::{Error, Result, span};
use crate::ledger::{Ledger, length};
use crate::limits::MAX_STAGES;
use crate::run::ledgers;

/// Stages that follow each other from the least n of `pools` to the greatest. There is at least one
/// pool, and they come in the order of their last n.
pub(super) fn choose(pools: Vec<Pool>) -> Result<Vec<Ledger>> {
    let chosen = best(&pools);
    for pool in pools.iter().filter(|pool| pool.ledger.is_begun()) {
        check_needless(pool, &chosen)?;
    }
    let firsts = pools.iter().map(|pool| pool.ledger.first());
    let mut next = firsts.min().unwrap_or(1);
    let widest = pools.iter().max_by_key(|pool| pool.ledger.columns().len());
    let question = widest.unwrap_or(&pools[0]).ledger.stage.question();
    let mut tiling = Vec::new();
    let fill = |tiling: &mut Vec<Ledger>, first, end| -> Result<()> {
        if first < end {
            tiling.extend(ledgers(&Plan::new(
                question,
                first..=end - 1,
                None,
                None,
                None,
            )?));
        }
        Ok(())
    };
    for Pool { ledger, .. } in chosen {
        fill(&mut tiling, next, ledger.first())?;
        tiling.push(ledger.clone());
        next = ledger.last() + 1;
    }
    fill(&mut tiling, next, pools[pools.len() - 1].ledger.last() + 1)?;
    if tiling.len() > MAX_STAGES {
        return Err(Error::TooManyStages);
    }
    Ok(tiling)
}

/// The disjoint pools of the greatest worth, in order.
fn best<'a, 'b>(pools: &'a [Pool<'b>]) -> Vec<&'a Pool<'b>> {
    let before = |pool: &Pool| pools.partition_point(|p| p.ledger.last() < pool.ledger.first());
    // `worth[i]` is the best that the first i pools offer.
    let mut worth = vec![[0; 6]];
    for (i, pool) in pools.iter().enumerate() {
        let ledger = &pool.ledger;
        let states = [ledger.is_finished(), ledger.is_begun(), true].map(u128::from);
        let weights = [1, ledger.columns().len() as u128].map(|w| states.map(|state| w * state));
        let mut with = worth[before(pool)];
        for (sum, weight) in with.iter_mut().zip(weights.as_flattened()) {
            *sum += weight * u128::from(length(&ledger.stage.range()));
        }
        worth.push(with.max(worth[i]));
    }
    let (mut chosen, mut i) = (Vec::new(), pools.len());
    while i > 0 {
        if worth[i] == worth[i - 1] {
            i -= 1;
        } else {
            chosen.push(&pools[i - 1]);
            i = before(&pools[i - 1]);
        }
    }
    chosen.reverse();
    chosen
}

/// Refuses to lose the work of `pool`: it is chosen, or chosen and finished stages cover it.
fn check_needless(pool: &Pool, chosen: &[&Pool]) -> Result<()> {
    let (ours, range) = (&pool.ledger, pool.ledger.stage.range());
    let overlap = |other: &Pool| {
        let end = other.ledger.last().min(ours.last()) + 1;
        end.saturating_sub(other.ledger.first().max(ours.first()))
    };
    let rivals = chosen.iter().filter(|other| overlap(other) > 0);
    let finished = rivals.clone().filter(|other| other.ledger.is_finished());
    let is_covered = finished.map(|other| overlap(other)).sum::<u64>() == length(&range);
    let begun = rivals.filter(|other| other.ledger.is_begun());
    let rival = begun.min_by_key(|other| other.ledger.is_finished());
    let Some(rival) = rival.filter(|rival| !is_covered && rival.ledger.stage != ours.stage) else {
        return Ok(());
    };
    let theirs = &rival.ledger.stage;
    let cause = if theirs.range() == range {
        let name = |cut: Option<u64>| cut.map_or("none".to_owned(), |cut| cut.to_string());
        format!(
            "they hold unfinished work on {} under two cuts, {} and {}, which cannot be added up; \
             finish one of them, or leave one out",
            span(&range),
            name(theirs.cut()),
            name(ours.stage.cut()),
        )
    } else {
        format!(
            "they hold work on the overlapping stages {} and {}, and neither is covered by \
             finished ones; finish one run over both, or leave one out",
            span(&theirs.range()),
            span(&range),
        )
    };
    let paths = [rival.path().to_owned(), pool.path().to_owned()];
    Err(Error::Incompatible { paths, cause })
}
