//! Formulas as pages, programs and proof libraries write them.

use stormer_arctan::{Formula, parse_term};

use crate::{formula, miss, pi, value};

/// Each line of `texts` must read as `plain` does.
#[track_caller]
fn same(plain: &str, texts: &str) {
    for text in texts.trim().lines() {
        assert_eq!(formula(text), formula(plain), "{text}");
    }
}

#[test]
fn tex_as_pages_have_it() {
    same(
        "pi/4 = 4[5] - [239]",
        r"
        {\pi\over4} = 4\arctan{1\over5} - \arctan\left(1 \over 239\right)
        {\textstyle{1\over 4}}\pi = 4\tan^{-1}({\textstyle{1\over 5}})-\tan ^{ -1 }{1\over 239}.
        {\displaystyle {\frac {\pi }{4}}=4\arctan {\frac {1}{5}}-\arctan {\frac {1}{239}}.}
        :<math>\frac{\pi}{4} = 4 \, \mathop{\rm arccot}\nolimits 5 {}- {\cot}^{-1} 239\!</math>
        $\ds \dfrac \pi 4 = 4 \map \arctan {\dfrac 1 5} - \arctan \paren {\dfrac 1 {239} }$
        \begin{alignat*}{2} \pi/4 &= 4~{\rm arccot}\,5 \\[2pt] &\quad - t_{239} \end{alignat*}
        \begin{array}{rcl} \pi/4 &=& 4\mbox{ arccot }5 - [239], \label{eq:2} \tag{3} \end{array}
        \boxed{\tfrac14\pi = \left[4\operatorname{arc\,ctg}5 - \text{arccot}(239)\right]} \nonumber
        \pi/4 = 4\left\{\left[5\right] - \frac14\bigl[239\bigr]\right\}, \qquad (2)
        $$\color{red}\pi/4 = 4\arctan 5^{-1} - \phantom{4}\arctan 239^{-1} \eqno(1)$$
        \frac{\pi}{4} = 4 \operatorname{atan}{\left(\frac{1}{5} \right)} - \mathrm{tan}^{-1}\frac1{239}
        45^\circ = 4\arctan\nicefrac{1}{5} \right. \\ \left. {-} \arctan\cfrac{1}{239}
        1/4pi=4cot^(-1)5-cot^(-1)239
        &pi;/4 = 4 tan<sup>-1</sup>(1/5) &minus; t<sub>239</sub>",
    );
}

#[test]
fn programs_and_algebra_systems() {
    same(
        "pi/4 = 4[5] - [239]",
        r#"
        math.pi/4 == 4*np.arctan(1./5.) - numpy.arctan2(1, 239)
        M_PI_4 == 4.0*std::atan(1.0L/5) - atanf(1.f/239.f);
        assert(Math.PI / 4 === 4 * Math.atan(1d/5) - Math::atan((double)1/239));
        PI/4.D0 = 4.0_dp*DATAN(1.0_8/5.0_8) - ATAN2(1.0D0,239.0D0)
        std::f64::consts::FRAC_PI_4 == 4. * 0.2f64.atan() - 239_f64.recip().atan()
        Float.pi /. 4. = 4. *. atan (1. /. 5.) -. atan (1. /. 239.);;
        %pi/4 = 4*atan(1/5) - acot(239)$
        Pi/4 = 4*arctan(1, 5) - arctan(1/239):
        \[Pi]/4 == 4 ArcTan[5, 1] - ArcTan[Rational[1,239]]
        Eq(sympy.pi/4, 4*atan(S(1)/5) - atan(Rational(1,239)))
        mp.pi/4 == 4*mp.atan(mpf('0.2')) - atan(Fraction("1/239"))
        π/4 == 4atan(1//5) - atan(1//239)
        theorem machin_1706 : Real.pi / 4 = 4 * Real.arctan 5⁻¹ - arctan (239 : ℝ)⁻¹ := by simp
        Lemma Machin : PI/4 = 4 * atan (/5) - atan(/239).
        =PI()/4=4*ATAN(1/5)-ACOT(239)"#,
    );
    same(
        "pi = 16[5] - 4[239]",
        "const double pi = 4*(4*atan(.2) - atan(1/239.)); // Machin
        In[1]:= Simplify[Pi == 16 ArcCot[5] - 4 ArcCot[239]]
        pi = 16*atan(0.2_rk) - 4*atan(1/239.0_r8) ! Machin
        Pi := 16*ArcTan(1/5) - 4*ArcTan(1/239);",
    );
}

#[test]
fn plain_text() {
    same(
        "pi/4 = 4[5] - [239]",
        "¼π = 4 arctan ⅕ − arctan ¹⁄₂₃₉
        45° = 4 arc tg 5⁻¹ + arc tan -1/239
        45 degrees = 4 x tan−1(1/5) − tg⁻¹(⅟₂₃₉)
        𝜋/4 = 4 𝑎𝑟𝑐𝑡𝑎𝑛 (1/5) + Arc cotg −239
        τ/8 = 2² arctan 25/5³ − t₂₃₉
        pi/4 = 4[4.arccot(5) - arccot(239)]/4",
    );
    same(
        "[5/2]",
        "[2½]\n[2 ¹⁄₂]\n[2 + \\frac12]\n[5\\cdot\\frac12]\n[5(\\frac12)]",
    );
    same(
        "[110443]",
        "[110 443]\n[110\u{2009}443]\n[110\\,443]\n[110 \\, 443]\n[110'443]
        \\arctan\\frac{1}{110{,}443}\narctan 1/110 443",
    );
    same("[2513489/2]", "[2,513,489/2]\n[2 513 489/2]");
    same("[0.123_4]", "[0.1234]");
}

#[test]
fn a_sum_needs_no_plus_before_a_coefficient() {
    same(
        "12[18] + 8[57] - 5[239]",
        r"
        12atan(1/18) 8atan(1/57) -5atan(1/239)
        12*acot(18) 8*acot(57) -5*acot(239)
        12\arctan\frac{1}{18} 8 t_{57} -5 t_{239}",
    );
}

#[test]
fn a_remark_is_set_aside() {
    let remarks = r". [Machin, 1706]| (* note *)| /* pi = 3 */| \\ a note| && \text{(Euler)}| (Størmer's, 1896)|, due to Machin|   Machin-like| \quad\text{by Machin}| \qquad (2.1)";
    for remark in remarks.split('|') {
        for text in ["pi/4 = 4[5] - [239]", "pi/4 = 4 arctan 1/5 - arctan 1/239"] {
            assert_eq!(formula(&format!("{text}{remark}")), formula(text));
        }
    }
    same(
        "[2] + [3]",
        r"(* a *) [2] (* b *) + [3]
        [2] && \text{(one)} \\ + [3] && \text{(two)}",
    );
}

#[test]
fn atan2_knows_its_quadrant() {
    let signs = [
        (0, 1),
        (1, 1),
        (1, 0),
        (1, -1),
        (0, -1),
        (-1, -1),
        (-1, 0),
        (-1, 1),
    ];
    let angles = "0 pi/4 pi/2 3*pi/4 pi -3*pi/4 -pi/2 -pi/4";
    for ((y, x), angle) in signs.into_iter().zip(angles.split(' ')) {
        assert_eq!(value(&format!("atan2({y}, {x})")), angle);
        assert_eq!(value(&format!("ArcTan[{x}, {y}]")), angle);
    }
    assert!("atan2(0, 0)".parse::<Formula>().is_err());
    assert_eq!(value("atan2 + arctan3"), "3*pi/4");
}

#[test]
fn two_readings_are_refused_and_both_named() {
    for (text, one, other) in [
        (r"[2\frac12] = [1]", "(2 + 1/2)", "2 * 1/2"),
        (r"-2\,{\textstyle{1\over2}}\pi", "(2 + 1/2)", "2 * 1/2"),
        (r"\arctan 2\tfrac{1}{2}", "mixed number", "product"),
        ("[1] + 2 1/2 [3]", "(2 + 1/2)", "2 * 1/2"),
        ("[2 100/239]", "2100", "(2 + 100/"),
        ("arctan 1 239", "1239", "1/239"),
        ("1 176[57]", "1176", "176, without"),
        ("arctan(1/12,943)", "12943", "12.943"),
        ("atan(1,5)", "1.5", "atan2"),
        ("0,25 pi", "0.25", "pair"),
        ("arctan(0·2)", "decimal", "0 * n"),
        ("atan(1_8/5_8)", "1 or", "18"),
        ("atan(79//3)", "79/3", "whole part"),
        ("atan(S(29)/278)", "SymPy", "root of -1"),
        ("ArcTan(1, 2)", "y first", "x first"),
        ("=ATAN2(1,2)", "y first", "x first"),
        ("t₅/2", "t_{a/b}", "t_{a}/b"),
        ("arctan 5⁻¹/2", "arctan(a/b)", "arctan(a)/b"),
        ("Real.arctan 1 / 2", "arctan(a/b)", "arctan(a)/b"),
        ("arctan(5)^-1", "the angle", "the argument"),
        (r"\left[\frac12\right]\pi", "the term", "a factor"),
        ("2. pi/4 = [1]", "factor", "number"),
        ("(2) pi/4 = [1]", "factor", "number"),
        (
            r"[1] = [2] + [3] \\ -[1] = -[1]",
            "one chain",
            "each equation",
        ),
    ] {
        let cause = text.parse::<Formula>().expect_err(text).cause;
        let named = ["ambiguous", one, other].iter().all(|w| cause.contains(w));
        assert!(named, "{text}: {cause}");
    }
}

#[test]
fn nothing_that_has_a_meaning_is_dropped() {
    let texts = r"pi/4 ≈ [1]
        pi/4 != [1]
        pi/4 = [1] (2)
        \pi \left(2\right)
        \pi\over4 = [1]
        2n*pi
        atan(1) % math.pi
        [2] ? [3]
        2d pi
        a.atan(1)
        arctan 45°
        degrees(atan(1))
        double arctan(1)
        \tag{1 pi
        4[1]..
        {pi = 4[1]} + [2]
        = [2] + [3]
        |[1]|
        [0x10]
        [2] (* never ends + [3]
        [2]  arccto(3)
        [2] \\ plus [3]
        [2] (mod pi)
        [2] (x)
        ([2], some more words) { \\ }
        [2] plus more
        \arctan 1 \quad \sqrt 3
        [(2) 3]
        x arctan(1)";
    for text in texts.lines() {
        assert!(text.parse::<Formula>().is_err(), "{text}");
    }
}

#[test]
fn a_chain_is_true_when_every_link_is() {
    let chain = r"\arctan 1 &= \pi/4 \\ &= [2] \\ &+ [3] \\ &= 45°";
    assert_eq!(value(chain), "pi/4");
    assert_eq!(pi(5, &formula(chain)).unwrap(), "3.14159");
    let measure = formula("[2] + [3]").lehmer_measure();
    assert_eq!(formula(chain).lehmer_measure(), measure);
    assert_eq!(miss("[1] = [2] = [1]"), "link 1: left - right = 3.218e-1");
    assert_eq!(miss("pi/4 = [1] = [2]"), "link 2: left - right = 3.218e-1");
}

#[test]
fn a_term_gives_its_fraction() {
    for text in ["t(36/10)", "t_{18/5}", "[3.6]", "arctan(5/18)"] {
        assert_eq!(parse_term(text), Ok((18, 5)), "{text}");
    }
    for text in "t(-5) 2t(5) t(5)+pi t(5)=t(5) 0 t(2^128) t(12.943)".split(' ') {
        assert!(parse_term(text).is_err(), "{text}");
    }
}

/// One of the `|`-separated forms, with `A` and `B` filled in.
fn form(rng: &mut fastrand::Rng, forms: &str, a: &str, b: &str) -> String {
    let forms: Vec<_> = forms.split('|').collect();
    let form = forms[rng.usize(..forms.len())];
    form.replace('A', "\0").replace('B', b).replace('\0', a)
}

fn spell_number(rng: &mut fastrand::Rng, n: u64) -> String {
    let mut grouped = n.to_string();
    let mark = form(rng, "_|\\,|\u{202f}|'", "", "");
    for at in (1..grouped.len()).rev().skip(2).step_by(3) {
        grouped.insert_str(at, &mark);
    }
    let forms = "A|A|B|A.|A.0|A.0d0|A0e-1|A.0_dp|mpf(A)|{A}";
    form(rng, forms, &n.to_string(), &grouped)
}

fn spell_term(rng: &mut fastrand::Rng) -> (String, String) {
    let numbers = [(); 4].map(|()| rng.u64(1..) >> rng.u32(..64) | 1);
    let [c, d, a, b] = numbers.map(|n| spell_number(rng, n));
    let fractions = r"A/B|\frac{A}{B}|{A \over B}|Rational(A, B)|A*B⁻¹|A \cdot B^{-1}|A÷B";
    let arctans = r"atan|np.arctan|\arctan|arc tg|\tan ^{-1}|{\rm arctan}|tan⁻¹|Math::atan";
    let arccots = r"t|acot|\operatorname{arccot}|cot^(-1)|\mbox{arc cot}|sympy.acot";
    let calls = r"A(B)|A\left(B\right)|A[B]|A{B}|A~\bigl[ B \bigr]";
    let angle = match rng.u8(..5) {
        0 => form(rng, "atan2(B, A)|math.atan2( B , A )", &a, &b),
        1 => format!("[{}]", form(rng, fractions, &a, &b)),
        choice => {
            let (names, a, b) = if choice == 2 {
                (arccots, a, b)
            } else {
                (arctans, b, a)
            };
            let (name, x) = (form(rng, names, "", ""), form(rng, fractions, &a, &b));
            form(rng, calls, &name, &x)
        }
    };
    let coefficient = form(rng, fractions, &c, &d);
    let products = r"A*B|(A)B|A\times B|B·A|A\left[B\right]";
    let [c, d, a, b] = numbers;
    (
        format!("{c}/{d}[{a}/{b}]"),
        form(rng, products, &coefficient, &angle),
    )
}

#[test]
fn random_formulas_in_random_spellings_are_read_back() {
    let rng = &mut fastrand::Rng::with_seed(13);
    for _ in 0..1500 {
        let mut plain = "pi/4".to_owned();
        let mut fancy = form(rng, r"45°|¼π|%pi/4|{\pi\over4}|M_PI_4|\frac\pi4", "", "");
        for _ in 0..rng.u8(..6) {
            let joints = [("+", r"+|- -|{}+"), ("-", r"-|−|+ -"), ("=", r"=|==|&=&")];
            let (joint, forms) = joints[rng.usize(..3)];
            let (term, spelt) = spell_term(rng);
            plain += &format!("{joint}{term}");
            fancy += &format!(" {} {spelt}", form(rng, forms, "", ""));
        }
        let frames = r"A|A;|$A$|{\displaystyle A}|\[A,\]|\begin{equation}A\tag{2}\end{equation}";
        let fancy = form(rng, frames, &fancy, "");
        assert_eq!(formula(&fancy), formula(&plain), "{fancy}");
    }
}
