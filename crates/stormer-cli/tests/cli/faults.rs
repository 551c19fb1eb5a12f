//! The self-checks catch the faults that `STORMER_FAULT` injects into a test build.

use stormer_count::Kernel;

use super::{stdout, stormer};

const COUNT: [&str; 5] = ["count", "1e6+1", "3e6", "--cut", "1e5"];

/// Expects exit code 1 and no count, and returns the message.
#[track_caller]
fn caught(fault: &str, arguments: &[&str]) -> String {
    let mut command = stormer(arguments);
    let output = command.env("STORMER_FAULT", fault).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{fault}: {message}");
    assert_eq!(output.stdout, b"");
    message
}

#[test]
fn a_wrong_root_or_sum_names_its_task() {
    for kernel in Kernel::available() {
        let arguments = [&COUNT[..], &["-t1", "--simd", kernel.name()]].concat();
        for (fault, cause) in [("root", "square to -1"), ("sum", "impossible value")] {
            let message = caught(fault, &arguments);
            assert!(message.contains(cause), "{message}");
            assert!(message.contains("window for n from 1000001"), "{message}");
        }
    }
}

#[test]
fn a_wrong_bit_in_the_map_fails_a_check() {
    let message = caught("flip", &COUNT);
    let causes = ["lost or gained a hit", "impossible value"];
    assert!(causes.iter().any(|c| message.contains(c)), "{message}");
}

#[test]
fn a_fault_in_a_window_ends_a_list_before_its_lines() {
    let arguments = ["list", "1e6", "3e6", "--only", "reducible"];
    let whole = stdout(&arguments);
    for fault in ["sum", "flip"] {
        let mut command = stormer(&arguments);
        let output = command.env("STORMER_FAULT", fault).output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{fault}");
        assert!(whole.as_bytes().starts_with(&output.stdout), "{fault}");
    }
}

#[test]
fn a_wrong_tally_fails_the_double_check() {
    let twice = [&COUNT[..], &["--double-check"]].concat();
    assert_eq!(stdout(&twice), stdout(&COUNT));
    let message = caught("tally", &twice);
    let block = "the double check failed for n from 1000001 to 1010000";
    assert!(message.contains(block), "{message}");
}

#[test]
fn a_run_saves_nothing_that_failed_a_check() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.stormer");
    let run = ["run", path.to_str().unwrap(), "--to=1e6", "--format=csv"];
    caught("sum", &run);
    assert!(stdout(&run).contains("\n1000000,704537,"));
}

#[test]
fn a_wrong_count_of_primes_fails_the_double_check_and_verify() {
    caught("prime", &[&COUNT[..], &["--double-check"]].concat());
    let message = caught(
        "prime",
        &[&COUNT[..], &["--double-check", "--only=prime"]].concat(),
    );
    assert!(message.contains("primes and the list"), "{message}");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.stormer");
    let path = path.to_str().unwrap();
    stdout(&["run", path, "--from=1e6+1", "--to=3e6", "--cut=1e5"]);
    let message = caught("prime", &["verify", path]);
    assert!(message.contains("in the column prime"), "{message}");
}

#[test]
fn a_false_hit_ends_a_factoring_before_its_lines() {
    let message = caught("hit", &["factor", "1e6", "1e6+1000"]);
    assert!(message.contains("20011 does not divide n^2+1"), "{message}");
}

#[test]
fn the_statistics_check_their_windows_and_their_tail() {
    let stats = ["stats", "3e6", "--cut", "1e5"];
    let message = caught("cell", &stats);
    assert!(message.contains("do not multiply to it"), "{message}");
    // The scalar kernel divides each cofactor by itself.
    let (fault, cause) = match Kernel::best() {
        Kernel::Scalar => ("root", "square to -1"),
        _ => ("pair", "do not divide n^2+1"),
    };
    assert!(caught(fault, &stats).contains(cause));
    caught("tally", &[&stats[..], &["--double-check"]].concat());
}

#[test]
fn a_wrong_factorization_fails_the_double_check_of_a_range_that_is_factored() {
    for command in ["count", "stats"] {
        let twice = [command, "100", "--double-check"];
        assert_eq!(stdout(&twice), stdout(&twice[..2]));
        let message = caught("factor", &twice);
        assert!(
            message.contains("[13, 29] are not the primes of n^2+1 at n = 70"),
            "{message}"
        );
    }
}
