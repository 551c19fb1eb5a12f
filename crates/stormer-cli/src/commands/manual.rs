//! `completions` and `man`: the program's own description, generated from the clap tree.

use std::io;

use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

pub(super) fn completions(shell: Shell, mut program: clap::Command) -> Vec<u8> {
    // The generator panics on a failed write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, "stormer", &mut script);
    script
}

/// One page for the whole program, with a subsection for each command.
pub(super) fn man_page(program: &clap::Command) -> io::Result<String> {
    let man = Man::new(program.clone());
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    // `whatis` shows an escape as it is typed, so its line is ASCII.
    let about = program
        .get_about()
        .map(ToString::to_string)
        .unwrap_or_default();
    let about = about.replace('ø', "o").replace('²', "^2");
    Man::new(program.clone().about(about)).render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    describe_examples(program, &mut page)?;
    man.render_options_section(&mut page)?;
    Roff::new()
        .control("SH", ["COMMANDS"])
        .to_writer(&mut page)?;
    describe_commands(program, "stormer", &mut page)?;
    // Without preconv, troff reads ASCII only.
    let escape = |c: char| match c {
        '\0'..='\x7f' => c.to_string(),
        _ => format!("\\[u{:04X}]", u32::from(c)),
    };
    Ok(String::from_utf8_lossy(&page).chars().map(escape).collect())
}

fn describe_commands(parent: &clap::Command, path: &str, page: &mut Vec<u8>) -> io::Result<()> {
    for command in parent.get_subcommands() {
        let path = format!("{path} {}", command.get_name());
        let mut named = command.clone().bin_name(&path).disable_help_flag(true);
        // The synopsis of `Man` would show hidden arguments too.
        let usage = named.render_usage().to_string();
        let man = Man::new(named);
        let mut sections = Vec::new();
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;

        Roff::new().control("SS", [&*path]).to_writer(page)?;
        write_lines(&usage, page)?;
        // The sections become paragraphs of the subsection.
        for line in sections.split_inclusive(|&byte| byte == b'\n') {
            let is_heading = line.starts_with(b".SH");
            page.extend(if is_heading { b".PP\n" } else { line });
        }
        describe_examples(command, page)?;
        describe_commands(command, &path, page)?;
    }
    Ok(())
}

fn describe_examples(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let examples = command.get_after_help();
    examples.map_or(Ok(()), |text| write_lines(&text.to_string(), page))
}

/// A paragraph with its lines kept as they are.
fn write_lines(text: &str, page: &mut Vec<u8>) -> io::Result<()> {
    let mut roff = Roff::new();
    roff.control("PP", []).control("nf", []);
    for line in text.lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []).to_writer(page)
}
