//! Sizes and durations: a number and a unit.

use std::time::Duration;

use stormer_integer::{Fault, parse_scaled};

use super::ParseError;

/// The most bytes that a size may have.
pub(crate) const SIZE_LIMIT: u64 = 1 << 60;

const SECOND: u128 = 1_000_000_000;
const MINUTE: u128 = 60 * SECOND;
const HOUR: u128 = 60 * MINUTE;
const DAY: u128 = 24 * HOUR;

/// Bytes, from `500M`, `1.5GB` or `8GiB`. `G` is 10^9: a bound that holds on either reading.
pub fn parse_size(text: &str) -> Result<u64, ParseError> {
    let text = text.trim();
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[number.len()..];
    let scale = size_unit(&unit.to_ascii_lowercase())
        .filter(|_| !number.is_empty())
        .ok_or(ParseError(Fault::Other(
            "expected a size such as 500M, 2G or 8GiB; the units are K, M, G, T and KiB to TiB",
        )))?;
    Err(ParseError(match parse_scaled(number, scale) {
        Ok(0) => Fault::Other("it is zero, or less than a byte"),
        Ok(bytes) if bytes <= SIZE_LIMIT.into() => return Ok(bytes as u64),
        Ok(_) | Err(Fault::Overflow) => Fault::PastLimit("2^60 bytes"),
        Err(fault) => fault,
    }))
}

fn size_unit(unit: &str) -> Option<u128> {
    let unit = unit.strip_suffix('b').unwrap_or(unit);
    let (prefix, base) = match unit.strip_suffix('i') {
        Some("") => return None,
        Some(prefix) => (prefix, 1024u128),
        None => (unit, 1000),
    };
    let power = ["", "k", "m", "g", "t"].iter().position(|&p| p == prefix)?;
    Some(base.pow(power as u32))
}

/// A duration, from `90` (seconds), `45m`, `1.5h`, `1h30m`, or Slurm's `8:00:00` and `2-12:00:00`.
pub fn parse_duration(text: &str) -> Result<Duration, ParseError> {
    let text = text.trim().to_ascii_lowercase();
    if text.starts_with('-') {
        return Err(ParseError(Fault::Negative));
    }
    let parts = if text.contains(':') {
        clock_parts(&text)
    } else {
        unit_parts(&text)
    };
    let parts = parts.ok_or(ParseError(Fault::Other(
        "expected a time such as 90s, 45m, 8h, 1h30m, 2d or 8:00:00",
    )))?;
    let nanoseconds = parts.into_iter().try_fold(0u128, |sum, (number, unit)| {
        Ok(sum.saturating_add(parse_scaled(number, unit)?))
    });
    Err(ParseError(match nanoseconds {
        Ok(0) => Fault::Other("it is zero"),
        Ok(total) if total <= 10_000 * DAY => return Ok(Duration::from_nanos(total as u64)),
        Ok(_) | Err(Fault::Overflow) => Fault::PastLimit("10000d"),
        Err(fault) => fault,
    }))
}

/// `[D-]H:MM:SS`. Two fields are refused: they may be hours and minutes, or minutes and seconds.
fn clock_parts(text: &str) -> Option<Vec<(&str, u128)>> {
    let (days, clock) = text.split_once('-').unwrap_or(("0", text));
    let fields: Vec<&str> = [days].into_iter().chain(clock.split(':')).collect();
    let is_digits = |field: &&str| field.bytes().all(|b| b.is_ascii_digit());
    (fields.len() == 4 && fields.iter().all(is_digits)).then(|| {
        fields
            .into_iter()
            .zip([DAY, HOUR, MINUTE, SECOND])
            .collect()
    })
}

/// Numbers with units. Only a number that stands alone may go without one.
fn unit_parts(mut text: &str) -> Option<Vec<(&str, u128)>> {
    // No unit starts with the e of 1e3.
    let starts_unit = |c: char| c.is_alphabetic() && c != 'e';
    if !text.contains(starts_unit) {
        return Some(vec![(text, SECOND)]);
    }
    let mut parts = Vec::new();
    while !text.is_empty() {
        let (number, tail) = text.split_at(text.find(starts_unit).filter(|&at| at > 0)?);
        text = tail.trim_start_matches(char::is_alphabetic);
        let unit = match &tail[..tail.len() - text.len()] {
            "ms" => SECOND / 1000,
            "s" | "sec" | "second" | "seconds" => SECOND,
            "m" | "min" | "minute" | "minutes" => MINUTE,
            "h" | "hour" | "hours" => HOUR,
            "d" | "day" | "days" => DAY,
            _ => return None,
        };
        parts.push((number, unit));
    }
    Some(parts)
}
