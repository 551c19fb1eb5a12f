//! The examples at the end of each command's help.
//!
//! They are kept together so that they read alike, and so that a test can parse them all.

/// A section for each command, which names no other. A line is a shell command, then perhaps two
/// spaces and a remark.
const EXAMPLES: &str = "
  stormer count 1e9                 Up to a billion
  stormer count 1e12 1e12+1e6       A short range far out
  stormer count 1e9 --only prime    Where n²+1 is prime
  stormer count 1e9 --poly n^2-2    Where n²-2 has a new prime
  stormer count 1e9 --double-check  Twice, with different cuts
  stormer count 3e9 -t 2 --memory 128MiB
--
  stormer factor 70                  70: 13 13 29
  stormer factor 1e12 1e12+1000      A line for each n
  stormer factor 1 1e6 --format csv  With a header, and the verdicts
  stormer factor 1e18 --prove        With every prime proven
  stormer factor 1 10 --poly n^2-2   Another quadratic
--
  stormer list 100                   1, 2, 4, 5, 6, 9 and so on
  stormer list 100 --only reducible  3, 7, 8, 13 and so on
  stormer list 1e6 2e6 --only prime  Where n²+1 is prime
  stormer list 1e4 --format bfile    Numbered, for the OEIS
  stormer list 100 --poly n^2+n+41 --only prime
--
  stormer gaps 1e9                    With the records and the twins
  stormer gaps 1e12 1e12+1e8 --format csv
  stormer gaps 1e8 --poly n^2+n+41
  stormer gaps --run big.stormer      After `run big.stormer --to 1e12 --gaps`
--
  stormer explain 239
  stormer explain 2^32 --format json
  stormer explain 40 --poly n^2+n+41
--
  stormer table 1e9
  stormer table 1e8 --every 1e6 --format csv
  stormer table 1e9 --poly n^2+n+41 --only prime
  stormer table --run big.stormer 5e9 --blocks --format csv
  stormer table --run big.stormer --format latex
--
  stormer stats 1e9                       Squarefree values, and the sums of μ, λ, ω and Ω
  stormer stats 9e8+1 1e9 --by largest    A histogram
  stormer stats 1e9 --mod 10 --format csv
  stormer stats --run big.stormer         After `run big.stormer --to 1e12 --stats`
--
  stormer plot 1e9 -o density.svg
  stormer plot --run big.stormer -o density.svg
  stormer plot 1e8 --view limit -o limit.svg
--
  stormer heuristic 1000
--
  stormer run big.stormer --to 1e12                  Start or continue
  stormer run big.stormer --to 2e12 --time-limit 8h  Extend, for a night
  stormer run part1.stormer --to 1e13 --shard 1/2    One machine's share
--
  stormer resume big.stormer
  stormer resume big.stormer --time-limit 8h -t 4
--
  stormer status big.stormer
  stormer status big.stormer --format json
--
  stormer verify big.stormer --time-limit 10m
  stormer verify big.stormer --against second.stormer
--
  stormer merge all.stormer part1.stormer part2.stormer
--
  stormer slurm big --to 1e13 --shards 64 -- --cpus-per-task=8 --mem=32G --time=4:00:00
--
  stormer smooth 13                       1, 2, 3, 5, 7, 8, 18, 57 and 239, with their primes
  stormer smooth 7 --pairs                23 pairs, of which 4374 and 4375 are the last
  stormer smooth --primes 2,5,13,61       Over a set of primes
  stormer smooth 761 --to 1e11            More primes, up to a bound
  stormer smooth 41 --pairs --format csv  With a header
--
  stormer root 13                    13 5
  stormer root 1 1000                Each prime that is 1 mod 4
  stormer root 5 373 --format latex  The paper's Table 1
--
  stormer squares 13  13 = 3^2 + 2^2, then [2, 1, 1, 2]
--
  stormer arctan reduce 239   t(239) = -t(1) + 4 t(5)
  stormer arctan reduce 18/5  t(18/5) = t(1) - t(2) - t(23) - t(136)
--
  stormer arctan lehmer 18/5
--
  stormer arctan check 'pi/4 = 4 arctan(1/5) - arctan(1/239)'
  stormer arctan check 't(1) = 5 t(7) + 2 t(79/3)'
  stormer arctan check '16[5] -4[239]'

t(x), t_x, [x] and arccot(x) all mean arctan(1/x). LaTeX is read too.
Limits: 50,000 characters, 2,000 terms, numbers of 1,000 digits, rows of 256 KiB.
--
  stormer arctan find --terms 4 --top 1  pi/4 = 44 t(57) + 7 t(239) - 12 t(682) + 24 t(12943)
  stormer arctan find --terms 13 --primes 281
  stormer arctan find --terms 6 --by lehmer --format csv
--
  stormer arctan pi 1000
  stormer arctan pi 1e5 --formula 'pi/4 = 4 t(5) - t(239)'
--
  source <(stormer completions bash)
  stormer completions zsh > ~/.zfunc/_stormer
  stormer completions fish > ~/.config/fish/completions/stormer.fish
--
  stormer man | man -l -
  stormer man > ~/.local/share/man/man1/stormer.1";

/// Gives examples to `command`, whose path is `path`, and to those below it.
pub(crate) fn attach(mut command: clap::Command, path: &str) -> clap::Command {
    let (named, is_leaf) = (format!("{path} "), !command.has_subcommands());
    let is_own = |lines: &&str| is_leaf && lines.contains(&named);
    if let Some(lines) = EXAMPLES.split("\n--").find(is_own) {
        command = command.after_help(format!("Examples:{lines}"));
    }
    command.mut_subcommands(|inner| {
        let path = format!("{path} {}", inner.get_name());
        attach(inner, &path)
    })
}

#[cfg(test)]
mod tests {
    /// Parses the examples of `command` and of those below it, and counts them.
    fn parse_examples(command: &clap::Command) -> usize {
        let help = command.get_after_help().unwrap_or_default().to_string();
        let is_own = help.contains(&format!(" {command} "));
        assert!(is_own || command.has_subcommands(), "{command}");
        let mut parsed = 0;
        for line in help.lines().filter(|line| line.starts_with("  stormer ")) {
            let mut parts = line.trim().split("  ").flat_map(|l| l.split(['|', '>']));
            // Every second piece is in quotes, and so is one word.
            let pieces = parts.next().unwrap().split('\'').enumerate();
            let words = pieces.flat_map(|(index, piece)| match index % 2 {
                0 => piece.split_whitespace().collect(),
                _ => vec![piece],
            });
            if let Err(refusal) = crate::cli::tree().try_get_matches_from(words) {
                panic!("{line}: {refusal}");
            }
            parsed += 1;
        }
        parsed + command.get_subcommands().map(parse_examples).sum::<usize>()
    }

    #[test]
    fn every_example_is_a_valid_command_line() {
        crate::cli::tree().debug_assert();
        assert!(parse_examples(&crate::cli::tree()) > 20);
    }
}
