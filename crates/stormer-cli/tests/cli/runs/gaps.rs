//! Runs of gaps, whose tallies are no sums.

use stormer::Status;

use super::*;

#[test]
fn a_run_extends_and_gives_the_gaps_between_any_edges() {
    let folder = Folder::new();
    let path = &folder.finished("a", "123456", &["--gaps"]);
    assert_eq!(stdout(&["run", path, "--to=3e6"]), stdout(&["gaps", "3e6"]));
    // No n from 841,001 to 841,100 gives a prime, and the record gap crosses them.
    let sparse = &folder.finished("b", "841000", &["--gaps", "--from=8e5+1"]);
    for to in ["841100", "9e5"] {
        assert_eq!(
            stdout(&["run", sparse, "--to", to]),
            stdout(&["gaps", "8e5+1", to])
        );
    }
    assert!(stdout(&["gaps", "--run", sparse, "--format=csv"]).ends_with("212,1,840904,true\n"));
    for range in [["1", "100"], ["201", "123456"], ["123457", "2e6"]] {
        let fresh = [&["gaps"], &range[..]].concat();
        assert_eq!(
            stdout(&[&fresh[..], &["--run", path]].concat()),
            stdout(&fresh)
        );
    }
    assert_eq!(
        stdout(&["count", "--run", path, "1e6", "--only=prime"]),
        "54110\n"
    );
    assert!(stdout(&["status", path]).contains("the primes and their gaps"));
    assert!(stdout(&["verify", path]).contains("all agree"));
    stdout(&["verify", path, "--against", sparse]);

    let plain = &folder.finished("c", "1e6", &[]);
    stdout(&["verify", path, "--against", plain]);
    refused(&["gaps", "--run", path, "150"], &["100 or 200"]);
    refused(&["gaps", "--run", plain], &["no table of gaps"]);
    refused(&["table", "--run", path], &["but that of the primes"]);
    refused(&["run", plain, "--to=2e6", "--gaps"], &["without gaps"]);
    refused(&["run", path, "--to=4e6", "--cut=1e5"], &["no cut"]);
    says(
        1,
        &["merge", &folder.path("d"), path, plain],
        &["only one is a run of gaps"],
    );
}

#[test]
fn shards_merge_to_the_whole() {
    let (folder, poly) = (Folder::new(), "--poly=n^2+n+41");
    let shards = ["1/3", "2/3", "3/3"]
        .map(|shard| folder.finished(&shard[..1], "2e6", &["--gaps", poly, "--shard", shard]));
    let (part, all) = (&folder.path("part"), &folder.path("all"));
    stdout(&["merge", part, &shards[2], &shards[0]]);
    says(1, &["gaps", "--run", part, "2e6"], &["missing"]);
    stdout(&["merge", all, &shards[1], part]);
    let whole = stdout(&["gaps", "2e6", poly]);
    assert_eq!(stdout(&["gaps", "--run", all]), whole);
    assert_eq!(stdout(&["resume", part]), whole);
}

/// With the memory for it, threads share windows that are sieved to the root of the values.
#[test]
fn windows_and_tests_give_the_same_gaps() {
    let (folder, rest) = (Folder::new(), ["--gaps", "--poly=n^2+n+41", "--from=1e8+1"]);
    let [ample, tight] = [("a", "--memory=1G"), ("b", "--memory=100M")].map(|(name, memory)| {
        folder.finished(name, "2.4e8", &[&rest[..], &[memory, "-t2"]].concat())
    });
    assert!(stdout(&["verify", &ample, "--against", &tight]).contains("all agree"));
}

/// The count and the sum of the gaps stay right, so only the summary tells.
#[test]
fn a_wrong_summary_is_found_by_every_check() {
    let folder = Folder::new();
    let plan = Plan::new(
        &Question::gaps(Default::default()),
        1..=1000,
        None,
        None,
        None,
    )
    .unwrap();
    let (cpu, todo) = (
        Cpu::new(Resources::new(1, 1 << 30, Kernel::best())),
        plan.pieces(),
    );
    let job = Job::new(plan.stages(), &todo);
    let mut tallies = cpu.tally_all(job, Progress::UNWATCHED).unwrap();
    tallies[0].spacing.gaps.insert(10, (3, 27));
    let wrong = &folder.path("wrong");
    let mut file = RunFile::create(wrong, Run::new(&plan).unwrap()).unwrap();
    let mut impossible = tallies[1].clone();
    impossible.spacing.gaps.insert(1, (1, 110));
    assert!(file.commit(&[impossible]).is_err());
    file.commit(&tallies).unwrap();
    drop(file);
    let found = ["the first gap of 10 in n = 1 to 100"];
    says(1, &["verify", wrong], &found);
    for to in ["1000", "2000"] {
        let sound = &folder.finished(to, to, &["--gaps"]);
        says(1, &["verify", wrong, "--against", sound], &found);
        says(1, &["merge", &folder.path("all"), wrong, sound], &found);
    }
}

#[test]
fn the_fixture_reads_as_it_was_written() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../stormer-runfile/tests/runfile/fixtures/v3-gaps.stormer"
    );
    let saved = Status::read(path).unwrap().gaps(..).unwrap();
    assert_eq!(saved.rows(), stormer::gaps(..=20_000).unwrap().rows());
}
