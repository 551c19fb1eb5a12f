//! Values in words.

use itertools::Itertools;

use std::fmt;
use std::ops::RangeInclusive;
use std::time::Duration;

/// The most items that a list in a message names.
const LISTED: usize = 8;

/// A number as people write it, and as [`parse_number`](super::parse_number) reads it: `10^14`, `2*10^14`, `2^120-1`, `4096`.
pub fn format_number(n: u128) -> String {
    let digits = n.to_string();
    let head = digits.trim_end_matches('0');
    match digits.len() - head.len() {
        zeros @ 6.. if head == "1" => format!("10^{zeros}"),
        zeros @ 6.. if head.len() == 1 => format!("{head}*10^{zeros}"),
        _ if n >> 31 == 0 => digits,
        _ if n.is_power_of_two() => format!("2^{}", n.ilog2()),
        _ if n.count_ones() == n.trailing_ones() => format!("2^{}-1", n.count_ones()),
        _ => digits,
    }
}

/// Ranges of n, such as `1 to 10^6, 2*10^6 to 10^7`. Of a long list only the start is named.
pub fn format_ranges(ranges: &[RangeInclusive<u64>]) -> String {
    listed(ranges.iter().map(|range| {
        let [first, last] = [range.start(), range.end()].map(|&n| format_number(n.into()));
        format!("{first} to {last}")
    }))
}

/// Bytes rounded up, in a form that [`parse_size`](super::parse_size) reads: `37MiB`, `12GiB`.
pub fn format_size(bytes: u64) -> String {
    match bytes.div_ceil(1 << 20) {
        mebibytes @ ..10_240 => format!("{mebibytes}MiB"),
        mebibytes => format!("{}GiB", mebibytes.div_ceil(1024)),
    }
}

/// Bytes rounded down, so that a bound never looks larger than it is: `976.5KiB`, `100MiB`.
pub(crate) fn format_bound(bytes: u64) -> String {
    let power = (bytes.max(1).ilog2() / 10).min(4);
    let unit = [" bytes", "KiB", "MiB", "GiB", "TiB"][power as usize];
    let tenths = (u128::from(bytes) * 10) >> (10 * power);
    match (tenths / 10, tenths % 10) {
        (whole, 0) => format!("{whole}{unit}"),
        (whole, tenth) => format!("{whole}.{tenth}{unit}"),
    }
}

/// A span of time in its two largest units: `42s`, `3m 05s`, `8h 00m`, `2d 03h`.
pub fn format_duration(time: Duration) -> String {
    let seconds = time.as_secs_f64().round() as u64;
    let (minutes, hours, days) = (seconds / 60, seconds / 3600, seconds / 86_400);
    match seconds {
        0..60 => format!("{seconds}s"),
        60..3600 => format!("{minutes}m {:02}s", seconds % 60),
        3600..86_400 => format!("{hours}h {:02}m", minutes % 60),
        _ if days < 1000 => format!("{days}d {:02}h", hours % 24),
        _ => format!("{} years", (days as f64 / 365.25).round()),
    }
}

/// A share from 0 to 1, rounded down so that only the whole is `100%`.
pub fn format_share(share: f64) -> String {
    match (share * 1000.0).floor() {
        _ if share >= 1.0 => "100%".to_owned(),
        0.0 if share > 0.0 => "under 0.1%".to_owned(),
        tenths => format!("{:.1}%", tenths.min(999.0) / 10.0),
    }
}

pub(crate) fn counted(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub(crate) fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(LISTED);
    let named = items.take(LISTED).join(", ");
    match more {
        0 => named,
        _ => format!("{named} and {more} more"),
    }
}

/// The `rows`, with each cell padded on the left to the widest in its column, or to `least`. They are
/// made twice, so that none is held.
pub(crate) fn aligned<I: Iterator<Item = Vec<String>>>(
    rows: impl Fn() -> I,
    least: usize,
) -> impl Iterator<Item = Vec<String>> {
    let mut widths = Vec::new();
    for row in rows() {
        widths.resize(row.len(), least);
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.len().max(*width);
        }
    }
    let pad = |(cell, &width): (String, &usize)| format!("{cell:>width$}");
    rows().map(move |row| row.into_iter().zip(&widths).map(pad).collect())
}

/// Writes rows after a blank line, with each column flush right.
pub(crate) fn write_aligned(out: &mut fmt::Formatter, rows: &[Vec<String>]) -> fmt::Result {
    writeln!(out)?;
    aligned(|| rows.iter().cloned(), 0).try_for_each(|row| writeln!(out, "{}", row.join("  ")))
}

/// Writes a line of a report, whose values stand under each other.
pub(crate) fn entry(out: &mut fmt::Formatter, name: &str, value: impl fmt::Display) -> fmt::Result {
    writeln!(out, "{name:12}{value}")
}
