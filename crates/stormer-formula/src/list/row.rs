//! A formula's text, with its label and its place in the file.

use std::sync::OnceLock;

use super::sketch::Sketch;
use crate::Sum;
use crate::formula::{Outline, ParseError, parse};

/// A formula of a file, or what should have been one.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub(super) first_line: usize,
    /// The first column that is not the formula.
    pub label: Option<String>,
    /// Its lines, with blanks for all that stands before the formula.
    pub(super) text: String,
    pub(super) fault: Option<ParseError>,
    /// How the text differs from what stands in the file.
    pub(super) is_joined: bool,
    pub(super) lost_dash: bool,
    /// `None` inside if the text is no formula.
    sketch: OnceLock<Option<Sketch>>,
}

impl Row {
    /// The row whose formula is `text`, after `before`, which starts the line `first_line`.
    pub(super) fn new(first_line: usize, label: Option<&str>, before: &str, text: &str) -> Self {
        let is_invalid = |c| c == char::REPLACEMENT_CHARACTER;
        let index = || before.chars().chain(text.chars()).position(is_invalid);
        let cause = "the text is not valid Unicode; save the file as UTF-8";
        let is_spoilt = text.contains(is_invalid) || label.is_some_and(|l| l.contains(is_invalid));
        Self {
            first_line,
            // A label is echoed as one column of one line.
            label: label.map(|label| label.replace(['\t', '\n'], " ")),
            text: before.replace(|c| c != '\n', " ") + text,
            fault: is_spoilt.then(|| ParseError::at(index().unwrap_or(0), cause)),
            ..Self::default()
        }
    }

    pub(super) fn with_text(&self, text: String) -> Self {
        let sketch = OnceLock::new();
        Self {
            text,
            sketch,
            ..self.clone()
        }
    }

    /// The row without a leading `- `, which may be a bullet.
    pub(super) fn without_bullet(&self) -> Option<Self> {
        let rest = self.text.trim_start().strip_prefix(['-', '–'])?;
        let mut bare = self.with_text(rest.strip_prefix(char::is_whitespace)?.to_owned());
        bare.lost_dash = true;
        Some(bare)
    }

    /// How the row was read otherwise than it stands, if it was: `lines 3-4 joined`.
    pub fn reading(&self) -> Option<String> {
        let (first, breaks) = (self.first_line, self.text.trim_end().matches('\n').count());
        let joined = (self.is_joined).then(|| format!("lines {first}-{} joined", first + breaks));
        let dash = (self.lost_dash).then(|| format!("the minus on line {first} dropped"));
        (dash.into_iter().chain(joined)).reduce(|one, other| one + ", " + &other)
    }

    pub(super) fn sketch(&self) -> Option<&Sketch> {
        let sketch = || self.parse().ok().map(|sides| Sketch::of(&sides));
        self.sketch.get_or_init(sketch).as_ref()
    }

    /// Whether it is a formula that floating point does not show to be false.
    pub fn may_be_true(&self) -> bool {
        self.sketch().is_some_and(|sketch| !sketch.is_false())
    }

    /// A row that cannot be read, for a cause at the character with this index.
    pub(super) fn fault(line: usize, index: usize, cause: impl Into<String>) -> Self {
        let mut row = Self::new(line, None, "", "");
        row.fault = Some(ParseError::at(index, cause));
        row
    }

    /// The number of its first line, or of the line of its fault, from 1.
    pub fn line(&self) -> usize {
        let fault = self.text.contains('\n').then(|| self.parse().err());
        self.first_line + fault.flatten().map_or(0, |f| self.breaks(&f).count())
    }

    /// Parses the formula. An error counts columns from the start of its line.
    pub fn sides(&self) -> Result<Vec<Sum>, ParseError> {
        self.parse().map_err(|mut error| {
            error.column -= self.breaks(&error).last().unwrap_or(0);
            error
        })
    }

    fn parse(&self) -> Result<Vec<Sum>, ParseError> {
        self.fault.clone().map_or(Ok(()), Err)?;
        parse(&self.text[self.indent()..]).map_err(|mut error| {
            error.column += self.indent();
            let outline = Outline::of(&self.text);
            if self.indent() == 0 && outline.first == "name" && !outline.has_term {
                error.cause += ", or '#' before a title or a note";
            }
            error
        })
    }

    /// The places of the line ends before an error, from 1.
    fn breaks(&self, error: &ParseError) -> impl Iterator<Item = usize> + use<'_> {
        let places = (1..error.column).zip(self.text.chars());
        places.filter_map(|(place, c)| (c == '\n').then_some(place))
    }

    pub(super) fn indent(&self) -> usize {
        self.text.len() - self.text.trim_start_matches(' ').len()
    }

    /// The size of its texts.
    pub fn bytes(&self) -> usize {
        self.text.len() + self.label.as_ref().map_or(0, String::len)
    }
}
