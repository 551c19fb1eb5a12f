//! A column: one thing that is found for each block. All but one are sums over its n.

use derive_more::Display;
use stormer_sieve::Layout;

/// The largest modulus of a [`Column`] of one class.
pub const MODULUS_LIMIT: u16 = 1000;

/// One thing that is counted or added up in each block. The value of n is |f(n)|.
///
/// It displays as the name that run files know it by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display)]
#[display(rename_all = "snake_case")]
pub enum Column {
    /// The n whose value has a prime that divides no earlier value: for n² + 1, the Størmer
    /// numbers. Its tallies are of the other n, the reducible ones.
    Primitive,
    /// The n whose value is a prime.
    Prime,
    /// The n whose value has no prime twice.
    Squarefree,
    /// The sum of Möbius's μ of the values.
    Moebius,
    /// The sum of Liouville's λ.
    Liouville,
    /// The sum of ω, the number of distinct primes.
    Omega,
    /// The sum of Ω, the number of primes with their repeats.
    BigOmega,
    /// The n whose value has this ω, which is at most 24.
    #[display("omega={_0}")]
    WithOmega(u8),
    /// The n whose value has this Ω, which is at most 119.
    #[display("big_omega={_0}")]
    WithBigOmega(u8),
    /// The n whose largest prime has so many bits, at most 120. A value of 1 has one.
    #[display("largest={_0}")]
    WithLargestBits(u8),
    /// The primitive n of one class: a modulus up to [`MODULUS_LIMIT`], and a residue below it.
    #[display("primitive={_1}mod{_0}")]
    PrimitiveIn(u16, u16),
    /// The same for the n whose value is a prime.
    #[display("prime={_1}mod{_0}")]
    PrimeIn(u16, u16),
    /// The gaps between the n whose value is a prime. It is no sum, so it has no place among a
    /// tally's values, and is its [`spacing`](crate::Tally::spacing).
    Gaps,
}

impl Column {
    /// The columns that take no number, with their places in a sieve's row.
    pub(crate) const SUMS: [(Self, usize); 7] = [
        (Self::Primitive, Layout::REDUCIBLE),
        (Self::Prime, Layout::PRIME),
        (Self::Squarefree, Layout::SQUAREFREE),
        (Self::Moebius, Layout::MOEBIUS),
        (Self::Liouville, Layout::LIOUVILLE),
        (Self::Omega, Layout::OMEGA),
        (Self::BigOmega, Layout::BIG_OMEGA),
    ];

    /// The bins of each histogram, in the order of [`Layout::BINS`].
    pub(crate) const HISTOGRAMS: [fn(u8) -> Self; 3] =
        [Self::WithOmega, Self::WithBigOmega, Self::WithLargestBits];

    /// The column of that name.
    pub fn from_name(name: &str) -> Option<Self> {
        if name == Self::Gaps.to_string() {
            return Some(Self::Gaps);
        }
        let numbers = name.split_once('=').map_or("", |(_, numbers)| numbers);
        let (number, modulus) = numbers.split_once("mod").unwrap_or((numbers, ""));
        let [number, modulus] = [number, modulus].map(|text| text.parse().unwrap_or(0));
        let sums = Self::SUMS.into_iter().map(|(column, ..)| column);
        let bins = Self::HISTOGRAMS.map(|bin| bin(number as u8));
        let classes = [Self::PrimitiveIn, Self::PrimeIn].map(|class| class(modulus, number));
        let mut all = sums.chain(bins).chain(classes);
        all.find(|column| column.place(column.layout()).is_some() && column.to_string() == name)
    }

    /// Whether it needs to know more of a value than the sieves of a count can tell.
    pub(crate) fn needs_profile(self) -> bool {
        !matches!(self, Self::Primitive | Self::Prime | Self::Gaps)
    }

    /// The least row that holds it.
    pub(crate) fn layout(self) -> Layout {
        Layout {
            histograms: matches!(
                self,
                Self::WithOmega(_) | Self::WithBigOmega(_) | Self::WithLargestBits(_)
            ),
            modulus: match self {
                Self::PrimitiveIn(modulus, _) | Self::PrimeIn(modulus, _) => modulus,
                _ => 0,
            },
        }
    }

    /// Its place in a row that has its kind, unless a number of it is out of range.
    pub(crate) fn place(self, layout: Layout) -> Option<usize> {
        let bin =
            |of: usize, bin| (usize::from(bin) < Layout::BINS[of]).then(|| Layout::bin(of, bin));
        let class = |modulus, residue| {
            let is_in = modulus == layout.modulus && modulus <= MODULUS_LIMIT && residue < modulus;
            is_in.then(|| layout.class(residue))
        };
        match self {
            Self::WithOmega(omega) => bin(0, omega),
            Self::WithBigOmega(big_omega) => bin(1, big_omega),
            Self::WithLargestBits(bits) => bin(2, bits),
            Self::PrimitiveIn(modulus, residue) => class(modulus, residue),
            Self::PrimeIn(modulus, residue) => Some(class(modulus, residue)? + 1),
            _ => Some(Self::SUMS.iter().find(|sum| sum.0 == self)?.1),
        }
    }

    /// The most that one n adds to it or takes from it, in any of the units of a stage together.
    pub(crate) fn reach(self) -> u64 {
        match self {
            Self::Moebius | Self::Liouville => 2,
            Self::Omega | Self::BigOmega => 120,
            _ => 1,
        }
    }

    /// The figure of a block of `len` numbers whose tallies have this `sum`, if that can be.
    pub(crate) fn figure(self, len: u64, sum: i64) -> Option<i64> {
        let is_possible = match self {
            Self::Moebius | Self::Liouville => sum.unsigned_abs() <= len,
            _ => sum >= 0 && sum as u64 <= len.saturating_mul(self.reach()),
        };
        is_possible.then(|| match self {
            Self::Primitive => len as i64 - sum,
            _ => sum,
        })
    }
}
