//! The textbook division sieve, as a baseline for benchmarks: `textbook N` prints the number of
//! Størmer numbers up to N.
//!
//! It keeps every n²+1 in an array, 8 bytes each. When n is reached, the primes of all earlier
//! values have been divided out of its own. What is left is 1, or a prime of at least 2n whose
//! least root of −1 is n.

use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let top = match &arguments[..] {
        [top] => top.to_str().and_then(|top| top.parse().ok()),
        _ => None,
    };
    let Some(top) = top else {
        eprintln!("usage: textbook N, with N in plain digits and below 2^32");
        return ExitCode::from(2);
    };
    println!("{}", count(top));
    ExitCode::SUCCESS
}

fn count(top: u32) -> u64 {
    let top = u64::from(top);
    let mut rest: Vec<u64> = (0..=top).map(|n| n * n + 1).collect();
    let mut count = 0;
    for n in 1..=top {
        let prime = rest[n as usize];
        if prime == 1 {
            continue;
        }
        count += 1;
        for first in [prime - n, prime + n] {
            let mut hit = first;
            while hit <= top {
                let value = &mut rest[hit as usize];
                while value.is_multiple_of(prime) {
                    *value /= prime;
                }
                hit += prime;
            }
        }
    }
    count
}
