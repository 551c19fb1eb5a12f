//! The grammar of formulas, by recursive descent. Values are computed as they are read.
//!
//! ```text
//! formula  = sum {"=" sum}
//! sum      = product {["+" | "-"] product}     no "+" is needed in a t(b) c t(d) or [b][d]
//! product  = factor {["*" | "/"] factor}       no "*" is needed after a number
//! factor   = {"+" | "-"} power [".arctan"]
//! power    = atom ["^" {"+" | "-"} atom]
//! atom     = number | pi | "°" | group | frac atom atom | call
//! group    = "(" inner ")" | "{" inner "}" | "[" inner "]"     [x] is t(x) if x is a number
//! inner    = sum [over sum]
//! ```
//!
//! `call` is in its own module. All recursion passes through `atom`, which bounds the depth.

mod call;
mod errors;

use dashu_int::Sign;

use super::frame::{self, Dialect};
use super::lexer::Lexer;
use super::token::Token;
use super::value::{Shape, Value};
use super::{ParseError, Result, limits};
use crate::sum::Sum;

/// The sides of an equation or a chain, or the one side of a bare sum.
pub fn parse(text: &str) -> Result<Vec<Sum>> {
    if text.chars().nth(limits::CHARACTERS).is_some() {
        let cause = format!("past the limit of {} characters", limits::CHARACTERS);
        return Err(ParseError::at(limits::CHARACTERS, cause));
    }
    let (mut lexer, dialect) = (Lexer::read(text), Dialect::of(text));
    frame::strip(&mut lexer.tokens, &lexer.text, dialect)?;
    let mut parser = Parser::default();
    (parser.end.start, parser.end.end) = (lexer.text.index, lexer.text.index);
    (parser.lexer, parser.dialect) = (lexer, dialect);
    parser.formula()
}

#[derive(Default)]
struct Parser {
    lexer: Lexer,
    end: Token,
    dialect: Dialect,
    /// The place of the token in view, and the place after the last term `[x]`.
    place: usize,
    term_end: Option<usize>,
    depth: usize,
    terms: usize,
    argument_bits: usize,
}

impl Parser {
    fn formula(&mut self) -> Result<Vec<Sum>> {
        let (start, mut sides) = (self.index(), Vec::new());
        loop {
            let (place, index, mut side) = (self.place, self.index(), Sum::default());
            let value = self.sum()?;
            if !matches!(self.word(), "" | "=") {
                return Err(self.expected("'+', '-' or the end"));
            }
            value.add_to(&mut side, index)?;
            sides.push(side);
            if self.word().is_empty() {
                break;
            }
            // In `a = b \\ -c = d` the second row may be an equation of its own.
            let row = (self.lexer.tokens[place + 1..=self.place].iter()).rfind(|t| t.new_row);
            if let Some(row) = row.filter(|_| sides.len() > 1 && !self.token(0).new_row) {
                let (one, two) = ("one chain on one row", "each equation on its own");
                return Err(ParseError::ambiguous(row.start, one, two));
            }
            self.place += 1;
        }
        limits::check_denominator(&sides, start)?;
        Ok(sides)
    }

    fn sum(&mut self) -> Result<Value> {
        let start = self.index();
        let first = self.product()?;
        if first.angle.is_none() && !self.at_summand(&first) {
            return Ok(first);
        }
        let mut summands = vec![(start, first)];
        while self.at_summand(&summands[summands.len() - 1].1) {
            summands.push((self.index(), self.product()?));
        }
        // What cut the sum short is the cause, not the lone number that it may have left.
        let is_cut = !matches!(self.word(), "" | "=" | ")" | "]" | "}");
        Value::sum(summands).map_err(|error| match is_cut {
            true => self.expected("'+' or '-'"),
            false => error,
        })
    }

    fn at_summand(&self, last: &Value) -> bool {
        matches!(self.word(), "+" | "-")
            || self.word() == "[" && self.term_end == Some(self.place)
            || self.token(0).is_number() && self.token(-1).nesting() < 0 && last.angle.is_some()
    }

    fn product(&mut self) -> Result<Value> {
        let mut value = self.factor()?;
        let mut whole = (value.shape == Shape::Whole).then(|| value.factor.clone());
        loop {
            let (index, word) = (self.index(), self.word());
            let implied = value.angle.is_none()
                && (self.token(0).nesting() > 0
                    || matches!(word, "pi" | "°" | "arctan" | "arccot" | "atan2" | "frac"));
            if !(implied || self.eat("*") || self.eat("/")) {
                return Ok(value);
            }
            let factor = self.factor()?;
            if let (true, Some(whole), Shape::Proper) = (implied, &whole, factor.shape) {
                return Err(errors::mixed_number(index, whole, &factor.factor));
            }
            whole = (factor.shape == Shape::Whole).then(|| factor.factor.clone());
            value = match word {
                "/" => value.over(factor, index)?,
                _ => value.times(factor, index)?,
            };
        }
    }

    fn factor(&mut self) -> Result<Value> {
        let sign = self.signs();
        let start = self.index();
        let mut value = self.power()?;
        if self.eat(".arctan") {
            value = self.arctan(value.into_number(start)?, start)?;
        }
        value.factor = value.factor * sign;
        Ok(value)
    }

    fn power(&mut self) -> Result<Value> {
        let start = self.index();
        let base = self.atom()?;
        self.raise(base, start)
    }

    /// Applies the exponent in view, if there is one.
    fn raise(&mut self, base: Value, start: usize) -> Result<Value> {
        if !self.eat("^") {
            return Ok(base);
        }
        let (sign, index) = (self.signs(), self.index());
        let exponent = self.atom()?.into_number(index)? * sign;
        limits::power(&base.into_number(start)?, &exponent, start).map(Value::number)
    }

    fn signs(&mut self) -> Sign {
        let mut sign = Sign::Positive;
        while self.eat("+") || self.eat("-") {
            sign *= Sign::from(self.token(-1).word == "-");
        }
        sign
    }

    fn atom(&mut self) -> Result<Value> {
        let (start, word) = (self.index(), self.word());
        if self.depth > limits::DEPTH {
            let cause = format!("nested past the limit of {} levels", limits::DEPTH);
            return Err(ParseError::at(start, cause));
        }
        self.depth += 1;
        let number = |parser: &Self| Value::number(parser.token(-1).value.clone());
        let value = match word {
            "(" | "{" | "[" => self.group()?,
            "arctan" | "arccot" | "atan2" | "rational" | "sympify" => self.call()?,
            "frac" => {
                self.place += 1;
                self.atom()?.stacked_over(self.atom()?, start)?
            }
            _ if self.eat("pi") => Value::angle(Sum::pi()),
            _ if self.eat("°") => {
                Value::angle(Sum::pi()).over(Value::number(180.into()), start)?
            }
            _ if self.eat("whole") => number(self).shaped(Shape::Whole),
            _ if self.token(0).is_number() && self.eat(word) => number(self),
            _ => return Err(self.expected("a number, pi or an arctangent")),
        };
        self.depth -= 1;
        Ok(value)
    }

    fn group(&mut self) -> Result<Value> {
        let (start, open) = (self.index(), self.word());
        self.place += 1;
        let value = self.inner()?;
        self.close(open)?;
        match open {
            "[" if value.angle.is_none() => {
                self.term_end = Some(self.place);
                self.gregory(value.factor, start)
            }
            // TeX's braces are not seen on the page.
            "{" => Ok(value),
            _ => Ok(value.shaped(Shape::Other)),
        }
    }

    fn inner(&mut self) -> Result<Value> {
        let value = self.sum()?;
        let bar = self.index();
        if self.eat("over") {
            return value.stacked_over(self.sum()?, bar);
        }
        Ok(value)
    }

    fn close(&mut self, open: &str) -> Result<()> {
        let close = [")", "]", "}"]["([".find(open).unwrap_or(2)];
        (self.eat(close).then_some(())).ok_or_else(|| self.expected(&format!("'{close}'")))
    }

    /// The token `offset` places from the one in view.
    fn token(&self, offset: isize) -> &Token {
        let place = self.place.wrapping_add_signed(offset);
        self.lexer.tokens.get(place).unwrap_or(&self.end)
    }

    fn word(&self) -> &'static str {
        self.token(0).word
    }

    fn index(&self) -> usize {
        self.token(0).start
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = self.word() == word;
        self.place += usize::from(found);
        found
    }
}
