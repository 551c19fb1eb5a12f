//! `table`, `plot` and `heuristic`.

use std::f64::consts::LN_2;
use std::fs;

use crate::{exits, refused, stdout};

/// The rows of a CSV table, whose header is checked.
fn csv(arguments: &[&str]) -> Vec<Vec<f64>> {
    let text = stdout(&[arguments, &["--format", "csv"]].concat());
    let mut lines = text.lines();
    assert_eq!(lines.next(), Some("n,count,density,excess,predicted,z"));
    lines
        .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect()
}

/// The n and the count of each row.
fn counts(arguments: &[&str]) -> Vec<(u64, u64)> {
    csv(arguments)
        .iter()
        .map(|row| (row[0] as u64, row[1] as u64))
        .collect()
}

fn count(from: u64, to: u64) -> u64 {
    stdout(&["count", &from.to_string(), &to.to_string()])
        .trim()
        .parse()
        .unwrap()
}

#[test]
fn the_table_has_the_published_counts_near_the_model() {
    // OEIS A144848.
    let published = [70.0, 720.0, 7102.0, 70_780.0, 704_537.0, 7_026_559.0];
    let rows = csv(&["table", "1e7"]);
    assert_eq!(rows.len(), published.len());
    for ((k, count), row) in (2..).zip(published).zip(rows) {
        let n = 10u64.pow(k) as f64;
        assert_eq!(row[..4], [n, count, count / n, count / n - LN_2]);
        let sigma = (row[4] * (1.0 - row[4] / n)).sqrt();
        assert!(
            (count - row[5] * sigma - row[4]).abs() < 0.51 && row[5].abs() < 1.2,
            "{row:?}"
        );
    }
}

#[test]
fn rows_fall_on_the_steps_and_on_the_end() {
    assert_eq!(counts(&["table", "1"]), [(1, 1)]);
    assert_eq!(counts(&["table", "10"]), [(10, 7)]);
    assert_eq!(counts(&["table", "101"]), [(100, 70), (101, count(1, 101))]);
    assert_eq!(
        counts(&["table", "3", "--every", "1"]),
        [(1, 1), (2, 2), (3, 2)]
    );
    assert_eq!(counts(&["table", "100", "--every", "1e18"]), [(100, 70)]);
    let expected = [77_777, 155_554, 200_000].map(|n| (n, count(1, n)));
    assert_eq!(counts(&["table", "2e5", "--every", "77777"]), expected);
}

#[test]
fn the_number_of_rows_is_limited() {
    refused(
        &["table", "1000001", "--every", "1"],
        &["1000001 rows", "10^6"],
    );
    refused(
        &["table", "1e14", "--every", "1e7"],
        &["--every", "'1e7'", "10^6"],
    );
    refused(&["table", "100", "--every", "0"], &["--every", "zero"]);
    refused(&["table", "1e15+1"], &["10^15"]);
    refused(&["table"], &["TO"]);
}

#[test]
fn leaving_out_one_lowers_the_count_and_the_prediction() {
    let with = &csv(&["table", "1000"])[1];
    let without = &csv(&["table", "1000", "--exclude-one"])[1];
    assert_eq!(
        without[1..],
        [719.0, 0.719, 0.719 - LN_2, with[4] - 1.0, with[5]]
    );
    assert_eq!(
        csv(&["table", "1", "--exclude-one"])[0][..5],
        [1.0, 0.0, 0.0, -LN_2, 0.0]
    );
}

#[test]
fn the_way_of_counting_changes_nothing() {
    let plain = stdout(&["table", "3e5"]);
    assert_eq!(stdout(&["table", "3e5", "--cut", "50000", "-t1"]), plain);
    assert_eq!(
        stdout(&["table", "3e5", "--double-check", "--simd", "scalar"]),
        plain
    );
    let summary = plain.split_once("\n\n").unwrap().1;
    assert!(summary.contains("consistent with ln 2"), "{summary}");
    for step in ["5", "1e5", "1e6"] {
        assert!(
            stdout(&["table", "3e5", "--every", step]).ends_with(summary),
            "{step}"
        );
    }
    // Few rows, off the grid, still leave enough blocks for the fit.
    assert!(stdout(&["table", "3e5", "--every", "77777"]).contains("consistent with ln 2"));
}

#[test]
fn each_format_has_the_same_figures() {
    let table = |format| stdout(&["table", "1000", "--format", format]);
    let text = table("text");
    assert!(
        text.contains("\n1000    720  0.72000000  +0.02685282        718  +0.14\n"),
        "{text}"
    );
    assert!(text.contains("too few blocks"), "{text}");
    assert_eq!(
        table("markdown"),
        "|    n | count |    density |      excess | predicted |     z |\n\
         | ---: | ----: | ---------: | ----------: | --------: | ----: |\n\
         |  100 |    70 | 0.70000000 | +0.00685282 |        72 | -0.40 |\n\
         | 1000 |   720 | 0.72000000 | +0.02685282 |       718 | +0.14 |\n"
    );
    let latex = table("latex");
    assert!(latex.starts_with(r"\documentclass") && latex.ends_with("\\end{document}\n"));
    assert!(
        latex.contains(r"$10^{3}$ & $720$ & $0.72000000$ & $+0.02685282$ & $718$ & $+0.14$ \\")
    );
    let long = stdout(&["table", "1005", "--every", "10", "--format", "latex"]);
    assert!(
        long.contains(r"\begin{longtable}") && long.contains(r"$1\,005$"),
        "{long}"
    );

    let json: serde_json::Value = serde_json::from_str(&table("json")).unwrap();
    assert_eq!(json.as_array().unwrap().len(), 2);
    let integers = ["n", "count", "predicted"].map(|field| json[1][field].as_u64().unwrap());
    assert_eq!(integers, [1000, 720, 718]);
    for (field, value) in [("density", 0.72), ("excess", 0.026_853), ("z", 0.138_071)] {
        assert!(
            (json[1][field].as_f64().unwrap() - value).abs() < 1e-6,
            "{field}"
        );
    }
}

#[test]
fn a_run_file_gives_tables_and_pictures_from_its_own_start() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.svg");
    let file = path.to_str().unwrap();
    stdout(&["run", file, "--from", "54321", "--to", "234567"]);

    let rows = csv(&["table", "--run", file, "--exclude-one"]);
    assert_eq!(rows.len(), 2);
    for (row, n) in rows.iter().zip([100_000, 234_567]) {
        let count = count(54_321, n) as f64;
        assert_eq!(row[..3], [n as f64, count, count / (n - 54_320) as f64]);
        assert!(row[5].abs() < 2.0, "{row:?}");
    }
    assert_eq!(
        counts(&["table", "--run", file, "--every", "1000"]).len(),
        181
    );
    for step in ["1", "100", "1500"] {
        refused(
            &["table", "--run", file, "--every", step],
            &["finest step that works is 1000,"],
        );
    }
    refused(
        &["table", "100", "--run", file],
        &["54321 to 234567, without 100"],
    );
    refused(
        &["table", "--run", file, "--double-check"],
        &["--double-check"],
    );

    assert!(stdout(&["plot", "--run", file, "-o", "-"]).contains("density from 54321 to n"));
    let before = fs::read(file).unwrap();
    refused(
        &["plot", "--run", file, "-o", file],
        &["it is the run file"],
    );
    assert_eq!(fs::read(file).unwrap(), before);
}

#[test]
fn the_picture_is_a_whole_svg_at_any_size() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a <b>.svg");
    for (to, has_band) in [("1", false), ("150", false), ("1e6", true)] {
        assert_eq!(stdout(&["plot", to, "-o", path.to_str().unwrap()]), "");
        let svg = fs::read_to_string(&path).unwrap();
        assert!(svg.starts_with(r#"<svg width="468pt""#) && svg.ends_with("</svg>\n"));
        assert!(svg.contains("ln 2") && !svg.contains("NaN"));
        assert_eq!(svg.contains("twice the measured scatter"), has_band);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_bad_destination_is_found_before_the_count() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    fs::write(path("notes"), "keep").unwrap();
    refused(&["plot", "1e13", "-o", &path("notes")], &["it exists"]);
    assert_eq!(fs::read_to_string(path("notes")).unwrap(), "keep");
    refused(&["plot", "1e13", "-o", &path("x.PNG")], &["SVG"]);
    refused(&["plot", "1e13", "-o", &path("")], &["folder"]);
    let (_, message) = exits(1, &["plot", "1e13", "-o", &path("absent/x.svg")]);
    assert!(message.contains("absent/x.svg"), "{message}");
}

#[test]
fn the_heuristic_gives_its_sum_up_to_the_limit_and_estimates_beyond() {
    for (x, sum) in [
        ("2", "0.500000"),
        ("10", "0.340117"),
        ("100", "0.526064"),
        ("1000", "0.593016"),
    ] {
        let text = stdout(&["heuristic", x]);
        assert!(text.starts_with(&format!("sum      {sum}")), "{text}");
    }
    let text = stdout(&["heuristic", "1000"]);
    for line in [
        "Mertens  0.597525",
        "model    0.718035",
        "ln 2     0.693147",
    ] {
        assert!(text.contains(line), "{text}");
    }
    for x in ["100001", "1e18"] {
        let text = stdout(&["heuristic", x]);
        assert!(
            text.starts_with("Mertens") && text.contains("estimates alone"),
            "{text}"
        );
    }
    refused(&["heuristic", "1"], &["at least 2"]);
    refused(&["heuristic", "1e18+1"], &["10^18"]);
}

#[test]
fn the_view_of_the_limit_needs_counts_past_the_models_start() {
    let svg = stdout(&["plot", "3e6", "--view", "limit", "-o", "-"]);
    assert!(svg.contains("1 / ln n") && svg.ends_with("</svg>\n") && !svg.contains("NaN"));
    refused(&["plot", "1000", "--view=limit", "-o-"], &["past n = 1000"]);
}

#[test]
fn a_table_says_what_it_counts() {
    let euler = |command, format| stdout(&[command, "100", "--poly=n^2+n+41", "--format", format]);
    assert!(euler("table", "json").contains(r#", "poly": "n^2+n+41", "only": "primitive"}"#));
    assert!(euler("stats", "json").contains(r#", "poly": "n^2+n+41"}"#));
    for format in ["text", "markdown", "latex"] {
        for command in ["table", "stats"] {
            assert!(
                euler(command, format).contains("n^2+n+41"),
                "{command} {format}"
            );
        }
    }
    assert!(euler("list", "latex").contains("$n^2+n+41$ has a new prime"));
    for format in ["text", "markdown", "latex", "json"] {
        let table = |only| stdout(&["table", "100", "--format", format, "--only", only]);
        assert!(table("prime").contains("n^2+1") && !table("stormer").contains("n^2+1"));
    }
}

#[test]
fn json_has_no_bare_number_that_a_float_would_round() {
    let json = stdout(&["stats", "2^53-1", "2^53", "--every=1", "--format=json"]);
    assert!(json.contains(r#""n": 9007199254740991,"#), "{json}");
    assert!(json.contains(r#""n": "9007199254740992","#), "{json}");
}

/// It is 6.63954635494…, twice OEIS A221712, and so within the model's error of where the seventh
/// and the eighth decimal turn.
#[test]
fn no_unsure_digit_of_the_constant_is_printed() {
    let text = stdout(&["table", "100", "--only=prime", "--poly=n^2+n+41"]);
    assert!(text.contains("the constant 6.639546 and"), "{text}");
}
