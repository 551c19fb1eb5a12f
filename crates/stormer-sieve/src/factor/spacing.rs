//! The gaps between some n, in a summary that joins its neighbour's.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// The gaps between the consecutive members of a range. The default has no member.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spacing {
    /// The first and the last member.
    pub ends: Option<(u64, u64)>,
    /// For each length of gap, how often it occurs, and the member before the first.
    pub gaps: BTreeMap<u64, (u64, u64)>,
}

impl Spacing {
    /// The summary of ascending `members`. It takes memory in proportion to the longest gap.
    pub fn of(mut members: impl Iterator<Item = u64>) -> Self {
        let Some(first) = members.next() else {
            return Self::default();
        };
        let mut seen = Vec::new();
        let last = members.fold(first, |before, n| {
            let gap = (n - before) as usize;
            seen.resize(seen.len().max(gap + 1), (0, u64::MAX));
            seen[gap] = (seen[gap].0 + 1, seen[gap].1.min(before));
            n
        });
        Self {
            ends: Some((first, last)),
            gaps: (0..).zip(seen).filter(|(_, seen)| seen.0 > 0).collect(),
        }
    }

    /// How many members it has, if it can be the summary of some n of `range`.
    pub fn members_in(&self, range: &RangeInclusive<u64>) -> Option<u64> {
        let Some((start, end)) = self.ends else {
            return self.gaps.is_empty().then_some(0);
        };
        let (mut members, mut left) = (1, end.checked_sub(start)?);
        for (&gap, &(count, first)) in &self.gaps {
            let length = gap.checked_mul(count).filter(|&length| length > 0)?;
            left = left.checked_sub(length)?;
            members += (start..=end - length).contains(&first).then_some(count)?;
        }
        (left == 0 && range.contains(&start) && range.contains(&end)).then_some(members)
    }

    /// Adds the summary of the range that comes next. Either may have no member.
    pub fn join(&mut self, next: &Self) {
        let Some((start, last)) = next.ends else {
            return;
        };
        let across = self.ends.map(|(_, end)| (start - end, (1, end)));
        let later = next.gaps.iter().map(|(&gap, &seen)| (gap, seen));
        for (gap, (count, first)) in across.into_iter().chain(later) {
            self.gaps.entry(gap).or_insert((0, first)).0 += count;
        }
        self.ends = Some((self.ends.map_or(start, |ends| ends.0), last));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_join_to_the_whole_in_any_grouping() {
        let mut rng = fastrand::Rng::with_seed(1);
        let members: Vec<u64> = (0..3000).filter(|_| rng.u8(..20) == 0).collect();
        let part = |i: u64| Spacing::of(members.iter().copied().filter(|n| n / 10 == i));
        let mut parts: Vec<Spacing> = (0..300).map(part).collect();
        assert!(parts.iter().filter(|part| part.ends.is_none()).count() > 100);
        while parts.len() > 1 {
            let at = rng.usize(1..parts.len());
            let next = parts.remove(at);
            parts[at - 1].join(&next);
        }
        assert_eq!(parts[0].members_in(&(0..=3000)), Some(members.len() as u64));
        assert_eq!(parts[0], Spacing::of(members.into_iter()));
    }

    #[test]
    fn an_impossible_summary_has_no_members() {
        let sound = Spacing::of([10, 12, 16].into_iter());
        assert_eq!(
            [10..=16, 11..=16, 10..=15].map(|range| sound.members_in(&range)),
            [Some(3), None, None]
        );
        for (gap, seen) in [
            (0, (1, 10)),
            (2, (2, 10)),
            (4, (1, 13)),
            (4, (1, 9)),
            (6, (0, 10)),
            (2, (u64::MAX, 10)),
        ] {
            let mut unsound = sound.clone();
            unsound.gaps.insert(gap, seen);
            assert_eq!(unsound.members_in(&(0..=99)), None, "{gap} {seen:?}");
        }
    }
}
