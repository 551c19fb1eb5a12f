//! The parsers: every spelling, every refusal, and random text.

use std::time::Duration;

use stormer_integer::{Fault, parse_whole as parse};

use super::*;

const E12: u128 = 1_000_000_000_000;

#[test]
fn every_spelling_is_exact() {
    let spellings = "1000000000000|1_000_000_000_000|1,000,000,000,000|1e12|1E12|1e+12|10^12|10**12|\
        10¹²|0.1e13|.1e13|10000e8|1000e12-999e12|10^13*1e-1|+1e12| 10 ^ 12 |(2*5)^(3*4)|2^12*5^12|\
        2.5*4×10^11|1-2+1+1e12|1,000.0e9|01000000000000|10^2^2*10⁸";
    for text in spellings.split('|') {
        assert_eq!(parse(text), Ok(E12), "{text}");
    }
    assert_eq!(parse("2.5e12"), Ok(E12 * 5 / 2));
    assert_eq!(parse("1e12+1e6"), Ok(E12 + 1_000_000));
    assert_eq!(parse("2^32-1"), Ok(u32::MAX.into()));
    assert_eq!(parse("2^3^2"), Ok(512));
    assert_eq!(parse("10-3-2"), Ok(5));
    assert_eq!(parse("9.007199254740993e15"), Ok((1 << 53) + 1));
    assert_eq!(parse(&u128::MAX.to_string()), Ok(u128::MAX));
    assert_eq!(parse("1^9^30"), Ok(1));
    assert_eq!(parse("0e99999999999"), Ok(0));
}

#[test]
fn digits_may_be_grouped_and_exponents_braced() {
    for mark in [
        " ", "\u{a0}", "\u{2007}", "\u{2009}", "\u{202f}", r"\,", "{,}",
    ] {
        assert_eq!(parse(&format!("12{mark}345{mark}678")), Ok(12_345_678));
        assert_eq!(parse(&format!("1{mark}000 + 2{mark}000")), Ok(3000));
    }
    for text in [
        "10^{6}",
        "10^{ 2*3 }",
        "{10}^6",
        r"2.5\times10^{5} \cdot 4",
        "1 000\u{a0}000",
    ] {
        assert_eq!(parse(text), Ok(1_000_000), "{text}");
    }
}

#[test]
fn a_point_that_cannot_group_thousands_begins_decimals() {
    let texts = "2.500e3|2.500E+3|2.500*10^3|2.500 × 10³|2.500*10**3|2.500*1e3|2500.000|2,500.000|\
        2 500.000|0.500*5000|.500*5000|2.50*1000|2.5000*1000";
    for text in texts.split('|') {
        assert_eq!(parse(text), Ok(2500), "{text}");
    }
    assert_eq!(parse_size("1.500G"), Ok(1_500_000_000));
    assert_eq!(parse_duration("1.500"), Ok(Duration::from_millis(1500)));
    assert_eq!(
        parse_size("500.000"),
        Err(ParseError(Fault::Point(500_000)))
    );
}

#[test]
fn an_ambiguous_point_is_refused_with_both_readings() {
    for (text, readings) in [
        ("10.000", ["10000,", "10;"]),
        ("1.001", ["1001,", "1.001;"]),
    ] {
        let message = parse_number(text).unwrap_err().to_string();
        for reading in readings {
            assert!(message.contains(&format!("giving {reading}")), "{message}");
        }
    }
}

#[test]
fn each_refusal_has_its_cause() {
    let cases = [
        (Fault::Empty, "| "),
        (
            Fault::Fraction,
            "1.5|1e-3|10^-3|2^0.5|1.25e1|1+1e-50|0.1^9^9",
        ),
        (Fault::Negative, "-5|1-2|(1-2)*3|2*-3|−1"),
        (
            Fault::Overflow,
            "2^200|9^9^9|2^128|1e39|1e99999999999|1e38*4",
        ),
        (Fault::Overflow, "340282366920938463463374607431768211456"),
        (
            Fault::Comma,
            "1,5|1,0000|1000,000|0,500|1,|,100|1,000,00|1e1,000",
        ),
        (Fault::Incomplete, "1e|2^|1+|(1|1_|1.|."),
        (Fault::Incomplete, "10^{6"),
        (Fault::Unexpected(')'), "10^{6)"),
        (
            Fault::Space,
            "1 5|1 0000|1000 000|0 500|1 000 00|1\u{2009}00",
        ),
        (Fault::Unexpected('0'), "1  000|1,000 000|1_000 000"),
        (Fault::Comma, "1 000,000|1 000,5"),
        (
            Fault::Point(1000),
            "1.000|1.000.000|1.000,5|2^1.000|(1.000)|1.000*10|1.000*100",
        ),
        (Fault::Point(10_000), "10.000|10.000+1|1e6-10.000|+10.000"),
        (Fault::Point(999_500), "999.500|999.500*2"),
        (Fault::Unexpected('x'), "0x10|x"),
        (Fault::Unexpected('^'), "10²^2"),
    ];
    for (fault, texts) in cases {
        for text in texts.split('|') {
            assert_eq!(parse(text), Err(fault), "{text}");
        }
    }
}

#[test]
fn long_and_deep_text_is_handled() {
    let many = |piece: &str| piece.repeat(100_000);
    assert_eq!(parse(&many("(")), Err(Fault::TooDeep));
    assert_eq!(parse(&many("1^")), Err(Fault::TooDeep));
    assert_eq!(parse(&(many("1+") + "1")), Ok(100_001));
    assert_eq!(parse(&many("9")), Err(Fault::Overflow));
    assert_eq!(parse(&format!("{0}7.{0}", many("0"))), Ok(7));
}

#[test]
fn random_expressions_have_their_values() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let (a, b, c) = (rng.u128(..1 << 40), rng.u128(..1000), rng.u32(3..16));
        let expected = (a * 1000 + b) * 10u128.pow(c - 3) + b * 3u128.pow(c);
        let text = format!("{a}.{b:03}e{c} - {a} + {b}*3^{c}");
        assert_eq!(parse(&text), Ok(expected - a), "{text}");
    }
}

#[test]
fn what_random_text_means_can_be_spelled_and_read_back() {
    let alphabet: Vec<char> = "0011259_,.eE+-*^(){}²: hmGiø".chars().collect();
    let mut rng = fastrand::Rng::with_seed(2);
    let mut accepted = 0;
    for _ in 0..30_000 {
        let letters = (0..rng.usize(..9)).map(|_| alphabet[rng.usize(..alphabet.len())]);
        let text: String = letters.collect();
        if let Ok(value) = parse(&text) {
            assert_eq!(parse(&format_number(value)), Ok(value), "{text}");
            accepted += 1;
        }
        if let Ok(bytes) = parse_size(&text) {
            assert!(parse_size(&format_size(bytes)).unwrap() >= bytes, "{text}");
        }
        assert_ne!(parse_duration(&text), Ok(Duration::ZERO), "{text}");
    }
    assert!(accepted > 1000);
}

#[test]
fn limits_are_spelled_as_people_write_them() {
    for text in ["10^14", "2*10^14", "2^120-1", "2^60", "4096", "12000000"] {
        assert_eq!(format_number(parse(text).unwrap()), text);
    }
}

#[test]
fn sizes() {
    let cases = [
        ("500M", 500_000_000),
        ("2gb", 2_000_000_000),
        (" 8 GiB ", 8 << 30),
        ("1.5Gi", 3 << 29),
        ("0.1KiB", 102),
        ("1e9", 1_000_000_000),
        ("2^60B", 1 << 60),
    ];
    for (text, bytes) in cases {
        assert_eq!(parse_size(text), Ok(bytes), "{text}");
    }
    for text in "|G|0|0.5|-1G|1X|1iB|1,5G|2^60+1|1e30T|50%".split('|') {
        assert!(parse_size(text).is_err(), "{text}");
    }
    assert_eq!(format_size((36 << 20) + 1), "37MiB");
    assert_eq!(format_size(12 << 30), "12GiB");
}

#[test]
fn durations() {
    let cases = [
        ("90", 90.0),
        ("1e3s", 1000.0),
        ("250ms", 0.25),
        ("8H", 28_800.0),
        ("1.5h", 5400.0),
        ("1h 30min", 5400.0),
        ("8:00:05", 28_805.0),
        ("2-12:00:00", 216_000.0),
        ("10000d", 864e6),
    ];
    for (text, seconds) in cases {
        let duration = parse_duration(text).map(|d| d.as_secs_f64());
        assert_eq!(duration, Ok(seconds), "{text}");
    }
    for text in "|h|0|0s|-1h|8x|1h30|8:00|1::2|10000d1s|1e38d".split('|') {
        assert!(parse_duration(text).is_err(), "{text}");
    }
}

#[test]
fn spans_round_before_they_choose_units() {
    let spans = [59.4, 59.6, 3599.7, 183_600.0, 3.156e8].map(Duration::from_secs_f64);
    assert_eq!(
        spans.map(format_duration),
        ["59s", "1m 00s", "1h 00m", "2d 03h", "10 years"]
    );
}

#[test]
fn only_the_whole_is_a_hundred_percent() {
    let shares = [0.0, 1e-9, 0.25, 1f64.next_down(), 1.0];
    let expected = ["0.0%", "under 0.1%", "25.0%", "99.9%", "100%"];
    assert_eq!(shares.map(format_share), expected);
}
