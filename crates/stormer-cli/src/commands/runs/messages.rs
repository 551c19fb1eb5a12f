//! What several commands say about a run.

use std::ops::RangeInclusive;
use std::path::Path;

use stormer_runfile::Run;

use crate::args::spell;
use crate::output::note;

/// The most items that a list in a message names.
const LISTED: usize = 8;

pub(super) fn warn_of_damage(path: &Path, bytes: u64) {
    if bytes > 0 {
        note(format_args!(
            "warning: {}; falling back to the commits that are whole",
            damage(path, bytes)
        ));
    }
}

pub(super) fn damage(path: &Path, bytes: u64) -> String {
    let (path, bytes) = (path.display(), counted(bytes, "byte"));
    format!("{path} has a torn or damaged commit: no valid checksum for {bytes}")
}

/// Says which counts are not final, if any, and how to get them.
pub(super) fn note_missing(path: &Path, run: &Run, running: bool) {
    let missing = run.missing();
    if missing.is_empty() {
        return;
    }
    let (name, done) = (path.display(), percent(run.share_done()));
    let state = match run.shard() {
        Some(shard) => format!("{name} is shard {shard}, and {done} of that is done"),
        None => format!("{name} is unfinished, {done} done"),
    };
    let remedy = if running {
        "it is still running".to_owned()
    } else if run.todo().is_empty() {
        "join the shards with: stormer merge OUT FILE...".to_owned()
    } else {
        format!("continue with: {}", resume_command(path))
    };
    let missing = list(missing.iter().map(span));
    note(format_args!(
        "{state}; counts are missing for n = {missing}\n{remedy}"
    ));
}

pub(super) fn resume_command(path: &Path) -> String {
    format!("stormer resume {}", shell_word(path))
}

/// A path that a shell reads as one word, and the program as no flag.
pub(super) fn shell_word(path: &Path) -> String {
    let bytes = path.as_os_str().as_encoded_bytes();
    if bytes.starts_with(b"-") {
        return shell_word(&Path::new(".").join(path));
    }
    let is_plain = |c: char| c.is_alphanumeric() || "_-./+,:@".contains(c);
    match path.to_str() {
        Some(text) if text.chars().all(is_plain) => text.to_owned(),
        Some(text) if !text.contains(char::is_control) => {
            format!("'{}'", text.replace('\'', r"'\''"))
        }
        _ => format!("$'{}'", bytes.escape_ascii()),
    }
}

pub(super) fn span(range: &RangeInclusive<u64>) -> String {
    let [first, last] = [range.start(), range.end()].map(|&n| spell(n.into()));
    format!("{first} to {last}")
}

/// Rounded down, so that only the whole is 100%.
pub(super) fn percent(share: f64) -> String {
    match (share * 1000.0).floor() {
        _ if share >= 1.0 => "100%".to_owned(),
        0.0 if share > 0.0 => "under 0.1%".to_owned(),
        tenths => format!("{:.1}%", tenths.min(999.0) / 10.0),
    }
}

pub(super) fn counted(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub(super) fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(LISTED);
    let named = items.take(LISTED).collect::<Vec<_>>().join(", ");
    match more {
        0 => named,
        _ => format!("{named} and {more} more"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_stays_one_word() {
        for (path, word) in [
            ("runs/størmer-1.stormer", "runs/størmer-1.stormer"),
            ("my run", "'my run'"),
            ("it's $(x)", r"'it'\''s $(x)'"),
            ("-q", "./-q"),
            ("~", "'~'"),
            ("a\nb'", r"$'a\nb\''"),
        ] {
            assert_eq!(shell_word(Path::new(path)), word);
        }
    }

    #[test]
    fn only_the_whole_is_a_hundred_percent() {
        let shares = [0.0, 1e-9, 0.25, 1f64.next_down(), 1.0];
        let expected = ["0.0%", "under 0.1%", "25.0%", "99.9%", "100%"];
        assert_eq!(shares.map(percent), expected);
    }
}
