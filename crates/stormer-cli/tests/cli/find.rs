//! `arctan find`.

use serde_json::{Value, json};

use crate::{exits, refused, stdout};

const STORMER: &str = "pi/4 = 44 t(57) + 7 t(239) - 12 t(682) + 24 t(12943)";

fn find(more: &[&str]) -> (String, String) {
    let small = ["arctan", "find", "--terms=4", "--primes=100", "--to=1e6"];
    exits(0, &[&small, more].concat())
}

/// Has `arctan check --file` read `text`, and counts the true formulas.
fn count_true(text: &str) -> usize {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let verdicts = stdout(&["arctan", "check", "--file", file.path().to_str().unwrap()]);
    verdicts.lines().filter(|l| l.starts_with("true\t")).count()
}

#[test]
fn the_best_come_first_and_the_other_commands_read_them() {
    let (text, said) = find(&[]);
    assert_eq!(text.lines().next(), Some(STORMER));
    assert_eq!(count_true(&text), 10);
    let last = text.lines().last().unwrap();
    assert_eq!(
        stdout(&["arctan", "pi", "10", "--formula", last]),
        "3.1415926535\n"
    );
    assert_eq!(
        said,
        "searched exhaustively: 4 terms over 3 of the odd primes up to 100, \
         with whole arguments up to 10^6\n"
    );
}

#[test]
fn the_defaults_reach_gausss_formula() {
    let text = stdout(&["arctan", "find", "--terms", "3", "--top", "1"]);
    assert_eq!(text, "pi/4 = 12 t(18) + 8 t(57) - 5 t(239)\n");
}

#[test]
fn the_default_bounds_hold_the_primes_of_the_best_known_formulas() {
    for (terms, by, largest_prime) in [
        ("--terms=7", "--by=smallest", 433),
        ("--terms=14", "--by=smallest", 457),
        ("--terms=15", "--by=smallest", 389),
        ("--terms=16", "--by=smallest", 433),
        ("--terms=6", "--by=lehmer", 1201),
    ] {
        let json = stdout(&["arctan", "find", terms, by, "--to=20", "--format=json"]);
        let bound = serde_json::from_str::<Value>(&json).unwrap()["primes"].as_u64();
        assert!(bound >= Some(largest_prime), "{terms} {by}: {bound:?}");
    }
}

#[test]
fn the_other_formats_give_the_measure_and_the_primes() {
    let best = |format| find(&["--top=1", "--format", format]).0;
    let csv = format!("formula,smallest,measure,primes\n{STORMER},57,1.58604,5 13 61\n");
    assert_eq!(best("csv"), csv);
    let latex = best("latex");
    assert!(latex.contains(r"\frac{\pi}{4} = 44 \arctan\frac{1}{57} + 7 \arctan\frac{1}{239} - "));
    assert!(latex.ends_with("Lehmer measure 1.58604; primes 5, 13, 61.\n\\end{document}\n"));
    let formula = json!({
        "formula": STORMER, "smallest": 57, "measure": 1.58604, "primes": [5, 13, 61],
        "quarters": 1, "coefficients": [44, 7, -12, 24], "arguments": [57, 239, 682, 12943],
    });
    let all = json!({"primes": 100, "to": 1_000_000, "exhaustive": true, "formulas": [formula]});
    assert_eq!(serde_json::from_str::<Value>(&best("json")).unwrap(), all);
}

#[test]
fn each_ranking_orders_by_its_own_column() {
    let column = |by, name: &str| -> Vec<f64> {
        let text = find(&["--by", by, "--top=30", "--format=json"]).0;
        let all: Value = serde_json::from_str(&text).unwrap();
        let formulas = all["formulas"].as_array().unwrap().iter();
        formulas.map(|f| f[name].as_f64().unwrap()).collect()
    };
    assert!(column("smallest", "smallest").iter().rev().is_sorted());
    assert!(column("lehmer", "measure").is_sorted());
    assert!(!column("smallest", "measure").is_sorted());
}

#[test]
fn a_set_may_stand_for_the_bound() {
    let search = |primes, format| {
        let start = ["arctan", "find", "--terms=3", "--to=300", "--top=1"];
        exits(
            0,
            &[&start[..], &["--primes", primes, "--format", format]].concat(),
        )
    };
    let (text, said) = search("5,13", "text");
    assert_eq!(text, "pi/4 = 12 t(18) + 8 t(57) - 5 t(239)\n");
    assert!(said.contains("2 of the odd primes 5, 13, with"), "{said}");
    let all: Value = serde_json::from_str(&search("17,2,3,5", "json").0).unwrap();
    assert_eq!((&all["primes"], &all["set"]), (&json!(17), &json!([5, 17])));
    assert_eq!(all["formulas"][0]["primes"], json!([5, 17]));
    for (primes, words) in [
        ("1,000", "up to 1000,"),
        ("5, 101", "5, 101,"),
        ("2,5,101", "5, 101,"),
        ("13,101", "13, 101,"),
    ] {
        assert!(search(primes, "text").1.contains(words), "{primes}");
    }
}

#[test]
fn finding_nothing_is_an_answer() {
    let (text, said) = exits(0, &["arctan", "find", "--terms=5", "--to=4"]);
    assert!(text.is_empty() && said.ends_with("there is no such formula\n"));
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let refuses = |more: &[&str], words| refused(&[&["arctan", "find"], more].concat(), words);
    refuses(&[], &["--terms"]);
    refuses(&["--terms=1"], &["terms must be from 2 to 30"]);
    refuses(&["--terms=31"], &["--terms", "30"]);
    refuses(&["--terms=4", "--primes=13"], &["up to 17"]);
    refuses(&["--terms=4", "--primes=1e5"], &["--primes", "10000"]);
    refuses(&["--terms=4", "--primes=5,13"], &["at least 3"]);
    for two_readings in ["--primes=5,101", "--primes=5 101", "--primes=13,5 101"] {
        refuses(&["--terms=3", two_readings], &["5101", "'5, 101'"]);
    }
    refuses(&["--terms=3", "--primes=5,15"], &["15 is not a prime"]);
    refuses(&["--terms=3", "--primes=5,10009"], &["10000"]);
    refuses(&["--terms=3", "--primes=many"], &["--primes", "'many'"]);
    refuses(&["--terms=4", "--to=1e15"], &["--to", "10^14"]);
    refuses(&["--terms=4", "--top=0"], &["--top"]);
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_search_prints_the_best_so_far() {
    let long = [
        "arctan",
        "find",
        "--terms=8",
        "--primes=2000",
        "--to=1e13",
        "-t1",
    ];
    let (text, said) = crate::interrupted(&long);
    assert_eq!(count_true(&text), 10);
    assert!(said.contains("not exhaustive"), "{said}");
}
