//! The spellings that only formulas have, and the words of the grammar that they stand for.
//!
//! They are written as the common [`Spellings`] are, and a backslash may come before any name. The
//! lexer itself acts on the meanings in capitals.

use stormer_integer::{Lazy, Spellings};

/// The signs that stand for themselves.
const SIGNS: &str = "+ - * / ^ _ = ( ) [ ] { } , . ; : °";

#[rustfmt::skip]
const OWN: &[(&str, &str)] = &[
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
    (r"x", "*"),
    (r"≈ ≃ ≅ approx simeq", "approx"),
    (r"lbrack simplify[ fullsimplify[", "["),
    (r"rbrack", "]"),
    (r"eq(", "equation ("),
    (r"assert␣( print␣( is( evalb( bool( simplify(", "("),
    // What only changes the type.
    (r"[math]:: (double) (float) (long␣double) :␣ℝ :␣ℚ ::␣real :␣f64 ↑", ""),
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

/// Every spelling that a formula may have.
pub(super) static SPELLINGS: Lazy<Spellings> = Lazy::new(|| {
    let signs = SIGNS.split(' ').map(|sign| (sign, sign));
    Spellings::with(signs.chain(OWN.iter().copied()))
});

/// The numerator and denominator of a character such as `½`.
pub(super) fn vulgar_fraction(c: char) -> Option<(u8, u8)> {
    let index = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅐⅛⅜⅝⅞⅑⅒".chars().position(|other| other == c)?;
    let numerators = [1, 1, 2, 1, 3, 1, 2, 3, 4, 1, 5, 1, 1, 3, 5, 7, 1, 1];
    let denominators = [2, 3, 3, 4, 4, 5, 5, 5, 5, 6, 6, 7, 8, 8, 8, 8, 9, 10];
    Some((numerators[index], denominators[index]))
}
