//! What pages and programs put in and around any mathematics, and what each piece stands for.
//!
//! Spellings are separated by spaces, and in one `␣` stands for any blanks or none, and `№` for a
//! number. The longest that fits wins, and case is ignored. A meaning in capitals is an action.

use std::collections::BTreeMap;

use super::scanner::Scanner;

/// Spellings, and their meaning.
type Table = &'static [(&'static str, &'static str)];

/// What ends a sentence or a statement, and so means nothing after the last value.
pub const CLOSING: [char; 4] = ['.', ',', ';', ':'];

#[rustfmt::skip]
const COMMON: Table = &[
    // Operators and brackets.
    (r"· cdot times ast &middot; &sdot; &times;", "*"),
    (r"div", "/"),
    (r"&minus;", "-"),
    (r"**", "^"),
    (r"<sup>", "^ {"),
    (r"<sub>", "_ {"),
    (r"</sup> </sub>", "}"),
    (r"== === := <-", "="),
    (r";;", ";"),
    (r"\{ lbrace lparen", "("),
    (r"\} rbrace rparen", ")"),
    // What only changes the look.
    (r"$ & ~ ` '' \( \) \[ \] \, \; \: \! \> &nbsp; &thinsp; &amp;", ""),
    (r"<math> </math> [math] [/math] <math␣display=block>", ""),
    (r#"<math␣display="block"> <math␣display="inline">"#, ""),
    (r"left right left. right. mleft mright middle big bigl bigr bigm bigg biggl biggr", ""),
    (r"quad qquad enspace thinspace space hfill allowbreak nonumber notag limits nolimits", ""),
    (r"displaystyle textstyle scriptstyle scriptscriptstyle ds small large strut mathstrut", ""),
    (r"\rm \it \bf \sf mathrm mathit mathbf mathsf mathtt boldsymbol bm mathop mathord", ""),
    (r"operatorname operatorname* text textrm textit textbf textnormal mbox hbox boxed fbox", ""),
    (r"mathopen mathclose mathbin mathrel eqalign displaylines \map \paren ensuremath", ""),
    (r"kern␣№pt kern␣№em hskip␣№pt hskip␣№em mkern␣№mu mskip␣№mu", ""),
    (r"tag tag* label hspace hspace* vspace phantom hphantom vphantom color textcolor", "DROP"),
    (r"\end", "DROP"),
    (r"\begin", "BEGIN"),
    (r"\\ \\[№pt] \\[№ex] \\[№em] \\[№mm] \\[№cm] \cr \newline", "ROW"),
    (r"\eqno \leqno :=␣by :=␣sorry ;␣// \qedhere", "REST"),
    (r"% ! # //", "COMMENT"),
    (r"(* /*", "ASIDE"),
    (r">>> julia> sage: gp␣> ? (%i№) (%o№) in[№]:= out[№]=", "PROMPT"),
];

/// The spellings that one reader knows, by their first character and longest first.
pub struct Spellings(BTreeMap<Option<char>, Vec<(&'static str, &'static str)>>);

impl Spellings {
    /// The common spellings, and a reader's `own`.
    pub fn with(own: impl Iterator<Item = (&'static str, &'static str)>) -> Self {
        let mut index = BTreeMap::<_, Vec<_>>::new();
        for (spellings, meaning) in own.chain(COMMON.iter().copied()) {
            for spelling in spellings.split(' ') {
                let entries = index.entry(spelling.chars().next()).or_default();
                entries.push((spelling, meaning));
                entries.sort_by_key(|entry| std::cmp::Reverse(entry.0.len()));
            }
        }
        Self(index)
    }

    /// The length and the meaning of the spelling that stands at the place of `text`.
    pub fn find(&self, text: &Scanner) -> Option<(usize, &'static str)> {
        let mut known = self.0.get(&Some(text.peek(0).to_ascii_lowercase()))?.iter();
        known.find_map(|(one, meaning)| Some((text.find(one)?, *meaning)))
    }
}

impl Scanner {
    /// If `meaning` is an action that only skips some text, does it, and says so.
    ///
    /// # Errors
    /// With the cause, if that text has no end.
    pub fn pass_over(&mut self, meaning: &str) -> Result<bool, &'static str> {
        let no_argument = "expected an argument in '{' and '}'";
        match meaning {
            "DROP" => drop(self.argument().ok_or(no_argument)?),
            "BEGIN" => {
                let name = self.argument().ok_or(no_argument)?;
                self.eat("[t] [b] [c]");
                // These are told their columns, as in `\begin{alignat}{2}`.
                let ends_in = |end| name.trim_end_matches('*').ends_with(end);
                if ends_in("at") || ends_in("array") || ends_in("tabular") {
                    self.argument().ok_or(no_argument)?;
                }
            }
            "ASIDE" => {
                let mut pairs = self.rest().windows(2);
                let length = pairs.position(|end| matches!(end, ['*', ')' | '/']));
                self.index += 2 + length.ok_or("this comment never ends")?;
            }
            "REST" => self.skip(|c| c != '\n'),
            _ => return Ok(false),
        }
        Ok(true)
    }
}
