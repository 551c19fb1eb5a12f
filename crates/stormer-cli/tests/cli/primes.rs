//! `gaps`, and the two ways to count primes.

use super::{refused, stdout};

/// The records are OEIS A308988 and A308987, and the primes A206709.
#[test]
fn the_gaps_to_1e8_have_the_published_records() {
    let csv = stdout(&["gaps", "1e8", "--format=csv"]);
    let rows: Vec<Vec<&str>> = csv
        .lines()
        .skip(1)
        .map(|row| row.split(',').collect())
        .collect();
    let records = rows.iter().filter(|row| row[3] == "true");
    let records: Vec<String> = records
        .map(|row| format!("{}+{}", row[2], row[0]))
        .collect();
    let published = "1+1 2+2 6+4 26+10 40+14 94+16 184+20 350+34 496+40 3390+46 3536+88 45370+100 \
                     82734+112 99064+130 357164+152 840904+212 3880556+288 27914936+330 40517520+346";
    assert_eq!(records.join(" "), published);
    let counts = rows.iter().map(|row| row[1].parse::<u64>().unwrap());
    assert_eq!(counts.sum::<u64>(), 3_954_181 - 1);
}

#[test]
fn gaps_have_each_form_and_any_range() {
    let text = stdout(&["gaps", "100"]);
    assert!(
        text.contains("  6      1     84   false\n") && text.contains("\nPrimes: 19.\n"),
        "{text}"
    );
    assert!(text.contains("Twins, at n and n+2: 5, where"), "{text}");
    let form = |format| stdout(&["gaps", "0", "42", "--poly=n^2+n+41", "--format", format]);
    assert_eq!(
        form("csv"),
        "gap,count,first,record\n1,39,0,true\n3,1,39,true\n"
    );
    assert!(form("json").contains(r#""first": 39, "record": true, "poly": "n^2+n+41"}"#));
    assert!(form("latex").contains(r"$3$ & $1$ & $39$ & $\mathrm{true}$ \\"));
    assert!(
        form("markdown").contains("|   3 |     1 |    39 |   true |")
            && !form("text").contains("Twins")
    );
    for few in [&["27", "35"][..], &["27", "39"], &["1e4", "--poly=n^2+n+2"]] {
        let csv = stdout(&[&["gaps", "--format=csv"], few].concat());
        assert_eq!(csv, "gap,count,first,record\n");
    }
    refused(&["gaps", "1e18+1"], &["limit"]);
}

/// A cut asks for the sieves of a count.
#[test]
fn a_list_and_the_sieves_give_one_table() {
    for (to, poly) in [
        ("3e6", "n^2+1"),
        ("1e6+7", "n^2+n+41"),
        ("2e5", "9973n^2+n+1"),
    ] {
        let table = [
            "table",
            to,
            "--only=prime",
            "--poly",
            poly,
            "--blocks",
            "--format=csv",
        ];
        let with = |more| stdout(&[&table[..], &[more]].concat());
        assert!(with("--cut=1e5") == stdout(&table) && with("--double-check") == stdout(&table));
    }
}
