//! No text makes the readers of formulas and of their files panic. An error lies inside its text,
//! and neither blanks, the encoding nor the line ends change what is read.

#![no_main]

use libfuzzer_sys::fuzz_target;
use stormer_arctan::{Formula, FormulaReader, ParseError, parse_term};

type Rows = Vec<(usize, Option<String>, Result<Formula, ParseError>)>;

fn rows(mut reader: FormulaReader<&[u8]>) -> Rows {
    let mut rows = Vec::new();
    let _ = reader.check_each(1, 1 << 30, |entry, _| {
        assert!(
            !entry
                .label
                .is_some_and(|label| label.contains(['\t', '\n']))
        );
        rows.push((entry.line, entry.label.map(Into::into), entry.formula()));
        std::ops::ControlFlow::Continue(())
    });
    assert!(rows.is_sorted_by(|a, b| a.0 < b.0));
    rows
}

fuzz_target!(|bytes: &[u8]| {
    rows(FormulaReader::new(bytes).pi_file());
    rows(FormulaReader::new(bytes).column(["2", "a"][bytes.len() % 2]));
    let text = String::from_utf8_lossy(bytes).replace(['\0', '\r'], "");
    let narrow = format!("\u{feff}{text}");
    let wide = narrow.replace('\n', "\r\n");
    let wide: Vec<_> = wide.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(
        rows(FormulaReader::new(narrow.as_bytes())),
        rows(FormulaReader::new(&wide[..]))
    );

    match text.parse::<Formula>() {
        Ok(formula) => assert_eq!(format!(" {text} ").parse(), Ok(formula)),
        Err(error) => assert!(error.column <= text.chars().count() + 1),
    }
    if let Ok((a, b)) = parse_term(&text) {
        assert_eq!(format!("t({a}/{b})").parse::<Formula>(), text.parse());
    }
});
