//! Weighted interval scheduling.

use std::ops::RangeInclusive;

/// The disjoint `items` of the greatest worth, in order. They come in the order of their ends, and
/// worths are compared entry by entry.
pub(super) fn best<T, const N: usize>(
    items: &[T],
    span: impl Fn(&T) -> RangeInclusive<u64>,
    worth_of: impl Fn(&T) -> [u128; N],
) -> Vec<&T> {
    let before = |item: &T| items.partition_point(|other| span(other).end() < span(item).start());
    // `worth[i]` is the best that the first i items offer.
    let mut worth = vec![[0; N]];
    for (i, item) in items.iter().enumerate() {
        let (earlier, own) = (worth[before(item)], worth_of(item));
        worth.push(std::array::from_fn(|at| earlier[at] + own[at]).max(worth[i]));
    }
    let (mut chosen, mut i) = (Vec::new(), items.len());
    while i > 0 {
        if worth[i] == worth[i - 1] {
            i -= 1;
        } else {
            chosen.push(&items[i - 1]);
            i = before(&items[i - 1]);
        }
    }
    chosen.reverse();
    chosen
}
