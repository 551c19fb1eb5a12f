//! Shards, `merge` and `--dry-run`.

use super::*;

#[test]
fn shards_from_unlike_machines_merge_to_the_published_count() {
    let folder = Folder::new();
    let out = &folder.path("all");
    let machines = [["-t", "1"], ["--memory", "40M"], ["--simd", "scalar"]];
    let [one, two, three] = &[1, 2, 3].map(|index| {
        let (path, shard) = (folder.path(&format!("part {index}")), format!("{index}/3"));
        let arguments = [
            &["run", &path, "--to", "1e7", "--shard", &shard][..],
            &machines[index - 1],
        ];
        assert_eq!(
            says(0, &arguments.concat(), &[&shard, "missing", "merge"]),
            ""
        );
        path
    });
    assert_eq!(status(two)["state"], "finished");
    refused(
        &["run", two, "--to", "1e7", "--shard", "1/3"],
        &["is shard 2/3"],
    );
    refused(&["run", two, "--to", "1e7"], &["is shard 2/3"]);
    refused(&["run", two, "--to", "1e8", "--shard", "2/3"], &["--to"]);
    refused(
        &[
            "run", two, "--to", "1e7", "--shard", "2/3", "--cut", "1234567",
        ],
        &["another cut"],
    );
    refused(&["merge", one, one, two], &["one of the inputs"]);

    says(
        0,
        &["merge", out, three, one],
        &["unfinished: 2/3", "missing for n =", "stormer resume"],
    );
    says(0, &["merge", out, three, one, two, one], &["complete"]);
    assert_eq!(last_row(&["table", "--run", out]), (10_000_000, 7_026_559));

    let gappy = &folder.path("gappy");
    stdout(&["merge", gappy, two]);
    assert_eq!(last_row(&["resume", gappy]), (10_000_000, 7_026_559));
}

/// What needs a cluster is in `scripts/test-slurm.sh`.
#[cfg(unix)]
#[test]
fn slurm_refuses_a_bad_request_before_it_looks_for_a_cluster() {
    let folder = Folder::new();
    let refusal = |name: &str, more: &[&str], words| {
        let path = &folder.path(name);
        refused(&[&["slurm", path, "--to", "1e8"], more].concat(), &[words]);
        assert!(!std::fs::exists(path).unwrap());
    };
    refusal("a", &["--shards", "0"], "--shards");
    refusal("a", &["--shards", "2", "--from", "1e9"], "above TO");
    refusal("a", &["--shards", "2", "-t", "30"], "after --");
    refusal("a", &["--shards", "2", "--", "-Q", "--wrap=x"], "--wrap");
    refusal("a\\b", &["--shards", "2"], "backslash");
}

#[cfg(unix)]
#[test]
fn slurm_queues_no_shard_twice() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    let [calls, queue, run] = ["calls", "queue", "a run"].map(|name| folder.path(name));
    let sbatch = r#"echo "$*" >>"$CALLS"; cat >/dev/null; 
        case "$*" in *--wait*) echo 99; exit 7 ;; *--refuse*afterany*) exit 1 ;; *--clusters=*) there=';far' ;; esac
        echo $((100 + $(wc -l <"$CALLS")))$there"#;
    for (name, script) in [
        ("sbatch", sbatch),
        (
            "squeue",
            r#"case $1 in --clusters=far) sed -n 's/^far //p' "$QUEUE" ;; *) cat "$QUEUE" ;; esac"#,
        ),
        ("scancel", r#"echo "cancelled $*" >&2"#),
        ("scontrol", ""),
    ] {
        std::fs::write(folder.path(name), format!("#!/bin/sh\n{script}\n")).unwrap();
        std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let submit = |in_queue: &str, options: &[&str]| {
        std::fs::write(&queue, in_queue).unwrap();
        let mut command = crate::stormer(&["slurm", &run, "--to", "1e6", "--shards", "5", "--"]);
        let path = format!("{}:{}", folder.path(""), std::env::var("PATH").unwrap());
        command.envs([("PATH", &path), ("CALLS", &calls), ("QUEUE", &queue)]);
        let output = command.args(options).output().unwrap();
        let calls = std::fs::read_to_string(&calls).unwrap();
        let is_asked = |word: &&str| {
            ["--array", "afterany", "--clusters"]
                .iter()
                .any(|start| word.starts_with(start))
        };
        let calls = calls.lines().skip(calls.lines().count() - 2);
        let asked: Vec<_> = calls
            .flat_map(str::split_whitespace)
            .filter(is_asked)
            .collect();
        match output.status.success() {
            true => asked.join(" "),
            false => String::from_utf8(output.stderr).unwrap(),
        }
    };
    assert_eq!(submit("", &[]), "--array=1-5 afterany:101");
    let all = "101 1\n101 2\n101 3\n101 4\n101 5\n102 N/A\n";
    assert!(submit(all, &[]).contains("every shard is in the queue"));
    let some = "101 1\n101 4\n102 N/A\n10 2\n";
    assert_eq!(submit(some, &[]), "--array=2,3,5 afterany:103:101:102");
    let chosen = submit("103 3\n", &["-a", "1-5:2,2%2"]);
    assert_eq!(chosen, "--array=1,5,2%2 afterany:105:103");
    assert_eq!(submit("7 1\n", &[]), "--array=1-5 afterany:107");
    let chosen = submit("", &["-vM", "near,far"]);
    assert_eq!(
        chosen,
        "--array=1-5 --clusters=near,far --clusters=far afterany:109"
    );
    let again = submit("far 109 2\nfar 101 3\n", &["--clusters=near,far"]);
    assert_eq!(
        again,
        "--array=1,3,4,5 --clusters=far --clusters=far afterany:111:109"
    );
    assert!(submit("far 109 2\n", &[]).contains("still in the queue of far"));
    assert!(submit("", &["-Mfar", "--refuse"]).contains("cancelled --clusters=far 113"));
    // Only the merge is waited for, and its failure cancels nothing.
    assert_eq!(submit("", &["-W"]), "");
    assert!(
        std::fs::read_to_string(format!("{run}/jobs"))
            .unwrap()
            .ends_with("113;far\n115\n99\n")
    );
    std::fs::create_dir(format!("{run}/submitting")).unwrap();
    assert!(submit("", &[]).contains("in use"));
}

#[test]
fn a_dry_run_tells_the_needs_and_makes_nothing() {
    let folder = Folder::new();
    let path = &folder.path("a");
    let needs = |extra: &[&str]| {
        let request = [
            "run",
            path,
            "--to",
            "1e13",
            "--dry-run",
            "-t",
            "2",
            "--memory",
            "8GiB",
        ];
        let plan = stdout(&[&request, extra].concat());
        ["core-hours", "memory", "file size"].map(|label| {
            let value = plan
                .lines()
                .find_map(|line| line.strip_prefix(label))
                .unwrap();
            value
                .trim_matches(|c: char| !c.is_ascii_digit())
                .parse::<f64>()
                .unwrap()
        })
    };
    let ([hours, mebibytes, kilobytes], shard) = (needs(&[]), needs(&["--shard", "3/8"]));
    // Each dry run times this machine afresh, so the ratio is not close to 8 every time.
    assert!(
        shard[0] > 0.0 && hours > 2.0 * shard[0],
        "{hours} {shard:?}"
    );
    assert!(mebibytes <= 8192.0 && shard[2] < kilobytes);
    assert!(!std::fs::exists(path).unwrap());
}

#[test]
fn a_dry_run_plans_to_the_limit_for_a_larger_machine() {
    let path = &Folder::new().path("a");
    let machine = ["--memory=512G", "-t128"];
    let plan = stdout(&[&["run", path, "--to=1e15", "--dry-run"][..], &machine].concat());
    assert!(plan.contains(" on 128 threads\n"), "{plan}");
    assert!(
        plan.contains("\n100000000000001  1000000000000000 "),
        "{plan}"
    );
}

#[test]
fn a_dry_run_names_the_threads_that_the_memory_feeds() {
    let path = &Folder::new().path("a");
    let plan = |memory| stdout(&["run", path, "--to=1e14", "--dry-run", "-t1000", memory]);
    let (tight, ample) = (plan("--memory=8G"), plan("--memory=4T"));
    assert!(ample.contains(" on 1000 threads\n") && !ample.contains(" of 1000"));
    let fed = tight.split_once("threads     ").unwrap().1;
    let fed = fed.split_once(" of 1000").unwrap().0;
    assert!(fed.parse::<u32>().unwrap() >= 16, "{tight}");
    assert!(tight.contains(&format!(" on {fed} threads\n")), "{tight}");
}
