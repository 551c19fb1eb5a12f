//! What holds for every command: numbers, streams, exit codes and help.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::{exits, refused, stdout, stormer};

#[test]
fn results_go_to_standard_output_and_short_work_says_nothing_else() {
    assert_eq!(exits(0, &["count", "100"]), ("70\n".into(), String::new()));
}

#[test]
fn numbers_are_expressions() {
    for text in ["1_000", "1,000", "1E3", "10**3", "10³", " 2^10 - 24 "] {
        assert_eq!(stdout(&["count", text]), "720\n", "{text}");
    }
}

#[test]
fn a_bad_number_is_refused_with_its_cause_and_its_text() {
    let cases = [
        ("1.5", "fraction"),
        ("1e-3", "fraction"),
        ("-5", "negative"),
        ("-2^3", "negative"),
        ("5-6", "negative"),
        ("0", "zero"),
        ("2^200", "overflow"),
        ("1,5", "comma"),
        ("ten", "unexpected 't'"),
        ("", "empty"),
    ];
    for (text, cause) in cases {
        let words = [&format!("'{text}'"), cause];
        for command in ["count", "factor", "list", "explain"] {
            refused(&[command, text], &words);
        }
        refused(&["count", "1", text], &words);
        refused(&["count", "9", "--cut", text], &words);
    }
    for command in ["count", "factor", "list"] {
        refused(&[command, "1e2", "99"], &["FROM '1e2' is above TO '99'"]);
    }
    refused(&["count", "9", "-t", "0"], &["'0'", "from 1"]);
    refused(&["count", "9", "-t", "-1"], &["'-1'", "negative"]);
    refused(&["count", "9", "--memory", "-1G"], &["'-1G'", "negative"]);
    refused(&["count", "9", "--memory", "lots"], &["'lots'", "500M"]);
}

#[test]
fn bad_usage_is_refused() {
    refused(&[], &["Usage"]);
    refused(&["count"], &["TO"]);
    refused(&["count", "1", "2", "3"], &["'3'"]);
    refused(&["cuont", "1"], &["'count'"]);
    refused(&["list", "9", "--format", "csv"], &["text, bfile"]);
}

#[cfg(unix)]
#[test]
fn an_argument_that_is_not_text_is_named() {
    use std::os::unix::ffi::OsStrExt;
    let argument = std::ffi::OsStr::from_bytes(b"10\xb2");
    let output = stormer(&["count"]).arg(argument).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(message.contains("'10\u{FFFD}': it is not valid UTF-8"));
}

#[test]
fn global_options_may_stand_anywhere() {
    let options = ["-q", "-t", "1", "--memory", "1GiB", "--simd", "scalar"];
    let command = ["count", "2", "100"];
    for place in 0..=command.len() {
        let arguments = [&command[..place], &options, &command[place..]].concat();
        assert_eq!(stdout(&arguments), "69\n");
    }
    refused(&["--memory", "1K", "count", "100"], &["1000 bytes"]);
}

/// None of these would finish in a day.
#[test]
fn a_closed_pipe_ends_the_program_silently() {
    let mut cases = vec![(["factor", "1", "1e18"], 1), (["list", "1", "1e18"], 1)];
    if cfg!(target_os = "linux") {
        cases.push((["count", "1", "1e14"], 0));
    }
    for (arguments, lines) in cases {
        let mut command = stormer(&arguments);
        let piped = command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        for line in BufReader::new(child.stdout.take().unwrap())
            .lines()
            .take(lines)
        {
            assert!(line.unwrap().starts_with('1'));
        }
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[cfg(target_os = "linux")]
fn full_disk() -> std::fs::File {
    std::fs::File::options()
        .write(true)
        .open("/dev/full")
        .unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn any_other_failed_write_is_an_error() {
    let lines = "count 10|factor 1 1e18|factor 7 --format csv|list 1e18 --format bfile|explain 7|\
        --help|count -h|--version|man|completions bash";
    for line in lines.split('|') {
        let read_only = std::fs::File::open("/dev/null").unwrap();
        for target in [full_disk(), read_only] {
            let arguments: Vec<_> = line.split(' ').collect();
            let output = stormer(&arguments).stdout(target).output().unwrap();
            let message = String::from_utf8(output.stderr).unwrap();
            assert_eq!(output.status.code(), Some(1), "{line}");
            assert!(
                message.contains("cannot write to standard output"),
                "{line}"
            );
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_failing_standard_error_changes_nothing() {
    let run = |arguments: &[&str]| {
        let output = stormer(arguments).stderr(full_disk()).output().unwrap();
        (output.status.code(), output.stdout)
    };
    assert_eq!(
        run(&["count", "1e5", "--cut", "1"]),
        (Some(0), b"70780\n".into())
    );
    assert_eq!(run(&["count", "0"]), (Some(2), Vec::new()));
    assert_eq!(run(&["nonsense"]), (Some(2), Vec::new()));
}

/// The commands below `path`, at any depth, as the help lists them.
fn commands(path: &[&str]) -> Vec<String> {
    let help = stdout(&[path, &["-h"]].concat());
    let Some((_, list)) = help.split_once("\nCommands:\n") else {
        return vec![path.join(" ")];
    };
    let entries = list.lines().take_while(|line| !line.is_empty());
    let names = entries.filter_map(|line| line[2..].split(' ').next());
    let names = names.filter(|&name| !name.is_empty() && name != "help");
    names
        .flat_map(|name| commands(&[path, &[name]].concat()))
        .collect()
}

#[test]
fn every_command_has_examples_and_a_place_in_the_man_page() {
    let (commands, man) = (commands(&[]), stdout(&["man"]));
    assert!(commands.contains(&"arctan pi".to_owned()));
    assert!(man.is_ascii() && man.contains(".TH stormer 1") && man.contains(r"\-\-threads"));
    for command in commands {
        let arguments: Vec<_> = command.split(' ').chain(["--help"]).collect();
        let help = stdout(&arguments);
        let examples = help.split_once("Example").unwrap_or_default().1;
        assert!(
            examples.contains(&format!("stormer {command}")),
            "{command}"
        );
        assert!(
            man.contains(&format!(".SS \"stormer {command}\"")),
            "{command}"
        );
    }
}

#[test]
fn completions_know_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = stdout(&["completions", shell]);
        assert!(script.contains("explain") && script.contains("double-check"));
    }
    refused(&["completions", "csh"], &["bash"]);
}
