//! Turns a formula into the few words of the grammar, and drops what has no meaning.
//!
//! What cannot be read becomes a token too, so that the parser reports the first fault of either
//! kind, and so that any text has an outline.

use dashu_ratio::RBig;
use stormer_integer::{Scanner, is_blank};

use super::number::{self, SUPERSCRIPTS};
use super::outline::Outline;
use super::spellings::{INVERSES, PAIRS, SPELLINGS};
use super::token::Token;
use super::{ParseError, frame, limits};

#[derive(Default)]
pub(super) struct Lexer {
    pub(super) text: Scanner,
    pub(super) tokens: Vec<Token>,
    /// Why the first `name` or `fault` could not be read.
    pub(super) fault: Option<ParseError>,
    /// Where the brackets that are open stand in `tokens`, and where the last closed one did.
    open: Vec<usize>,
    closed: usize,
    start: usize,
    /// Where the row starts in `tokens`, and whether it is still empty.
    row: usize,
    new_row: bool,
}

impl Outline {
    pub(crate) fn of(text: &str) -> Self {
        Self::of_tokens(&Lexer::read(text).tokens)
    }
}

impl Lexer {
    /// Reads all of `text` that a formula has room for.
    pub(super) fn read(text: &str) -> Self {
        let mut lexer = Self {
            text: Scanner::new(text.chars().take(limits::CHARACTERS)),
            tokens: Vec::with_capacity((2 * text.len()).min(limits::CHARACTERS + 8)),
            ..Self::default()
        };
        loop {
            lexer.text.skip(is_blank);
            lexer.start = lexer.text.index;
            if lexer.text.rest().is_empty() {
                lexer.end_row();
                return lexer;
            }
            // Spellings such as `τ` give several words, which must not multiply the memory.
            if lexer.tokens.len() >= limits::CHARACTERS {
                let cause = format!("past the limit of {} symbols", limits::CHARACTERS);
                lexer.fault = lexer.fault.or(Some(ParseError::at(lexer.start, cause)));
                lexer.push("fault");
                return lexer;
            }
            if let Err(fault) = lexer.step() {
                let is_name = lexer.text.at(lexer.start).is_alphabetic();
                lexer.text.index = lexer.text.index.max(lexer.start + 1);
                lexer.fault.get_or_insert(fault);
                lexer.push(if is_name { "name" } else { "fault" });
            }
        }
    }

    fn step(&mut self) -> Result<(), ParseError> {
        let (last, c) = (self.word_back(1), self.text.peek(0));
        if matches!(last, "tan" | "cot") && self.eat_inverse() {
            self.start = self.tokens.pop().map_or(0, |name| name.start);
            self.push(if last == "tan" { "arctan" } else { "arccot" });
        } else if let Some(digit) = c.to_digit(10)
            && (last == "frac" || self.after_numerator(self.tokens.len()))
        {
            // TeX gives `\frac15` one digit for each part.
            self.text.index += 1;
            self.push_number("whole", digit.into());
        } else if let Some((word, value)) = {
            let before = self.before_number();
            number::read(&mut self.text, before)?
        } {
            self.push_number(word, value);
        } else if c == '⁻' || SUPERSCRIPTS.contains(c) {
            let negative = self.text.eat("⁻");
            let size = number::script(&mut self.text, SUPERSCRIPTS, self.start)?;
            let size = size.ok_or_else(|| ParseError::at(self.start, "expected an exponent"))?;
            self.push("^");
            self.push_number("whole", if negative { -size } else { size });
        } else if c == '\n' {
            self.text.index += 1;
            self.end_row();
        } else {
            let meaning = self.spelling()?;
            self.act(meaning)?;
        }
        Ok(())
    }

    /// Drops the row's remark, and with it the fault that its words were.
    fn end_row(&mut self) {
        if let Some(start) = frame::remark(&self.tokens, &self.text, self.row) {
            self.fault.take_if(|f| f.column > self.tokens[start].start);
            self.tokens.truncate(start);
            self.open.retain(|&open| open < start);
        }
        (self.row, self.new_row) = (self.tokens.len(), true);
    }

    /// Moves past `^-1`, or the `-1` that is left of it in text copied from a page.
    fn eat_inverse(&mut self) -> bool {
        self.text.eat(INVERSES)
            || !matches!(self.text.peek(2), '0'..='9' | '.') && self.text.eat("-1")
    }

    /// Moves past the spelling that stands here, and past any module or backslash before it.
    fn spelling(&mut self) -> Result<&'static str, ParseError> {
        let (start, text) = (self.start, &mut self.text);
        loop {
            let found = SPELLINGS.find(text);
            let name = text.count(0, |c| c.is_ascii_alphanumeric() || c == '_');
            let dots = text.count(name, |c| c == '.' || c == ':');
            let is_module = text.peek(0).is_ascii_alphabetic()
                && (name > 1 || text.peek(0) == 'm')
                && dots == 1 + usize::from(text.peek(name) == ':')
                && text.peek(name + dots).is_alphabetic();
            text.index += match found {
                Some((length, meaning)) if !is_module || !matches!(meaning, "DECLARE" | "") => {
                    text.index += length;
                    return Ok(meaning);
                }
                _ if is_module => name + dots,
                _ if text.peek(0) != '\\' => break,
                _ if text.peek(1).is_ascii_alphabetic() => 1,
                _ if is_blank(text.peek(1)) || text.peek(1) == '\n' => {
                    text.index += 1;
                    return Ok("");
                }
                _ => break,
            };
        }
        let c = text.peek(0);
        text.skip(|c| c.is_ascii_alphabetic());
        Err(match c {
            'a'..='z' | 'A'..='Z' => self.unknown(start, self.text.index),
            _ => self.unexpected(self.text.index),
        })
    }

    /// Skips a comment, which must start with a word that is no formula's: `% pi` is a remainder.
    fn comment(&mut self) -> Result<(), ParseError> {
        self.text.skip(is_blank);
        let (c, index) = (self.text.peek(0), self.text.index);
        let is_comment = c == '\n' || c.is_alphabetic() && self.spelling().is_err();
        self.text.index = index;
        self.text.skip(|c| is_comment && c != '\n');
        (is_comment.then_some(())).ok_or_else(|| self.unexpected(self.start))
    }

    fn unexpected(&self, index: usize) -> ParseError {
        let character = self.text.at(index);
        ParseError::at(index, format!("unexpected character {character:?}"))
    }

    pub(super) fn unknown(&self, start: usize, end: usize) -> ParseError {
        let name = self.text.show(start, end);
        let name = name.trim_start_matches('\\');
        let cause = format!("unknown name '{name}'; expected arctan, arccot, t or pi");
        ParseError::at(start, cause)
    }

    fn act(&mut self, meaning: &'static str) -> Result<(), ParseError> {
        let (start, text) = (self.start, &mut self.text);
        let is_skipped = text.pass_over(meaning);
        match meaning {
            _ if is_skipped.map_err(|cause| ParseError::at(start, cause))? => {}
            "ROW" => self.end_row(),
            "COMMENT" => self.comment()?,
            "PROMPT" if !self.tokens.is_empty() => return Err(self.unexpected(start)),
            "THEOREM" | "DECLARE" if !self.tokens.is_empty() || !text.rest().contains(&'=') => {
                return Err(self.unknown(start, self.text.index));
            }
            "THEOREM" => text.skip(|c| !":=(".contains(c)),
            "DECLARE" | "PROMPT" => {}
            // OCaml's `*.` and `/.`.
            "+" | "-" | "*" | "/" if text.peek(0) == '.' && " (".contains(text.peek(1)) => {
                text.index += 1;
                self.push(meaning);
            }
            _ => {
                // A number in quotes, as in `mpf('0.2')`.
                text.index += usize::from(meaning.ends_with('(') && "'\"".contains(text.peek(0)));
                for word in meaning.split_terminator(' ') {
                    match word.parse::<u8>() {
                        Ok(number) => self.push_number("whole", number.into()),
                        Err(_) => self.push(word),
                    }
                }
            }
        }
        Ok(())
    }

    /// The word `back` places from the end, or nothing.
    fn word_back(&self, back: usize) -> &'static str {
        let index = self.tokens.len().wrapping_sub(back);
        self.tokens.get(index).map_or("", |token| token.word)
    }

    /// Whether the first `length` tokens end in `\frac` and its first part.
    fn after_numerator(&self, length: usize) -> bool {
        let start = match self.tokens[..length].last() {
            Some(last) if last.nesting() < 0 => self.closed,
            Some(last) if last.is_number() || last.word == "pi" => length - 1,
            _ => 0,
        };
        (self.tokens.get(start.wrapping_sub(1))).is_some_and(|token| token.word == "frac")
    }

    fn before_number(&self) -> &'static str {
        match self.word_back(1) {
            "over" => "denominator",
            "{" if self.after_numerator(self.tokens.len() - 1) => "denominator",
            "(" if self.tokens.len() > 1 => self.word_back(2),
            word => word,
        }
    }

    fn push_number(&mut self, word: &'static str, value: RBig) {
        self.tokens.push(Token {
            word,
            value,
            start: self.start,
            end: self.text.index,
            new_row: std::mem::take(&mut self.new_row),
        });
    }

    fn push(&mut self, word: &'static str) {
        let last = self.word_back(1);
        if let Some(pair) = PAIRS.iter().find(|pair| (pair.0, pair.1) == (last, word)) {
            self.start = self.tokens.pop().map_or(0, |first| first.start);
            return self.push(pair.2);
        }
        match word {
            "(" | "[" | "{" => self.open.push(self.tokens.len()),
            "}" if self.drop_braces() => return,
            ")" | "]" | "}" => self.closed = self.open.pop().unwrap_or(0),
            _ => {}
        }
        self.push_number(word, RBig::ZERO);
    }

    /// Drops the braces that close here if they hold no value, as in `{\rm arccot}` and `{}`.
    fn drop_braces(&mut self) -> bool {
        let Some(&open) = self.open.last() else {
            return false;
        };
        let inner = match &self.tokens[open..] {
            [brace] if brace.word == "{" && self.word_back(2) != "frac" => None,
            [brace, one] if brace.word == "{" && !one.is_number() && one.word != "pi" => Some(one),
            _ => return false,
        };
        let inner = inner.map(|token| (token.word, token.start));
        self.new_row |= self.tokens[open].new_row;
        self.open.pop();
        self.tokens.truncate(open);
        if let Some((word, start)) = inner {
            self.start = start;
            self.push(word);
        }
        true
    }
}
