//! Axes: where a value lies, and which values get a tick.

use std::ops::Range;

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

/// The powers of 1000 in which a linear axis counts, to keep its labels short.
const UNITS: [&str; 5] = [
    "",
    ", in thousands",
    ", in millions",
    ", in billions",
    ", in trillions",
];

/// A mark on an axis. A minor one has no label.
pub(super) struct Tick {
    pub(super) at: f64,
    pub(super) label: Option<Label>,
}

pub(super) enum Label {
    Plain(String),
    PowerOfTen(u32),
}

pub(super) struct Axis {
    pub(super) title: String,
    pub(super) range: Range<f64>,
    pub(super) ticks: Vec<Tick>,
}

impl Axis {
    /// An axis with up to `most` ticks at round values.
    pub(super) fn linear(title: &str, range: Range<f64>, most: usize) -> Self {
        Self::in_units(title, range, most, 1.0)
    }

    /// The same, with labels that count in `unit`s.
    fn in_units(title: &str, range: Range<f64>, most: usize, unit: f64) -> Self {
        let values = RangedCoordf64::from(range.clone()).key_points(most);
        let spacing = values.get(1).map_or(1.0, |second| second - values[0]);
        let places = (-(1.001 * spacing / unit).log10().floor()).max(0.0) as usize;
        let tick = |at: f64| {
            let sign = if at < -spacing / 2.0 { "−" } else { "" };
            Tick {
                at,
                label: Some(Label::Plain(format!("{sign}{:.places$}", at.abs() / unit))),
            }
        };
        Self {
            title: title.to_owned(),
            range,
            ticks: values.into_iter().map(tick).collect(),
        }
    }
}

/// How n is laid out from left to right.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    /// By log₁₀ n.
    Logarithmic,
    /// By n − `origin`, for a range too short to show two powers of ten.
    Linear { origin: u64 },
}

impl Scale {
    pub(super) fn new(first: u64, last: u64) -> Self {
        if last / first.max(10) >= 20 {
            return Self::Logarithmic;
        }
        // Labels for a short range far out would differ only in their last digits.
        let is_far = last - first < first / 10;
        let origin = if is_far { first - 1 } else { 0 };
        Self::Linear { origin }
    }

    pub(super) fn position(self, n: u64) -> f64 {
        match self {
            Self::Logarithmic => (n as f64).log10(),
            Self::Linear { origin } => (n - origin) as f64,
        }
    }

    /// The n nearest to `position`.
    pub(super) fn value(self, position: f64) -> u64 {
        match self {
            Self::Logarithmic => 10f64.powf(position).round() as u64,
            Self::Linear { origin } => origin + position.round() as u64,
        }
    }

    /// An axis that shows `first..=last`, with a little room at each end.
    pub(super) fn axis(self, first: u64, last: u64) -> Axis {
        let (low, high) = (self.position(first), self.position(last));
        let room = (high - low) / 50.0;
        match self {
            Self::Logarithmic => {
                let range = low - room..high + room;
                let tick = |(k, digit): (u32, u32)| Tick {
                    at: f64::from(k) + f64::from(digit).log10(),
                    label: (digit == 1).then_some(Label::PowerOfTen(k)),
                };
                let marks =
                    (0..=last.ilog10() + 1).flat_map(|k| (1..10).map(move |digit| (k, digit)));
                let ticks = marks
                    .map(tick)
                    .filter(|tick| range.contains(&tick.at))
                    .collect();
                Axis {
                    title: "n".to_owned(),
                    range,
                    ticks,
                }
            }
            Self::Linear { origin } => {
                let name = if origin == 0 {
                    "n".to_owned()
                } else {
                    format!("n − {origin}")
                };
                let power = (((last - origin).ilog10() / 3) as usize).min(UNITS.len() - 1);
                let room = room.max(1.0);
                // A tick between two integers would mean nothing.
                let most = (high - low + 3.0).min(10.0) as usize;
                let unit = 1000f64.powi(power as i32);
                Axis::in_units(&(name + UNITS[power]), low - room..high + room, most, unit)
            }
        }
    }
}
