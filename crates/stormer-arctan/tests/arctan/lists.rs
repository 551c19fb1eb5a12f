//! Files of formulas.

use crate::{assert_refused, described};

use std::io::Read;

use stormer_arctan::{Entry, Error, FormulaReader};

/// Each entry as `line label value`, or with the column of its error.
fn read(source: impl Read) -> Result<Vec<String>, Error> {
    let describe = |entry: &Entry| {
        let outcome = match entry.formula() {
            Ok(formula) => formula.check().to_string(),
            Err(error) => format!("column {}", error.column),
        };
        format!("{} {} {outcome}", entry.line, entry.label.unwrap_or("-"))
    };
    described(&mut FormulaReader::new(source), describe)
}

fn summary(bytes: &[u8]) -> Vec<String> {
    read(bytes).unwrap()
}

#[test]
fn each_encoding_and_line_end_reads_the_same_or_is_refused() {
    let lines = ["π = 4[1]", "# note", "", "Størmer #1\t[2]+[3]", "é\t[2] ?"];
    for (mark, end) in ["", "\u{feff}"]
        .into_iter()
        .flat_map(|m| ["\n", "\r\n", "\r"].map(|e| (m, e)))
    {
        let text = mark.to_owned() + &lines.join(end);
        let encodings: [Vec<u8>; 5] = [
            text.bytes().collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
            text.chars()
                .flat_map(|c| u32::from(c).to_be_bytes())
                .collect(),
        ];
        for (index, bytes) in encodings.iter().enumerate() {
            if index == 0 || index < 3 && !mark.is_empty() {
                let expected = ["1 - pi", "4 Størmer #1 pi/4", "5 é column 7"];
                assert_eq!(summary(bytes), expected);
            } else {
                let cause = read(&bytes[..]).unwrap_err().to_string();
                assert!(cause.contains("UTF-32, in UTF-16 with no byte-order mark"));
            }
        }
    }
}

#[test]
fn a_file_that_is_no_text_is_named() {
    for (bytes, kind) in [
        (&b"PK\x03\x04\0"[..], "zip"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\0", "Office"),
        (b"\x1f\x8b\x08\0", "gzip"),
        (b"%PDF-1.4", "PDF"),
    ] {
        let cause = read(bytes).unwrap_err().to_string();
        assert!(cause.contains(kind), "{cause}");
    }
}

#[test]
fn stray_tabs_quotes_and_comments_change_nothing() {
    let text = "\t4[1]\t\t\n\t\t\n4[1]\t# note\n a \t 4[1] # note\n\"b\"\t\"4[1]\"\t\n\"# note\"\n";
    assert_eq!(
        summary(text.as_bytes()),
        ["1 - pi", "3 - pi", "4 a pi", "5 b pi"]
    );
}

#[test]
fn bad_bytes_spoil_only_their_own_formula_or_label() {
    let bytes = b"# St\xf8rmer\nSt\xf8rmer\t4[1]\n4\xd7[1]\n4[1] # \xf8\n";
    assert_eq!(
        summary(bytes),
        ["2 St\u{fffd}rmer column 3", "3 - column 2", "4 - pi"]
    );
    assert_eq!(summary(b"\xff\xfep\0i\0\n\0p"), ["1 - pi", "2 - column 1"]);
}

#[test]
fn a_line_past_the_limit_is_refused() {
    let source = std::io::repeat(b' ').take((256 << 20) + 1);
    assert_refused(read(source), "256 MiB");
}

/// Each join that is tried is an exact check, unless floating point has ruled it out.
#[test]
fn a_false_line_is_joined_to_nothing_on_trial() {
    for form in ["pi/4 = 4[5] - [N]", "16[N] - 4[N9]", "- 4[N] + [N1]"] {
        let line = |n: u32| form.replace('N', &n.to_string()) + "\n";
        let text: String = (1000..1100).map(line).collect();
        let mut source = stormer_formula::Rows::new(text.as_bytes());
        let rows: Vec<_> = std::iter::from_fn(|| source.read().unwrap()).collect();
        let read = stormer_formula::reread(&rows, |row| {
            assert!(!row.may_be_true());
            assert!(row.reading().is_none_or(|how| !how.contains("joined")));
            false
        });
        assert_eq!(read.len(), 100);
    }
}
