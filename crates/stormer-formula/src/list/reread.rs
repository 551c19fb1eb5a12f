//! A second look at the rows that are not true as they stand. Only a verdict can tell a bullet
//! from a minus, or the rest of a wrapped formula from the next one. Each row that this changes
//! says so in its [`Row::reading`].

use super::row::Row;
use crate::formula::Outline;

/// The most rows, terms and bytes that are joined on trial. Published formulas have 30 terms.
const JOINED_ROWS: usize = 32;
const JOINED_TERMS: usize = 32;
const JOINED_BYTES: usize = 2048;

/// Joins rows that belong together, and takes off bullets, wherever that makes a row true.
pub fn reread(mut rows: &[Row], is_true: impl Fn(&Row) -> bool) -> Vec<Row> {
    let true_reading = |row: &Row| {
        let as_it_stands = is_true(row).then(|| row.clone());
        as_it_stands.or_else(|| row.without_bullet().filter(&is_true))
    };
    // The true formula that starts with `row`, and how many of `others` it takes.
    let true_join = |row: &Row, others: &[Row]| {
        let alone = true_reading(row).map(|row| (row, 0));
        alone.or_else(|| {
            let bare = row
                .without_bullet()
                .map_or(0, |bare| reach(&bare, others.iter()));
            let (mut row, reach) = (row.clone(), reach(row, others.iter()).max(bare));
            for (count, next) in (1..=reach).zip(others) {
                row = on_trial(&row, next)?;
                if let Some(row) = true_reading(&row) {
                    return Some((row, count));
                }
            }
            None
        })
    };
    let mut read: Vec<Row> = Vec::new();
    while let Some(first) = rows.split_off_first() {
        let (mut row, mut so_far) = (first.clone(), None);
        // The layout ties some rows to the first, even if the whole is false.
        while let [next, rest @ ..] = rows
            && let is_indented = next.indent() > first.indent()
            && (is_indented || row.sketch().and(next.sketch()).is_none())
            && let Some(longer) = joined(&row, next)
            && let (before, this) = (
                so_far.unwrap_or_else(|| Outline::of(&first.text)),
                Outline::of(&next.text),
            )
            && (is_indented && before.may_take(&this) || before.wants(&this))
            && true_reading(next).is_none()
        {
            (row, so_far, rows) = (longer, Some(before.then(this)), rest);
        }
        let found = true_join(&row, rows).or_else(|| {
            let last = read.last()?;
            let may_take = |start: &Row| reach(start, [&row].into_iter().chain(rows)) > 0;
            let goes_on = |outline: Outline| outline.starts_with_sign() && outline.has_term;
            let may_join = (may_take(last) || last.without_bullet().is_some_and(|b| may_take(&b)))
                && goes_on(Outline::of(&first.text));
            let both = may_join.then(|| on_trial(last, &row))??;
            true_join(&both, rows).inspect(|_| drop(read.pop()))
        });
        let (row, count) = found.unwrap_or((row, 0));
        rows = &rows[count..];
        read.push(row);
    }
    read
}

/// How many of `others` are worth joining to `row`. Where each is a formula of its own, their
/// values add, so floating point rules the joins out with no text read again.
fn reach<'a>(row: &Row, others: impl Iterator<Item = &'a Row>) -> usize {
    let (Some(mut joined), mut reach) = (row.sketch().cloned(), 0) else {
        return JOINED_ROWS;
    };
    for (count, next) in (1..=JOINED_ROWS).zip(others) {
        if joined.terms > JOINED_TERMS || joined.has_false_link(1) {
            break;
        }
        let Some(next) = next.sketch() else {
            return JOINED_ROWS;
        };
        joined.join(next);
        reach = if joined.is_false() { reach } else { count };
    }
    reach
}

/// Both rows as one, with each character in its place. A label starts a formula of its own, TeX
/// ends its own, and a page's number or a rule starts none.
fn joined(row: &Row, next: &Row) -> Option<Row> {
    let is_start = row.text.contains(|c: char| c.is_alphabetic() || c == '[');
    let is_apart = next.label.is_some() || next.fault.is_some() || row.text.contains(r"\end");
    let breaks = (next.first_line - row.first_line).saturating_sub(row.text.matches('\n').count());
    (is_start && !is_apart && breaks < JOINED_ROWS).then(|| {
        let mut both = row.with_text(row.text.clone() + &"\n".repeat(breaks) + &next.text);
        (both.is_joined, both.lost_dash) = (true, row.lost_dash || next.lost_dash);
        both
    })
}

/// Both rows as one, if that is short and they share no term: two mistakes must not cancel.
fn on_trial(row: &Row, next: &Row) -> Option<Row> {
    let both = joined(row, next).filter(|both| both.bytes() <= JOINED_BYTES)?;
    let terms = |row: &Row| Some(row.sketch()?.terms);
    let least = terms(row).unwrap_or(0) + terms(next).unwrap_or(0);
    (terms(&both).is_none_or(|terms| (least..=JOINED_TERMS).contains(&terms))).then_some(both)
}
