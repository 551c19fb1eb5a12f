//! `arctan` on chains, terms, tables and `.pi` files.

use crate::{exits, refused, stdout};

/// Runs `arctan check` with these options on a file with this name and text.
#[track_caller]
fn check(code: i32, name: &str, text: &str, options: &[&str]) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    let command = ["arctan", "check", "--file", path.to_str().unwrap()];
    exits(code, &[&command, options].concat())
}

#[test]
fn a_chain_says_which_link_fails() {
    let (line, _) = exits(1, &["arctan", "check", "pi/4 = [1] = [2]"]);
    assert_eq!(line, "false\tlink 2: left - right = 3.218e-1\t3.32193\n");
    refused(
        &["arctan", "check", r"[2\frac12] = [1]"],
        &["2 + 1/2", "2 * 1/2"],
    );
}

#[test]
fn reduce_and_lehmer_take_a_term() {
    for term in ["t(239)", "t_{239}", "[239]", "arctan(1/239)"] {
        assert_eq!(
            stdout(&["arctan", "reduce", term]),
            "t(239) = -t(1) + 4 t(5)\n"
        );
    }
    assert_eq!(
        stdout(&["arctan", "lehmer", "t(79/3)"]),
        "t(79/3) = t(26) - t(2057)\n"
    );
    refused(&["arctan", "reduce", "2 t(5)"], &["one positive term"]);
    refused(&["arctan", "reduce", "t(12.943)"], &["ambiguous"]);
    refused(&["arctan", "reduce", "t(2^60)"], &["2^120"]);
}

#[test]
fn a_table_of_two_formulas_needs_a_column() {
    let table = "id,old,new\na,4[1],[2] + [3]\n";
    let (out, notes) = check(2, "t.csv", table, &[]);
    assert!(out.is_empty() && notes.contains("--column") && notes.contains("header"));
    for column in ["3", "new"] {
        let (out, _) = check(0, "t.csv", table, &["--column", column]);
        assert_eq!(out, "true\tpi/4\t5.41783\ta\n");
    }
    assert!(
        check(2, "t.csv", table, &["--column", "newer"])
            .1
            .contains("newer")
    );
    refused(&["arctan", "check", "[1]", "--column", "2"], &["--file"]);
}

#[test]
fn a_pi_file_is_known_by_its_header_or_its_name() {
    let line = "true\tpi\t1.85113\n";
    assert_eq!(check(0, "m.txt", "--\n--\n16[5]\n-4[239]\n", &[]).0, line);
    assert_eq!(check(0, "m.pi", "16[5]\n-4[239]\n", &[]).0, line);
}

#[test]
fn the_least_memory_gives_the_same_output() {
    let roots = ["root", "1e9", "1e9+1e6", "--memory"];
    refused(
        &[&roots[..], &["1M"]].concat(),
        &["the least that would do is 8MiB"],
    );
    let [tested, sieved, roomy] =
        ["8MiB", "10MiB", "1G"].map(|m| stdout(&[&roots[..], &[m]].concat()));
    assert!(tested == roomy && sieved == roomy && roomy.starts_with("1000000009 "));
    assert!(
        check(2, "t", "4[1]", &["--memory", "23MiB"])
            .1
            .contains("24MiB")
    );
    assert_eq!(
        check(0, "t", "4[1]", &["--memory", "24MiB"]).0,
        "true\tpi\tinf\n"
    );
}

#[test]
fn a_verdict_shows_how_the_text_was_read() {
    let text = "- pi/4 = 4[5] - [239]\n- pi/4 = -[1]\npi/4 = 4[5]\n\n-[239]\n\
                - pi/4 = [2]\n+ [3]\npi = 16[5]\n  - 4[240]\npi = [1]\n";
    let (out, _) = check(1, "list", text, &[]);
    let verdicts = out.lines().map(|line| line.split('\t').next().unwrap());
    let expected = [
        "true (the minus on line 1 dropped)",
        "true",
        "true (lines 3-5 joined)",
        "true (the minus on line 6 dropped, lines 6-7 joined)",
        "false (lines 8-9 joined)",
        "false",
    ];
    assert_eq!(verdicts.collect::<Vec<_>>(), expected);
}
