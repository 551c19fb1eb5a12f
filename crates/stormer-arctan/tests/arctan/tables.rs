//! Files with columns, headers, and rows of several lines.

use crate::{assert_refused, described};

use std::io::Read;
use std::ops::ControlFlow::{Break, Continue};

use stormer_arctan::{Entry, Error, FormulaReader};

/// Each entry as `label: value`, or as its line and error.
fn summary(mut reader: FormulaReader<&[u8]>) -> Vec<String> {
    let describe = |entry: &Entry| match entry.formula() {
        Ok(formula) => format!("{}: {}", entry.label.unwrap_or(""), formula.check()),
        Err(error) => format!("line {}, {error}", entry.line),
    };
    described(&mut reader, describe).unwrap()
}

fn reader(text: &str) -> FormulaReader<&[u8]> {
    FormulaReader::new(text.as_bytes())
}

fn read(text: &str) -> Vec<String> {
    summary(reader(text))
}

#[track_caller]
fn refused(text: &str, words: &str) {
    let rows = read(text);
    assert!(
        rows.len() == 1 && rows[0].contains(words),
        "{text}: {rows:?}"
    );
}

#[test]
fn a_part_of_a_formula_is_never_a_label() {
    for (row, expected) in [
        ("pi =\t[1]", ": left - right = 2.356e0"),
        ("[2]\t+ [3]", ": pi/4"),
        ("π\t=\t4\t[1]", ": pi"),
        ("pi =,4[1]", ": pi"),
        ("8[3]\t4[7]", ": pi"),
        ("2*\t[1]", ": pi/2"),
        ("4\t* [1]", ": pi"),
        ("t2\t+ t3", ": pi/4"),
        ("a\t[2]\t+\t2\t[3]\t-[3]\t1738", "a: pi/4"),
        ("a\tpi\t/4", "a: pi/4"),
        ("a\t4(\t[1]\t)", "a: pi"),
    ] {
        assert_eq!(read(row), [expected], "{row}");
    }
    refused("x =\t4[1]", "column 1");
    refused("pi ≈\t[1]", "approximation");
    refused("[2]\t+ arctna(1/3)", "arctna");
    refused("Machin: 4[5]\t- [239]", "Machin");
    refused("Machin: 4[5] -\t[239]", "Machin");
}

#[test]
fn a_name_or_a_number_is_a_label() {
    let labels = "4|1.|(2)|1/2|-|T|t1|pi_2|No #1|Machin's π formula|Euler [1]|a, b; c|1)";
    for label in labels.split('|') {
        assert_eq!(read(&format!("{label}\t4[1]")), [format!("{label}: pi")]);
    }
}

#[test]
fn the_formulas_column_is_found() {
    let rows = [
        "7|Euler|1738|[2] + [3]",
        "7|atan2(1, 2) + [3]|5.4|-|see [1]|http://x/?a=1",
        "7||\"[2]\\,+ [3]\"|\"a \"\"b\"\", c;\nd\"|",
        "[2] + [3]||7|-0.5",
        "7|\"a\nb\"|[2] + [3]",
        "7|\"[2]\n+ [3]\"",
    ];
    for (row, separator) in rows
        .iter()
        .flat_map(|r| ["\t", ",", ";", " , "].map(|s| (r, s)))
    {
        let row = row.replace('|', separator);
        assert_eq!(read(&row), ["7: pi/4"], "{row}");
    }
    assert_eq!(
        read("$&pi; = 4[1], $\n4[1]; # a, 1,000\nM1,4[1] # 1,000"),
        [": pi", ": pi", "M1: pi"]
    );
}

#[test]
fn an_ambiguous_column_must_be_chosen() {
    for row in [
        "a\t4[1]\t[2] + [3]",
        "[2],[3]",
        "pi\t4[1]",
        "a\t-\t[1]",
        "a\t4\t[1]",
        "1,4[1]",
        "t 12,943",
    ] {
        refused(row, "--column");
    }
    let table = "id,old,new\n1,4[1],[2] + [3]\n";
    refused(table, "columns 2 and 3");
    assert_eq!(summary(reader(table).column("2")), ["1: pi"]);
    assert_eq!(summary(reader(table).column("New")), ["1: pi/4"]);
    assert!(summary(reader(table).column("4"))[0].contains("no column 4"));
    let lacking = described(&mut reader(table).column("newer"), |_| String::new());
    assert_refused(lacking, "no header names a column");
    refused("id,formula\n1,t 12,943", "--column");
}

#[test]
fn a_header_and_the_title_above_it_are_skipped() {
    let table = "code|formula|name|notes\n1|4[1]||\"as \"in\" [2] = [2]\"\n|||\n\n2|[1]|é|pi\n";
    for title in [
        "",
        "Formulas, by year\n\n",
        "Sums for pi/4 = a + b|||\n",
        "sep=;\n",
    ] {
        for separator in ["\t", ",", ";", "|"] {
            let text = [title, table, table].concat().replace('|', separator);
            assert_eq!(
                read(&text),
                ["1: pi", "2: pi/4", "1: pi", "2: pi/4"],
                "{text}"
            );
        }
    }
    assert_eq!(read("| id | formula |\n|---|:-:|\n| a | 4[1] |"), ["a: pi"]);
    let mut guessing = reader("Title\nNr,Summe\n1,4[1]");
    assert_eq!(
        described(&mut guessing, |_| String::new()).unwrap().len(),
        1
    );
    assert_eq!(guessing.guessed_header(), Some(2));
    // Without a header, a first line with a mistake is no title.
    for first in ["a\t4 arcsin(1)", "Some sums", "pi = 4 arctna(1)\nid\tsum"] {
        assert!(
            read(&format!("{first}\nb\t4[1]"))[0].starts_with("line 1"),
            "{first}"
        );
    }
}

#[test]
fn what_is_left_open_spoils_no_other_row() {
    assert_eq!(read("a,4[1],\"\nb,[1],\""), ["a: pi", "b: pi/4"]);
    assert_eq!(read("\\[ 4[1]\nb\t[1]"), [": pi", "b: pi/4"]);
    assert_eq!(read("a,4[1],\"open\nb,[1],\"shut\""), ["a: pi", "b: pi/4"]);
}

#[test]
fn a_pi_file_is_one_formula() {
    let file = "--\nname: Machin\nnotes:\n  - [1] has pi = 4[1]\n--\n16[5]\n\n-4[239]\n";
    assert_eq!(read(file), ["Machin: pi"]);
    assert_eq!(
        read(&format!("Title\n{file}--\n--\n[2]\n[3]")),
        ["Machin: pi", ": pi/4"]
    );
    refused(&file.replace("239", "23?"), "line 8, column 6");
    refused(
        &file.replace("16[5]", "[2] + [3]"),
        "line 6, column 1: a .pi file",
    );
    refused("--\n--\n", "ends");
    assert_eq!(summary(reader("[2]\n[3]\n").pi_file()), [": pi/4"]);
    assert_eq!(
        summary(reader("4[1]\n[2] + [3]\n").pi_file()),
        [": pi", ": pi/4"]
    );
    assert_eq!(read("--\n4[1]\n--\n[1]")[1], ": pi");
}

#[test]
fn a_tex_display_may_take_several_lines() {
    let text = r"\begin{align}
        \pi &= 16 t_5 \\
            &\quad - 4 t_{239} \\
            &= 4 t_1, \\
        -\pi/4 &= -t_2 -
            t_3
        \end{align}
        \[
        t_1
        \]
        -t_1";
    assert_eq!(read(text), [": pi", ": -pi/4", ": pi/4", ": -pi/4"]);
}

#[test]
fn a_display_may_stand_in_any_frame() {
    let align = "\\begin{align}\n\\pi &= 3 t_1 && \\text{(three)} \\\\\n&+ t_1\n\\end{align}";
    for frame in [
        "A",
        "<math>A</math>",
        ":<math>\nA\n</math>",
        "$A$",
        "$\nA\n$",
        "$$A$$",
    ] {
        let text = frame.replace('A', align) + "\n-t_1\n-t_1";
        assert_eq!(read(&text), [": pi", ": -pi/4", ": -pi/4"], "{text}");
        let wrong = read(&text.replace("3 t_1", "4 t_1"));
        assert_eq!(
            wrong[..2],
            [": left - right = -7.854e-1", ": -pi/4"],
            "{text}"
        );
    }
    assert_eq!(read("$\\pi = 4 t_1\n- t_1$").len(), 1);
    assert_eq!(read("4[1]$\n-[1]$\n\\[Pi]\n-[1]").len(), 4);
}

#[test]
fn a_bullet_is_no_minus() {
    for bullet in ["-", "*", "•", "+", "–", "  -"] {
        let lines = [
            "pi/4 = 4 t(5) - t(239)",
            "16[5] - 4[239]",
            "$\\pi = 4 t_1$",
            "pi = [1]",
        ];
        let rows = read(&lines.map(|line| format!("{bullet} {line}\n")).concat());
        assert_eq!(rows[..3], [": pi/4", ": pi", ": pi"], "{bullet}");
        assert!(
            rows.len() == 4 && rows[3].contains("left - right"),
            "{rows:?}"
        );
    }
    assert_eq!(
        read("- pi/4 = -[1]\n- pi/4 = 4[5]\n  - [239]"),
        [": -pi/4", ": pi/4"]
    );
    refused("-pi/4 = [1]", "left - right");
}

const WRAPPED: &str = "pi/4 = 44 * arctan(1/57) + 7 arctan(1/239) - 12[682] 24[12943]";

#[test]
fn a_formula_may_be_wrapped_at_any_blank() {
    for (at, _) in WRAPPED.match_indices(' ') {
        for gap in ["\n", "\n    ", "\n\n", " # note\n\t"] {
            let text = format!("4[1]\n{}{gap}{}\n-[1]", &WRAPPED[..at], &WRAPPED[at + 1..]);
            assert_eq!(read(&text), [": pi", ": pi/4", ": -pi/4"], "{text}");
        }
    }
    assert_eq!(read("a\t16[5]\n\t- 4[239]"), ["a: pi"]);
    assert_eq!(read("arctan 1\n+ arctan 2\n+ arctan 3 = pi"), [": pi"]);
}

#[test]
fn a_wrapped_formula_with_a_mistake_is_reported_once() {
    for text in [
        "pi = 16[5]\n  - 4[240]",
        "pi = 16[5] -\n4[240]",
        "pi\n= 16[5] - 4[240]",
    ] {
        refused(text, "left - right = -6.973e-5");
    }
    refused("pi = 16[5]\n\n  - 4[23?]", "line 3, column 9");
}

#[test]
fn rows_that_are_formulas_of_their_own_stay_apart() {
    assert_eq!(
        read("4[1]\n  -[1]\n[2] + [3]"),
        [": pi", ": -pi/4", ": pi/4"]
    );
    for text in [
        "a\t[2]\nb\t[3]",
        "[2]\n-[5]",
        "4[1] + [5]\n4[1] - [5]",
        "4\n[1]",
        "---\n[1]",
        "4[1] +\n[5] = [5]",
    ] {
        assert_eq!(read(text).len(), 2, "{text}");
    }
}

#[test]
fn a_wrapped_formula_is_not_cut_between_batches() {
    for shift in 0..4 {
        let text = "[1]\n".repeat(shift) + &"176[57]\n28[239]\n-48[682]\n96[12943]\n".repeat(300);
        let expected = [vec![": pi/4"; shift], vec![": pi"; 300]].concat();
        assert_eq!(read(&text), expected);
        let mut checked = Vec::new();
        let outcome = reader(&text).check_each(2, 1 << 30, |_, outcome| {
            checked.push(format!(": {}", outcome.unwrap().0));
            Continue(())
        });
        assert!(outcome.is_ok() && checked == expected);
    }
}

#[test]
fn a_quoted_first_cell_may_take_several_lines() {
    for separator in ["\t", ",", ";"] {
        for label in ["x\ny", "a, b\nc, d\ne", "x\n\ny"] {
            let row = format!("\"{label}\"{separator}4[1]\n");
            let expected = format!("{}: pi", label.replace('\n', " "));
            assert_eq!(read(&row.repeat(2)), [&*expected; 2], "{row}");
        }
    }
}

#[test]
fn the_primes_of_a_formula_are_set_aside() {
    let table = "+4[5] -1[239] == 1 * Pi/4\n  {13}\n12[18] 8[57] -5[239]\n{5, 13}\n[2] [3]  {2, 5}";
    assert_eq!(read(table), [": pi/4"; 3]);
}

#[test]
fn no_character_or_line_end_is_cut_between_reads() {
    for shift in 0..8 {
        let text = format!("\u{feff}#{}\r\n𝜋\r\n?", "x".repeat((64 << 10) - 3 - shift));
        let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &wide] {
            let rows = summary(FormulaReader::new(bytes));
            assert!(
                rows[0] == ": pi" && rows[1].starts_with("line 3"),
                "{rows:?}"
            );
        }
    }
}

#[test]
fn an_endless_row_is_refused() {
    let rows = read(&format!("{}\n4[1]", "[1]".repeat(100_000)));
    assert!(rows[0].contains("256 KiB") && rows[1] == ": pi");
}

#[test]
fn checking_keeps_the_order_stops_when_told_and_reports_a_failed_read() {
    let mut lines = Vec::new();
    let stopped = FormulaReader::new(Endless).check_each(3, 1 << 30, |entry, outcome| {
        assert!(outcome.unwrap().0.is_true());
        lines.push(entry.line);
        if entry.line < 3000 {
            Continue(())
        } else {
            Break(())
        }
    });
    assert!(stopped.is_ok() && lines.into_iter().eq(1..=3000));

    // One read's worth of rows, and then the disk fails.
    let text = "0\n".repeat(35_000);
    let source = text.as_bytes().chain(Broken);
    let mut rows = 0;
    let failed = FormulaReader::new(source).check_each(2, 1 << 30, |_, _| {
        rows += 1;
        Continue(())
    });
    assert!(matches!(failed, Err(Error::Io(_))) && rows == 1 << 15);
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
        Err(std::io::Error::other("broken"))
    }
}

/// Lines of `0` for ever.
struct Endless;

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (&b"0\n"[..]).read(buffer)
    }
}
