//! Turns the spellings of plain text, Unicode and LaTeX into a few tokens.
//!
//! Every token keeps the index of its first character, for error messages.

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::{ParseError, limits};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Number(RBig),
    Pi,
    Arctan,
    /// arccot x or t(x), both arctan(1/x).
    Arccot,
    /// LaTeX's `\frac`.
    Fraction,
    /// One of `+ - * / ^ _ = ( ) [ ] { }`.
    Symbol(char),
    End,
}

/// LaTeX commands that only change the look.
const LAYOUT: [&str; 12] = [
    "left",
    "right",
    "big",
    "bigl",
    "bigr",
    "bigg",
    "biggl",
    "biggr",
    "quad",
    "qquad",
    "displaystyle",
    "textstyle",
];

/// LaTeX commands that wrap a name in braces.
const FONTS: [&str; 3] = ["operatorname", "mathrm", "text"];

/// What turns `tan` and `cot` into their inverses.
const INVERSES: [&str; 4] = ["^-1", "^{-1}", "^(-1)", "⁻¹"];

pub(super) struct Lexer {
    chars: Vec<char>,
    index: usize,
}

impl Lexer {
    pub(super) fn new(text: &str) -> Self {
        Self {
            chars: text.chars().map(plain_form).collect(),
            index: 0,
        }
    }

    /// The next token and its index.
    pub(super) fn next(&mut self) -> Result<(usize, Token), ParseError> {
        loop {
            self.take_while(|c| c == ' ');
            let start = self.index;
            if let Some(token) = self.token()? {
                return Ok((start, token));
            }
        }
    }

    /// Takes the digit at `index` alone, as `\frac15` needs, and goes on after it.
    pub(super) fn single_digit(&mut self, index: usize) -> Option<u32> {
        let digit = self.chars.get(index)?.to_digit(10)?;
        self.index = index + 1;
        Some(digit)
    }

    /// Reads a token, or `None` after something that has no meaning.
    fn token(&mut self) -> Result<Option<Token>, ParseError> {
        let start = self.index;
        let Some(c) = self.peek(0) else {
            return Ok(Some(Token::End));
        };
        if c.is_ascii_digit() || c == '.' && self.digit_at(1) {
            return self.number().map(Some);
        }
        if c.is_ascii_alphabetic() {
            return self.word(start);
        }
        if subscript(c).is_some() {
            let digits = self.take_while(|c| subscript(c).is_some());
            let digits: String = digits.chars().filter_map(subscript).collect();
            return Ok(Some(Token::Number(integer(&digits, start)?)));
        }
        self.index += 1;
        Ok(match c {
            'π' => Some(Token::Pi),
            '=' => {
                self.eat("=");
                Some(Token::Symbol('='))
            }
            '*' if self.eat("*") => Some(Token::Symbol('^')),
            '+' | '-' | '*' | '/' | '^' | '_' | '(' | ')' | '[' | ']' | '{' | '}' => {
                Some(Token::Symbol(c))
            }
            '\\' if self.peek(0).is_some_and(|c| c.is_ascii_alphabetic()) => self.word(start)?,
            '\\' if self.peek(0).is_some_and(|c| " ,;:!\\()[]".contains(c)) => {
                self.index += 1;
                None
            }
            '$' | '&' => None,
            '.' | ',' | ';' if self.only_closing_remains() => None,
            _ => return Err(ParseError::at(start, format!("unexpected character {c:?}"))),
        })
    }

    /// Whether a sentence's punctuation may stand here.
    fn only_closing_remains(&self) -> bool {
        let after_dot = self.index >= 2 && self.chars[self.index - 2] == '.';
        !after_dot
            && self.chars[self.index..]
                .iter()
                .all(|c| " $\\])".contains(*c))
    }

    fn word(&mut self, start: usize) -> Result<Option<Token>, ParseError> {
        let mut word = self.take_while(|c| c.is_ascii_alphabetic());
        if FONTS.contains(&word.as_str()) && self.eat("{") {
            word = self.take_while(|c| c.is_ascii_alphabetic());
            if !self.eat("}") {
                return Err(ParseError::at(self.index, "expected '}'"));
            }
        }
        Ok(Some(match word.to_ascii_lowercase().as_str() {
            "pi" => Token::Pi,
            "arctan" | "atan" | "arctg" => Token::Arctan,
            "arccot" | "acot" | "arcctg" | "arccotg" | "t" => Token::Arccot,
            "tan" if self.eat_inverse() => Token::Arctan,
            "cot" if self.eat_inverse() => Token::Arccot,
            "frac" | "dfrac" | "tfrac" => Token::Fraction,
            "cdot" | "times" => Token::Symbol('*'),
            name if LAYOUT.contains(&name) => return Ok(None),
            _ => {
                word.truncate(40);
                let cause = format!("unknown name '{word}'; expected arctan, arccot, t or pi");
                return Err(ParseError::at(start, cause));
            }
        }))
    }

    /// Reads `239`, `12_943`, `0.2` or `2.5e12`, exactly.
    fn number(&mut self) -> Result<Token, ParseError> {
        let start = self.index;
        let mut digits = self.digits();
        let mut exponent = RBig::ZERO;
        if self.digit_at(1) && self.eat(".") {
            let decimals = self.digits();
            exponent -= RBig::from(decimals.len());
            digits += &decimals;
        }
        let signed = matches!(self.peek(1), Some('+' | '-'));
        if matches!(self.peek(0), Some('e' | 'E')) && self.digit_at(1 + usize::from(signed)) {
            let negative = self.peek(1) == Some('-');
            self.index += 1 + usize::from(signed);
            let size = integer(&self.digits(), start)?;
            exponent += if negative { -size } else { size };
        }
        let mut number = integer(&digits, start)?;
        if !exponent.is_zero() {
            number *= limits::power(&RBig::from(10u8), &exponent, start)?;
            limits::check_number(&number, start)?;
        }
        Ok(Token::Number(number))
    }

    fn digits(&mut self) -> String {
        let mut digits = self.take_while(|c| c.is_ascii_digit());
        while self.digit_at(1) && self.eat("_") {
            digits += &self.take_while(|c| c.is_ascii_digit());
        }
        digits
    }

    fn peek(&self, ahead: usize) -> Option<char> {
        self.chars.get(self.index + ahead).copied()
    }

    fn digit_at(&self, ahead: usize) -> bool {
        self.peek(ahead).is_some_and(|c| c.is_ascii_digit())
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = (0..)
            .zip(text.chars())
            .all(|(i, c)| self.peek(i) == Some(c));
        if found {
            self.index += text.chars().count();
        }
        found
    }

    fn eat_inverse(&mut self) -> bool {
        INVERSES.iter().any(|inverse| self.eat(inverse))
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let rest = self.chars[self.index..].iter().copied();
        let taken: String = rest.take_while(|&c| wanted(c)).collect();
        self.index += taken.chars().count();
        taken
    }
}

fn integer(digits: &str, index: usize) -> Result<RBig, ParseError> {
    (digits.len() <= limits::DIGITS)
        .then(|| digits.parse::<UBig>().ok())
        .flatten()
        .map(RBig::from)
        .ok_or_else(|| limits::too_many_digits(index))
}

/// The digit that a subscript such as `₅` shows.
fn subscript(c: char) -> Option<char> {
    char::from_digit((c as u32).checked_sub('₀' as u32)?, 10)
}

/// The keyboard character for a typographic one.
fn plain_form(c: char) -> char {
    match c {
        '−' | '–' | '—' | '‐' | '‑' => '-',
        '×' | '·' | '⋅' | '∗' => '*',
        '÷' | '⁄' | '∕' => '/',
        '𝜋' => 'π',
        // Full-width forms, from East Asian keyboards.
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        // A byte-order mark, a zero-width space, and MathML's invisible operators.
        '\u{feff}' | '\u{200b}' | '\u{2061}' | '\u{2062}' => ' ',
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}
