//! Every spelling, and the words of the grammar that it stands for.
//!
//! Spellings are separated by spaces, and in one `␣` stands for any blanks or none, and `№` for a
//! number. The longest that fits wins. Case is ignored, and a backslash may come before any name.
//!
//! The lexer itself acts on the meanings in capitals.

use std::collections::BTreeMap;

use stormer_integer::Lazy;

/// The signs that stand for themselves.
const SIGNS: &str = "+ - * / ^ _ = ( ) [ ] { } , . ; : °";

#[rustfmt::skip]
const SPELLINGS: &[(&str, &str)] = &[
    // Constants.
    (r"π pi %pi pi␣(␣) \[pi] &pi; m_pi m_pil s.pi uppi acos(-1) acos(-1.) acos(-1.0)", "pi"),
    (r"m_pi_2 frac_pi_2", "( pi / 2 )"),
    (r"m_pi_4 frac_pi_4", "( pi / 4 )"),
    (r"τ tau", "( 2 pi )"),
    (r"º ˚ ∘ \circ deg degree degrees textdegree \[degree] &deg;", "°"),
    (r"s.one", "1"),
    (r"s.half", "( 1 / 2 )"),
    // Functions.
    (r"arctan atan arctg arctang arctangent atn invtan atanf atanl atanq datan", "arctan"),
    (r"t arccot acot arcctg arccotg arccotan arccotangent acotan actg invcot", "arccot"),
    (r"arc arc.", "arc"),
    (r"tan tg tg. tang tang. tangent", "tan"),
    (r"cot ctg ctg. cotg cotg. cotan cotangent", "cot"),
    (r"atan2␣( arctan2␣( atan2f␣( atan2l␣( datan2␣( atan2␣\left(", "atan2 ("),
    (r"atan2}␣( arctan2}␣( atan2}␣\left(", "atan2 } ("),
    (r".atan() .arctan()", ".arctan"),
    (r".recip()", "^ - 1"),
    // Fractions, and numbers in a type.
    (r"frac dfrac tfrac cfrac sfrac nicefrac", "frac"),
    (r"\over", "over"),
    (r"rational fraction mpq qq", "rational"),
    (r"s(", "sympify ("),
    (r"mpf( mpfr( integer( decimal( bigfloat( float( float64( double( real( dble( rr( zz(", "("),
    (r#"') ")"#, ")"),
    (r"(/", "( 1 /"),
    // Operators and brackets.
    (r"· cdot times ast x &middot; &sdot; &times;", "*"),
    (r"div", "/"),
    (r"&minus;", "-"),
    (r"**", "^"),
    (r"<sup>", "^ {"),
    (r"<sub>", "_ {"),
    (r"</sup> </sub>", "}"),
    (r"== === := <-", "="),
    (r";;", ";"),
    (r"≈ ≃ ≅ approx simeq", "approx"),
    (r"\{ lbrace lparen", "("),
    (r"\} rbrace rparen", ")"),
    (r"lbrack simplify[ fullsimplify[", "["),
    (r"rbrack", "]"),
    (r"eq(", "equation ("),
    (r"assert␣( print␣( is( evalb( bool( simplify(", "("),
    // What only changes the look, or the type.
    (r"$ & ~ ` \( \) \[ \] \, \; \: \! \> &nbsp; &thinsp; &amp;", ""),
    (r"<math> </math> [math] [/math] <math␣display=block>", ""),
    (r#"<math␣display="block"> <math␣display="inline">"#, ""),
    (r"left right left. right. mleft mright middle big bigl bigr bigm bigg biggl biggr", ""),
    (r"quad qquad enspace thinspace space hfill allowbreak nonumber notag limits nolimits", ""),
    (r"displaystyle textstyle scriptstyle scriptscriptstyle ds small large strut mathstrut", ""),
    (r"\rm \it \bf \sf mathrm mathit mathbf mathsf mathtt boldsymbol bm mathop mathord", ""),
    (r"operatorname operatorname* text textrm textit textbf textnormal mbox hbox boxed fbox", ""),
    (r"mathopen mathclose mathbin mathrel eqalign displaylines [math]::", ""),
    (r"kern␣№pt kern␣№em hskip␣№pt hskip␣№em mkern␣№mu mskip␣№mu", ""),
    (r"\map \paren ensuremath (double) (float) (long␣double) :␣ℝ :␣ℚ ::␣real :␣f64 ↑", ""),
    (r"tag tag* label hspace hspace* vspace phantom hphantom vphantom color textcolor", "DROP"),
    (r"\end", "DROP"),
    (r"\begin", "BEGIN"),
    (r"\\ \\[№pt] \\[№ex] \\[№em] \\[№mm] \\[№cm] \cr \newline", "ROW"),
    (r"\eqno \leqno :=␣by :=␣sorry ;␣// \qedhere", "REST"),
    (r"% ! # //", "COMMENT"),
    (r"(* /*", "ASIDE"),
    (r">>> julia> sage: gp␣> ? (%i№) (%o№) in[№]:= out[№]=", "PROMPT"),
    (r"theorem lemma example", "THEOREM"),
    (r"var let my const constexpr static final auto long double float real assert", "DECLARE"),
];

/// What turns `tan` and `cot` into their inverses.
pub(super) const INVERSES: &str =
    r"^␣-␣1 ^␣{␣-␣1␣} ^␣(␣-␣1␣) ^{\!-1} ^{\,-1} ^{-\!1} ⁻¹ **-1 <sup>-1</sup> <sup>&minus;1</sup>";

/// Two words that make one.
pub(super) const PAIRS: [(&str, &str, &str); 3] = [
    ("arc", "tan", "arctan"),
    ("arc", "cot", "arccot"),
    ("^", "°", "°"),
];

/// The spellings that start with `first`, longest first, each with its meaning.
pub(super) fn starting_with(first: char) -> &'static [(&'static str, &'static str)] {
    type Index = BTreeMap<Option<char>, Vec<(&'static str, &'static str)>>;
    static INDEX: Lazy<Index> = Lazy::new(|| {
        let signs = SIGNS.split(' ').map(|sign| (sign, sign));
        let mut index = Index::new();
        for (spellings, meaning) in signs.chain(SPELLINGS.iter().copied()) {
            for spelling in spellings.split(' ') {
                let entries = index.entry(spelling.chars().next()).or_default();
                entries.push((spelling, meaning));
                entries.sort_by_key(|entry| std::cmp::Reverse(entry.0.len()));
            }
        }
        index
    });
    let entries = INDEX.get(&Some(first.to_ascii_lowercase()));
    entries.map_or(&[], Vec::as_slice)
}

/// The one form of all spaces that are narrower than a word's.
pub(super) const THIN: char = '\u{2009}';

/// The keyboard character for a typographic one.
pub(super) fn plain_form(c: char) -> char {
    match c {
        ' '..='~' | '\t' | '\n' => c,
        '−' | '–' | '—' | '‐' | '‑' | '‒' | '﹣' => '-',
        '×' | '⋅' | '∗' | '∙' | '•' | '✕' | '⨯' => '*',
        '÷' | '⁄' | '∕' => '/',
        '𝜋' | '𝛑' | '𝝅' | '𝝿' | '𝞹' | 'ℼ' => 'π',
        '。' => '.',
        '’' => '\'',
        // Full-width forms, from East Asian keyboards.
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        // Bold and italic letters, in alphabets of 26.
        '𝐀'..='𝚣' => char::from(b'a' + ((c as u32 - '𝐀' as u32) % 26) as u8),
        '\u{2006}' | '\u{2008}'..='\u{200a}' | '\u{202f}' => THIN,
        // A byte-order mark, marks of no width, and MathML's invisible operators.
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2062}' => ' ',
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}

/// The numerator and denominator of a character such as `½`.
pub(super) fn vulgar_fraction(c: char) -> Option<(u8, u8)> {
    let index = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅐⅛⅜⅝⅞⅑⅒".chars().position(|other| other == c)?;
    let numerators = [1, 1, 2, 1, 3, 1, 2, 3, 4, 1, 5, 1, 1, 3, 5, 7, 1, 1];
    let denominators = [2, 3, 3, 4, 4, 5, 5, 5, 5, 6, 6, 7, 8, 8, 8, 8, 9, 10];
    Some((numerators[index], denominators[index]))
}
