//! De Weger's lattice, and what a basis of it proves, in exact integers.
//!
//! Integers e₀, e₁, … give the vector (w₁e₁, w₂e₂, …, Σ eⱼcⱼ), where the w are the weights and
//! cⱼ = ⌊2^scale·αⱼ⌋. The e of a smooth value make all entries but the last small. If the lattice
//! has no short vector, then the last is large, and so is Λ.

use dashu_int::ops::{SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};
use stormer_integer::{Progress, Stopped};

use super::form::Form;

pub(super) struct Lattice<'a> {
    pub(super) form: &'a Form,
    /// The cⱼ, which are positive.
    pub(super) column: Vec<IBig>,
}

impl Lattice<'_> {
    /// The vector whose e are `row`.
    pub(super) fn vector(&self, row: &[IBig]) -> Vec<IBig> {
        let weighted = row.iter().zip(&self.form.weights).map(|(e, &w)| e * w);
        weighted.skip(1).chain([dot(row, &self.column)]).collect()
    }

    /// A positive lower bound on 2^scale·Λ for every smooth value with n < 2^`bits`, if `rows`
    /// prove one.
    pub(super) fn gap(
        &self,
        rows: &[Vec<IBig>],
        bits: &UBig,
        progress: Progress,
    ) -> Result<Option<UBig>, Stopped> {
        let (shortest, reach) = (self.shortest(rows, progress)?, self.form.reach(bits));
        // Each cⱼ is short by less than 1.
        let error = bits * 2u8;
        let last = (shortest > reach).then(|| (shortest - reach).sqrt());
        Ok(last.filter(|last| *last > error).map(|last| last - error))
    }

    /// A lower bound on the squared length of each vector but 0: the least of the Gram-Schmidt
    /// vectors of `rows`, rounded down. It is 0 unless they are a basis.
    pub(super) fn shortest(&self, rows: &[Vec<IBig>], progress: Progress) -> Result<UBig, Stopped> {
        let vectors: Vec<_> = rows.iter().map(|row| self.vector(row)).collect();
        // Bareiss's elimination of the Gram matrix, in which each division is exact. The pivots
        // are its leading minors, and their ratios the squared lengths.
        let (mut minors, mut eliminated) = (vec![IBig::ONE], Vec::<Vec<IBig>>::new());
        for (i, vector) in vectors.iter().enumerate() {
            let mut row: Vec<IBig> = Vec::new();
            for (j, other) in vectors[..=i].iter().enumerate() {
                progress.advance(0.0)?;
                let above = eliminated.get(j).unwrap_or(&row);
                let entry = (0..j).fold(dot(vector, other), |entry, k| {
                    (entry * &minors[k + 1] - &row[k] * &above[k]) / &minors[k]
                });
                row.push(entry);
            }
            if row[i].is_zero() {
                return Ok(UBig::ZERO);
            }
            minors.extend(row.pop());
            eliminated.push(row);
        }
        // The vectors lie in the lattice. They span it if they have its volume.
        let weights = self.form.weights[1..].iter();
        let volume = weights.fold(self.column[0].clone(), |volume, &w| volume * w);
        let spans = rows.len() == self.form.len() && minors[rows.len()] == &volume * &volume;
        let lengths = minors.windows(2).map(|pair| &pair[1] / &pair[0]);
        let least = lengths.min().filter(|_| spans);
        Ok(least.unwrap_or_default().unsigned_abs())
    }
}

fn dot(a: &[IBig], b: &[IBig]) -> IBig {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
