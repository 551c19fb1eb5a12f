//! `count`, `factor`, `list` and `explain`.

use serde_json::{Value, json};
use stormer_count::Kernel;

use crate::{exits, refused, stdout};

/// Standard output of a command line whose arguments hold no spaces.
#[track_caller]
fn output(line: &str) -> String {
    stdout(&line.split(' ').collect::<Vec<_>>())
}

#[track_caller]
fn count(arguments: &str) -> usize {
    let line = output(&format!("count {arguments}"));
    line.strip_suffix('\n').unwrap().parse().unwrap()
}

fn trial_division(n: u64) -> Vec<u64> {
    let (mut rest, mut primes, mut divisor) = (n * n + 1, Vec::new(), 2);
    while divisor * divisor <= rest {
        if rest.is_multiple_of(divisor) {
            primes.push(divisor);
            rest /= divisor;
        } else {
            divisor += 1;
        }
    }
    primes.push(rest);
    primes
}

#[test]
fn counts_are_the_published_ones() {
    // OEIS A144848.
    for (k, published) in (1..).zip([7, 70, 720, 7102, 70_780, 704_537, 7_026_559]) {
        assert_eq!(count(&format!("1e{k}")), published);
    }
    assert_eq!(count("1e5+1 1e6"), 704_537 - 70_780);
    assert_eq!(count("0 100"), 70);
    assert_eq!((count("3 3"), count("4 4")), (0, 1));
}

#[test]
fn exclude_one_leaves_out_one_and_nothing_else() {
    assert_eq!(count("1000 --exclude-one"), 719);
    assert_eq!(count("1 --exclude-one"), 0);
    assert_eq!(count("2 1000 --exclude-one"), 719);
    assert_eq!(output("list 5 --exclude-one"), "2\n4\n5\n");
    assert_eq!(output("list 5 --exclude-one --only reducible"), "3\n");
    assert_eq!(output("list 5 --exclude-one --only prime"), "2\n4\n");
    assert!(output("explain 1").contains("1 is a Størmer number"));
    assert!(output("explain 1 --exclude-one").contains("1 is not a Størmer number"));
}

#[test]
fn no_option_changes_a_count() {
    for options in ["-t1", "-t 7", "--cut 5e4", "--cut 2e18", "--double-check"] {
        assert_eq!(count(&format!("1e6 {options}")), 704_537, "{options}");
    }
}

#[test]
fn a_kernel_works_or_is_refused() {
    let lines = output("factor 1e6 1e6+2e4");
    for kernel in [Kernel::Avx512, Kernel::Avx2, Kernel::Neon, Kernel::Scalar] {
        if kernel.is_available() {
            assert_eq!(count(&format!("1e6 --simd {kernel}")), 704_537);
            assert_eq!(
                output(&format!("factor 1e6 1e6+2e4 --simd {kernel}")),
                lines
            );
        } else {
            for command in ["count", "factor", "list"] {
                let name = kernel.name();
                refused(&[command, "10", "--simd", name], &[name, "lacks", "scalar"]);
            }
        }
    }
}

#[test]
fn a_cut_that_is_too_small_is_raised_with_a_message() {
    let (answer, message) = exits(0, &["count", "1e6", "--cut", "200"]);
    assert_eq!(answer, "704537\n");
    let raised = message.split_once("raised to ").unwrap().1.trim();
    let silent = (answer, String::new());
    assert_eq!(exits(0, &["count", "1e6", "--cut", raised]), silent);
}

#[test]
fn factor_and_list_agree_with_trial_division() {
    let (mut lines, mut lists) = (String::new(), [const { String::new() }; 3]);
    for n in 1..=3000 {
        let primes = trial_division(n);
        let words: Vec<_> = primes.iter().map(u64::to_string).collect();
        lines += &format!("{n}: {}\n", words.join(" "));
        let is_stormer = primes[primes.len() - 1] >= 2 * n;
        for (list, member) in lists
            .iter_mut()
            .zip([is_stormer, !is_stormer, primes.len() == 1])
        {
            if member {
                *list += &format!("{n}\n");
            }
        }
    }
    assert_eq!(output("factor 0 3000 -t3"), lines);
    assert_eq!(output("list 3000"), lists[0]);
    assert_eq!(output("list 3000 --only reducible"), lists[1]);
    assert_eq!(output("list 1 3000 --only prime"), lists[2]);
}

#[test]
fn factor_has_three_formats() {
    assert_eq!(output("factor 70"), "70: 13 13 29\n");
    assert_eq!(
        output("factor 6 7 --format csv"),
        "n,factors,stormer\n6,37,true\n7,2 5 5,false\n"
    );
    assert_eq!(
        output("factor 70 --format jsonl"),
        "{\"n\":70,\"factors\":[13,13,29],\"stormer\":false}\n"
    );
}

#[test]
fn json_keeps_every_digit_for_a_reader_of_doubles() {
    let read = |line: &str| serde_json::from_str::<Value>(&output(line)).unwrap();
    for command in ["factor {} --format jsonl", "explain {} --format json"] {
        let of = |n: &str| read(&command.replace("{}", n));
        assert_eq!(
            of("1e12")["factors"],
            json!([17, 5_882_353, "9999999900000001"])
        );
        assert_eq!(of("2^53-1")["n"], json!(9_007_199_254_740_991u64));
        assert_eq!(of("2^53")["n"], json!("9007199254740992"));
        assert_eq!(of("1e10+14")["factors"], json!(["100000000280000000197"]));
    }
}

#[test]
fn the_primes_to_ten_million_are_as_many_as_published() {
    // OEIS A206709.
    assert_eq!(output("list 1e7 --only prime").lines().count(), 456_362);
}

#[test]
fn a_bfile_is_numbered_from_one_without_gaps() {
    assert_eq!(output("list 7 10 --format bfile"), "1 9\n2 10\n");
    let plain = output("list 1e5");
    let numbered = (1..).zip(plain.lines()).map(|(i, n)| format!("{i} {n}\n"));
    assert_eq!(
        output("list 1e5 --format bfile -t3"),
        numbered.collect::<String>()
    );
    assert_eq!(plain.lines().count(), 70_780);
}

#[test]
fn explain_gives_the_factors_the_verdict_and_the_prime() {
    assert_eq!(
        output("explain 5"),
        "5^2 + 1 = 26 = 2 * 13\n\
         The largest prime, 13, is at least 2n = 10.\n\
         5 is a Størmer number.\n\
         S(13) = 5: it is the least root of -1 modulo 13.\n"
    );
    assert_eq!(
        output("explain 239"),
        "239^2 + 1 = 57122 = 2 * 13^4\n\
         The largest prime, 13, is less than 2n = 478.\n\
         239 is reducible, not a Størmer number.\n"
    );
    assert!(output("explain 1e10+14 --format json").ends_with("\"proven\":true}\n"));
    assert_eq!(
        output("explain 5 --format json"),
        "{\"n\":5,\"value\":26,\"factors\":[2,13],\"stormer\":true,\"prime\":13,\"proven\":true}\n"
    );
    assert!(output("explain 7 --format json").contains("\"stormer\":false,\"prime\":null"));
}

#[test]
fn ranges_may_end_on_a_limit_or_cross_a_word() {
    let last = "1000000000000000000: 73 137 3169 98641 99990001 3199044596370769\n";
    assert_eq!(output("factor 1e18"), last);
    assert!(output("factor 1e18-3 1e18").ends_with(last));
    assert!(output("explain 1e18").contains("is reducible"));
    assert_eq!(
        output("factor 2^32-1 2^32"),
        "4294967295: 2 13 37 113 1429 118750098349\n4294967296: 274177 67280421310721\n"
    );
    for range in [
        "2^32-99 2^32+99",
        "1e14-9 1e14+9",
        "1e15-99 1e15",
        "1e15-9 1e15+9",
        "1e18-9 1e18",
    ] {
        let listed = output(&format!("list {range}"));
        assert_eq!(count(range), listed.lines().count(), "{range}");
    }
}

#[test]
fn proofs_change_no_output() {
    for command in ["factor", "list", "list --only prime", "count"] {
        let line = format!("{command} 1e18-100 1e18");
        assert_ne!(output(&line), "");
        assert_eq!(output(&format!("{line} --prove")), output(&line));
    }
}

#[test]
fn past_a_limit_the_refusal_names_it() {
    for command in ["count", "factor", "list", "explain"] {
        for text in ["1e18+1", "2^64", "2^200", "9^9^9"] {
            refused(&[command, text], &[text, "10^18"]);
        }
    }
    refused(&["factor", "1e18", "1e18+1"], &["1e18+1", "10^18"]);
    refused(&["count", "1e15+1"], &["10^15"]);
    refused(&["count", "1e19"], &["10^15"]);
    refused(&["count", "1e15", "1e15+1e8"], &["10^15", "10^8"]);
    refused(&["count", "10", "--cut", "1e19"], &["1e19", "2*10^18"]);
    refused(&["count", "10", "--threads", "4097"], &["4097", "4096"]);
    refused(&["count", "10", "--memory", "2^61"], &["2^61", "2^60"]);
}

#[test]
fn another_polynomial_is_factored_and_listed() {
    assert_eq!(
        output("factor 1 4 --poly n^2-2"),
        "1:\n2: 2\n3: 7\n4: 2 7\n"
    );
    assert_eq!(
        output("factor 1 4 --poly n^2-2 --format csv"),
        "n,factors,stormer\n1,,false\n2,2,true\n3,7,true\n4,2 7,false\n"
    );
    assert_eq!(
        output("factor 1 --poly n^2-2 --format jsonl"),
        "{\"n\":1,\"factors\":[],\"stormer\":false}\n"
    );
    let twos = format!("1:{}\n", " 2".repeat(63));
    assert_eq!(output("factor 1 --poly n^2+2^63-1"), twos);
    assert_eq!(output("factor 1e12 --poly x^2+1"), output("factor 1e12"));

    // OEIS A144850, A144851, A143868 and A143835.
    for (arguments, published) in [
        ("n^2+n+1", 712_026),
        ("2n^2+1 --only primitive", 726_948),
        ("2n^2-1 --only reducible", 1_000_000 - 759_077),
        ("2n^2-1 --only prime", 141_444),
    ] {
        let list = output(&format!("list 1e6 --poly {arguments}"));
        assert_eq!(list.lines().count(), published, "{arguments}");
    }
    for command in ["factor", "list", "explain"] {
        refused(
            &[command, "1e16+1", "--poly", "10000n^2+1"],
            &["limit is 10^16"],
        );
        refused(&[command, "5", "--poly", "n^2-1"], &["(n-1)(n+1)"]);
    }
}

#[test]
fn another_polynomial_is_explained_by_first_hits() {
    let explained = |arguments: &str| {
        let text = output(&format!("explain {arguments}"));
        text.lines().skip(1).collect::<Vec<_>>().join("|")
    };
    let new = "is new: it divides no earlier value.";
    assert_eq!(
        explained("40 --poly n^2+n+41"),
        format!("f(40) = 1681 = 41^2|41 {new}|40 is primitive.")
    );
    assert_eq!(
        explained("1 --poly n^2-2"),
        "f(1) = -1, which has no primes|1 is reducible, not primitive."
    );
    assert_eq!(
        explained("3 --poly n^2-21"),
        format!("f(3) = -12 = -1 * 2^2 * 3|2 first divides f(1).|3 {new}|3 is primitive.")
    );
    assert!(explained("1 --poly n^2-3 --exclude-one").ends_with("with --exclude-one."));

    // f(5) = -5 * 7, and 7 divides f(2), so the new prime is not the largest.
    let object: Value =
        serde_json::from_str(&output("explain 5 --poly n^2-60 --format json")).unwrap();
    let expected = json!({"n": 5, "value": -35, "factors": [5, 7], "stormer": true, "prime": 5, "proven": true, "poly": "n^2-60"});
    assert_eq!(object, expected);
}

#[test]
fn a_range_from_zero_has_that_n_or_is_refused() {
    let euler =
        |line: &'static str| [&Vec::from_iter(line.split(' '))[..], &["--poly=n^2+n+41"]].concat();
    for (line, expected) in [
        ("count 0 39 --only prime", "40\n"),
        ("count 0 0 --only prime", "1\n"),
        ("count 0 39 --only prime --exclude-one", "39\n"),
        ("count 0 1e6 --only prime", "261081\n"),
        ("count 39 --only prime", "39\n"),
        ("list 0 2 --only prime", "0\n1\n2\n"),
        ("factor 0", "0: 41\n"),
        (
            "factor 0 1 --format csv",
            "n,factors,stormer\n0,41,false\n1,43,true\n",
        ),
        (
            "factor 0 --format jsonl",
            "{\"n\":0,\"factors\":[41],\"stormer\":false}\n",
        ),
    ] {
        assert_eq!(stdout(&euler(line)), expected, "{line}");
    }
    let bfile: String = (0..10).map(|n| format!("{} {n}\n", n + 1)).collect();
    assert_eq!(
        stdout(&euler("list 0 9 --only prime --format bfile")),
        bfile
    );
    let primes = |command, poly| stdout(&[command, "0", "44", "--only=prime", "--poly", poly]);
    assert_eq!(primes("count", "36n^2-810n+2753"), "45\n");
    assert!(
        primes("list", "n^2+4").starts_with("1\n") && primes("list", "n^2-2").starts_with("0\n")
    );
    assert_eq!(stdout(&["factor", "0", "1"]), "1: 2\n");

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("euler.stormer");
    let with_file = |line| [&euler(line)[..], &[file.to_str().unwrap()]].concat();
    let shift = ["f(0) = 41", "n^2-n+41 from 1 to 101"];
    for line in ["count 0 100", "list 0 100 --only reducible", "stats 0 100"] {
        refused(&euler(line), &shift);
    }
    refused(&euler("list 0 9 --only prime --exclude-one"), &["from 0"]);
    refused(&with_file("run --from 0 --to 100"), &shift);
    assert!(!file.exists());
    stdout(&with_file("run --to 100 --stats"));
    let name = file.to_str().unwrap();
    assert_eq!(
        stdout(&["count", "0", "100", "--only=prime", "--run", name]),
        "87\n"
    );
    refused(&["count", "0", "100", "--run", name], &shift);
    refused(&["stats", "0", "100", "--run", name], &shift);
    refused(&["run", name, "--from=0", "--to=100"], &shift);
}

#[test]
fn a_bfile_without_one_says_that_its_indices_moved() {
    let (_, notes) = exits(0, &["list", "9", "--format=bfile", "--exclude-one"]);
    assert!(notes.contains("index 1 is the first n from 2"), "{notes}");
}
