//! Files of formulas, one to a line, as editors and spreadsheets save them.
//!
//! A line that cannot be read spoils no other line, and its error counts columns from the start
//! of the line.

use std::io::Read;

use super::{Formula, ParseError};
use crate::Error;

const BYTE_LIMIT: u64 = 256 << 20;

/// A list of formulas, one to a line.
///
/// Blank lines are skipped, and `#` starts a comment. A label and a tab may come before a formula.
/// The text is UTF-8, UTF-16 or UTF-32, with any line ends.
///
/// ```
/// let list = stormer_arctan::FormulaList::read(&b"# 1706\nMachin\t16[5] -4[239]\n"[..])?;
/// let entry = list.entries().next().unwrap();
/// assert_eq!((entry.line, entry.label), (2, Some("Machin")));
/// assert!(entry.formula()?.check().is_true());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FormulaList {
    text: String,
}

impl FormulaList {
    /// Reads to the end of `source`, which may hold at most 256 MiB.
    pub fn read(source: impl Read) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        if source.take(BYTE_LIMIT + 1).read_to_end(&mut bytes)? as u64 > BYTE_LIMIT {
            return Err(Error::ListTooLong);
        }
        let text = decode(&bytes).replace("\r\n", "\n").replace('\r', "\n");
        Ok(Self { text })
    }

    /// The lines that are neither blank nor comments, in order.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let lines = (1..).zip(self.text.lines());
        lines.filter_map(|(number, line)| Entry::new(number, line))
    }
}

/// A line of a [`FormulaList`].
#[derive(Clone, Debug)]
pub struct Entry<'a> {
    /// The line's number, from 1.
    pub line: usize,
    /// The text before the tab, if any.
    pub label: Option<&'a str>,
    before: &'a str,
    text: &'a str,
}

impl<'a> Entry<'a> {
    fn new(number: usize, line: &'a str) -> Option<Self> {
        // A byte-order mark starts the file, and each part of files that were joined.
        let line = line.trim_start_matches('\u{feff}');
        if is_blank(line) {
            return None;
        }
        let body = line.trim_start();
        let (label, rest) = match body.split_once('\t') {
            Some((label, rest)) if !is_blank(rest) => (Some(unquote(label)), rest),
            _ => (None, body),
        };
        let text = unquote(rest.split_once('#').map_or(rest, |(text, _)| text));
        let offset = text.as_ptr().addr() - line.as_ptr().addr();
        Some(Self {
            line: number,
            label,
            before: &line[..offset],
            text,
        })
    }

    /// Parses the line's formula.
    pub fn formula(&self) -> Result<Formula, ParseError> {
        let mut chars = self.before.chars().chain(self.text.chars());
        if let Some(index) = chars.position(|c| c == char::REPLACEMENT_CHARACTER) {
            let cause = "the text is not valid Unicode; save the file as UTF-8";
            return Err(ParseError::at(index, cause));
        }
        self.text.parse().map_err(|mut error: ParseError| {
            error.column += self.before.chars().count();
            error
        })
    }
}

/// Whether the text holds nothing before a comment, not counting a spreadsheet's quotes.
fn is_blank(text: &str) -> bool {
    let mut chars = text.chars().filter(|&c| !c.is_whitespace() && c != '"');
    matches!(chars.next(), None | Some('#'))
}

fn unquote(field: &str) -> &str {
    let field = field.trim();
    let inner = field.strip_prefix('"').and_then(|f| f.strip_suffix('"'));
    inner.unwrap_or(field)
}

/// Decodes by the byte-order mark, or else by the zero bytes of the first characters. What
/// is invalid becomes U+FFFD.
fn decode(bytes: &[u8]) -> String {
    let (width, big_endian) = match bytes {
        [_, _, 0, 0, ..] => (4, false),
        [0, 0, _, _, ..] => (4, true),
        [0xff, 0xfe, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, ..] | [_, _, 0, ..] => (2, true),
        [_, 0, ..] | [_, _, _, 0, ..] => (2, false),
        _ => return String::from_utf8_lossy(bytes).into_owned(),
    };
    let push = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let units = bytes.chunks(width).map(|unit| match big_endian {
        _ if unit.len() < width => char::REPLACEMENT_CHARACTER.into(),
        true => unit.iter().fold(0, push),
        false => unit.iter().rev().fold(0, push),
    });
    if width == 2 {
        return String::from_utf16_lossy(&units.map(|unit| unit as u16).collect::<Vec<_>>());
    }
    units
        .map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}
