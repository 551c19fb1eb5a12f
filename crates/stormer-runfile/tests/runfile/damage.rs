//! Crashes and bad disks, simulated on the bytes: never a wrong count.

use std::fs;

use super::*;

const PAGE: usize = 4096;
const HEADER: usize = 16;

type Format = fn(RangeInclusive<u64>, u64) -> Run;

/// A short file with every kind of record: begun with some columns, and extended with others.
fn small_file(folder: &Folder, [begun, extended]: [Format; 2]) -> (Vec<u8>, Run) {
    let path = folder.path("small");
    let mut file = RunFile::create(&path, begun(9951..=10_300, 3000)).unwrap();
    work(&mut file);
    let question = extended(1..=1, 1).stages()[0].question().clone();
    let longer = (file.run()).extended(&question, 10_500, Some(3000), &cpu());
    file.replan(longer.unwrap()).unwrap();
    work(&mut file);
    drop(file);
    (fs::read(&path).unwrap(), read(&path))
}

/// Each history of a file, and the length in which its first plan is whole.
const HISTORIES: [([Format; 2], usize); 3] = [
    ([fresh, fresh], 96),
    ([fresh, fresh_with_primes], 96),
    ([fresh_with_primes, fresh_with_primes], 96),
];

/// Whatever `run` calls final is what `whole` says.
#[track_caller]
fn assert_truthful(run: &Run, whole: &Run) {
    assert!(whole.final_blocks().starts_with(&run.final_blocks()));
    let primes: Vec<_> = whole.final_counts(Column::Prime).collect();
    assert!(run.final_counts(Column::Prime).all(|b| primes.contains(&b)));
}

#[test]
fn any_flipped_bit_is_noticed_and_costs_at_most_some_work() {
    HISTORIES.into_iter().for_each(|(formats, _)| flip(formats));
}

fn flip(formats: [Format; 2]) {
    let folder = Folder::new();
    let (bytes, whole) = small_file(&folder, formats);
    for bit in 0..8 * bytes.len() {
        let mut flipped = bytes.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        let Ok(snapshot) = Snapshot::from_bytes(&flipped) else {
            assert!(bit / 8 < HEADER, "bit {bit}");
            continue;
        };
        // The header of an older format changes nothing: each record says its own.
        assert!(
            snapshot.damaged_bytes > 0 || snapshot.run == whole && bit / 8 == 12,
            "bit {bit}"
        );
        assert_eq!(snapshot.run.range(), whole.range());
        assert_truthful(&snapshot.run, &whole);
        if bit % 199 == 0 {
            assert_eq!(finish(&folder.write("flipped", &flipped)), total(&whole));
        }
    }
}

#[test]
fn a_file_cut_anywhere_is_refused_or_is_an_earlier_state() {
    HISTORIES.into_iter().for_each(cut_short);
}

fn cut_short((formats, plan_end): ([Format; 2], usize)) {
    let folder = Folder::new();
    let (bytes, whole) = small_file(&folder, formats);
    let mut readable = false;
    for length in 0..bytes.len() {
        match Snapshot::from_bytes(&bytes[..length]) {
            Ok(snapshot) => {
                readable = true;
                assert_truthful(&snapshot.run, &whole);
                assert_ne!(snapshot.run, whole);
            }
            Err(fault) => {
                assert!(!readable && length < plan_end, "{length}: {fault}");
                assert!(matches!(fault, Fault::Empty | Fault::Damaged(_)));
            }
        }
    }
    for short in 1..4 {
        let path = folder.write("short", &bytes[..bytes.len() - short]);
        assert!(Snapshot::read(&path).unwrap().damaged_bytes > 0);
        assert_eq!(finish(&path), total(&whole));
    }
}

#[test]
fn any_subset_of_a_commits_pages_falls_back_to_the_commit_before() {
    tear(fresh(1..=1_000_000, 60_000), 0);
    tear(fresh_with_primes(1..=1_000_000, 60_000), 54_110);
}

fn tear(run: Run, prime_count: u64) {
    let folder = Folder::new();
    let (all, path) = (tallies(&run), folder.path("a"));
    let mut file = RunFile::create(&path, run).unwrap();
    let (first, second) = all.split_at(1500);
    file.commit(first).unwrap();
    let (old, before) = (fs::read(&path).unwrap(), file.run().clone());
    file.commit(second).unwrap();
    let new = fs::read(&path).unwrap();

    let pages = (0..new.len() / PAGE).map(|i| i * PAGE..(i + 1) * PAGE);
    let dirty: Vec<_> = pages
        .filter(|page| old[page.clone()] != new[page.clone()])
        .collect();
    assert!(dirty.len() >= 3);
    for subset in 1..(1 << dirty.len()) - 1 {
        let mut disk = old.clone();
        for (i, page) in dirty.iter().enumerate() {
            if subset >> i & 1 == 1 {
                disk[page.clone()].copy_from_slice(&new[page.clone()]);
            }
        }
        let path = folder.write("after", &disk);
        let file = RunFile::open(&path).unwrap();
        assert_eq!(file.run(), &before, "pages {subset:b}");
        assert!(file.healed_bytes() > 0);
        drop(file);
        // Two columns make too many subsets to resume them all.
        if prime_count == 0 || subset % 7 == 1 {
            assert_eq!(
                (finish(&path), primes(&read(&path))),
                (704_537, prime_count)
            );
        }
    }
}

#[test]
fn a_ruined_stretch_costs_only_the_commits_in_it() {
    ruin(fresh(1..=1_000_000, 60_000), 0);
    ruin(fresh_with_primes(1..=1_000_000, 60_000), 54_110);
}

fn ruin(run: Run, prime_count: u64) {
    let folder = Folder::new();
    let (all, path) = (tallies(&run), folder.path("a"));
    let mut file = RunFile::create(&path, run).unwrap();
    all.chunks(100)
        .for_each(|chunk| file.commit(chunk).unwrap());
    drop(file);
    let mut bytes = fs::read(&path).unwrap();
    fastrand::Rng::with_seed(4).fill(&mut bytes[PAGE / 4..PAGE / 2]);
    let path = folder.write("ruined", &bytes);
    let lost = read(&path).todo();
    assert!(!lost.is_empty() && lost.iter().all(|piece| piece.stage < 2));
    assert_eq!(
        (finish(&path), primes(&read(&path))),
        (704_537, prime_count)
    );
}

#[test]
fn healing_restores_the_second_copy_of_the_plan() {
    let folder = Folder::new();
    let path = folder.finished("a", fresh(1..=1000, 1000));
    // Each time, spoil the first frame that is left: a copy of the plan, then the other.
    for _ in 0..2 {
        let mut bytes = fs::read(&path).unwrap();
        let mark = bytes.iter().position(|&byte| byte == 0xf5).unwrap();
        bytes[mark + 17] ^= 1;
        assert_eq!(finish(&folder.write("a", &bytes)), 720);
    }
}
