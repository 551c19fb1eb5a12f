//! The lines of a source in UTF-8 or marked UTF-16, with any line ends, in bounded memory.

use std::collections::VecDeque;
use std::io::Read;

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use stormer_integer::Error;

/// The most that is read as one line.
const BYTE_LIMIT: u64 = 256 << 20;

/// The most that is kept of a line, or looked at ahead: room for the longest formula.
pub(super) const LINE_BYTES: usize = 256 << 10;

const CHUNK: u64 = 16 << 10;

/// How files start that are no text, once they are decoded.
const SIGNATURES: [(&str, &str); 4] = [
    ("PK\x03\x04", "a spreadsheet or a zip archive"),
    ("\u{fffd}\u{fffd}\x11", "an Office document"),
    ("\x1f\u{fffd}", "a gzip archive"),
    ("%PDF", "a PDF document"),
];

#[derive(Debug, Default)]
pub(super) struct Line {
    /// From 1.
    pub(super) number: usize,
    pub(super) text: String,
}

impl Line {
    /// Whether it is too long to be kept whole.
    pub(super) fn is_cut(&self) -> bool {
        self.text.len() > LINE_BYTES
    }
}

#[derive(Debug)]
pub(super) struct Lines<R> {
    /// Gives valid UTF-8.
    source: DecodeReaderBytes<R, Vec<u8>>,
    /// The start of a character that the last chunk cut.
    bytes: Vec<u8>,
    /// What is kept of the line that it cut, and that line's full length.
    open: Line,
    length: u64,
    is_done: bool,
    /// Whether it ended in `\r`, so that a `\n` may follow.
    after_return: bool,
    ahead: VecDeque<Line>,
}

impl<R: Read> Lines<R> {
    pub(super) fn new(source: R) -> Self {
        Self {
            source: DecodeReaderBytesBuilder::new()
                .encoding(Some(encoding_rs::UTF_8))
                .bom_override(true)
                .build(source),
            bytes: Vec::new(),
            open: Line::default(),
            length: 0,
            is_done: false,
            after_return: false,
            ahead: VecDeque::new(),
        }
    }

    /// The next `count` lines, or as many as [`LINE_BYTES`] hold.
    pub(super) fn ahead(&mut self, count: usize) -> Result<&[Line], Error> {
        let bytes = |lines: &VecDeque<Line>| lines.iter().map(|l| l.text.len()).sum::<usize>();
        while self.ahead.len() < count && !self.is_done && bytes(&self.ahead) <= LINE_BYTES {
            for part in self.decode_chunk()?.split_inclusive('\n') {
                self.push(part);
            }
            if self.length > BYTE_LIMIT {
                return Error::invalid("the list is past the limit of 256 MiB");
            } else if self.is_done && self.length > 0 {
                self.push("\n");
            }
        }
        let count = count.min(self.ahead.len());
        Ok(&self.ahead.make_contiguous()[..count])
    }

    /// Takes `count` lines that were seen ahead, as one.
    pub(super) fn take(&mut self, count: usize) -> Line {
        let joined = self.ahead.drain(..count).reduce(|mut first, next| {
            first.text.extend(["\n", &next.text]);
            first
        });
        joined.unwrap_or_default()
    }

    /// Adds to the open line, which a line end closes.
    fn push(&mut self, part: &str) {
        // A byte-order mark starts the file, and each part of files that were joined.
        let is_mark = |c| c == '\u{feff}' && self.open.text.is_empty();
        let text = part.trim_start_matches(is_mark).trim_end_matches('\n');
        if !self.open.is_cut() {
            self.open.text += text;
        }
        self.length += part.len() as u64;
        if part.ends_with('\n') {
            (self.open.number, self.length) = (self.open.number + 1, 0);
            let (number, text) = (self.open.number, std::mem::take(&mut self.open.text));
            self.ahead.push_back(Line { number, text });
        }
    }

    /// Decodes the next bytes. What is invalid becomes U+FFFD.
    fn decode_chunk(&mut self) -> Result<String, Error> {
        let (is_first, bytes) = (self.open.number == 0 && self.length == 0, &mut self.bytes);
        self.is_done = (self.source.by_ref().take(CHUNK).read_to_end(bytes)? as u64) < CHUNK;
        let text = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let named = SIGNATURES
            .iter()
            .find(|one| is_first && text.starts_with(one.0));
        let wide = "in UTF-32, in UTF-16 with no byte-order mark, or no text";
        if let Some(kind) = named
            .map(|one| one.1)
            .or(text.contains('\0').then_some(wide))
        {
            return Error::invalid(format!(
                "it is {kind}; save it as CSV or plain text, in UTF-8"
            ));
        }
        let start = usize::from(self.after_return && text.starts_with('\n'));
        self.after_return = text.ends_with('\r');
        let ends = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
        let lines = text[start..].replace("\r\n", "\n").replace(ends, "\n");
        bytes.drain(..text.len());
        Ok(lines)
    }
}
