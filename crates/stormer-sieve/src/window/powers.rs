//! The powers of a prime, with their roots and hits.

use super::shape::Shape;
use crate::roots::Zero;
use crate::symmetric::Symmetric;
use std::iter::successors;
use stormer_integer::{Class, power_classes, special_primes};

/// From a root t modulo a `power` of p, one modulo the next power (Hensel). The slope is below p.
fn lift(f: &Symmetric, p: u64, power: u128, t: u64, slope: u64) -> u128 {
    let value = f.value_at(t);
    // Nearly all lifts are first ones, and single words divide much faster.
    let twice = match (u32::try_from(power), i64::try_from(value)) {
        (Ok(power), Ok(value)) => {
            (value / i64::from(power)).rem_euclid(p as i64) as u64 * slope % p
        }
        _ => {
            ((value / power as i128).rem_euclid(p.into()) * i128::from(slope) % i128::from(p))
                as u64
        }
    };
    u128::from(t) + u128::from(twice + twice % 2 * p) * power
}

/// Each power, from the prime itself on, that may divide a value up to n = `last`, and its t.
pub(super) fn powers(
    f: &Symmetric,
    Zero { prime, t, slope }: Zero,
    last: u64,
) -> impl Iterator<Item = (u128, u64)> {
    // Least roots never fall as the power rises. A power is at most a value, below 2¹⁰².
    let (largest, last) = (f.value(last), f.m(last));
    let slope = slope.rem_euclid(prime as i64) as u64;
    let first = (t <= last).then_some((u128::from(prime), t, slope));
    let lifts = successors(first, move |&(power, t, slope)| {
        // The next power would be too large, and might not fit.
        let next = power
            .checked_mul(prime.into())
            .filter(|&next| next <= largest)?;
        let (t, slope) = match lift(f, prime, power, t, slope) {
            lifted if lifted < next => (lifted, slope),
            lifted => (2 * next - lifted, prime - slope),
        };
        (t <= last.into()).then_some((next, t as u64, slope))
    });
    lifts.map(|(power, t, _)| (power, t))
}

/// The n of a window with m ≡ ±`t` modulo twice the `power`.
pub(super) fn hits(power: u128, t: u64, shape: &Shape) -> impl Iterator<Item = u64> + use<> {
    let (n, [first, last]) = (
        shape.first,
        [shape.first, shape.last].map(|n| u128::from(shape.f.m(n))),
    );
    [t.into(), 2 * power - u128::from(t)]
        .into_iter()
        .flat_map(move |t| {
            let start = t + first.saturating_sub(t).next_multiple_of(2 * power);
            let hits = successors(Some(start), move |m| Some(m + 2 * power));
            hits.take_while(move |&m| m <= last)
                .map(move |m| n + (m - first) as u64 / 2)
        })
}

/// The classes of the primes of 2·a·discriminant that are `wanted`. The root stream leaves them out.
pub(super) fn special_classes(shape: &Shape, wanted: impl Fn(u64) -> bool) -> Vec<(u64, Class)> {
    let primes = special_primes(shape.f.poly).into_iter();
    let primes = primes.filter_map(|p| p.try_into().ok().filter(|&p| wanted(p)));
    let classes = |p| {
        power_classes(shape.f.poly, p, shape.last)
            .into_iter()
            .map(move |class| (p, class))
    };
    primes.flat_map(classes).collect()
}

/// The n that the large ones among those primes flip, as often as they do.
pub(super) fn special_flips(shape: &Shape) -> impl Iterator<Item = u64> {
    let classes = special_classes(shape, |p| shape.bound < p && p <= shape.cut);
    classes.into_iter().flat_map(|(_, class)| {
        let each = move |n| std::iter::repeat_n(n, class.exponent as usize);
        members(&class, shape.first, shape.last).flat_map(each)
    })
}

/// The members of a class from `first` to `last`.
pub(super) fn members(class: &Class, first: u64, last: u64) -> impl Iterator<Item = u64> + use<> {
    let skipped = first.saturating_sub(class.residue).div_ceil(class.modulus);
    let start = skipped
        .saturating_mul(class.modulus)
        .saturating_add(class.residue);
    (start..last + 1).step_by(class.modulus.try_into().unwrap_or(usize::MAX))
}
