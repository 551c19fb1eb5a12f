//! From blocks to the samples that the model judges.
//!
//! Blocks come from a count or from a run. So they are contiguous and ascending, each lies in a
//! stage, and none has a count above its length.

use stormer_count::{Block, Question, Stage};

#[cfg(feature = "plot")]
pub(crate) fn density(block: &Block) -> f64 {
    block.count as f64 / block.length() as f64
}

/// The count from the start of `blocks` to each block end that is `wanted`.
pub(crate) fn running_totals(
    blocks: &[Block],
    mut wanted: impl FnMut(u64) -> bool,
) -> impl Iterator<Item = Block> {
    let mut count = 0;
    blocks.iter().filter_map(move |block| {
        count += block.count;
        let (first, last) = (blocks[0].first, block.last);
        wanted(last).then_some(Block { first, last, count })
    })
}

/// `blocks` joined up to the edges of the standard grid. The scatter depends on the length of the
/// blocks, and should not follow a fine `--every` or the points where a run was extended.
pub(crate) fn on_grid(blocks: &[Block]) -> Vec<Block> {
    joined(blocks, |first| first.next_multiple_of(standard_step(first)))
}

/// `blocks` joined into stretches. One that begins at n goes on until it has reached `edge(n)`.
pub(crate) fn joined(blocks: &[Block], edge: impl Fn(u64) -> u64) -> Vec<Block> {
    let mut stretches = Vec::new();
    let mut rest = blocks;
    while let Some(head) = rest.first() {
        let edge = edge(head.first);
        let taken = rest.partition_point(|block| block.last < edge) + 1;
        let joined;
        (joined, rest) = rest.split_at(taken.min(rest.len()));
        let count = joined.iter().map(|block| block.count).sum();
        stretches.push(Block::new(
            head.first..=joined[joined.len() - 1].last,
            count,
        ));
    }
    stretches
}

/// The length of the standard blocks around `n`, which has passed the limits of a count.
pub(super) fn standard_step(n: u64) -> u64 {
    Stage::new(&Question::stormer(), n..=n, None)
        .expect("any such n is a stage")
        .step()
}

/// The block of this `index` and `length` whose count is so many `sigmas`, and so many `more`, above the model's.
#[cfg(test)]
pub(crate) fn near_model(index: u64, length: u64, sigmas: f64, more: f64) -> Block {
    let range = index * length + 1..=(index + 1) * length;
    let model = stormer_model::Sample::new(range.clone(), 0).unwrap();
    let count = model.predicted() + sigmas * model.sigma() + more;
    Block::new(range, count.round() as u64)
}
