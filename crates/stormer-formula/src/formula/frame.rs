//! Takes off what a page or a program puts around a formula: brackets, punctuation, a remark.

use stormer_integer::{CLOSING, Scanner};

use super::ParseError;
use super::outline::Outline;
use super::token::Token;

/// The programs that read common spellings in their own way, known by their marks.
#[derive(Clone, Copy, Default)]
pub(super) struct Dialect {
    /// A function binds tighter than `/`, and `⁻¹` tighter than a function.
    pub(super) lean: bool,
    /// `ATAN2` takes x first.
    pub(super) spreadsheet: bool,
}

impl Dialect {
    pub(super) fn of(text: &str) -> Self {
        let is_cell = text.trim_start().starts_with('=')
            && ["ATAN", "ACOT"].iter().any(|name| text.contains(name));
        Self {
            lean: text.contains("Real.") || text.contains('ℝ'),
            spreadsheet: is_cell || text.contains("PI()"),
        }
    }
}

pub(super) fn strip(
    tokens: &mut Vec<Token>,
    text: &Scanner,
    dialect: Dialect,
) -> Result<(), ParseError> {
    // A wiki's indent, a bullet, and the start of a spreadsheet's cell.
    let marks = if dialect.spreadsheet { ":*=" } else { ":*" };
    let is_lead = |t: &&Token| marks.contains(t.word) && marks.contains(text.at(t.start));
    tokens.drain(..tokens.iter().take_while(is_lead).count());
    if let Some(last) = tokens.iter().rposition(|token| token.nesting() >= 0)
        && tokens[last].word.ends_with(CLOSING)
    {
        tokens.remove(last);
    }
    unwrap_equation(tokens);
    refuse_numbering(tokens, text)
}

/// Where the remark starts in the tokens from `row` on. It is set apart from a finished value, and
/// holds words or an equation's number, and nothing that a formula could need.
pub(super) fn remark(tokens: &[Token], text: &Scanner, row: usize) -> Option<usize> {
    let is = |token: &Token, words: &str| words.split(' ').any(|word| word == token.word);
    let name = (row..tokens.len()).find(|&i| tokens[i].word == "name");
    let list = (row..tokens.len()).rfind(|&i| !is(&tokens[i], "whole decimal , ) }"));
    let inside = name.or(list.filter(|&i| is(&tokens[i], "( {")).map(|i| i + 1))?;
    let start = tokens[..inside].iter().rposition(|t| t.nesting() <= 0)? + 1;
    let (last, remark) = (&tokens[start - 1], &tokens[start..]);
    let gap = text.show(last.end.min(remark[0].start), remark[0].start);
    let is_wide = "  |quad|hfill|&&".split('|').any(|g| gap.contains(g));
    let is_bracketed = start < inside && !gap.is_empty();
    let is_apart = is(last, ". , ; :") || remark[0].new_row || is_bracketed;
    let is_word = |t: &Token| t.word == "name" && text.at(t.start + 1).is_alphabetic();
    let has_word = (remark.iter()).any(|t| is_word(t) && text.at(t.start) != '\\');
    // A misspelt function is no word.
    let is_call = |p: &[Token]| p[0].word == "name" && p[1].nesting() > 0 && p[0].end == p[1].start;
    let is_remark = (is_wide && name.is_none() || has_word && (is_wide || is_apart))
        && (last.is_number() || is(last, ". , ; : ) ] } pi ° .arctan"))
        && (tokens[..start].iter().rev().take(100)).any(|t| is(t, "= [ arctan arccot atan2"))
        && !remark.iter().any(|t| is(t, "= + / frac pi approx"))
        && !remark.windows(2).any(is_call);
    let outline = is_remark.then(|| Outline::of_tokens(remark))?;
    (outline.depth == 0 && !outline.has_term).then_some(start)
}

/// Reads `{a = b}`, `(a == b)` and SymPy's `Eq(a, b)` as `a = b`.
fn unwrap_equation(tokens: &mut Vec<Token>) {
    let is_call = tokens.first().is_some_and(|first| first.word == "equation");
    let mut depth = 0;
    let Some(middle) = tokens.iter().position(|token| {
        depth += token.nesting();
        token.word == "=" || is_call && depth == 1 && token.word == ","
    }) else {
        return;
    };
    let (first, depth) = (usize::from(is_call), depth.max(0) as usize);
    let pairs = tokens[first..].iter().zip(tokens.iter().rev());
    let pairs =
        pairs.take_while(|(a, b)| matches!((a.word, b.word), ("{", "}") | ("(", ")") | ("[", "]")));
    if pairs.count() >= depth {
        tokens[middle].word = "=";
        tokens.truncate(tokens.len() - depth);
        tokens.drain(..first + depth);
    }
}

/// Refuses `2. pi/4 = …` and `(2) pi/4 = …`, where 2 may be a factor or the formula's number.
fn refuse_numbering(tokens: &[Token], text: &Scanner) -> Result<(), ParseError> {
    let (number, last, next) = match tokens {
        [number, next, ..] if text.at(number.end - 1) == '.' => (number, number, next),
        [open, number, close, next, ..]
            if (open.word, close.word) == ("(", ")")
                && close.start == number.end
                && (matches!(next.word, "pi" | "frac") || next.start > close.end + 1) =>
        {
            (number, close, next)
        }
        _ => return Ok(()),
    };
    let is_factor = next.nesting() > 0 || matches!(next.word, "pi" | "frac" | "arctan" | "arccot");
    if number.is_number() && is_factor && next.start > last.end {
        let product = format!("{} * … for a factor", number.value);
        let other = "nothing for the formula's number";
        return Err(ParseError::ambiguous(number.start, product, other));
    }
    Ok(())
}
