//! Takes off what surrounds a pasted polynomial: layout, punctuation, and the head of a definition.

use super::fault::{Fault, Result};
use super::layout::{CLOSING, Spellings};
use super::scanner::{Scanner, is_blank};
use crate::lazy::Lazy;

const OPENERS: [char; 3] = ['(', '{', '['];
const CLOSERS: [char; 3] = [')', '}', ']'];

static SPELLINGS: Lazy<Spellings> = Lazy::new(|| {
    let arrows = (r"-> |-> |--> => ↦ mapsto to rightarrow", "→");
    Spellings::with([arrows, ("frac dfrac tfrac", "/"), ("{{math|", "{ {")].into_iter())
});

/// The polynomial alone in keyboard characters, and its variable if a definition names it.
pub(super) fn strip(text: &str) -> Result<(String, Option<char>)> {
    let mut text = without_layout(text)?;
    let last = (text.trim_end_matches(|c: char| c.is_whitespace() || CLOSERS.contains(&c))).len();
    if text[..last].ends_with(CLOSING) {
        text.remove(last - 1);
    }
    let (mut text, mut letter) = (&text[..], None);
    for sign in ['=', ':', '→'] {
        let Some((mut head, mut body)) = text.split_once(sign) else {
            continue;
        };
        // Brackets around the whole.
        for _ in head.matches(CLOSERS).count()..head.matches(OPENERS).count() {
            head = head.trim().strip_prefix(OPENERS).unwrap_or(head);
            body = body.trim().strip_suffix(CLOSERS).ok_or(Fault::Incomplete)?;
        }
        let named = match sign {
            '→' => letter_in_head(&format!("f({})", head.replace(['(', ')'], "")))?,
            _ => letter_in_head(head)?,
        };
        (text, letter) = (body, named.or(letter));
    }
    refuse_numbering(text.trim()).map(|()| (text.to_owned(), letter))
}

fn without_layout(text: &str) -> Result<String> {
    let (mut text, mut plain) = (Scanner::new(text.chars()), String::new());
    while let [c, ..] = *text.rest() {
        let start = text.index;
        // A name needs its backslash here: without one, `bm` is a product.
        let bare = SPELLINGS.find(&text);
        let found = bare.filter(|found| !c.is_alphabetic() || found.1 == "PROMPT");
        let found = found.or_else(|| {
            text.index += usize::from(c == '\\');
            match text.peek(0) {
                _ if c != '\\' => None,
                next if is_blank(next) => Some((0, "")),
                next => SPELLINGS.find(&text).filter(|_| next.is_alphabetic()),
            }
        });
        let Some((length, meaning)) = found else {
            text.index = start + 1;
            plain.push(c);
            continue;
        };
        text.index += length;
        // A comment starts with a word: `% n` is a remainder.
        let is_word = || text.count(text.count(0, is_blank), char::is_alphabetic) > 1;
        let meaning = match meaning {
            "COMMENT" if is_word() => "REST",
            "PROMPT" if plain.trim_start().is_empty() => continue,
            "COMMENT" | "PROMPT" => return Err(Fault::Unexpected(c)),
            _ => meaning,
        };
        let is_skipped = text.pass_over(meaning).map_err(Fault::Other)?;
        plain += match meaning {
            // Of all layout, only TeX's thin space may group digits, as one blank does.
            "" if text.show(start, text.index) == r"\," => " ",
            _ if is_skipped || matches!(meaning, "" | "ROW") => "  ",
            _ => meaning,
        };
    }
    Ok(plain)
}

/// The variable that the head of a definition names: n in `f(n)` and `f[n_]`, and none in `y`.
fn letter_in_head(head: &str) -> Result<Option<char>> {
    let head = head.replace(|c: char| c.is_whitespace() || "{}".contains(c), "");
    let call = head.strip_suffix(CLOSERS);
    let (name, argument) = (call.and_then(|call| call.split_once(OPENERS))).unwrap_or((&head, "_"));
    let is_name = |name: &str| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    let mut variable = argument.chars().take_while(|&c| c != '_');
    match (variable.next(), variable.next()) {
        (letter, None) if is_name(name) && (argument == "_" || is_name(argument)) => Ok(letter),
        _ => Err(Fault::Other(
            "it is an equation; only a name such as f(n) may stand before '=', or a letter before '->'",
        )),
    }
}

/// Refuses `n^2+41 (2)` and `(2) n^2+41`, where 2 may be a factor or the equation's number.
fn refuse_numbering(text: &str) -> Result<()> {
    let is_number = |word: &str| {
        let inside = word.strip_prefix('(').and_then(|w| w.strip_suffix(')'));
        inside.is_some_and(|number| number.parse::<f64>().is_ok_and(|number| number > 0.0))
    };
    let is_value = |c: char| c.is_alphanumeric() || "(){}".contains(c);
    let words: Vec<_> = text.split_whitespace().collect();
    match words[..] {
        [first, next, ..] if is_number(first) && next.starts_with(is_value) => {}
        [.., before, last] if is_number(last) && before.ends_with(is_value) => {}
        _ => return Ok(()),
    }
    Err(Fault::Other(
        "ambiguous: the number in brackets may be a factor or the equation's; write * or drop it",
    ))
}
