//! Choosing, from stages that may overlap, the ones that make up the merged run.
//!
//! It prefers finished n, then begun n, then planned n, and
//! each with more columns. A stage with work may be left out only where finished stages cover it;
//! holes get new stages.

use stormer_count::Plan;

use super::pool::Pool;
use super::select::best;
use crate::error::{Error, Result, span};
use crate::ledger::{Ledger, length};
use crate::limits::MAX_STAGES;
use crate::run::ledgers;

/// Stages that follow each other from the least n of `pools` to the greatest. There is at least one
/// pool, and they come in the order of their last n.
pub(super) fn choose(pools: Vec<Pool>) -> Result<Vec<Ledger>> {
    let chosen = best(&pools, |pool| pool.ledger.stage.range(), worth);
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
            let plan = Plan::new(question, first..=end - 1, None, None, None)?;
            tiling.extend(ledgers(&plan));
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
        return Err(Error::too_many_stages());
    }
    Ok(tiling)
}

fn worth(Pool { ledger, .. }: &Pool) -> [u128; 6] {
    let states = [ledger.is_finished(), ledger.is_begun(), true].map(u128::from);
    let weights = [1, ledger.columns().len() as u128];
    std::array::from_fn(|at| {
        weights[at / 3] * states[at % 3] * u128::from(length(&ledger.stage.range()))
    })
}

/// Refuses to lose the work of `pool`: it is chosen, or chosen and finished stages cover it.
fn check_needless(pool: &Pool, chosen: &[&Pool]) -> Result<()> {
    let (ours, range) = (&pool.ledger, pool.ledger.stage.range());
    let overlap = |other: &Pool| {
        let end = other.ledger.last().min(ours.last()) + 1;
        end.saturating_sub(other.ledger.first().max(ours.first()))
    };
    let rivals = chosen.iter().filter(|other| overlap(other) > 0);
    for rival in rivals.clone() {
        pool.check_kept_in(rival)?;
    }
    let finished = rivals.clone().filter(|other| other.ledger.is_finished());
    let is_covered = finished.map(|other| overlap(other)).sum::<u64>() == length(&range);
    let begun = rivals.filter(|other| other.ledger.is_begun());
    let rival = begun.min_by_key(|other| other.ledger.is_finished());
    let Some(rival) = rival.filter(|rival| !is_covered && rival.ledger.stage != ours.stage) else {
        return Ok(());
    };
    rival.check_kept_in(pool)?;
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
    Err(Error::incompatible([rival.path(), pool.path()], &cause))
}
