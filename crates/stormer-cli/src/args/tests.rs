//! Ranges against their limits, and text in messages.

use super::{Number, quoted, range};

#[test]
fn ranges_keep_within_their_limit() {
    let within = |from: &str, to: &str| {
        let (from, to): (Number, Number) = (from.parse().unwrap(), to.parse().unwrap());
        range(Some(&from), &to, 100u64).map_err(|error| error.to_string())
    };
    assert_eq!(within("0", "1"), Ok(0..=1));
    assert_eq!(within("100", "100"), Ok(100..=100));
    for too_large in ["101", "2^64+5", "2^200"] {
        let message = within("1", too_large).unwrap_err();
        assert!(message.contains(too_large) && message.ends_with("the limit is 100"));
    }
    assert!(within("0", "0").unwrap_err().contains("zero"));
    assert_eq!(within("1e1", "9"), Err("FROM '1e1' is above TO '9'".into()));
}

#[test]
fn control_characters_are_made_visible() {
    assert_eq!(quoted("10¹²\r\x1b"), r"'10¹²\r\u{1b}'");
}
