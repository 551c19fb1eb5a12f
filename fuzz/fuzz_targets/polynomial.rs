//! No text makes the reader of polynomials panic, and what it reads obeys algebra and reads back.

#![no_main]

use libfuzzer_sys::fuzz_target;
use stormer::Quadratic;
use stormer::text::parse_number;

fuzz_target!(|text: &str| {
    // Where both readers take a number, they give it the same value.
    if let (Ok(number), Ok(f)) = (parse_number(text), format!("n^2+({text})").parse()) {
        assert_eq!(Quadratic::new(1, 0, number.try_into().unwrap()), Ok(f));
    }
    let f = match text.parse::<Quadratic>() {
        Ok(f) => f,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    assert_eq!(f.to_string().parse(), Ok(f));
    assert_eq!(format!(" {text} ").parse(), Ok(f));
    // What surrounds a polynomial cannot stand inside another.
    if (text.chars()).all(|c| c.is_ascii_alphanumeric() || "+-*^() ".contains(c))
        && !text.contains("(*")
        && !text.starts_with('*')
    {
        let (a, b, c) = f.coefficients();
        let expected = Quadratic::new(3 * a as i128, 3 * b as i128, 3 * c as i128 + 1);
        match format!("3({text})+1").parse::<Quadratic>() {
            Err(error) if error.to_string().contains("nest more than") => {}
            outcome => assert_eq!(outcome, expected),
        }
    }
});
