//! What a text holds, whether or not it is a formula. Files are laid out by this.

use super::token::Token;

/// The outline of a cell or a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    /// Its first and last words, which are empty if it holds nothing but layout.
    pub(crate) first: &'static str,
    pub(crate) last: &'static str,
    /// How many more brackets it opens than it closes.
    pub(crate) depth: isize,
    pub(crate) has_term: bool,
    pub(crate) has_pi: bool,
    pub(crate) has_number: bool,
    /// Whether it holds a name that no formula has.
    pub(crate) has_name: bool,
    /// Whether `=`, or else a sign, comes after its first word.
    pub(crate) is_equation: bool,
    pub(crate) is_sum: bool,
    /// Whether it is one word, or a number with a sign.
    pub(crate) is_slight: bool,
}

impl Outline {
    pub(super) fn of_tokens(tokens: &[Token]) -> Self {
        let holds =
            |skip, words: &[&str]| tokens.iter().skip(skip).any(|t| words.contains(&t.word));
        let is_closed = holds(0, &["]"]);
        let starts_term = |pair: &[Token]| {
            let starts_value = pair[1].is_number() || matches!(pair[1].word, "frac" | "(" | "{");
            match pair[0].word {
                "arctan" | "arccot" | "atan2" => starts_value || "[_-".contains(pair[1].word),
                "[" => (starts_value || pair[1].word == "-") && is_closed,
                _ => pair[1].word == ".arctan",
            }
        };
        Self {
            first: tokens.first().map_or("", |token| token.word),
            last: tokens.last().map_or("", |token| token.word),
            depth: tokens.iter().map(Token::nesting).sum(),
            has_term: tokens.windows(2).any(starts_term),
            has_pi: holds(0, &["pi"]),
            has_number: tokens.iter().any(Token::is_number),
            has_name: holds(0, &["name"]),
            is_equation: holds(1, &["="]),
            is_sum: holds(1, &["+", "-"]),
            is_slight: match tokens {
                [sign, number] => matches!(sign.word, "+" | "-") && number.is_number(),
                tokens => tokens.len() < 2,
            },
        }
    }

    /// The outline of both texts, as far as it tells what may follow them.
    pub(crate) fn then(mut self, next: Self) -> Self {
        if !next.last.is_empty() {
            self.last = next.last;
        }
        self.is_equation |= next.has_equals();
        self.depth += next.depth;
        self
    }

    /// Whether `next` is only layout, or starts with a sign and is no second equation.
    pub(crate) fn may_take(&self, next: &Self) -> bool {
        next.first.is_empty() || next.starts_with_sign() && !(self.has_equals() && next.is_equation)
    }

    pub(crate) fn has_equals(&self) -> bool {
        self.is_equation || self.first == "="
    }

    pub(crate) fn starts_with_sign(&self) -> bool {
        matches!(self.first, "+" | "-")
    }

    /// Whether it makes sense only after more of a formula.
    pub(crate) fn needs_before(&self) -> bool {
        matches!(self.first, "=" | "*" | "/" | "^" | ")" | "]" | "}" | "over")
    }

    /// Whether it is unfinished, or `next` starts with an `=` that is no spreadsheet's.
    pub(crate) fn wants(&self, next: &Self) -> bool {
        self.depth > 0 || self.needs_after() || next.first == "=" && self.first != "="
    }

    /// Whether its last word needs another after it.
    pub(crate) fn needs_after(&self) -> bool {
        let is_operator = matches!(self.last, "=" | "+" | "-" | "*" | "/" | "^" | "over");
        is_operator || matches!(self.last, "arctan" | "arccot" | "frac" | "approx")
    }
}
