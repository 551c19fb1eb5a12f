//! Gathers the lines of each row: one as a rule, and more for a quoted cell, a `.pi` file or a TeX
//! display. A title and a header are skipped.

use std::io::Read;

use stormer_integer::Error;

use super::cells::{Cell, before_comment, is_blank, is_dashes};
use super::choice;
use super::header::{Header, Top};
use super::lines::{LINE_BYTES, Line, Lines};
use super::row::Row;
use crate::formula::{Outline, parse};

/// The most lines that are searched for a header or the end of a quoted cell, and in a `.pi` file.
const SEARCHED_LINES: usize = 100;
const PI_LINES: usize = 1000;

const SEPARATORS: [char; 4] = ['\t', ',', ';', '|'];

/// The rows of a list, a table, a `.pi` file or a TeX source, read in a few megabytes.
#[derive(Debug)]
pub struct Rows<R> {
    lines: Lines<R>,
    /// The column that was asked for, by its name or its number from 1.
    pub column: Option<String>,
    /// Whether the terms make one formula even with no header.
    pub is_pi_file: bool,
    /// The line that was skipped as a header although it names no column of formulas.
    pub guessed_header: Option<usize>,
    header: Option<Header>,
    is_started: bool,
    open: [bool; 2],
}

impl<R: Read> Rows<R> {
    /// The rows of `source`.
    pub fn new(source: R) -> Self {
        Self {
            lines: Lines::new(source),
            column: None,
            is_pi_file: false,
            guessed_header: None,
            header: None,
            is_started: false,
            open: [false; 2],
        }
    }

    /// The next row, if there is one.
    pub fn read(&mut self) -> Result<Option<Row>, Error> {
        while let [line] = self.lines.ahead(1)? {
            let is_header = self.header.as_ref().is_some_and(|h| h.text == line.text);
            if is_header || is_blank(&line.text) {
                self.lines.take(1);
            } else if !std::mem::replace(&mut self.is_started, true) {
                self.skip_top()?;
            } else if let Some(row) = self.pi_formula()? {
                return Ok(Some(row));
            } else if let Some(line) = self.display()? {
                return self.row(line).map(Some);
            }
        }
        Ok(None)
    }

    /// The column that was asked for by its number, from 0.
    fn numbered_column(&self) -> Option<usize> {
        self.column.as_ref()?.parse::<usize>().ok()?.checked_sub(1)
    }

    /// Skips a header and the titles above it. With no header, titles stay to be reported.
    fn skip_top(&mut self) -> Result<(), Error> {
        let name = (self.column.clone()).filter(|_| self.numbered_column().is_none());
        let (mut best, mut is_clear) = (None::<(usize, usize, Header)>, true);
        let lines = self.lines.ahead(PI_LINES)?;
        for (index, line) in lines.iter().enumerate().take(SEARCHED_LINES) {
            if is_clear && name.is_none() && pi_header(&lines[index..]).is_some() {
                self.is_pi_file = true;
                self.lines.take(index);
                return Ok(());
            }
            match Top::of(line, name.as_deref()) {
                Top::Header(header) => {
                    // A title with a comma looks like a header too, but is seldom as wide.
                    let is_named = header.column.is_some();
                    let is_wider = best.as_ref().is_none_or(|best| best.2.width < header.width);
                    if is_named || is_wider && is_clear && name.is_none() {
                        best = Some((index, line.number, header));
                    }
                }
                Top::Title => {}
                Top::Unclear => is_clear = false,
                Top::Formula => break,
            }
        }
        let Some((index, number, header)) = best else {
            let remedy = "give its name, or its number from 1";
            let refuse =
                |name| Error::invalid(format!("no header names a column {name:?}; {remedy}"));
            return name.map_or(Ok(()), refuse);
        };
        self.guessed_header = header.column.is_none().then_some(number);
        self.header = Some(header);
        self.lines.take(index + 1);
        Ok(())
    }

    /// Reads the header and the terms of a `.pi` file, if that is what comes next.
    fn pi_formula(&mut self) -> Result<Option<Row>, Error> {
        let count = if self.is_pi_file { PI_LINES } else { 1 };
        let lines = self.lines.ahead(count)?;
        let (start, name) = pi_header(lines).unwrap_or_default();
        self.is_pi_file &= start > 0 || lines.iter().take_while(|l| !is_dashes(l)).all(is_term);
        if !self.is_pi_file || start == 0 && is_dashes(&lines[0]) {
            return Ok(None);
        }
        let (number, mut text, mut wrong) = (lines[0].number + start, String::new(), None);
        self.lines.take(start);
        while self.lines.ahead(1)?.first().is_some_and(|l| !is_dashes(l)) {
            let line = self.lines.take(1);
            wrong = wrong.or((!is_term(&line)).then_some(line.number));
            // A longer text is refused by the parser.
            if text.len() <= LINE_BYTES {
                text.extend([&term(&line), "\n"]);
            }
        }
        let number = number - usize::from(text.pop().is_none());
        let fault = wrong.map(|line| Row::fault(line, 0, "a .pi file has one term to a line"));
        Ok(fault.or(Some(Row::new(number, name.as_deref(), "", &text))))
    }

    /// The next line, with those of a TeX display that go on with it, unless it is only layout.
    fn display(&mut self) -> Result<Option<Line>, Error> {
        let mut line = self.lines.take(1);
        if !self.open.contains(&true) && !line.text.contains(['\\', '$', '<']) {
            return Ok(Some(line));
        }
        self.open = open_after(self.open, &line.text);
        let mut outline = Outline::of(before_comment(&line.text).trim_start_matches(':'));
        while self.open.contains(&true)
            && !outline.first.is_empty()
            && !line.is_cut()
            && let [Line { text, .. }] = self.lines.ahead(1)?
            && let next = Outline::of(before_comment(text))
            && !(next.first == "name" && text.trim().contains('\t'))
            && (outline.wants(&next) || next.needs_before() || outline.may_take(&next))
        {
            (self.open, outline) = (open_after(self.open, text), outline.then(next));
            line.text.truncate(before_comment(&line.text).len());
            line.text.extend(["\n", &self.lines.take(1).text]);
        }
        Ok((!outline.first.is_empty() || line.is_cut()).then_some(line))
    }

    /// The row that starts with `line`, and goes on while a quoted cell does.
    fn row(&mut self, mut line: Line) -> Result<Row, Error> {
        while !line.is_cut() {
            let splits = choice::splits(line.number, &line.text, self.header.as_ref());
            let open = splits.iter().flat_map(|s| &s.cells).find(|c| c.is_open);
            let lines = self.lines.ahead(open.map_or(0, |_| SEARCHED_LINES))?;
            let Some(more) = open.and_then(|cell| quoted_lines(&line, cell, lines)) else {
                let named = self.header.as_ref().and_then(|header| header.column);
                let column = self.numbered_column().or(self.column.as_ref().and(named));
                return Ok(choice::row(&splits, self.header.as_ref(), column));
            };
            line.text.extend(["\n", &self.lines.take(more).text]);
        }
        let cause = format!("the row is past the limit of {} KiB", LINE_BYTES >> 10);
        Ok(Row::fault(line.number, 0, cause))
    }
}

/// How many lines an open quote runs on for, if one closes it properly. Two stray quotes must not
/// hide the formulas between them.
fn quoted_lines(row: &Line, open: &Cell, lines: &[Line]) -> Option<usize> {
    let has_formula = |line: &Line| matches!(Top::of(line, None), Top::Formula);
    let open = Outline::of(open.text);
    let is_whole = has_formula(row) && !open.has_term && !open.has_equals();
    let is_row = |l: &Line| is_formula(l) || l.text.contains(SEPARATORS) && has_formula(l);
    let lines = lines.iter().take_while(|line| !(is_whole && is_row(line)));
    let mut texts = (1..).zip(lines.map(|line| line.text.replace("\"\"", "")));
    let (count, text) = texts.find(|(_, text)| text.contains('"'))?;
    let rest = text.split_once('"')?.1.trim_start_matches(' ');
    (before_comment(rest).is_empty() || rest.starts_with(SEPARATORS)).then_some(count)
}

/// Whether an environment, and a pair of dollars, are open after the line, given those before it.
fn open_after([environment, dollars]: [bool; 2], line: &str) -> [bool; 2] {
    let line = before_comment(line).replace(r"\\", "").replace("$$", "$");
    let last = |marks: &str| marks.split(' ').filter_map(|mark| line.rfind(mark)).max();
    let [opens, closes] = [r"\begin{ \[ <math", r"\end{ \] </math \[Pi] \begin{doc"].map(last);
    // Maxima ends a line with `$`.
    let turns = line.matches('$').count() % 2 == 1 && (dollars || line.trim().starts_with('$'));
    let stays = environment && closes.is_none();
    [opens > closes || stays, dollars != turns]
}

/// The length of the `.pi` header that starts these lines, and the name in it.
fn pi_header(lines: &[Line]) -> Option<(usize, Option<String>)> {
    let (_, lines) = lines.split_first().filter(|(first, _)| is_dashes(first))?;
    // Dashes may also just part a list's formulas.
    let is_row = |l: &Line| !l.text.starts_with(' ') && !l.text.starts_with("- ") && is_formula(l);
    let length = lines.iter().take_while(|l| !is_row(l)).position(is_dashes);
    let header = &lines[..length?];
    let name = header.iter().find_map(|l| l.text.strip_prefix("name:"));
    let name = name.map(|name| name.trim().trim_matches('"').to_owned());
    Some((header.len() + 2, name))
}

/// A line of a `.pi` file, without what a spreadsheet adds.
fn term(line: &Line) -> String {
    let text = before_comment(&line.text).trim_end_matches([',', ';', '\u{1a}']);
    text.replace('"', " ")
}

fn is_term(line: &Line) -> bool {
    let outline = Outline::of(&term(line));
    !(outline.is_sum || outline.has_equals() || term(line).trim().contains('\t') || line.is_cut())
}

fn is_formula(line: &Line) -> bool {
    let last_cell = before_comment(&line.text).trim().rsplit('\t').next();
    last_cell.is_some_and(|text| parse(text).is_ok())
}
