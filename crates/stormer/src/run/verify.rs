//! Checking a run: by recomputing a sample, or against a second run.

use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::ops::RangeInclusive;
use std::time::Duration;

use stormer_count::{Cpu, Kernel};
use stormer_runfile::{Agreement, Error::WrongTally, check, compare};

use super::status::Status;
use crate::device::Device;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::text::{counted, entry, format_ranges, format_share};

/// What [`Status::verify`] recomputed and found right. It displays as a phrase.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verified {
    /// The units of work that were checked.
    pub units: usize,
    /// The units that the run has finished.
    pub finished_units: usize,
    /// The checked share of the finished work, from 0 to 1.
    pub share: f64,
    /// The kernel that did it.
    pub kernel: Kernel,
    /// The device that did it. For a GPU, the kernel did only what that leaves to the CPU.
    pub device: Device,
}

/// The most stretches of n that a report names at each end of a list.
const NAMED: usize = 2;

/// What [`Status::check`] recomputed and found right. It displays as the lines of `stormer verify`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Checked {
    /// How much it was.
    pub verified: Verified,
    /// The n whose counts were made again in full, ascending.
    pub whole: Vec<RangeInclusive<u64>>,
    /// The further n whose windows were, but not all of the tail.
    pub windows: Vec<RangeInclusive<u64>>,
    /// The n, not all checked in full, for which some slices of the tail were.
    pub tails: Vec<RangeInclusive<u64>>,
    /// The number of those slices.
    pub slices: usize,
    /// Whether the stop flag ended it early.
    pub stopped: bool,
}

impl Status {
    /// Recomputes a random sample of the finished work within about `time`, but at least one unit.
    /// Unless the options name a kernel, it takes a vector kernel that the run did not use, or else
    /// the best.
    ///
    /// # Errors
    /// If the file is damaged, or a tally in it is wrong.
    pub fn verify(&self, time: Duration, options: &Options) -> Result<Verified> {
        match self.check(time, options)? {
            found if found.stopped => Err(stormer_count::Error::Stopped.into()),
            found => Ok(found.verified),
        }
    }

    /// [`verify`](Self::verify), which also tells the n that were checked. A stop is no error
    /// here: it gives what was checked so far.
    pub fn check(&self, time: Duration, options: &Options) -> Result<Checked> {
        let (run, mut resources) = (self.sound_run()?, options.resources()?);
        let fresh = fresh_kernel(&Kernel::available(), &self.kernels());
        resources.kernel = options.kernel.or(fresh).unwrap_or(resources.kernel);
        options.note_idle_device(&run.stages());
        let seed = RandomState::new().hash_one(());
        let backend = options.backend_with(Cpu::new(resources))?;
        let found = options.watch(|progress| check(run, &*backend, time, seed, progress));
        let found = found.map_err(|error| match error {
            WrongTally(_) => Error::failed(format!("{} has a {error}", self.path().display())),
            error => error.into(),
        })?;
        Ok(Checked {
            verified: Verified {
                units: found.units,
                finished_units: found.finished_units,
                share: found.share,
                kernel: resources.kernel,
                device: options.device,
            },
            whole: found.whole,
            windows: found.windows,
            tails: found.tails,
            slices: found.slices,
            stopped: found.stopped,
        })
    }

    /// Compares the counts that are final in both runs, in every column that both have. It is a
    /// strong check if their cuts differ.
    ///
    /// # Errors
    /// If a file is damaged, the polynomials or a count differ, or there is none to compare.
    pub fn compare(&self, other: &Self) -> Result<Agreement> {
        let (ours, theirs) = (self.path(), other.path());
        let agreement = compare((ours, self.sound_run()?), (theirs, other.sound_run()?))?;
        if agreement.blocks == 0 {
            return Err(Error::failed(format!(
                "{} and {} have no final block in common, so nothing was compared",
                ours.display(),
                theirs.display()
            )));
        }
        Ok(agreement)
    }

    fn sound_run(&self) -> Result<&stormer_runfile::Run> {
        self.damage()
            .map_or(Ok(&self.snapshot.run), |note| Err(Error::failed(note)))
    }
}

/// The first vector kernel at hand that is not among the `used`. The scalar one would check over ten
/// times less.
fn fresh_kernel(at_hand: &[Kernel], used: &[&str]) -> Option<Kernel> {
    let is_fresh = |kernel: &Kernel| *kernel != Kernel::Scalar && !used.contains(&kernel.name());
    at_hand.iter().copied().find(is_fresh)
}

/// Stretches of n. Of a long list, the highest matter as much as the lowest.
fn stretches(ranges: &[RangeInclusive<u64>]) -> String {
    match ranges.len().saturating_sub(2 * NAMED) {
        0 | 1 => format!("n = {}", format_ranges(ranges)),
        between => format!(
            "n = {}, {between} more stretches, {}",
            format_ranges(&ranges[..NAMED]),
            format_ranges(&ranges[NAMED + between..])
        ),
    }
}

impl fmt::Display for Checked {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        entry(out, "recomputed", self.verified)?;
        if !self.whole.is_empty() {
            entry(out, "in full", stretches(&self.whole))?;
        }
        let mut parts = Vec::new();
        if !self.windows.is_empty() {
            parts.push(format!("the windows of {}", stretches(&self.windows)));
        }
        if !self.tails.is_empty() {
            let slices = counted(self.slices as u64, "tail slice");
            parts.push(format!("{slices} of {}", stretches(&self.tails)));
        }
        match parts.is_empty() {
            true => Ok(()),
            false => entry(out, "in part", parts.join("; ")),
        }
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.finished_units == 0 {
            return f.write_str("nothing: no unit is finished yet");
        } else if self.units == 0 {
            return f.write_str("nothing");
        }
        let means = match self.device {
            Device::Cpu => format!("with the {} kernel", self.kernel),
            device => format!("on the device {device}"),
        };
        write!(
            f,
            "{} of {}, {} of the finished work, {means}: all agree",
            self.units,
            counted(self.finished_units as u64, "unit"),
            format_share(self.share),
        )
    }
}

#[cfg(test)]
mod tests {
    use Kernel::{Avx2, Avx512, Scalar};

    use super::*;

    #[test]
    fn the_scalar_kernel_is_never_chosen_for_being_fresh() {
        assert_eq!(fresh_kernel(&[Avx2, Scalar], &["avx2"]), None);
        assert_eq!(fresh_kernel(&[Avx2, Scalar], &["scalar"]), Some(Avx2));
        assert_eq!(fresh_kernel(&[Avx512, Avx2], &["avx512"]), Some(Avx2));
    }

    #[test]
    fn a_long_list_keeps_both_its_ends() {
        let ranges: Vec<_> = (1..=7).map(|i| 10 * i..=10 * i + 1).collect();
        let expected = "n = 10 to 11, 20 to 21, 3 more stretches, 60 to 61, 70 to 71";
        assert_eq!(stretches(&ranges), expected);
    }
}
