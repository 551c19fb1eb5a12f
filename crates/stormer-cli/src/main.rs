//! Factor n²+1 and count Størmer numbers, exactly and fast.
//!
//! The binary is a thin layer: [`cli`] reads the command line, one of the [`commands`] calls a
//! library, and the outcome becomes an exit code here and nowhere else but on a closed pipe.

mod args;
mod cli;
mod commands;
mod error;
mod examples;
mod machine;
mod output;
mod plot;
mod progress;
mod table;

use std::process::ExitCode;

fn main() -> ExitCode {
    machine::spare_address_space();
    match cli::run(std::env::args_os().collect()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            error.report();
            ExitCode::from(error.exit_code())
        }
    }
}
