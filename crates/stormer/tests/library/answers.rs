//! Counts, factors and tables, and their refusals.

use std::io;
use std::ops::{Bound, ControlFlow};

use stormer::ErrorKind::{Failed, Io, Usage};
use stormer::lines::{FactorFormat, write_factors};
use stormer::table::Format;
use stormer::{Argument, FACTOR_LIMIT, Kernel, Note, Options, Rows, Table, arctan, model};
use stormer::{count, count_with, factor, factors, factors_with};

use crate::{Log, fails};

#[test]
fn a_range_may_be_written_in_any_way() {
    let counts = [count(1..=100), count(0..101), count(..=100), count(..101)];
    assert_eq!(counts.map(Result::unwrap), [70; 4]);
    assert_eq!(
        count((Bound::Excluded(1), Bound::Included(100))).unwrap(),
        69
    );
    for empty in [0..0, 0..1, 5..5] {
        assert_eq!(count(empty.clone()).unwrap(), 0);
        assert_eq!(factors(empty.clone()).unwrap().count(), 0);
        fails(
            Table::count(empty, Rows::PowersOfTen, &Options::new()),
            Usage,
            "no n",
        );
    }
    assert_eq!(factors(..).unwrap().next().unwrap().unwrap().primes, [2]);
    assert_eq!(factors(FACTOR_LIMIT - 1..).unwrap().count(), 2);
}

#[test]
fn another_polynomial_is_factored_and_judged() {
    let (poly, options) = (stormer::Quadratic::new(1, 0, -2).unwrap(), Options::new());
    let lines = stormer::factors_of(poly, 1..=10, &options).unwrap();
    let lines: Vec<_> = lines.map(Result::unwrap).collect();
    assert!((1..=10).all(|n| stormer::factor_of(poly, n).unwrap() == lines[n as usize - 1]));
    assert_eq!((lines[0].primes.len(), lines[0].largest_prime), (0, 1));
    assert_eq!(lines[9].primes, [2, 7, 7]);
    let mut reducible =
        stormer::verdicts_of(poly, ..=10, stormer::Kind::Reducible, &options).unwrap();
    assert!(reducible.next().unwrap().unwrap().members().eq([1, 4, 10]));

    let steep = stormer::Quadratic::new(10_000, 0, 1).unwrap();
    let last = stormer::factors_of(steep, steep.limit().., &options).unwrap();
    assert_eq!(last.count(), 1);
    fails(
        stormer::factors_of(steep, 1..=FACTOR_LIMIT, &options),
        Usage,
        "10^16",
    );
}

#[test]
fn chunks_hold_what_the_iterator_gives() {
    let (range, options) = (9_990..=130_000, Options::new().threads(3));
    let lines: Vec<_> = factors(range.clone())
        .unwrap()
        .map(Result::unwrap)
        .collect();
    let mut rest = lines.iter();
    for chunk in stormer::factor_chunks(range.clone(), &options).unwrap() {
        let chunk = chunk.unwrap();
        for (n, ends) in chunk.range().zip(chunk.offsets().windows(2)) {
            let (line, ends) = (rest.next().unwrap(), ends[0] as usize..ends[1] as usize);
            assert_eq!((n, &chunk.primes()[ends]), (line.n, &line.primes[..]));
        }
    }
    assert!(rest.next().is_none());

    let chunks = stormer::verdicts(range, stormer::Kind::Stormer, &options).unwrap();
    let chunks: Vec<_> = chunks.map(Result::unwrap).collect();
    let bools = chunks.iter().flat_map(stormer::Verdicts::bools);
    assert!(bools.eq(lines.iter().map(|line| line.is_stormer)));
    let none = stormer::verdicts(5..5, stormer::Kind::Prime, &options);
    assert_eq!(none.unwrap().count(), 0);
}

#[test]
fn a_prime_past_64_bits_is_proven_alone_or_on_request() {
    let n = 10_000_000_014;
    let is_proven = |prove| {
        let mut lines = factors_with(n..=n, &Options::new().prove(prove)).unwrap();
        lines.next().unwrap().unwrap().is_proven
    };
    assert_eq!([false, true].map(is_proven), [false, true]);
    assert!(factor(n).unwrap().is_proven);
}

#[test]
fn a_bad_request_is_a_usage_error_that_names_its_cause() {
    fails(count(1..), Usage, "10^15");
    fails(count(..=u64::MAX), Usage, "10^18");
    fails(factors(FACTOR_LIMIT + 1..), Usage, "10^18");
    fails(factor(0), Usage, "starts at 1");
    let lacking = [Kernel::Avx2, Kernel::Neon]
        .into_iter()
        .find(|k| !k.is_available());
    for (options, cause) in [
        (Options::new().threads(0), "from 1 to 4096"),
        (Options::new().threads(4097), "from 1 to 4096"),
        (Options::new().memory(1000), "the least that would do"),
        (Options::new().kernel(lacking.unwrap()), "cannot run"),
    ] {
        fails(count_with(..=100, &options), Usage, cause);
        fails(factors_with(..=100, &options), Usage, cause);
        fails(
            arctan::pi(9, &arctan::Formula::stormer_1896(), &options),
            Usage,
            cause,
        );
    }
    for (step, cause) in [(0, "at least 1"), (1, "10^6")] {
        let table = Table::count(..=1_000_001, Rows::Every(step), &Options::new());
        assert_eq!(fails(table, Usage, cause).argument(), Some(Argument::Rows));
    }
}

#[test]
fn no_option_changes_a_count() {
    let log = Log::default();
    let options = log
        .options()
        .threads(3)
        .memory(u64::MAX)
        .cut(1)
        .double_check(true);
    assert_eq!(count_with(..=1_000_000, &options).unwrap(), 704_537);
    let (shares, notes) = log.take();
    assert!(shares.is_sorted() && shares[shares.len() - 1] > 0.999);
    assert!(matches!(notes[..], [Note::CutRaised(2..)]));
}

#[test]
fn the_iterator_agrees_with_factoring_one_n_at_a_time() {
    let log = Log::default();
    for range in [1..=20_000, (1 << 32) - 300..=(1 << 32) + 300] {
        let lines = factors_with(range.clone(), &log.options().threads(3).prove(true)).unwrap();
        let lines = std::thread::spawn(|| lines.collect::<Result<Vec<_>, _>>());
        let plain: Vec<_> = range.map(|n| factor(n).unwrap()).collect();
        assert!(lines.join().unwrap().unwrap() == plain);
        assert_eq!(log.take().0.last(), Some(&1.0));
    }
}

#[test]
fn a_failed_write_is_an_io_error() {
    let full = &mut [0u8; 10][..];
    let outcome = write_factors(full, 1.., FactorFormat::Csv, &Options::new());
    let error = fails(outcome, Io, "");
    assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::WriteZero);
}

/// Shanks, "A sieve method for factoring numbers of the form n² + 1" (1959).
#[test]
fn the_reducible_n_in_each_ten_thousand_are_those_of_shanks() {
    let published = [
        2898, 2935, 2930, 2918, 2959, 2912, 2965, 2881, 2947, 2875, 3009, 2934, 2938, 2888, 2983,
        2952, 2932, 2981,
    ];
    for (before, reducible) in (0..).step_by(10_000).zip(published) {
        let stormer = count(before + 1..=before + 10_000).unwrap();
        assert_eq!(10_000 - stormer, reducible, "after {before}");
    }
}

#[test]
fn a_table_has_typed_rows_from_its_own_start() {
    let table = Table::count(54_321..=234_567, Rows::Every(77_777), &Options::new()).unwrap();
    let rows: Vec<_> = table.rows().map(|row| (row.n, row.count)).collect();
    let ends = [77_777, 155_554, 233_331, 234_567];
    assert_eq!(rows, ends.map(|n| (n, count(54_321..=n).unwrap())));
    assert_eq!(table.fit().unwrap().verdict, model::Verdict::Consistent);
    assert_eq!(table.to_string(), table.display(Format::Text).to_string());
    #[cfg(feature = "plot")]
    assert!(table.svg().unwrap().contains("density from 54321 to n"));
}

#[test]
fn the_other_mathematics_takes_the_same_options() {
    let options = Options::new().threads(2);
    assert_eq!(
        format!("{:.6}", model::heuristic_sum(100, &options).unwrap()),
        "0.526064"
    );
    let mut roots = Vec::new();
    let keep = |p, root| {
        roots.push((p, root));
        ControlFlow::Continue(())
    };
    arctan::roots(1..=20, &options, keep).unwrap();
    assert_eq!(roots, [(5, 2), (13, 5), (17, 4)]);
    let wrong = "pi/4 = t(2)".parse().unwrap();
    fails(arctan::pi(5, &wrong, &options), Failed, "false");
    fails(arctan::pi(u64::MAX, &wrong, &options), Usage, "limit");
}

#[test]
fn zero_is_an_n_where_its_value_has_a_prime() {
    let (euler, options) = (stormer::Quadratic::new(1, 1, 41).unwrap(), Options::new());
    let prime = stormer::Kind::Prime;
    assert_eq!(
        stormer::count_of(euler, 0..40, prime, &options).unwrap(),
        40
    );
    assert_eq!(stormer::count_of(euler, ..40, prime, &options).unwrap(), 39);
    assert_eq!(stormer::count_of(euler, 0..0, prime, &options).unwrap(), 0);
    let factors = stormer::factors_of(euler, 0..2, &options).unwrap();
    let alone = [0, 1].map(|n| stormer::factor_of(euler, n).unwrap());
    assert!(factors.map(Result::unwrap).eq(alone.clone()) && alone[0].primes == [41]);
    let verdicts = stormer::verdicts_of(euler, 0..=40, prime, &options).unwrap();
    let members = verdicts.flat_map(|chunk| Vec::from_iter(chunk.unwrap().members()));
    assert!(members.eq(0..40));
    let table = stormer::Table::count_of(euler, 0..40, prime, stormer::Rows::Blocks, &options);
    assert!(
        table
            .unwrap_err()
            .to_string()
            .contains("n^2-n+41 from 1 to 40")
    );
    assert!(stormer::verdicts_of(euler, 0..40, stormer::Kind::Stormer, &options).is_err());
}
