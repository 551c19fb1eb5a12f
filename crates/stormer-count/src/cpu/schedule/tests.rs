use super::*;
use crate::cpu::task::Method;
use crate::{Cpu, Kernel, Plan, Question};

fn plan(range: RangeInclusive<u64>, cut: Option<u64>, resources: Resources) -> Plan {
    let cpu = Cpu::new(resources);
    Plan::new(&Question::stormer(), range, None, cut, Some(&cpu)).unwrap()
}

fn schedule(last: f64, threads: usize, memory: f64) -> Schedule {
    let resources = Resources::new(threads, memory as u64, Kernel::Scalar);
    let plan = plan(1..=last as u64, None, resources);
    let schedule = Schedule::new(Job::new(plan.stages(), &plan.pieces()), &resources).unwrap();
    assert!(schedule.memory <= resources.memory);
    schedule
}

fn seconds(schedule: &Schedule) -> f64 {
    schedule.phases.iter().map(Phase::seconds).sum()
}

/// The time until the last thread ends.
fn wall_seconds(phase: &Phase) -> f64 {
    if phase.together {
        return phase.seconds() / phase.threads as f64;
    }
    let mut busy = vec![0.0; phase.threads];
    for task in &phase.tasks {
        *busy.iter_mut().min_by(|a, b| f64::total_cmp(a, b)).unwrap() += task.seconds;
    }
    busy.into_iter().fold(0.0, f64::max)
}

#[test]
fn all_threads_stay_busy_to_the_end() {
    for last in [1e11, 1e12, 1e13, 1e14] {
        for threads in [2, 7, 128] {
            let schedule = schedule(last, threads, 32e9);
            let end: f64 = schedule.phases.iter().map(wall_seconds).sum();
            let used = seconds(&schedule) / (end * threads as f64);
            assert!(used > 0.92, "{last} on {threads} threads: {used}");
        }
    }
}

#[test]
fn more_threads_in_the_same_memory_add_little_work() {
    for (last, memory, threads) in [(4e10, 600e6, 16), (1e11, 1e9, 16), (1e13, 32e9, 64)] {
        let many = schedule(last, threads, memory);
        let mut last_stage = many.phases.iter().rev().take(2);
        assert!(last_stage.all(|phase| phase.threads == threads));
        let ratio = seconds(&many) / seconds(&schedule(last, 2, memory));
        assert!(ratio < 1.05, "{last}: {ratio}");
    }
}

#[test]
fn no_memory_makes_a_window_wider_than_the_sieve_takes() {
    let schedule = schedule(crate::COUNT_LIMIT as f64, 128, 1e15);
    let windows = schedule.phases.iter().filter(|phase| phase.together);
    let widths = windows
        .flat_map(|phase| &phase.tasks)
        .map(|task| len(&task.work.range));
    assert!((1 << 43..=1 << 45).contains(&widths.max().unwrap()));
}

#[test]
fn a_tail_comes_first_and_windows_ascend() {
    let schedule = schedule(1e10, 4, 4e9);
    let [.., tail, windows] = &schedule.phases[..] else {
        panic!("too few phases");
    };
    assert!(
        tail.tasks
            .iter()
            .all(|task| task.work.method() == Method::Tail)
    );
    assert!(windows.together && windows.tasks.len() >= 3);
    assert!(
        windows
            .tasks
            .is_sorted_by_key(|task| *task.work.range.start())
    );
}

#[test]
fn no_task_outlasts_what_a_kill_may_lose() {
    for (last, seconds) in [(1e9, 1.0), (1e10, 8.0), (1e12, 130.0)] {
        for threads in [1, 2, 16] {
            for phase in schedule(last, threads, 1e12).phases {
                let sharing = if phase.together { threads } else { 1 };
                let longest = seconds * sharing.min(2) as f64;
                assert!(phase.tasks.iter().all(|task| task.seconds < longest));
            }
        }
    }
}

#[test]
fn any_units_keep_within_any_memory_that_is_accepted() {
    let mut rng = fastrand::Rng::with_seed(6);
    let mut accepted = 0;
    for _ in 0..300 {
        let last = rng.u64(1..=crate::COUNT_LIMIT) >> rng.u32(..31) | 1;
        let first = last - (rng.u64(..last) >> rng.u32(..12));
        let (threads, memory) = (1 << rng.u32(..9), rng.u64(..1 << 36) >> rng.u32(..12));
        let resources = Resources::new(threads, memory, Kernel::Scalar);
        let cut = rng.bool().then(|| last >> rng.u32(..9));
        let plan = plan(first..=last, cut, resources);
        let (mut todo, kept) = (plan.pieces(), rng.u8(128..));
        todo.retain(|_| rng.u8(..) <= kept);
        if let Ok(schedule) = Schedule::new(Job::new(plan.stages(), &todo), &resources) {
            assert!(schedule.memory <= memory, "{first} {last} {resources:?}");
            accepted += 1;
        }
    }
    assert!(accepted > 100);
}

#[test]
fn neighbours_that_are_factored_share_a_price_that_is_near_their_own() {
    for (first, length, most_prices) in [(9 * 10u64.pow(17), 10u64.pow(8), 1), (1001, 9000, 9)] {
        let stage = Stage::new(&Question::stormer(), first..=first + length - 1, None).unwrap();
        let pieces = split(stage.range(), length / 1000).take(100);
        let works = pieces.map(|range| Work::blocks(&stage, range));
        let mut tasks: Vec<Task> = priced_alike(0, works).collect();
        for task in &tasks {
            assert!((task.seconds / task.work.seconds() - 1.0).abs() < 0.01);
        }
        tasks.dedup_by_key(|task| task.seconds.to_bits());
        assert!(tasks.len() <= most_prices);
    }
}

#[test]
fn short_sittings_get_a_lower_cut_that_costs_little() {
    let cpu = Cpu::new(Resources::new(2, 8 << 30, Kernel::Scalar));
    let [free, short] = [None, Some(std::time::Duration::from_secs(1))].map(|sitting| {
        let (planner, range) = (Cpu { sitting, ..cpu }, 1_000_000_001..=5_000_000_000);
        let plan = Plan::new(&Question::stormer(), range, None, None, Some(&planner)).unwrap();
        let needs = |cpu| crate::Backend::estimate(cpu, Job::new(plan.stages(), &plan.pieces()));
        let [lifted, kept] = [&cpu, &planner].map(|cpu| needs(cpu).unwrap().seconds());
        (plan.stages()[0].cut().unwrap(), lifted, kept)
    });
    assert!(
        short.0 < free.0 / 2 && short.1 < 1.1 * free.1 && short.1 < short.2 && free.1 == free.2,
        "{free:?} {short:?}"
    );
}

#[test]
fn gaps_take_windows_only_where_memory_makes_them_cheaper_than_tests() {
    let euler = "n^2+n+41".parse().unwrap();
    for (poly, last, memory, is_shared) in [
        (euler, 1e12, 14e9, true),
        (euler, 1e12, 0.6e9, false),
        (euler, 1e14, 64e9, false),
        (Default::default(), 1e12, 14e9, false),
    ] {
        let resources = Resources::new(8, memory as u64, Kernel::Scalar);
        let range = last as u64 / 10 + 1..=last as u64;
        let plan = Plan::new(&Question::gaps(poly), range, None, None, None).unwrap();
        let schedule = Schedule::new(Job::new(plan.stages(), &plan.pieces()), &resources).unwrap();
        let phase = &schedule.phases[0];
        assert_eq!(phase.together, is_shared, "{poly} {last} {memory}");
        assert!(schedule.memory <= resources.memory && phase.threads == 8);
        assert!(!is_shared || phase.tasks.iter().all(|task| task.work.is_whole_list()));

        // No window fits ten seconds, and shorter ones would not pay.
        let (pieces, deadline) = (
            plan.pieces(),
            Some(Instant::now() + Duration::from_secs(10)),
        );
        let hurried = Job {
            deadline,
            ..Job::new(plan.stages(), &pieces)
        };
        assert!(!Schedule::new(hurried, &resources).unwrap().phases[0].together);
    }
}
