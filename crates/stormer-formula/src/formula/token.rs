//! What the lexer gives.

use dashu_ratio::RBig;

/// A word of the grammar, with the characters that it came from.
#[derive(Clone, Debug, Default)]
pub(super) struct Token {
    /// A meaning of a spelling, a kind of number, `name` or `fault` for what is not known, or
    /// nothing at the end.
    pub(super) word: &'static str,
    pub(super) value: RBig,
    pub(super) start: usize,
    pub(super) end: usize,
    /// Whether a line break comes before it.
    pub(super) new_row: bool,
}

impl Token {
    pub(super) fn is_number(&self) -> bool {
        matches!(self.word, "whole" | "decimal" | "ratio" | "subscript")
    }

    /// 1 for an opening bracket, −1 for a closing one.
    pub(super) fn nesting(&self) -> isize {
        match self.word {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}
