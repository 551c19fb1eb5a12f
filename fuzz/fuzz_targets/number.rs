//! No text makes the parsers of numbers, sizes and durations panic, and the values they give obey
//! arithmetic.

#![no_main]

use libfuzzer_sys::fuzz_target;

#[path = "../../crates/stormer-cli/src/args/expression.rs"]
mod expression;
#[path = "../../crates/stormer-cli/src/args/units.rs"]
mod units;

use expression::{Fault, parse};

fuzz_target!(|text: &str| {
    if let Ok(bytes) = units::parse_size(text) {
        let rounded = units::parse_size(&units::format_size(bytes));
        assert!(rounded.is_ok_and(|rounded| rounded >= bytes));
    }
    if let Ok(duration) = units::parse_duration(text) {
        assert!(!duration.is_zero());
    }
    let value = match parse(text) {
        Ok(value) => value,
        Err(fault) => {
            assert!(!text.bytes().all(|b| b.is_ascii_digit()) || text.parse::<u128>().is_err());
            return assert!(!fault.to_string().is_empty());
        }
    };
    assert_eq!(text.parse().unwrap_or(value), value);
    assert_eq!(parse(&value.to_string()), Ok(value));
    assert_eq!(parse(&format!(" {text} ")), Ok(value));
    match parse(&format!("3*({text})+1")) {
        Err(Fault::TooDeep) => {}
        outcome => {
            let expected = value.checked_mul(3).and_then(|v| v.checked_add(1));
            assert_eq!(outcome, expected.ok_or(Fault::Overflow));
        }
    }
});
