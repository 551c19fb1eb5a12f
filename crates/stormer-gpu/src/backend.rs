//! A device as a [`Backend`].

use crate::cost::{self, ByPart, Times};
use crate::device::{Card, Device};
use crate::engine::{Engine, Memory};
use crate::geometry::Geometry;
use crate::tasks::{Task, Tasks};
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::{Mutex, OnceLock};
use std::time::Instant;
use stormer_count::{
    Backend, Cpu, Deliver, Error, Estimate, Job, Meter, Piece, Quadratic, Question, Resources,
    Stage, Tally,
};
use stormer_integer::{Progress, lock};
use stormer_sieve::{Tail, Window};

/// The CPU counts to here in less time than a card takes to begin a stage.
const SMALL_STAGE: u64 = 1_000_000;

/// Up to here a card takes less time to count than to measure its paces.
const UNMEASURED_STAGE: u64 = 10_000_000_000;

/// An allowance for what NVIDIA's driver takes of the host's memory.
const DRIVER_MEMORY: u64 = 256 << 20;

/// The methods of the [`Meter`], after the windows and the slices.
const ON_CPU: usize = 2;

/// Whether a GPU does this stage itself.
pub fn takes(stage: &Stage) -> bool {
    stage.takes_count_sieves() && *stage.range().end() > SMALL_STAGE
}

/// The back end of one device.
pub struct Gpu {
    /// For the stages that it does not take, and for the checks.
    cpu: Cpu,
    device: Mutex<Box<dyn Device>>,
    card: Card,
    memory: u64,
    /// Of all its work so far.
    times: Mutex<Times>,
    /// How the measuring of its paces ended.
    sampled: OnceLock<Result<(), String>>,
    /// The polynomials that have passed the self-test, and at which n.
    tested: Mutex<Vec<(Quadratic, u64)>>,
}

impl Gpu {
    /// `memory` bounds what it takes of the card's, by default to four fifths of what is free. It never
    /// takes the last 32nd, which the driver needs for launches.
    pub fn new(device: Box<dyn Device>, memory: Option<u64>, cpu: Cpu) -> Self {
        let card = device.card().clone();
        let memory = memory.unwrap_or(card.free / 5 * 4);
        Self {
            cpu,
            device: Mutex::new(device),
            memory: memory.min(card.free / 32 * 31),
            card,
            times: Mutex::default(),
            sampled: OnceLock::new(),
            tested: Mutex::default(),
        }
    }

    /// The time that each part of its work has taken so far, beside the model's.
    pub fn profile(&self) -> impl std::fmt::Display + use<> {
        *lock(&self.times)
    }

    fn paces(&self) -> ByPart {
        lock(&self.times).paces()
    }

    fn tasks<'a>(&'a self, work: (&'a Stage, &[Piece]), job: Job) -> Result<Tasks<'a>, Error> {
        Tasks::new(work, &self.card, self.memory, job.is_saved)
    }

    /// Lends `work` an engine for the primes of a polynomial up to `top`.
    fn with_engine<T>(
        &self,
        (poly, top): (Quadratic, u64),
        paces: ByPart,
        work: impl FnOnce(&Engine) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let device = lock(&self.device);
        let memory = Memory::new(&**device, self.memory);
        let kernel = self.cpu.resources.kernel;
        let engine = Engine::new(&memory, poly, top, kernel, (paces, &self.times));
        work(&engine.map_err(blame("the GPU's tables"))?)
    }

    /// Measures the card's paces, once. A failure is kept, since a card that has slipped gets no work.
    fn sample(&self, progress: Progress) -> Result<(), Error> {
        if self.sampled.get().is_none() {
            match self.time_samples(progress) {
                Err(Error::Stopped) => return Err(Error::Stopped),
                outcome => _ = self.sampled.set(outcome.map_err(|error| error.to_string())),
            }
        }
        self.check_sample()
    }

    fn check_sample(&self) -> Result<(), Error> {
        let outcome = self.sampled.get().cloned();
        outcome.unwrap_or(Ok(())).map_err(Error::Failed)
    }

    /// Counts a window of several tiles, and a slice: under half a second on any card.
    fn time_samples(&self, progress: Progress) -> Result<(), Error> {
        let (poly, geometry) = (Quadratic::STORMER, Geometry::new(&self.card, self.memory));
        let quick = u64::from(self.card.multiprocessors) << 25;
        let cut = (16 * geometry.tile)
            .min(quick)
            .min(self.memory)
            .max(1 << 20);
        let (last, progress) = (64 * cut, progress.scaled(0.0));
        let stored_to = geometry.stored_to.min(cut / 4);
        self.with_engine((poly, 2 * last), [1.0; _], |engine| {
            let sample = || {
                let window = Window::new(poly, last - cut..=last, cut)?;
                engine.window(
                    &window,
                    last,
                    Geometry {
                        stored_to,
                        ..geometry
                    },
                    progress,
                )?;
                let tail = Tail::new(poly, last / 10..=last, 2 * cut..=2 * cut + cut / 32)?;
                engine.slice(&tail, last / 1000, progress).map(drop)
            };
            sample().map_err(blame("the GPU's trial"))
        })
    }

    /// Tests the device at the height of the job's last stage, unless it has passed there.
    fn self_test(&self, job: Job, progress: Progress) -> Result<(), Error> {
        let Some(work @ (stage, _)) = job.by_stage().filter(|work| takes(work.0)).last() else {
            return Ok(());
        };
        let (poly, range, mut tested) =
            (stage.question().poly(), stage.range(), lock(&self.tested));
        if !(tested.iter()).any(|&(other, n)| other == poly && n >= *range.end()) {
            let (tasks, cut) = (self.tasks(work, job)?, stage.cut().unwrap_or_default());
            // Its pieces are too small to say anything of a pace.
            let times = *lock(&self.times);
            self.with_engine((poly, tasks.top), [1.0; _], |engine| {
                let outcome = engine.self_test(&range, cut, tasks.geometry, progress);
                outcome.map_err(blame("the GPU's self-test"))
            })?;
            *lock(&self.times) = times;
            tested.push((poly, *range.end()));
        }
        Ok(())
    }

    /// The wall seconds of a stage's windows, of its slices, and on the CPU; and the host's memory.
    fn needs(&self, work: (&Stage, &[Piece]), job: Job) -> Result<([f64; 3], u64), Error> {
        if !takes(work.0) {
            let needs = self.cpu.estimate(Job {
                todo: work.1,
                ..job
            })?;
            let seconds = needs.seconds() / needs.threads as f64;
            return Ok(([0.0, 0.0, seconds], needs.memory));
        }
        let tasks = self.tasks(work, job)?;
        let least = Resources::PROGRAM_MEMORY + DRIVER_MEMORY + tasks.host_memory;
        let ([windows, slices], given) = (tasks.total(self.paces()), self.cpu.resources.memory);
        match least <= given {
            true => Ok(([windows, slices, 0.0], least)),
            false => Err(Error::Memory { given, least }),
        }
    }

    /// Does the pieces of a stage that it takes. `paces` are those of the meter.
    fn tally_stage(
        &self,
        work @ (stage, pieces): (&Stage, &[Piece]),
        job: Job,
        (meter, paces): (&Meter, ByPart),
        deliver: Deliver,
    ) -> Result<(), Error> {
        let (mut tasks, question) = (self.tasks(work, job)?, stage.question());
        let (step, (first, last)) = (stage.step(), stage.range().into_inner());
        self.with_engine((question.poly(), tasks.top), paces, |engine| {
            while !tasks.is_done() {
                // A fifth of the time is left for a wrong guess of the pace.
                let left = job.deadline.map(|end| end - Instant::now());
                let time = left.map_or(f64::INFINITY, |left| 0.8 * left.as_secs_f64());
                let slice = if job.is_saved { Job::LONGEST_TASK } else { time };
                let limits = [slice.min(time).max(0.01), time];
                let task = tasks.next(limits, self.paces()).expect("it is not done");
                let method = usize::from(matches!(task, Task::Slice(..)));
                let listener = |seconds| flow(meter.advance(method, seconds));
                let progress = Progress::new(&listener);
                let tallies = match task {
                    Task::Slice(piece, tail) => {
                        let (low, high) = (piece.first, piece.last);
                        let found = engine.slice(&tail, step, progress).map_err(blame(format!(
                            "the tail of the primes from {low} to {high} for n from {first} to {last}"
                        )))?;
                        let values = question.values(&found);
                        vec![Tally::new(piece, values)]
                    }
                    Task::Window(window) => {
                        let (first, last) = window.range().into_inner();
                        let found = engine.window(&window, step, tasks.geometry, progress);
                        let found = found
                            .map_err(blame(format!("the window for n from {first} to {last}")))?;
                        let blocks = stage.blocks_in(pieces[0].stage, first..=last).zip(found);
                        let tallies = blocks.map(|(piece, tally)| {
                            let values = question.values(&[tally]);
                            Tally::new(piece, values)
                        });
                        tallies.collect()
                    }
                };
                deliver(tallies, 0.0)?;
            }
            Ok(())
        })
    }
}

fn flow<E>(outcome: Result<(), E>) -> ControlFlow<()> {
    outcome.map_or(ControlFlow::Break(()), ControlFlow::Continue)
}

fn blame(task: impl std::fmt::Display) -> impl FnOnce(Error) -> Error {
    |cause| cause.during(task)
}

impl Backend for Gpu {
    fn name(&self) -> String {
        self.card.name.clone()
    }

    fn best_cut(&self, question: &Question, range: &RangeInclusive<u64>) -> Option<u64> {
        let stage = |cut| Stage::new(question, range.clone(), cut).ok();
        let (lowest, highest) = Stage::cuts(question, range)?.into_inner();
        let on_cpu = self.cpu.best_cut(question, range);
        if !takes(&stage(Some(highest))?) {
            return on_cpu;
        }
        if *range.end() > UNMEASURED_STAGE {
            // A failure is kept for the work.
            let _ = self.sample(Progress::UNWATCHED);
        }
        let cuts = cost::CUTS.map(|share| Some((highest * share / 1024).max(lowest)));
        let costed = cuts.into_iter().chain(on_cpu.is_none().then_some(None));
        let costed = costed.filter_map(|cut| {
            let stages = [stage(cut)?];
            let todo = Vec::from_iter(stages[0].pieces(0));
            Some((self.estimate(Job::new(&stages, &todo)).ok()?.seconds(), cut))
        });
        // If none fits, the work itself will say why.
        let best = costed.min_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or(Some(highest), |(_, cut)| cut)
    }

    fn estimate(&self, job: Job) -> Result<Estimate, Error> {
        let (mut by_stage, mut memory) = (vec![0.0; job.stages.len()], 0);
        for work in job.by_stage() {
            let (seconds, bytes) = self.needs(work, job)?;
            by_stage[work.1[0].stage] = seconds.iter().sum();
            memory = bytes.max(memory);
        }
        let first_tally = match job.by_stage().next() {
            Some(work) if takes(work.0) => self.tasks(work, job)?.first_seconds(self.paces()),
            _ => 0.0,
        };
        Ok(Estimate {
            by_stage,
            threads: 1,
            memory,
            first_tally,
        })
    }

    fn measure(&self, job: Job, progress: Progress) -> Result<Estimate, Error> {
        let others = job.todo.iter().filter(|p| !takes(&job.stages[p.stage]));
        let todo = Vec::from_iter(others.copied());
        if todo.len() < job.todo.len() {
            self.sample(progress)?;
        }
        let mut needs = self.estimate(job)?;
        if !todo.is_empty() {
            let on_cpu = self.cpu.measure(Job { todo: &todo, ..job }, progress)?;
            for Piece { stage, .. } in todo {
                needs.by_stage[stage] = on_cpu.by_stage[stage] / on_cpu.threads as f64;
            }
        }
        Ok(needs)
    }

    fn tally(&self, job: Job, progress: Progress, deliver: Deliver) -> Result<(), Error> {
        self.check_sample()?;
        self.estimate(job)?;
        self.self_test(job, progress)?;
        let is_long = |work: (&Stage, _)| takes(work.0) && *work.0.range().end() > UNMEASURED_STAGE;
        if job.by_stage().any(is_long) {
            self.sample(progress)?;
        }
        let all = job.by_stage().map(|work| Ok(self.needs(work, job)?.0));
        let all = all.collect::<Result<Vec<_>, Error>>()?;
        let total = [0, 1, ON_CPU].map(|method| all.iter().map(|needs| needs[method]).sum());
        let (meter, paces) = (Meter::new(&total, progress), self.paces());
        for (work, needs) in job.by_stage().zip(all) {
            if takes(work.0) {
                self.tally_stage(work, job, (&meter, paces), deliver)?;
            } else {
                let listener = |share| flow(meter.advance(ON_CPU, share * needs[ON_CPU]));
                let job = Job {
                    todo: work.1,
                    ..job
                };
                self.cpu.tally(job, Progress::new(&listener), deliver)?;
            }
        }
        // The launches' prices need not add up to their tasks'. A stop that comes now has stopped nothing.
        (0..total.len()).for_each(|method| _ = meter.advance(method, total[method]));
        Ok(())
    }
}
