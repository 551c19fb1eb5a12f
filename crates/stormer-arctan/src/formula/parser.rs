//! The grammar of formulas, by recursive descent. Values are computed as they are read.
//!
//! ```text
//! formula  = sum ["=" sum]
//! sum      = product {["+" | "-"] product}     no sign is needed between a[b] and c[d]
//! product  = factor {["*" | "/"] factor}       no "*" is needed after a number
//! factor   = {"+" | "-"} atom ["^" {"+" | "-"} atom]
//! atom     = number | pi | "(" sum ")" | "{" sum "}" | "[" sum "]"
//!          | \frac part part | function argument
//! argument = ["_"] atom | number "/" number
//! ```
//!
//! All recursion passes through `atom`, which bounds the depth.

use dashu_ratio::RBig;

use super::lexer::{Lexer, Token};
use super::value::Value;
use super::{Formula, ParseError, limits};
use crate::sum::Sum;

type Result<T> = std::result::Result<T, ParseError>;

pub(super) fn parse(text: &str) -> Result<Formula> {
    if text.chars().nth(limits::CHARACTERS).is_some() {
        let cause = format!("past the limit of {} characters", limits::CHARACTERS);
        return Err(ParseError::at(limits::CHARACTERS, cause));
    }
    let mut lexer = Lexer::new(text);
    let (index, token) = lexer.next()?;
    let mut parser = Parser {
        lexer,
        token,
        index,
        after_bracket: false,
        depth: 0,
        terms: 0,
        argument_bits: 0,
    };
    let left = parser.side()?;
    let right = parser.eat('=')?.then(|| parser.side()).transpose()?;
    match parser.token {
        Token::End => limits::check_denominator([&left].into_iter().chain(&right), index)?,
        Token::Symbol('=') => return Err(parser.error("a formula has at most one '='")),
        _ => return Err(parser.expected("'+', '-' or the end")),
    }
    Ok(Formula { left, right })
}

struct Parser {
    lexer: Lexer,
    /// The token in view, and its index.
    token: Token,
    index: usize,
    /// Whether the token before it was `]`.
    after_bracket: bool,
    depth: usize,
    terms: usize,
    argument_bits: usize,
}

impl Parser {
    fn side(&mut self) -> Result<Sum> {
        let (index, mut side) = (self.index, Sum::default());
        self.sum()?.add_to(&mut side, index)?;
        Ok(side)
    }

    fn sum(&mut self) -> Result<Value> {
        let start = self.index;
        let first = self.product()?;
        if first.angle.is_none() && !self.at_summand() {
            return Ok(first);
        }
        let mut summands = vec![(start, first)];
        while self.at_summand() {
            summands.push((self.index, self.product()?));
        }
        if summands.iter().any(|(_, value)| value.angle.is_some()) {
            let mut total = Sum::default();
            for (index, value) in summands {
                value.add_to(&mut total, index)?;
            }
            return Ok(Value::angle(total));
        }
        let mut total = RBig::ZERO;
        for (index, value) in summands {
            total += value.factor;
            limits::check_number(&total, index)?;
        }
        Ok(Value::number(total))
    }

    fn at_summand(&self) -> bool {
        match self.token {
            Token::Symbol('+' | '-') => true,
            Token::Number(_) | Token::Symbol('[') => self.after_bracket,
            _ => false,
        }
    }

    fn product(&mut self) -> Result<Value> {
        let mut value = self.factor()?;
        loop {
            let index = self.index;
            let implied = matches!(
                self.token,
                Token::Pi
                    | Token::Arctan
                    | Token::Arccot
                    | Token::Fraction
                    | Token::Symbol('(' | '[' | '{')
            );
            value = if implied && value.angle.is_none() || self.eat('*')? {
                value.times(self.factor()?, index)?
            } else if self.eat('/')? {
                value.over(self.factor()?, index)?
            } else {
                return Ok(value);
            };
        }
    }

    fn factor(&mut self) -> Result<Value> {
        let sign = self.signs()?;
        let start = self.index;
        let mut value = self.atom()?;
        if self.eat('^')? {
            let exponent = self.signs()? * self.numeric_atom()?;
            value = Value::number(limits::power(&value.into_number(start)?, &exponent, start)?);
        }
        value.factor *= sign;
        Ok(value)
    }

    fn signs(&mut self) -> Result<RBig> {
        let mut sign = RBig::ONE;
        loop {
            if self.eat('-')? {
                sign = -sign;
            } else if !self.eat('+')? {
                return Ok(sign);
            }
        }
    }

    fn atom(&mut self) -> Result<Value> {
        if self.depth > limits::DEPTH {
            return Err(self.error(format!("nested past the limit of {} levels", limits::DEPTH)));
        }
        self.depth += 1;
        let (start, token) = (self.index, self.token.clone());
        let value = match token {
            Token::Number(number) => self.advance().map(|()| Value::number(number))?,
            Token::Pi => self.advance().map(|()| Value::angle(Sum::pi()))?,
            Token::Symbol('(') => self.group(')')?,
            Token::Symbol('{') => self.group('}')?,
            Token::Symbol('[') => {
                let x = self.group(']')?.into_number(start)?;
                self.gregory(x, start)?
            }
            Token::Fraction => {
                self.advance()?;
                self.fraction_part()?.over(self.fraction_part()?, start)?
            }
            Token::Arctan | Token::Arccot => {
                self.advance()?;
                match self.argument()? {
                    x if token == Token::Arccot => self.gregory(x, start)?,
                    y if y.is_zero() => Value::angle(Sum::default()),
                    y => self.gregory(RBig::ONE / y, start)?,
                }
            }
            _ => return Err(self.expected("a number, pi or an arctangent")),
        };
        self.depth -= 1;
        Ok(value)
    }

    fn numeric_atom(&mut self) -> Result<RBig> {
        let start = self.index;
        self.atom()?.into_number(start)
    }

    /// Reads from the opening bracket in view to `close`.
    fn group(&mut self, close: char) -> Result<Value> {
        self.advance()?;
        let value = self.sum()?;
        if !self.eat(close)? {
            return Err(self.expected(&format!("'{close}'")));
        }
        Ok(value)
    }

    fn fraction_part(&mut self) -> Result<Value> {
        match self.lexer.single_digit(self.index) {
            Some(digit) => self.advance().map(|()| Value::number(digit.into())),
            None => self.atom(),
        }
    }

    fn argument(&mut self) -> Result<RBig> {
        let subscript = self.eat('_')?;
        let start = self.index;
        if self.token == Token::Symbol('[') {
            return self.group_argument();
        }
        let bare = matches!(self.token, Token::Number(_));
        let x = self.numeric_atom()?;
        if !bare || self.token != Token::Symbol('/') {
            return Ok(x);
        }
        if subscript {
            return Err(self.error("ambiguous: write t_{a/b} or t_{a}/b"));
        }
        self.advance()?;
        Value::number(x)
            .over(self.atom()?, start)?
            .into_number(start)
    }

    /// Mathematica's `ArcTan[1/5]`, where the brackets do not mean t.
    fn group_argument(&mut self) -> Result<RBig> {
        let start = self.index;
        let x = self.group(']')?.into_number(start)?;
        self.after_bracket = false;
        Ok(x)
    }

    /// The term t(x).
    fn gregory(&mut self, x: RBig, index: usize) -> Result<Value> {
        self.terms += 1;
        self.argument_bits += limits::bits(&x);
        let cause = if x.is_zero() {
            "division by zero: t(0) would be arctan(1/0)".to_owned()
        } else if self.terms > limits::TERMS {
            format!("past the limit of {} terms", limits::TERMS)
        } else if self.argument_bits > limits::ARGUMENT_BITS {
            format!("past the limit of {} digits in all", limits::CHARACTERS)
        } else {
            return Ok(Value::angle(Sum::gregory(x)));
        };
        Err(ParseError::at(index, cause))
    }

    fn advance(&mut self) -> Result<()> {
        self.after_bracket = self.token == Token::Symbol(']');
        (self.index, self.token) = self.lexer.next()?;
        Ok(())
    }

    fn eat(&mut self, symbol: char) -> Result<bool> {
        let found = self.token == Token::Symbol(symbol);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn error(&self, cause: impl Into<String>) -> ParseError {
        ParseError::at(self.index, cause)
    }

    fn expected(&self, what: &str) -> ParseError {
        match self.token {
            Token::End => self.error(format!("expected {what}, but the formula ends")),
            Token::Symbol(c) => self.error(format!("expected {what}, not '{c}'")),
            _ => self.error(format!("expected {what}")),
        }
    }
}
