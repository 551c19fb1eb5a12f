//! Times one call of the library for `scripts/bench.sh`, and prints its seconds and its answer.
//!
//! The arguments are the name of the call, two numbers, and a polynomial or a path.

use std::ops::ControlFlow::Continue;
use std::time::Instant;

use stormer::arctan::{self, Formula};
use stormer::find::{self, Query};
use stormer::smooth::{self, Primes, Search};
use stormer::stats::{By, Stats};
use stormer::{Kind, Options, Rows, Run, Status, Table};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn call(name: &str, [a, b]: [u128; 2], text: &str) -> Outcome<u128> {
    let (options, rows) = (&Options::new(), Rows::PowersOfTen);
    let (range, mut items) = (a as u64..=b as u64, 0);
    let last = |table: Table| table.rows().last().map_or(0, |row| row.count.into());
    let mut count = || {
        items += 1;
        Continue(())
    };
    Ok(match name {
        "count" => stormer::count_of(text.parse()?, range, Kind::Stormer, options)?.into(),
        "count_primes" => stormer::count_of(text.parse()?, range, Kind::Prime, options)?.into(),
        "table" => last(Table::count(range, rows, options)?),
        "run" => last(Run::new(text, range).work(options)?.table(rows)?),
        "plot" => Status::read(text)?.table(Rows::Blocks)?.svg()?.len() as u128,
        "stats" => {
            let stats = Stats::count(text.parse()?, range, By::Omega, options)?;
            stats.rows().count() as u128
        }
        "factor" => stormer::factor_chunks(range, options)?
            .map(|chunk| Ok(chunk?.primes().len() as u128))
            .sum::<Outcome<_>>()?,
        "list" => stormer::verdicts(range, Kind::Stormer, options)?
            .map(|chunk| Ok(chunk.map(|chunk| u128::from(chunk.count(chunk.range())))?))
            .sum::<Outcome<_>>()?,
        "primes" => stormer::primes_of(text.parse()?, range, options)?
            .try_fold(0, |sum, n| n.map(|_| sum + 1))?,
        "gaps" => stormer::gaps_of(text.parse()?, range, options)?
            .rows()
            .len() as u128,
        "explain" => stormer::factor(a as u64)?.largest_prime,
        "squares" => arctan::two_squares(a)?.larger,
        "reduce" => arctan::reduce(a, b)?.to_string().len() as u128,
        "check" => text.parse::<Formula>()?.check().is_true().into(),
        "pi" => arctan::pi(a as u64, &Formula::stormer_1896(), options)?.len() as u128,
        "find" => find::formulas(&Query::new(a as u64), options)?
            .formulas
            .len() as u128,
        "heuristic" => (1e6 * stormer::model::heuristic_sum(a as u64, options)?) as u128,
        "roots" => arctan::roots(a..=b, options, |_, _| count()).map(|()| items)?,
        "smooth" => {
            let (primes, to) = (Primes::up_to(a as u64)?, Some(b).filter(|&to| to > 0));
            let search = Search::new(smooth::Kind::SquarePlusOne, &primes, to)?;
            smooth::for_each(&search, options, |_, _| count()).map(|_| items)?
        }
        _ => return Err(format!("no call {name}").into()),
    })
}

fn main() -> Outcome<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [name, a, b, text] = &arguments[..] else {
        eprintln!("usage: calls NAME A B TEXT");
        return Ok(());
    };
    let start = Instant::now();
    let answer = call(name, [a.parse()?, b.parse()?], text)?;
    println!("{} {answer}", start.elapsed().as_secs_f64());
    Ok(())
}
