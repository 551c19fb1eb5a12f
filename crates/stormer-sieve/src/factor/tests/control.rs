//! Refusals, stops, progress and estimates.

use super::*;

#[test]
fn bad_requests_are_refused_before_any_work() {
    let refusals = |range: RangeInclusive<u64>, memory| {
        let visit = |n, _: &[u128]| panic!("{n} was factored");
        let serial =
            factor_each(range.clone(), Kernel::best(), memory, UNWATCHED, visit).unwrap_err();
        [
            serial,
            FactorStream::new(STORMER, range, Kernel::best(), 8, memory).unwrap_err(),
        ]
    };
    for last in [FACTOR_LIMIT + 1, u64::MAX] {
        for error in refusals(1..=last, AMPLE)
            .into_iter()
            .chain(factor_one(last).err())
        {
            assert!(
                error
                    .to_string()
                    .ends_with(&format!("limit of {FACTOR_LIMIT}"))
            );
        }
    }
    assert!(matches!(factor_one(0), Err(Error::Invalid(_))));
    assert!(matches!(
        refusals(0..=5, AMPLE),
        [Error::Invalid(_), Error::Invalid(_)]
    ));

    let least = least_memory(1000);
    for error in refusals(1..=1000, least - 1) {
        assert!(
            error.to_string().ends_with(&format!("is {least} bytes")),
            "{error}"
        );
    }
    assert_eq!(streamed(1..=1000, usize::MAX, least), by_division(1000));

    let kernel = [Kernel::Neon, Kernel::Avx2]
        .into_iter()
        .find(|k| !k.is_available())
        .unwrap();
    assert!(matches!(
        factor_each(1..=1, kernel, AMPLE, UNWATCHED, |_, _| ()),
        Err(Error::Invalid(why)) if why.contains("cannot run")
    ));
    assert!(matches!(
        FactorStream::new(STORMER, 1..=1, kernel, 1, AMPLE),
        Err(Error::Invalid(why)) if why.contains("cannot run")
    ));
}

#[test]
fn an_empty_range_has_no_rows() {
    let empty = || RangeInclusive::new(5, 4);
    assert_eq!(each(empty(), Kernel::best(), AMPLE), []);
    assert_eq!(streamed(empty(), 2, AMPLE), []);
    assert_eq!(seconds(STORMER, empty()), 0.0);
}

#[test]
fn a_break_ends_the_work() {
    // The workers run only so far ahead of the consumer.
    let stream = FactorStream::new(STORMER, 1..=FACTOR_LIMIT, Kernel::best(), 2, AMPLE).unwrap();
    let (mapped, mut delivered) = (AtomicU64::new(0), 0);
    let flow = stream.factors(
        UNWATCHED,
        |_| mapped.fetch_add(1, Relaxed),
        |_| {
            delivered += 1;
            if delivered == 20 {
                Break(())
            } else {
                Continue(())
            }
        },
    );
    assert_eq!((flow.unwrap(), delivered), (Break(()), 20));
    assert!(mapped.into_inner() < 20 + 2 * plan::CHUNKS_PER_THREAD as u64);
}

#[test]
fn nothing_is_delivered_after_the_stop_flag() {
    for first in [1, 1_000_000_000_000] {
        let stream =
            FactorStream::new(STORMER, first..=FACTOR_LIMIT, Kernel::best(), 2, AMPLE).unwrap();
        let stop = AtomicBool::new(false);
        let deliver = |()| -> ControlFlow<()> {
            assert!(!stop.load(Relaxed));
            Continue(())
        };
        let work = |progress: Progress| stream.factors(progress, |_| (), deliver);
        let outcome = Progress::watch(&stop, &|_| stop.store(true, Relaxed), work);
        assert!(matches!(outcome, Err(Error::Stopped)));
    }
}

#[test]
#[should_panic = "the caller's own"]
fn a_panic_on_a_worker_reaches_the_caller() {
    let stream = FactorStream::new(STORMER, 1..=100_000, Kernel::best(), 2, AMPLE).unwrap();
    let map = |chunk: &Chunk| assert!(!chunk.range().contains(&50_000), "the caller's own");
    let _ = stream.factors(UNWATCHED, map, Continue::<()>);
}

#[test]
fn the_estimate_grows_with_length_and_height() {
    let far = 1_000_000_000_000;
    let ranges = [
        1..=1,
        1..=1000,
        far..=far + 1000,
        far..=far + 1_000_000,
        1..=far,
        1..=u64::MAX,
    ];
    let seconds = ranges.map(|range| seconds(STORMER, range));
    assert!(
        seconds[0] > 0.0 && seconds[5].is_finite() && seconds.is_sorted(),
        "{seconds:?}"
    );
}

#[test]
fn the_streaming_stops_before_any_n_is_visited() {
    let (far, beats) = (1_000_000_000_000_000, AtomicU64::new(1));
    let listener = |_| match beats.fetch_add(1, Relaxed) {
        ..100 => Continue(()),
        _ => Break(()),
    };
    let (range, progress) = (far..=far + 10_000_000, Progress::new(&listener));
    let outcome = factor_each(range, Kernel::best(), 1 << 28, progress, |n, _| {
        panic!("{n} came before its primes were streamed")
    });
    assert!(matches!(outcome, Err(Error::Stopped)));
    assert_eq!(beats.into_inner(), 101);
}

#[test]
fn the_progress_adds_up_to_about_the_estimate() {
    let range = 9_000_001..=9_300_000;
    let scale = 0.5 / seconds(STORMER, range.clone());
    let (outcome, shares) = watched(|progress| {
        factor_each(
            range,
            Kernel::best(),
            2 << 30,
            progress.scaled(scale),
            |_, _| (),
        )
    });
    assert!(outcome.is_ok() && (0.4..0.6).contains(shares.last().unwrap()));
}
