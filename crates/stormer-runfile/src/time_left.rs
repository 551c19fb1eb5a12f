//! The time that a run has taken, and the time that it will take.
//!
//! The cost model says how much work is left, and the run's own sittings say how fast work goes.
//! A sitting measures all the work it did, saved or not, so neither long tasks nor kills bend the
//! pace. While a count is running, its own sitting alone gives the time, as it does in that process.

use std::time::Duration;

use crate::run::Run;
use crate::sitting::Sitting;

/// The latest sittings that together did this share of the run set the pace: enough to even out
/// noise, and few enough to follow a move to another machine.
const RECENT: f64 = 0.1;

/// The wall time for the rest of `run`, or `None` before any pace is known.
pub(crate) fn time_left(run: &Run, running: bool) -> Option<Duration> {
    let todo = run.todo();
    if todo.is_empty() {
        return Some(Duration::ZERO);
    }
    let latest = run.sittings.last()?;
    let left = if running {
        latest.planned.saturating_sub(latest.effort).as_secs_f64()
    } else {
        // The unfinished tasks are lost. Suppose that the run goes on as it last did.
        run.effort(&todo).unwrap_or_else(|| run.cost(todo))
    };
    let sittings = match running && !latest.effort.is_zero() {
        true => std::slice::from_ref(latest),
        false => &run.sittings,
    };
    let pace = pace(sittings, run.cost(run.units()))?;
    Duration::try_from_secs_f64(left * pace).ok()
}

/// The share of `run` that the process which is working on it has reached, unsaved work included.
pub(crate) fn share_reached(run: &Run) -> Option<f64> {
    let latest = run.sittings.last()?;
    let whole = run.effort(&run.units().collect::<Vec<_>>())?;
    let left = latest.planned.saturating_sub(latest.effort).as_secs_f64();
    Some((1.0 - left / whole).min(1f64.next_down()).max(0.0))
}

/// Wall seconds for each second of cost, on the latest sitting's cores.
fn pace(sittings: &[Sitting], total: f64) -> Option<f64> {
    let (mut effort, mut core_seconds) = (0.0, 0.0);
    for sitting in sittings.iter().rev() {
        effort += sitting.effort.as_secs_f64();
        core_seconds += sitting.elapsed.as_secs_f64() * f64::from(sitting.cores);
        if effort >= RECENT * total {
            break;
        }
    }
    let pace = core_seconds / effort / f64::from(sittings.last()?.cores);
    pace.is_finite().then_some(pace)
}

#[cfg(test)]
mod tests {
    use stormer_count::{Plan, Question};

    use super::*;

    fn sitting(cores: u32, elapsed: u64, effort: u64) -> Sitting {
        Sitting {
            threads: cores,
            cores,
            memory: 4 << 30,
            elapsed: Duration::from_secs(elapsed),
            planned: Duration::from_secs(1000),
            effort: Duration::from_secs(effort),
            ..Sitting::default()
        }
    }

    #[test]
    fn there_is_no_pace_without_a_measurement() {
        assert_eq!(pace(&[], 1000.0), None);
        assert_eq!(pace(&[sitting(2, 0, 0)], 1000.0), None);
        assert_eq!(pace(&[sitting(2, 5, 0)], 1000.0), None);
    }

    #[test]
    fn a_fresh_resume_takes_the_old_pace_to_its_own_cores() {
        let sittings = [sitting(2, 100, 200), sitting(8, 0, 0)];
        assert_eq!(pace(&sittings, 1000.0), Some(0.125));
    }

    #[test]
    fn the_pace_follows_a_slower_machine() {
        let sittings = [sitting(2, 100, 200), sitting(2, 200, 100)];
        assert_eq!(pace(&sittings, 1000.0), Some(2.0));
    }

    #[test]
    fn a_running_count_goes_by_its_own_pace_once_it_has_one() {
        let mut run = Run::new(
            &Plan::new(&Question::stormer(), 1..=100_000_000_000, None, None, None).unwrap(),
        )
        .unwrap();
        let resumed = |elapsed, effort| Sitting {
            id: 1,
            ..sitting(2, elapsed, effort)
        };
        run.note([sitting(2, 1000, 10), resumed(0, 0)]);
        assert_eq!(time_left(&run, true), Some(Duration::from_secs(100_000)));
        run.note([resumed(1, 2)]);
        assert_eq!(time_left(&run, true), Some(Duration::from_secs(499)));
    }

    #[test]
    fn the_share_reached_counts_work_that_is_not_saved() {
        let mut run = Run::new(
            &Plan::new(&Question::stormer(), 1..=100_000_000_000, None, None, None).unwrap(),
        )
        .unwrap();
        assert_eq!(share_reached(&run), None);
        run.note([sitting(2, 0, 0)]);
        let planned = Duration::from_secs_f64(run.effort(&run.todo()).unwrap());
        run.note([Sitting {
            planned,
            effort: planned / 4,
            ..sitting(2, 10, 0)
        }]);
        assert!((share_reached(&run).unwrap() - 0.25).abs() < 1e-6 && run.share_done() == 0.0);
    }

    #[test]
    fn unsaved_work_counts_only_while_its_process_lives() {
        let mut run = Run::new(
            &Plan::new(&Question::stormer(), 1..=100_000_000_000, None, None, None).unwrap(),
        )
        .unwrap();
        run.note([sitting(2, 100, 200)]);
        assert_eq!(time_left(&run, true), Some(Duration::from_secs(400)));

        let expected = Duration::from_secs_f64(run.effort(&run.todo()).unwrap() / 2.0);
        assert_eq!(time_left(&run, false), Some(expected));
    }
}
