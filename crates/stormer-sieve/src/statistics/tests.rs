//! Windows and tails together, and factoring, against the definition of every figure.

use fastrand::Rng;
use stormer_integer::{Progress, factorize};

use super::*;
use crate::factor::{Factoring, ProfileWindow};
use crate::plain::poly;
use crate::tail::PairTail;
use crate::{Kernel, Workspace};

const UNWATCHED: Progress = Progress::UNWATCHED;

/// A range with the primes of each value.
struct Case {
    f: Quadratic,
    range: RangeInclusive<u64>,
    layout: Layout,
    step: u64,
    primes: Vec<Vec<u128>>,
}

impl Case {
    fn new(f: Quadratic, range: RangeInclusive<u64>, rng: &mut Rng) -> Self {
        let primes = range
            .clone()
            .map(|n| factorize(f.value(n).unsigned_abs()))
            .collect();
        let (histograms, modulus) = (rng.u8(..4) > 0, rng.u16(..12));
        let (layout, step) = (
            Layout {
                histograms,
                modulus,
            },
            rng.u64(1..1 << 16) >> rng.u32(..8),
        );
        Self {
            f,
            range,
            layout,
            step: step + 1,
            primes,
        }
    }

    /// The rows, if two primes that both pass `is_hidden` are taken for one.
    fn plain(&self, is_hidden: impl Fn(u128) -> bool) -> Vec<i64> {
        let (mut rows, layout) = (Rows::new(self.layout, &self.range, self.step), self.layout);
        for (n, primes) in self.range.clone().zip(&self.primes) {
            let is_new = |&p: &u128| p >= n.into() && self.f.first_hit(p) == Some(n.into());
            let (mut is_primitive, mut primes) = (primes.iter().any(is_new), primes.clone());
            if let [.., q, r] = primes[..]
                && is_hidden(q)
            {
                primes.splice(primes.len() - 2.., [q * r]);
                is_primitive = self.f.is_primitive(n, &primes);
            }
            let (big_omega, largest) = (primes.len(), *primes.last().unwrap_or(&1));
            primes.dedup();
            let (row, omega, sign) = (rows.of(n), primes.len(), (-1i64).pow(big_omega as u32));
            row[Layout::REDUCIBLE] += i64::from(!is_primitive);
            row[Layout::PRIME] += i64::from(big_omega == 1);
            row[Layout::SQUAREFREE] += i64::from(omega == big_omega);
            row[Layout::MOEBIUS] += if omega == big_omega { sign } else { 0 };
            row[Layout::LIOUVILLE] += sign;
            row[Layout::OMEGA] += omega as i64;
            row[Layout::BIG_OMEGA] += big_omega as i64;
            let bins = [omega, big_omega, format!("{largest:b}").len()];
            for (histogram, bin) in bins.into_iter().enumerate().filter(|_| layout.histograms) {
                row[Layout::bin(histogram, bin as u8)] += 1;
            }
            if let Some(residue) = n.checked_rem(layout.modulus.into()) {
                row[layout.class(residue as u16)] += i64::from(is_primitive);
                row[layout.class(residue as u16) + 1] += i64::from(big_omega == 1);
            }
        }
        rows.figures
    }

    fn check_window(&self, cut: u64, kernel: Kernel, workspace: Option<&mut Workspace>) {
        let window = ProfileWindow::new(self.f, self.range.clone(), cut).unwrap();
        let rows = window.tally(self.layout, self.step, kernel, workspace, UNWATCHED);
        let case = format!("{}, {:?}, cut {cut}, {kernel}", self.f, self.range);
        assert!(rows.unwrap() == self.plain(|q| q > cut.into()), "{case}");
    }

    /// Returns whether the slice corrects anything.
    fn check_slice(&self, primes: RangeInclusive<u64>, kernel: Kernel) -> bool {
        let tail = PairTail::new(self.f, self.range.clone(), primes.clone()).unwrap();
        let rows = tail
            .tally(self.layout, self.step, kernel, UNWATCHED)
            .unwrap();
        let wrong = self.plain(|q| primes.contains(&(q as u64)));
        let corrected = wrong.iter().zip(&rows).map(|(a, b)| a + b);
        let case = format!("{}, {:?}, primes {primes:?}, {kernel}", self.f, self.range);
        assert!(corrected.eq(self.plain(|_| false)), "{case}");
        rows.iter().any(|&figure| figure != 0)
    }

    /// The lesser primes of the values that have two above `cut`.
    fn pairs(&self, cut: u64) -> impl Iterator<Item = u64> {
        let lesser = self
            .primes
            .iter()
            .filter_map(|primes| primes.iter().nth_back(1));
        lesser.map(|&q| q as u64).filter(move |&q| q > cut)
    }

    fn check_factoring(&self, kernel: Kernel) {
        let factoring = Factoring::new(self.f, self.range.clone(), kernel, 1, 1 << 24, false);
        let rows = factoring
            .unwrap()
            .statistics(self.layout, self.step, true, UNWATCHED);
        assert!(rows.unwrap() == self.plain(|_| false), "{}", self.f);
    }
}

#[test]
fn each_trap_with_low_and_high_cuts() {
    let (mut rng, kernels, mut workspace) =
        (Rng::with_seed(1), Kernel::available(), Workspace::default());
    for (f, n) in [
        // Squares of primes: 47321² + 1 = 2·33461², and 2·6625109² − 1 = 9369319².
        (Quadratic::STORMER, 47_321),
        (poly(2, 0, -1), 6_625_109),
        // The cube of a prime that is not small.
        (poly(1, 0, 16_411i128.pow(3) - 10i128.pow(12)), 1_000_000),
        // Values that pass through 0, ±1 and their vertex, and that repeat.
        (poly(1, 0, -10_000_000_001), 100_000),
        (poly(1, -200_000, 10_000_000_001), 100_000),
        (poly(3, -1_000_001, 77), 170_000),
        // Any power of 2, and odd lifts.
        (poly(1, 1, 2), 50_000),
        (poly(1, 0, (1 << 40) - 10i128.pow(10) + (1 << 41)), 100_000),
        (poly(9, 0, -2), 50_000),
        // Eight primes that count in the exponent of a cell.
        (
            poly(
                1,
                1,
                [89, 97, 101, 103, 107, 109, 113, 127]
                    .iter()
                    .product::<i128>()
                    - 40_000 * 40_001,
            ),
            40_000,
        ),
        // Primes that are new far out and below 2n, and the square of a discriminant's prime.
        (poly(1, 1, 100_003), 100_002),
        (poly(1, 0, 100_003), 100_003),
        (poly(1, 0, 2 * 20_011 * 20_011), 5 * 20_011),
        // Two new primes in a value, and a prime next to a power of 2.
        (poly(9973, 1, 1), 40_000),
        (poly(1, 0, (1 << 61) - 1 - 10i128.pow(18)), 1_000_000_000),
    ] {
        let case = Case::new(f, n - 3000..=n + 3000, &mut rng);
        let (least, top) = cuts(f, &case.range).unwrap().into_inner();
        let high = top.min(4_000_000);
        for (index, &kernel) in kernels.iter().enumerate() {
            let cut = [least, high, rng.u64(least..=high)][index % 3];
            case.check_window(cut, kernel, (index == 0).then_some(&mut workspace));
            let is_used = case.check_slice(least + 1..=top.min(10_000_000), kernel);
            assert_eq!(is_used, case.pairs(least).any(|q| q <= 10_000_000), "{f}");
        }
        case.check_factoring(Kernel::best());
    }
}

#[test]
fn a_window_of_several_chunks_and_a_tail_of_many_hits() {
    let case = Case::new(poly(2, 1, 5), 20_001..=120_000, &mut Rng::with_seed(2));
    for kernel in Kernel::available() {
        case.check_window(SMALL_BOUND + 1000, kernel, Some(&mut Workspace::default()));
        assert!(case.check_slice(SMALL_BOUND + 1001..=u64::MAX, kernel));
    }
    Case::new(poly(1, 0, -2), 1..=3000, &mut Rng::with_seed(2)).check_factoring(Kernel::best());
}

/// Several segments, with listed primes, the pattern, and every kind of stride.
#[test]
fn a_window_of_several_segments_agrees_with_factoring() {
    let layout = |histograms| Layout {
        histograms,
        modulus: 7,
    };
    for (f, first) in [
        (Quadratic::STORMER, 1_234_567),
        (poly(3, -7, 11 * 97 * 97), 150_001),
    ] {
        let (range, step, best) = (first..=first + 600_000, 100_003, Kernel::best());
        let window = ProfileWindow::new(f, range.clone(), u64::MAX).unwrap();
        for layout in [layout(true), layout(false)] {
            let factoring = Factoring::new(f, range.clone(), best, 1, 1 << 26, false).unwrap();
            let plain = factoring
                .statistics(layout, step, false, UNWATCHED)
                .unwrap();
            for kernel in Kernel::available() {
                let rows = window.tally(
                    layout,
                    step,
                    kernel,
                    Some(&mut Workspace::default()),
                    UNWATCHED,
                );
                assert!(rows.unwrap() == plain, "{f}, {kernel}");
            }
        }
    }
}

#[test]
fn drawn_polynomials_and_cuts() {
    let (mut rng, kernels) = (Rng::with_seed(3), Kernel::available());
    let (mut rounds, mut corrected) = (0, 0);
    while rounds < 24 {
        let signed = |top: i128| rng.i128(-top..=top) >> rng.u32(..=top.ilog2());
        let [a, b, c] = [10_000, 1_000_000_000, i64::MAX.into()].map(signed);
        let Ok(f) = Quadratic::new(a, b, c) else {
            continue;
        };
        let first = SMALL_BOUND + 1 + (rng.u64(..1 << 28) >> rng.u32(..16));
        let case = Case::new(f, first..=first + 1000, &mut rng);
        let (least, kernel) = (
            *cuts(f, &case.range).unwrap().start(),
            kernels[rounds % kernels.len()],
        );
        let cut = rng.u64(least..4 * least);
        case.check_window(cut, kernel, None);
        // Slices far above the cut have few divisors, and are quick.
        for q in case.pairs(20 * cut).take(3) {
            corrected += u32::from(case.check_slice(q - 1000..=q + 1000, kernel));
        }
        rounds += 1;
    }
    assert!(corrected > 30, "{corrected}");
}

#[test]
fn narrow_windows_and_slices_far_out() {
    let mut rng = Rng::with_seed(4);
    let far = 1_000_000_000_000;
    // 16411² divides its value at `far`, with a quotient that no float holds.
    let squared = poly(97, 5, -poly(97, 5, 1).value(far) % 16_411i128.pow(2) + 1);
    assert_eq!(squared.value(far) % 16_411i128.pow(2), 0);
    for (f, last) in [
        (Quadratic::STORMER, far),
        (squared, far),
        (crate::plain::draw(&mut Rng::with_seed(5), false), far),
        (poly(3, 1, 1), COUNT_LIMIT),
    ] {
        let case = Case::new(f, last - 300..=last, &mut rng);
        let (least, top) = cuts(f, &case.range).unwrap().into_inner();
        assert!(ProfileWindow::new(f, case.range.clone(), least - 1).is_err());
        assert!(PairTail::new(f, case.range.clone(), least..=top).is_err());
        // The scalar kernel is slow over the roots, which are fewest for n²+1.
        let is_quick = |&kernel: &Kernel| kernel != Kernel::Scalar || f == Quadratic::STORMER;
        for kernel in Kernel::available().into_iter().filter(is_quick) {
            if last == far {
                case.check_window(least, kernel, None);
            }
        }
        let pairs: Vec<_> = case.pairs(top / 1000).take(2).collect();
        assert_eq!(pairs.len(), 2);
        for (q, kernel) in pairs.into_iter().cycle().zip(Kernel::available()) {
            assert!(case.check_slice(q - 1000..=q + 1000, kernel));
        }
    }
    let at_the_limit = |cut| ProfileWindow::new(Quadratic::STORMER, COUNT_LIMIT..=COUNT_LIMIT, cut);
    assert!(at_the_limit(HIGHEST_CUT).is_ok() && at_the_limit(HIGHEST_CUT + 1).is_err());
    assert_eq!(cuts(poly(5, 1, 1), &(COUNT_LIMIT..=COUNT_LIMIT)), None);
    assert_eq!(cuts(Quadratic::STORMER, &(SMALL_BOUND..=far)), None);
}
