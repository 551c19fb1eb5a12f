//! `smooth`.

use crate::{exits, refused, stdout};

fn first_numbers(text: &str) -> Vec<u64> {
    let first = |line: &str| line.split(':').next().unwrap().parse().unwrap();
    text.lines().map(first).collect()
}

#[test]
fn a_complete_list_says_so() {
    let (text, said) = exits(0, &["smooth", "13"]);
    assert_eq!(first_numbers(&text), [1, 2, 3, 5, 7, 8, 18, 57, 239]);
    assert_eq!(said, "the list is proven complete\n");
    let (text, said) = exits(0, &["smooth", "13", "--to", "57"]);
    assert_eq!(first_numbers(&text).last(), Some(&57));
    assert_eq!(said, "the list is complete up to n = 57\n");
}

#[test]
fn the_lines_are_those_of_factor() {
    for format in ["text", "csv", "jsonl"] {
        // No n²+1 up to here has a prime above 10^6.
        let smooth = stdout(&["smooth", "1e6", "--to", "999", "--format", format]);
        assert_eq!(smooth, stdout(&["factor", "1", "999", "--format", format]));
    }
    assert_eq!(
        stdout(&["smooth", "5", "--format", "bfile"]),
        "1 1\n2 2\n3 3\n4 7\n"
    );
}

#[test]
fn a_pair_is_its_first_number_with_the_primes_of_both() {
    for (format, start, end) in [
        ("text", "1: 2\n", "4374: 2 3 3 3 3 3 3 3 5 5 5 5 7\n"),
        (
            "csv",
            "n,factors\n1,2\n",
            "4374,2 3 3 3 3 3 3 3 5 5 5 5 7\n",
        ),
        ("jsonl", "{\"n\":1,\"factors\":[2]}\n", "5,7]}\n"),
        ("bfile", "1 1\n", "23 4374\n"),
    ] {
        let text = stdout(&["smooth", "7", "--pairs", "--format", format]);
        assert!(text.starts_with(start) && text.ends_with(end), "{text}");
    }
}

#[test]
fn a_set_may_stand_for_the_bound() {
    let list = |arguments: &[&str]| first_numbers(&stdout(&[&["smooth"], arguments].concat()));
    assert_eq!(list(&["13,2,3"]), [1, 5, 239]);
    assert_eq!(list(&["--primes", "2, 13"]), [1, 5, 239]);
    assert_eq!(list(&["--primes", "5"]), [2]);
    assert_eq!(list(&["--primes", "2,101"]), [1, 10]);
    assert!(list(&["--primes", "3,5", "--pairs"]).is_empty());
    assert_eq!(list(&["1,000", "--to", "31"]).len(), 31);
}

#[test]
fn a_certificate_comes_with_the_list_and_replaces_only_its_like() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof");
    let name = path.to_str().unwrap();
    for (bound, primes) in [("5", "2 5"), ("13", "2 5 13")] {
        let list = stdout(&["smooth", bound, "--certificate", name]);
        assert_eq!(list, stdout(&["smooth", bound]));
        let text = std::fs::read_to_string(&path).unwrap();
        let start = format!("stormer-smooth-certificate 1\nvalue n^2+1\nprimes {primes}\nbits ");
        assert!(
            text.starts_with(&start) && text.ends_with("\nend\n"),
            "{text}"
        );
    }
    let refuses = |more: &[&str], words| {
        refused(&[&["smooth", "13", "--certificate"], more].concat(), words);
    };
    refuses(&[name, "--to", "9"], &["cannot be used with"]);
    refuses(&[folder.path().to_str().unwrap()], &["it is a folder"]);
    std::fs::write(&path, "notes").unwrap();
    refuses(&[name], &["only a certificate is overwritten"]);
    assert_eq!(std::fs::read(&path).unwrap(), b"notes");
    let (list, said) = exits(
        1,
        &["smooth", "13", "--certificate", &format!("{name}.d/proof")],
    );
    assert!(list.is_empty() && said.contains("cannot write"), "{said}");
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    refused(&["smooth", "389"], &["past the limit", "--to"]);
    refused(&["smooth", "157", "--pairs"], &["past the limit", "--to"]);
    refused(&["smooth", "761", "--to", "1e14+1"], &["--to", "10^14"]);
    refused(&["smooth", "13", "--to", "1e30+1"], &["--to", "10^30"]);
    refused(&["smooth", "13", "--to", "2^200"], &["--to", "10^30"]);
    refused(&["smooth", "13", "--to", "0"], &["--to", "from 1"]);
    refused(&["smooth", "1e6+1", "--to", "9"], &["'1e6+1'", "10^6"]);
    refused(&["smooth", "1e30"], &["'1e30'", "10^6"]);
    refused(&["smooth", "1"], &["no primes"]);
    refused(&["smooth", "5 101"], &["5101", "'5, 101'"]);
    refused(&["smooth", "--primes", "5 101"], &["5101", "'5, 101'"]);
    refused(&["smooth", "2,5,15"], &["15 is not a prime"]);
    refused(&["smooth", "2,101"], &["one number or a set", "'2, 101'"]);
    refused(&["smooth", "13", "--primes", "2"], &["cannot be used with"]);
    refused(&["smooth"], &["required"]);
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_list_says_how_far_it_is_complete() {
    let (text, said) = crate::interrupted(&["smooth", "20000", "--to", "1e14", "-t1"]);
    let last = said.strip_prefix("stopped: the list is complete only up to n = ");
    let again = stdout(&["smooth", "20000", "--to", last.unwrap().trim_end()]);
    assert!(!text.is_empty() && text == again);

    let (text, said) = crate::interrupted(&["smooth", "131", "--pairs", "--to=1e30", "-t1"]);
    assert!(text.starts_with("1: 2\n"));
    assert_eq!(said, "stopped: the list may have gaps anywhere\n");
}
