//! What is counted: a polynomial, and which of its n.

use stormer_count::{Block, Column, Question};
use stormer_integer::{Quadratic, is_prime};
use stormer_model::{Model, NoPrediction};
use stormer_sieve::factor::Kind;

use crate::error::{Argument, Result};

/// The polynomial is written from its coefficients, so no text of a user's reaches a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, derive_more::Display)]
#[display("n for which {poly} {}", self.property())]
pub(crate) struct Subject {
    pub(crate) poly: Quadratic,
    pub(crate) kind: Kind,
}

impl Subject {
    pub(crate) const STORMER: Self = Self {
        poly: Quadratic::STORMER,
        kind: Kind::Stormer,
    };

    /// The subject of a table, which needs a model.
    pub(crate) fn of_table(poly: Quadratic, kind: Kind) -> Result<Self> {
        match kind {
            Kind::Stormer | Kind::Prime => Ok(Self { poly, kind }),
            _ => Err(Argument::Kind.refuse(
                "a table is of the Størmer numbers or of the primes; the reducible n are the rest",
            )),
        }
    }

    pub(crate) fn is_prime(self) -> bool {
        self.kind == Kind::Prime
    }

    /// The column that gives the count.
    pub(crate) fn column(self) -> Column {
        match self.is_prime() {
            true => Column::Prime,
            false => Column::Primitive,
        }
    }

    /// What to ask of the engine. A double check of the Størmer numbers compares every column.
    pub(crate) fn question(self, double_check: bool) -> Question {
        match double_check && !self.is_prime() {
            true => Question::new(self.poly),
            false => Question::with_columns(self.poly, [self.column()]),
        }
    }

    /// The count in some blocks of its [`column`](Self::column).
    pub(crate) fn total(self, blocks: &[Block]) -> u64 {
        let count = |block: &Block| match self.kind {
            Kind::Reducible => block.length() - block.count,
            _ => block.count,
        };
        blocks.iter().map(count).sum()
    }

    /// Whether the column counts n = 1.
    pub(crate) fn counts_one(self) -> bool {
        let value = self.poly.value(1).unsigned_abs();
        value > 1 && (!self.is_prime() || is_prime(value))
    }

    pub(crate) fn model(self) -> std::result::Result<Model, NoPrediction> {
        match self.is_prime() {
            true => Model::prime(self.poly),
            false => Model::primitive(self.poly),
        }
    }

    /// What is said of the polynomial's value at each n that is counted.
    pub(crate) fn property(self) -> &'static str {
        match self.is_prime() {
            true => "is prime",
            false => "has a new prime",
        }
    }
}
