//! Functions and their arguments.
//!
//! ```text
//! call = name ["_"] ("(" inner ["," inner] ")" | "[" inner ["," inner] "]" | bare)
//! bare = {"+" | "-"} (power ["/" power] | atom)     the first if it starts with a number
//! ```

use dashu_ratio::RBig;
use stormer_integer::is_blank;

use super::{Parser, Result};
use crate::formula::value::Value;
use crate::formula::{ParseError, limits};
use crate::sum::Sum;

impl Parser {
    pub(super) fn call(&mut self) -> Result<Value> {
        let (start, name) = (self.index(), self.word());
        let typed = self.lexer.text.show(start, self.token(0).end);
        self.place += 1;
        let subscript = self.eat("_");
        let open = self.word();
        let (x, second) = match open {
            "(" | "[" => self.bracketed(name != "arctan" && name != "arccot" || open == "[")?,
            _ if name == "rational" => return Err(self.expected("'('")),
            _ => (self.bare(subscript)?, None),
        };
        let ambiguous = |one, other| Err(ParseError::ambiguous(start, one, other));
        match (name, second) {
            ("arctan", None) => self.arctan(x, start),
            ("arccot", None) => self.gregory(x, start),
            ("rational", Some(b)) => Value::number(x).over(Value::number(b), start),
            ("sympify", None) if x > RBig::ONE && x.numerator() % 4 == 1 && x.is_int() => {
                ambiguous("n for SymPy's S(n)", "the root of -1 that S(p) stands for")
            }
            ("rational" | "sympify", None) => Ok(Value::number(x)),
            ("atan2", None) => Err(ParseError::at(start, "atan2 takes two arguments, y and x")),
            ("arctan", Some(y)) if open == "[" && typed == "ArcTan" => self.atan2(y, x, start),
            ("atan2" | "arctan", Some(second)) => {
                let y_first = "atan arctan ATAN".split(' ').any(|n| typed.ends_with(n));
                if self.dialect.spreadsheet || name == "arctan" && !(y_first && open == "(") {
                    return ambiguous("atan2(y, x) for y first", "ArcTan[x, y] for x first");
                }
                self.atan2(x, second, start)
            }
            _ => Err(ParseError::at(start, "this function takes one argument")),
        }
    }

    /// One or two numbers in brackets. Unless `tight`, the comma in `1,5` does not part them.
    fn bracketed(&mut self, tight: bool) -> Result<(RBig, Option<RBig>)> {
        let (start, open) = (self.index(), self.word());
        self.place += 1;
        let first = self.inner()?.into_number(start)?;
        let in_number = self.token(-1).word == "whole"
            && self.token(1).word == "whole"
            && !is_blank(self.lexer.text.at(self.index() + 1));
        let mut second = None;
        if (tight || !in_number) && self.eat(",") {
            second = Some(self.inner()?.into_number(start)?);
        }
        self.close(open)?;
        if self.word() != "^" || second.is_some() {
            return Ok((first, second));
        }
        if self.dialect.lean {
            return Ok((self.raise(Value::number(first), start)?.factor, None));
        }
        let cause = "ambiguous: this is a power of the angle, which cannot be checked, or of the \
                     argument, which goes inside the brackets";
        Err(ParseError::at(self.index(), cause))
    }

    fn bare(&mut self, subscript: bool) -> Result<RBig> {
        let sign = self.signs();
        let (start, place, kind) = (self.index(), self.place, self.word());
        let is_number = self.token(0).is_number();
        let lowered = subscript || kind == "subscript";
        let x = match is_number && !lowered {
            true => self.power()?,
            false => self.atom()?,
        };
        let x = Value::number(x.into_number(start)? * sign);
        if !is_number || self.word() != "/" {
            return Ok(x.factor);
        }
        if lowered && (subscript || self.token(1).word != "subscript") {
            return Err(ParseError::ambiguous(self.index(), "t_{a/b}", "t_{a}/b"));
        }
        let is_fraction = kind == "ratio" || self.place > place + 1 && !x.factor.is_int();
        if is_fraction || self.dialect.lean {
            let (inside, outside) = ("arctan(a/b)", "arctan(a)/b");
            return Err(ParseError::ambiguous(self.index(), inside, outside));
        }
        self.place += 1;
        let sign = self.signs();
        Ok(x.over(self.power()?, start)?.factor * sign)
    }

    /// The angle of the point (x, y), in (−π, π].
    fn atan2(&mut self, y: RBig, x: RBig, index: usize) -> Result<Value> {
        let half_turn = if y < RBig::ZERO { -1 } else { 1 };
        let turns = |factor: RBig| Value::number(factor).times(Value::angle(Sum::pi()), index);
        if x.is_zero() {
            return match y.is_zero() {
                true => Err(ParseError::at(index, "the point (0, 0) has no angle")),
                false => turns(RBig::from_parts(half_turn.into(), 2u8.into())),
            };
        }
        let behind = turns(if x < RBig::ZERO { half_turn } else { 0 }.into())?;
        let slope = Value::number(y).over(Value::number(x), index)?.factor;
        Value::sum(vec![(index, self.arctan(slope, index)?), (index, behind)])
    }

    pub(super) fn arctan(&mut self, y: RBig, index: usize) -> Result<Value> {
        if y.is_zero() {
            return Ok(Value::angle(Sum::default()));
        }
        self.gregory(RBig::ONE / y, index)
    }

    /// The term t(x).
    pub(super) fn gregory(&mut self, x: RBig, index: usize) -> Result<Value> {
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
}
