//! `stats`, in memory and as a run.

use std::collections::BTreeMap;

use super::*;

const VIEWS: [&str; 5] = [
    "--every=1e4",
    "--by=omega",
    "--by=big-omega",
    "--by=largest",
    "--mod=6",
];

/// The rows of a CSV, cut to their first `columns` integers.
fn integers(arguments: &[&str], columns: usize) -> Vec<Vec<i64>> {
    let csv = stdout(&[arguments, &["--format=csv"]].concat());
    let row = |line: &str| {
        line.split(',')
            .take(columns)
            .map(|cell| cell.parse().unwrap())
            .collect()
    };
    csv.lines().skip(1).map(row).collect()
}

#[test]
fn every_figure_is_that_of_the_printed_factors() {
    for (poly, from, to) in [
        ("n^2+1", "1", "30000"),
        ("n^2-2", "1", "120"),
        ("5n^2+n+7", "1e12", "1e12+300"),
    ] {
        let request = [from, to, "--poly", poly];
        let printed = |more: &[&str]| stdout(&[more, &request].concat());
        let members = |only| -> Vec<i64> {
            printed(&["list", only])
                .lines()
                .map(|n| n.parse().unwrap())
                .collect()
        };
        let (primitive, prime) = (members("--only=stormer"), members("--only=prime"));
        let mut row = [0, primitive.len() as i64, prime.len() as i64, 0, 0, 0, 0, 0];
        let mut histograms = [(); 3].map(|()| BTreeMap::<i64, i64>::new());
        for line in printed(&["factor"]).lines() {
            let (n, primes) = line.split_once(':').unwrap();
            let primes: Vec<u128> = primes
                .split_whitespace()
                .map(|p| p.parse().unwrap())
                .collect();
            let [omega, big] =
                [primes.chunk_by(|a, b| a == b).count(), primes.len()].map(|k| k as i64);
            let (squarefree, sign) = (i64::from(omega == big), 1 - 2 * (big % 2));
            row[0] = n.parse().unwrap();
            let terms = [squarefree, squarefree * sign, sign, omega, big];
            row[3..]
                .iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term);
            let bits = primes.last().map_or(1, |p| p.ilog2() + 1);
            for (histogram, value) in histograms.iter_mut().zip([omega, big, bits.into()]) {
                *histogram.entry(value).or_default() += 1;
            }
        }
        let stats = |view, columns| integers(&[&["stats", view], &request[..]].concat(), columns);
        assert_eq!(stats("--every=7000", 8).pop().unwrap(), row);
        for (view, histogram) in VIEWS[1..].iter().zip(histograms) {
            let bins: Vec<_> = histogram
                .into_iter()
                .map(|bin| vec![bin.0, bin.1])
                .collect();
            assert_eq!(stats(view, 2), bins, "{poly} {view}");
        }
        let class =
            |r| [&primitive, &prime].map(|all| all.iter().filter(|&n| n % 6 == r).count() as i64);
        let classes: Vec<_> = (0..6).map(|r| vec![r, class(r)[0], class(r)[1]]).collect();
        assert_eq!(stats("--mod=6", 3), classes);
    }
}

#[test]
fn the_predictions_lie_near_the_counts() {
    let json = |more| -> Value {
        serde_json::from_str(&stdout(&["stats", "1e6", more, "--format=json"])).unwrap()
    };
    let last = &json("--double-check")[4];
    let fields: Vec<_> = last
        .as_object()
        .unwrap()
        .keys()
        .map(String::as_str)
        .collect();
    assert_eq!(
        fields[..8].join(","),
        "n,stormer,primes,squarefree,moebius,liouville,omega,big_omega"
    );
    assert_eq!(
        (&last["stormer"], &last["primes"]),
        (&704_537.into(), &54_110.into())
    );
    let apart =
        |row: &Value, a: &str, b: &str| (row[a].as_f64().unwrap() - row[b].as_f64().unwrap()).abs();
    assert!(apart(last, "squarefree", "predicted_squarefree") < 100.0);
    let classes = json("--mod=10");
    for class in classes.as_array().unwrap() {
        assert!(
            apart(class, "density", "predicted_density") < 0.004,
            "{class}"
        );
        assert!(
            apart(class, "primes", "predicted_primes") < 400.0,
            "{class}"
        );
    }
    assert!(
        classes[0]["density"].as_f64() > Some(0.73) && classes[3]["density"].as_f64() < Some(0.67)
    );

    let lacking = ["stats", "3", "--mod=5", "--poly=5n^2+n+7", "--format=csv"];
    assert!(says(0, &lacking, &["a does not divide b"]).contains("\n4,0,0,,,0\n"));
    let latex = stdout(&["stats", "1e4", "--format=latex"]);
    assert!(latex.contains(r"$10^{4}$ & $7\,102$ & $841$") && latex.contains("landscape"));
}

#[test]
fn a_run_extends_shards_merges_and_verifies() {
    let folder = Folder::new();
    let extended = &folder.finished("a", "5e4", &["--stats", "--mod=12", "--cut=9000"]);
    stdout(&["run", extended, "--to=3e5"]);
    let merged = &folder.path("all");
    let [one, two] = &[1, 2].map(|index| {
        let shard = format!("--shard={index}/2");
        folder.finished(
            &index.to_string(),
            "3e5",
            &["--stats", "--mod=12", "--cut=4e4", &shard],
        )
    });
    says(0, &["merge", merged, one, two], &["complete"]);
    for view in VIEWS {
        let [whole, part] = [&["3e5"][..], &["20001", "2e5"]]
            .map(|range| stdout(&[&["stats", view], range].concat()));
        assert_eq!(stdout(&["stats", view, "--run", extended]), whole);
        assert_eq!(
            stdout(&["stats", view, "--run", merged, "20001", "2e5"]),
            part
        );
    }
    let plot = ["plot", "--view=largest", "-o-"];
    let svg = stdout(&[&plot[..], &["3e5"]].concat());
    assert_eq!(stdout(&[&plot[..], &["--run", merged]].concat()), svg);
    assert!(svg.contains("Dickman") && !svg.contains("NaN"));

    assert!(stdout(&["verify", merged]).contains("in full     n = 1 to 300000"));
    assert!(
        stdout(&["verify", merged, "--against", extended]).contains(
            "statistics  n = 1 to 300000, 100% of the range\nmod 12      n = 1 to 300000"
        )
    );
    let plain = &folder.finished("plain", "1e5", &[]);
    assert!(
        stdout(&["verify", merged, "--against", plain])
            .contains("33.3% of the range\nstatistics  not compared")
    );
    assert_eq!(
        last_row(&["table", "--run", merged, "1e5"]),
        (100_000, 70_780)
    );
    assert!(stdout(&["status", merged]).contains("by n mod 12"));
    assert_eq!(
        (&status(merged)["stats"], &status(merged)["mod"]),
        (&true.into(), &12.into())
    );
}

#[test]
fn what_a_run_does_not_keep_is_refused() {
    let folder = Folder::new();
    let plain = &folder.finished("plain", "1e3", &[]);
    refused(
        &["stats", "--run", plain],
        &["statistics for n = 1 to 1000"],
    );
    refused(
        &["run", plain, "--to=1e4", "--stats"],
        &["without statistics", "cannot change"],
    );
    let kept = &folder.finished("kept", "1e3", &["--stats", "--mod=10"]);
    refused(&["stats", "--run", kept, "--mod=3"], &["by n mod 3"]);
    refused(&["stats", "--run", kept, "--every=7"], &["--every"]);
    refused(
        &["run", kept, "--to=1e4", "--stats", "--mod=5"],
        &["by n mod 5"],
    );
    refused(
        &["run", &folder.path("new"), "--to=10", "--mod=5"],
        &["--stats"],
    );
    refused(&["stats", "10", "--mod=1001"], &["1000"]);
    refused(&["stats", "10", "--mod=0"], &["zero"]);
    refused(&["stats", "10", "--mod=2", "--by=omega"], &["--by"]);
    refused(&["stats", "1e15+1"], &["10^15"]);
    refused(&["plot", "999", "--view=largest", "-o-"], &["n = 1000"]);
}

#[test]
fn a_merger_drops_no_statistics_and_status_says_where_they_are() {
    let folder = Folder::new();
    let (out, names) = (&folder.path("out"), std::cell::Cell::new(0));
    let run = |to, options: &str| {
        let options: Vec<_> = options.split_whitespace().collect();
        folder.finished(&names.replace(names.get() + 1).to_string(), to, &options)
    };
    for (ours, theirs, difference) in [
        (
            "--stats --mod=4",
            "--stats --mod=3",
            ["by n mod 4", "by n mod 3"],
        ),
        (
            "--stats --mod=100",
            "--stats --mod=200",
            ["by n mod 100", "by n mod 200"],
        ),
        (
            "--stats --cut=2e4",
            "--cut=2e4",
            ["statistics with no modulus", "no statistics"],
        ),
    ] {
        let one = &run("1e5", &format!("{ours} --shard=1/2"));
        for other in ["--shard=2/2", ""] {
            says(
                1,
                &["merge", out, one, &run("1e5", &format!("{theirs} {other}"))],
                &difference,
            );
        }
    }
    let parts = [
        run("1e4", "--stats --mod=4"),
        run("1e5", "--from=10001 --stats --mod=3"),
    ];
    says(
        0,
        &["merge", out, &parts[0], &parts[1], &run("1e5", "")],
        &["complete"],
    );
    let report = stdout(&["status", out]);
    assert!(
        report.contains("mod 4, for 1 to 10000\n")
            && report.contains("mod 3, for 10001 to 100000\n"),
        "{report}"
    );
    assert_eq!(status(out)["mod"], Value::Null);
}

#[test]
fn a_histogram_names_its_range_and_is_never_of_less() {
    let folder = Folder::new();
    let out = &folder.path("out");
    let head = &folder.finished("head", "1e4", &["--stats", "--mod=6"]);
    let tail = &folder.finished("tail", "1e5", &["--from=90001", "--stats", "--mod=6"]);
    stdout(&["merge", out, head, tail]);
    for view in &VIEWS[1..] {
        assert_eq!(
            says(
                1,
                &["stats", view, "--run", out],
                &["missing for n = 10001 to 90000"]
            ),
            ""
        );
        assert!(
            stdout(&["stats", view, "--run", out, "1e4"]).contains("These count n = 1 to 10000.")
        );
    }
    says(
        0,
        &["plot", "--view=largest", "-o-", "--run", out],
        &["missing"],
    );
}
