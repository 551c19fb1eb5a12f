//! The clap tree, and the way from the arguments to a command.
//!
//! Help, the man page and the completions all come from [`tree`], so they cannot drift apart.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, FromArgMatches, Parser};
use stormer::Error;

use crate::args::{Options, quoted};
use crate::commands::{self, Command};
use crate::examples;
use crate::output::{Output, note};

const EXAMPLES: &str = "\
Examples:
  stormer table 1e9                  Counts and densities at each power of ten
  stormer count 1e9+1 2e9            How many Størmer numbers lie in a range
  stormer factor 70                  The primes of 70²+1
  stormer run big.stormer --to 1e12  A long count that can be stopped and resumed

Numbers are exact: 1000000, 1_000_000, 1,000,000, 2.5e12, 10^12, 5*10^11, 2^32-1.
Ranges include both ends.

Exit codes: 0 done, 1 failed, 2 bad usage or input, 3 stopped early with the work saved.";

/// Count Størmer numbers, and sieve and factor any quadratic, exactly and fast
///
/// n is a Størmer number when the largest prime factor of n²+1 is at least 2n, and reducible
/// otherwise.
#[derive(Debug, Parser)]
#[command(name = "stormer", bin_name = "stormer", version, max_term_width = 100)]
#[command(after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

/// The whole command line, with its examples.
pub(crate) fn tree() -> clap::Command {
    examples::attach(Cli::command(), "stormer")
}

/// Does what `arguments` say, and returns the exit code. The first of them is the program's name.
pub(crate) fn run(arguments: Vec<OsString>, script: Option<PathBuf>) -> u8 {
    let matches = tree().try_get_matches_from(&arguments);
    let outcome = match matches.and_then(|m| Cli::from_arg_matches(&m)) {
        Ok(Cli { command, options }) => {
            commands::run(command, &options, tree, script).map_err(|error| options.explain(error))
        }
        Err(help) if !help.use_stderr() => Output::write_help(&help),
        Err(refusal) => match clarify(&refusal, &arguments) {
            Some(error) => Err(error),
            // If standard error fails, the exit code is all there is left to say it with.
            None => {
                let _ = refusal.print();
                return 2;
            }
        },
    };
    let Err(error) = outcome else { return 0 };
    let (prefix, code) = match error.kind() {
        stormer::ErrorKind::Stopped => ("", 3),
        stormer::ErrorKind::Usage => ("error: ", 2),
        _ => ("error: ", 1),
    };
    note(format_args!("{prefix}{error}"));
    code
}

/// Names the cause where clap does not: it takes `-5` for a flag, and is silent on which argument
/// is not text.
fn clarify(refusal: &clap::Error, arguments: &[OsString]) -> Option<Error> {
    let mut typed = arguments.iter().skip(1).map(|a| a.to_string_lossy());
    let culprit = match (refusal.kind(), refusal.get(ContextKind::InvalidArg)) {
        (ErrorKind::InvalidUtf8, _) => typed
            .rfind(|text| text.contains(char::REPLACEMENT_CHARACTER))
            .map(|text| (text, "it is not valid UTF-8")),
        (ErrorKind::UnknownArgument, Some(ContextValue::String(flag))) if is_signed(flag) => typed
            .find(|text| text.starts_with(flag))
            .map(|text| (text, "a number cannot be negative")),
        _ => None,
    };
    culprit.map(|(text, cause)| Error::usage(format!("invalid value {}: {cause}", quoted(&text))))
}

fn is_signed(text: &str) -> bool {
    matches!(text.as_bytes(), [b'-', b'0'..=b'9' | b'.' | b'(', ..])
}
