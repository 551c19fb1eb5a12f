//! The reader of polynomials: every spelling, every refusal, and drawn text.

use stormer_integer::Quadratic;

fn read(text: &str) -> Result<(i64, i64, i64), String> {
    let parsed = text.parse().map(Quadratic::coefficients);
    parsed.map_err(|error| error.to_string())
}

#[test]
fn every_spelling_is_read() {
    let cases = [
        (
            (1, 1, 41),
            "n^2+n+41|41 + n + n^2|n(n+1)+41|(n+1)n+41|n (n + 1) + 41|n*n+n+41|$n^{2}+n+41$|\
             y = x^2 + x + 41|P_1(k) := k² + k + 41|f_{41} ( n )=n·n+n+41| +n^2 - -n + 41\n|\
             (n+0.5)^2+40.75|n^2+n^1+41n^0|n\\cdot(n+1)+41|n⋅n+n+41",
        ),
        ((1, 0, -2), "x² − 2|x²–2|-2+x^2|x^2+-2|-(2-x^2)|x^2-2^2+2"),
        ((2, 0, -1), "2*x**2 - 1|2 x ^ 2 - 1|2×x²-1|x^2*2-1|2^1x^2-1"),
        ((2, 0, 1), "2N^2+1"),
        ((4, 4, 5), "(2n+1)^2+4|(2n+1)(2n+1)+4|(2n+1)²+2²"),
        ((36, -810, 2753), "f(n) = 36n^2 - 810n + 2753"),
        ((3, 3, 1), "(n+1)^3-n^3"),
        (
            (1, 0, 1_000_000_007),
            "n^2+10^9+7|n^2+1e9+7|n^2+1_000_000_007|n^2+1,000,000,007|n²+1 000 000 007|\
             n^2+2.5*4*10^8+7|n²+10⁹+7|n^2+10^3^2+7",
        ),
        ((10_000, -1_000_000_000, 1), "1e4n^2-10^9n+1"),
        ((1, 0, i64::MAX), "n^2+2^63-1|n^2+9223372036854775807"),
        ((1, 0, -i64::MAX), "n^2+1-2^63|n^2+2^126-2^126+1-2^63"),
        (
            (1, 0, 1),
            "n^2+1^1e38|n^2-(-1)^(1e38+1)|n^2+1+0e99999999999",
        ),
    ];
    for (coefficients, texts) in cases {
        for text in texts.split('|') {
            assert_eq!(read(text), Ok(coefficients), "{text}");
        }
    }
}

#[test]
fn what_is_pasted_with_a_polynomial_is_passed_over() {
    for (coefficients, texts) in [
        (
            (1, 1, 41),
            "n^2 + n + 41.¦n^2+n+41,¦n^2+n+41;¦a(n) = n^2 + n + 41.¦$n^2+n+41$.¦$n^2+n+41.$¦\
             {\\displaystyle P(n)=n^{2}+n+41.}¦''n''<sup>2</sup> + ''n'' + 41¦\
             {{math|''k''<sup>2</sup> + ''k'' + 41}}¦\\[ n^2+n+41 \\tag{2} \\]¦\
             \\begin{align}f(x) &= x^2 \\\\ &+ x + 41\\end{align}¦>>> n**2 + n + 41  # Euler¦\
             sage: x^2+x+41¦In[1]:= f[n_Integer] := n^2 + n + 41 (* Euler *)¦n^2+n+(41)",
        ),
        (
            (1, 0, 1),
            r"n^{2}\,+\,1¦<math>n^2+1</math>¦f[n_] := n^2 + 1¦n -> n^2+1¦f := (n) -> n^2+1;¦𝑛²+1¦ｎ＾２＋１¦λ²+𝟏¦ℎ²+1¦f: n \mapsto n^2\ + 1¦lambda n: n*n + 1¦x |--> x^2 + 1",
        ),
        (
            (4, 4, 5),
            r"\left(2n+1\right)^{2}+4¦{\left(2 \, n + 1\right)}^{2} + 4¦4 {\left(n + 1\right)} \mathrm{n} + 5",
        ),
        ((1, 0, -2), "n²\u{2010}2¦n^2 &minus; 2"),
        ((1, 0, 1001), r"n^2+1\,001¦n^2+1{,}001"),
    ] {
        for text in texts.split('¦') {
            assert_eq!(read(text), Ok(coefficients), "{text}");
        }
    }
}

#[test]
fn each_refusal_names_its_cause() {
    let cases = [
        ("empty", "| |f(n) =|$$"),
        ("incomplete", "n^2+|n^|(n^2+1|n^2+1e|n^2*"),
        ("unexpected '2'", "n2+1|(n^2+1)2|n^2+n 2"),
        ("write n^2+1", "n2+1|n 2 + 1|f(n) = n2 + 1."),
        ("write (2n+1)^2+4", "(2n+1)2+4"),
        ("20 or 2*e + 1", "n^2+2e+1|n^2+20E-1|1e+0n^2+1|n^2+1e-99"),
        (
            "or the equation's",
            r"n^2+41 (2)|n^2+41 \qquad (2)|(2) n^2+1",
        ),
        ("TeX prints", r"n^2+2{n+1}+1|n²+1 {\displaystyle n^{2}+1}"),
        (
            "unexpected",
            r"n^2+5!|n^2+41 % n|n^2+1&100|n^2+\alpha|π^2+1",
        ),
        ("unexpected ')'", "n^2+1)|n^{2)+1"),
        ("unexpected '='", "f = g = n^2+1"),
        (
            "an equation",
            "n^2+1 = 0|= n^2+1|2 = n^2+1|a(n+1) = n^2+1|n+1 -> n^2+1|f(n,m) = n^2+1",
        ),
        (
            "one variable",
            "n^2+m|n^2+N+41|f(n) = x^2+1|sqrt(n)|m -> n^2+1|f[m_] := n^2+1|m^2+bm+1|𝑁²+𝑛+1",
        ),
        ("e cannot", "e^2+2e+1"),
        (
            "whole numbers",
            "n(n+1)/2+1|0.5n^2+1|n^2+0.1|\\frac{n^2+n}{2}+1",
        ),
        ("no polynomial", "2^n+1|n^-2|n^0.5+1|n^n"),
        ("degree is 3", "n^3+2|n^2n+1"),
        ("not quadratic", "41|n+1|n^2-n^2|n^9|n^1e38|(n+1)^99|0"),
        (
            "overflows",
            "n^2+2^127|n^2+9^9^9|n^2+1e39|n^2+2e38|(1e20n)^2",
        ),
        ("ambiguous comma", "1,1,41|n^2+1,5"),
        ("ambiguous point", "n^2+1.000"),
        ("2^63", "n^2+2^63|n^2-2^63|n^2+2^126|n^2-2^126-2^126"),
        ("10^4", "10001n^2+1"),
        ("10^9", "n^2+(1e9+1)n+1"),
        ("a >= 1", "1-n^2|-n^2+3"),
        ("(n-1)(n+1)", "n^2-1|(n+1)(n-1)"),
        ("common divisor", "2n^2+2|2(n^2+1)"),
    ];
    for (cause, texts) in cases {
        for text in texts.split('|') {
            let message = read(text).expect_err(text);
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}

#[test]
fn long_and_deep_text_is_handled() {
    let many = |piece: &str| piece.repeat(100_000);
    for piece in ["(", "-", "1^", "n^"] {
        assert!(read(&many(piece)).unwrap_err().contains("nest"), "{piece}");
    }
    assert_eq!(read(&(many("1+") + "n^2")), Ok((1, 0, 100_000)));
    assert!(read(&many("n")).unwrap_err().contains("not quadratic"));
    assert!(read(&many("9")).unwrap_err().contains("overflows"));
}

#[test]
fn drawn_polynomials_are_read_in_any_form() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut accepted = 0;
    for _ in 0..3000 {
        let mut draw = |bits: u32| rng.i128(-1 << bits..1 << bits) >> rng.u32(0..bits);
        let (a, b, c, k) = (draw(14).abs(), draw(30), draw(64), draw(20));
        let expected = Quadratic::new(a, b, c);
        let (slope, rest) = (b - 2 * a * k, c - b * k + a * k * k);
        for text in [
            format!("{c}+({a}x{b:+})x"),
            format!("{a}(n{k:+})² + {slope}*(n + {k}) {rest:+}"),
        ] {
            assert_eq!(text.parse(), expected, "{text}");
        }
        if let Ok(f) = expected {
            assert_eq!(f.to_string().parse(), Ok(f));
            accepted += 1;
        }
    }
    assert!(accepted > 1000);
}
