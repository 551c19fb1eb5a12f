//! A bounded search that visits few n: those for which a large smooth divisor is known.
//!
//! Split the primes that have two roots into two groups. Between them they make up at least n²/2
//! of a smooth f(n). So one of the two shares is at least 2n/3. Take that share's
//! primes from the largest down, until their product m first reaches 2n/3. Then n is one of at
//! most four numbers: it is a root of f modulo m, and at most 3m/2.
//!
//! The products m, each with its roots, form a tree. With half of the primes it has far fewer nodes
//! than there are n. Mirrored roots share a node.

mod cofactor;
mod cost;

use rayon::iter::{IntoParallelIterator, ParallelIterator};
use stormer_integer::Progress;

use crate::budget::Finds;
use crate::problem::{Polynomial, Prime, Problem};
use crate::{Budget, Error};
use cofactor::{Batch, Test};
use cost::Split;

/// The primes are below this. With n ≤ 10^14, each m is then below 2^61.
const PRIME_LIMIT: u32 = 1 << 14;

/// A subtree is one task once its m is within this power of the bound on n. Tasks then take
/// milliseconds at most.
const TASK_POWER: f64 = 0.5;

const THREAD_BYTES: u64 = 256 << 10;

/// The CPU time, or `None` if the primes are too large.
pub(crate) fn seconds(problem: &Problem, to: u64) -> Option<f64> {
    (problem.bare_primes().all(|p| p < PRIME_LIMIT)).then(|| Split::best(problem, to).seconds)
}

/// Finds each n up to `to` whose value is smooth, or would be if 2 were among the primes.
pub(crate) fn run(
    problem: &Problem,
    to: u64,
    budget: &Budget,
    progress: Progress,
) -> Result<Finds, Error> {
    let tables: u64 = problem.bare_primes().map(|p| 2 * u64::from(p)).sum();
    // The n that are found get at least half of what the tables leave.
    let (pool, _) = budget.pool(tables, 2 * THREAD_BYTES)?;
    let fixed = tables + pool.current_num_threads() as u64 * THREAD_BYTES;
    let splitting = problem.primes.iter().filter(|prime| prime.splits());
    let branches: Vec<Branch> = splitting.map(Branch::new).collect();
    let split = Split::best(problem, to);
    let (test, finds) = (Test::new(problem), Finds::default());

    let finish = |batch: Batch<'_>| {
        let (count, found) = batch.finish();
        // The tree asks for itself whether to stop.
        let _ = progress.advance(count as f64 / split.candidates);
        if !found.is_empty() && fixed + finds.add(found) * Finds::BYTES_EACH > budget.memory {
            return Err(Budget::outgrown());
        }
        Ok(())
    };
    // The empty product serves n = 1 alone.
    let mut one = Batch::new(&test);
    one.push(1, 1);
    finish(one)?;
    for group in [&branches[split.at..], &branches[..split.at]] {
        let tree = Tree {
            poly: problem.poly,
            to,
            task_from: (to as f64).powf(TASK_POWER) as u64,
            group,
            test: &test,
            progress,
        };
        let tops = group.iter().enumerate().map(|(index, branch)| Node {
            index,
            parent: 1,
            m: branch.p,
            root: branch.roots[0],
        });
        pool.install(|| tree.spread(tops.collect(), &finish))?;
    }
    Ok(finds)
}

/// A prime, ready for the Chinese remainder theorem.
struct Branch {
    p: u64,
    roots: [u64; 2],
    /// ⌊(2^64 − 1)/p⌋.
    reciprocal: u64,
    inverses: Vec<u16>,
}

impl Branch {
    fn new(prime: &Prime) -> Self {
        let p = prime.p as usize;
        let mut inverses = vec![1; p];
        for i in 2..p {
            inverses[i] = ((p - p / i) * usize::from(inverses[p % i]) % p) as u16;
        }
        Self {
            p: p as u64,
            roots: [0, 1].map(|i| prime.roots()[i].into()),
            reciprocal: u64::MAX / p as u64,
            inverses,
        }
    }

    /// `number` mod p. The quotient that the reciprocal gives is short by at most 1.
    #[inline]
    fn reduce(&self, number: u64) -> u64 {
        let quotient = (u128::from(number) * u128::from(self.reciprocal)) >> 64;
        let rest = number - quotient as u64 * self.p;
        rest.min(rest.wrapping_sub(self.p))
    }
}

/// The n ≡ `root` (mod m), and their mirrors. m is `parent` times the prime with this index, which
/// is its least.
#[derive(Clone, Copy)]
struct Node {
    index: usize,
    parent: u64,
    m: u64,
    root: u64,
}

/// The largest n that a divisor m serves.
fn reach(m: u64) -> u64 {
    m + m / 2
}

struct Tree<'a> {
    poly: Polynomial,
    to: u64,
    task_from: u64,
    group: &'a [Branch],
    test: &'a Test,
    progress: Progress<'a>,
}

impl Tree<'_> {
    /// Searches the subtrees of `nodes` in parallel, and gives each task's batch to `finish`.
    fn spread(
        &self,
        nodes: Vec<Node>,
        finish: &(impl Fn(Batch<'_>) -> Result<(), Error> + Sync),
    ) -> Result<(), Error> {
        if nodes.is_empty() || self.progress.advance(0.0).is_err() {
            return Ok(());
        }
        let (mut batch, mut large) = (Batch::new(self.test), Vec::new());
        for node in nodes {
            if node.m < self.task_from {
                self.offer(node, &mut batch);
                large.push(node);
            } else if self.progress.advance(0.0).is_ok() {
                self.descend(node, &mut batch);
            }
        }
        finish(batch)?;
        large.into_par_iter().try_for_each(|node| {
            let mut children = Vec::new();
            self.for_each_child(node, |child| children.push(child));
            self.spread(children, finish)
        })
    }

    #[inline]
    fn descend(&self, node: Node, batch: &mut Batch<'_>) {
        self.offer(node, batch);
        if reach(node.m) < self.to {
            self.descend_below(node, batch);
        }
    }

    fn descend_below(&self, node: Node, batch: &mut Batch<'_>) {
        self.for_each_child(node, |child| self.descend(child, batch));
    }

    /// Offers the n that `node` serves and its parent does not.
    #[inline]
    fn offer(&self, node: Node, batch: &mut Batch<'_>) {
        let Node { m, root, .. } = node;
        let mirror = self.poly.mirror(root, m);
        let (low, high) = (root.min(mirror), root.max(mirror));
        let (served, last) = (reach(node.parent), reach(m).min(self.to));
        for n in [low, high, low + m, high + m] {
            if n > last {
                break;
            }
            if n > served {
                batch.push(n, m);
            }
        }
    }

    #[inline]
    fn for_each_child(&self, node: Node, mut visit: impl FnMut(Node)) {
        let Node { index, m, root, .. } = node;
        let child = |index, p, digit| Node {
            index,
            parent: m,
            m: m * p,
            root: root + digit * m,
        };
        for (index, branch) in self.group[..index].iter().enumerate() {
            let inverse = u64::from(branch.inverses[branch.reduce(m) as usize]);
            let behind = branch.p - branch.reduce(root);
            for root in branch.roots {
                visit(child(
                    index,
                    branch.p,
                    branch.reduce((root + behind) * inverse),
                ));
            }
        }
        let p = self.group[index].p;
        visit(child(index, p, self.poly.lift(p, root, m)));
    }
}
