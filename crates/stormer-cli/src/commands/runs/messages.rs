//! What several commands say about a run.

use std::path::{Path, is_separator};

use stormer::Status;
use stormer::run::State;
use stormer::text::{format_ranges, format_share};

use crate::terminal::note;

/// Says which counts are not final, if any, and how to get them.
pub(crate) fn note_missing(status: &Status) {
    let missing = format_ranges(&status.missing());
    if missing.is_empty() {
        return;
    }
    let (name, done) = (status.path().display(), format_share(status.share_done()));
    let state = match status.shard() {
        Some(shard) => format!("{name} is shard {shard}, and {done} of that is done"),
        None => format!("{name} is unfinished, {done} done"),
    };
    let remedy = match status.state() {
        State::Running => "it is still running".to_owned(),
        State::Finished => "join the shards with: stormer merge OUT FILE...".to_owned(),
        _ => format!("continue with: {}", resume_command(status.path())),
    };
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
    let is_plain = |c: char| c.is_alphanumeric() || is_separator(c) || "_-.+,:@".contains(c);
    match path.to_str() {
        Some(text) if text.chars().all(is_plain) => text.to_owned(),
        // Both shells of Windows read double quotes, in which only these would not stay text.
        Some(text) if cfg!(windows) && !text.contains(['$', '`', '%', '!']) => {
            format!("\"{text}\"")
        }
        Some(text) if !text.contains(char::is_control) => {
            format!("'{}'", text.replace('\'', r"'\''"))
        }
        _ => format!("$'{}'", bytes.escape_ascii()),
    }
}

#[cfg(all(test, unix))]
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
}
