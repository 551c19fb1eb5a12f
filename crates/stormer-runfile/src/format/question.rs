//! What a run asks, from format 2 on: the polynomial, and lists of columns by name.
//!
//! A plan spells out each list once. Tallies carry only its checksum, so that they stand alone and
//! yet do not grow with the names.

use stormer_count::{Column, Quadratic, Question};

use super::wire::{Reader, Writer};
use crate::error::Fault;

/// The CRC-32 of the question, written as the only one.
pub(super) fn checksum(question: &Question) -> u64 {
    let mut to = Writer::default();
    write(&mut to, &[question]);
    crc32fast::hash(&to.0).into()
}

/// There is at least one question, and all have the same polynomial.
pub(super) fn write(to: &mut Writer, questions: &[&Question]) {
    let (a, b, c) = questions[0].poly().coefficients();
    [a, b, c].into_iter().for_each(|value| to.signed(value));
    to.size(questions.len());
    for question in questions {
        to.size(question.columns().len());
        for column in question.columns() {
            to.name(&column.to_string());
        }
    }
}

pub(super) fn read(from: &mut Reader) -> Result<Vec<Question>, Fault> {
    let [a, b, c] = [from.signed()?, from.signed()?, from.signed()?].map(i128::from);
    let poly = Quadratic::new(a, b, c);
    let poly = poly.map_err(|_| Fault::Damaged("its plan has an impossible polynomial"))?;
    (0..from.count()?).map(|_| read_one(from, poly)).collect()
}

fn read_one(from: &mut Reader, poly: Quadratic) -> Result<Question, Fault> {
    let columns = (0..from.count()?).map(|_| {
        let name = from.name()?;
        Column::from_name(&name).ok_or(Fault::UnknownColumn(name))
    });
    let columns = columns.collect::<Result<Vec<_>, _>>()?;
    let question = Some(Question::with_columns(poly, columns.iter().copied()));
    let question = question.filter(|question| question.columns() == columns);
    question.ok_or(Fault::Damaged("its plan has an impossible list of columns"))
}
