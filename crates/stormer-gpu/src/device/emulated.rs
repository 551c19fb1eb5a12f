//! A device for tests. It runs the kernels' own source on one thread, with a fibre for each GPU thread.
//!
//! A fibre runs until it must wait for its warp or its block. The order of the warps and of their lanes is
//! drawn each time, as is the first block, and all memory starts as noise.
//! So a missing barrier gives a wrong result, except
//! that here a ballot orders memory too. Lanes that wait in different ways are a failure.

use super::{Card, Device, Grid};
use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use stormer_gpu_kernels::{Kernel, Thread, WARP, entry_points};
use stormer_sieve::Error;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Wait {
    Block,
    Warp,
    Ballot,
    Sum,
}

/// A fibre says how it waits and what it adds. It resumes with the sum over its warp.
type Fibre = Coroutine<u32, (Wait, u32), ()>;

#[derive(Clone, Copy)]
struct Lane<'a> {
    in_block: (u32, u32),
    in_grid: (u32, u32),
    shared: &'a [Cell<u32>],
    yielder: &'a Yielder<u32, (Wait, u32)>,
}

impl Thread for Lane<'_> {
    fn in_block(self) -> (u32, u32) {
        self.in_block
    }

    fn in_grid(self) -> (u32, u32) {
        self.in_grid
    }

    fn sync_block(self) {
        self.yielder.suspend((Wait::Block, 0));
    }

    fn sync_warp(self) {
        self.yielder.suspend((Wait::Warp, 0));
    }

    fn ballot(self, vote: bool) -> u32 {
        let bit = u32::from(vote) << (self.in_block.0 % WARP);
        self.yielder.suspend((Wait::Ballot, bit))
    }

    fn warp_sum(self, value: u32) -> u32 {
        self.yielder.suspend((Wait::Sum, value))
    }

    fn shared_load(self, word: u32) -> u32 {
        self.shared[word as usize].get()
    }

    fn shared_store(self, word: u32, value: u32) {
        self.shared[word as usize].set(value);
    }

    fn shared_add(self, word: u32, value: u32) {
        self.shared[word as usize].update(|old| old.wrapping_add(value));
    }

    fn shared_fetch_add(self, word: u32, value: u32) -> u32 {
        self.shared[word as usize].replace(self.shared_load(word).wrapping_add(value))
    }

    fn shared_xor(self, word: u32, value: u32) {
        self.shared[word as usize].update(|old| old ^ value);
    }

    fn shared_and(self, word: u32, value: u32) {
        self.shared[word as usize].update(|old| old & value);
    }
}

/// The emulation of a card.
pub struct Emulated {
    card: Card,
    rng: RefCell<fastrand::Rng>,
    /// By address.
    allocations: RefCell<HashMap<u64, Vec<u128>>>,
}

impl Emulated {
    /// The sizes that are quickest to emulate.
    pub fn card() -> Card {
        Card {
            name: "emulated GPU".into(),
            multiprocessors: 1,
            threads: 2 * WARP,
            shared_words: 1 << 14,
            free: 1 << 30,
            is_float: true,
        }
    }

    /// The `seed` chooses the noise, and the order of the fibres.
    pub fn new(card: Card, seed: u64) -> Self {
        Self {
            card,
            rng: fastrand::Rng::with_seed(seed).into(),
            allocations: RefCell::default(),
        }
    }

    fn run(&self, kernel: impl Kernel + 'static, grid: Grid) {
        let (
            Grid {
                blocks, threads, ..
            },
            rng,
        ) = (grid, &mut *self.rng.borrow_mut());
        assert!(
            blocks > 0 && threads > 0 && threads.is_multiple_of(WARP),
            "{grid:?}"
        );
        assert!(threads <= self.card.threads && grid.shared_words <= self.card.shared_words);
        thread_local!(static STACKS: Cell<Vec<DefaultStack>> = Cell::default());
        let (mut stacks, first) = (STACKS.take(), rng.u32(..blocks));
        let shared: Rc<[_]> = (0..grid.shared_words).map(|_| Cell::new(0)).collect();
        for block in (first..blocks).chain(0..first) {
            let noise = rng.u32(..);
            shared.iter().for_each(|word| word.set(noise));
            let fibres = (0..threads).map(|index| {
                let shared = Rc::clone(&shared);
                Coroutine::with_stack(stacks.pop().unwrap_or_default(), move |yielder, _| {
                    kernel.run(Lane {
                        in_block: (index, threads),
                        in_grid: (block, blocks),
                        shared: &shared,
                        yielder,
                    });
                })
            });
            let mut fibres: Vec<Fibre> = fibres.collect();
            schedule(&mut fibres, rng);
            stacks.extend(fibres.into_iter().map(Coroutine::into_stack));
        }
        STACKS.set(stacks);
    }
}

/// Runs the fibres of one block to their ends.
fn schedule(fibres: &mut [Fibre], rng: &mut fastrand::Rng) {
    const LANES: usize = WARP as usize;
    let warps = fibres.len() / LANES;
    // Each with the sum that it resumes with.
    let all = || (0..warps).map(|warp| (warp, 0));
    let (mut ready, mut at_barrier) = (Vec::from_iter(all()), 0);
    while !ready.is_empty() {
        let (warp, given) = ready.swap_remove(rng.usize(..ready.len()));
        let (first, step) = (rng.usize(..LANES), rng.usize(..LANES) | 1);
        let (mut waits, mut sum) = ([None; LANES], 0u32);
        for (index, wait) in waits.iter_mut().enumerate() {
            let fibre = &mut fibres[warp * LANES + (first + index * step) % LANES];
            if let CoroutineResult::Yield((how, value)) = fibre.resume(given) {
                (*wait, sum) = (Some(how), sum.wrapping_add(value));
            }
        }
        assert!(waits == [waits[0]; LANES], "lanes wait as {waits:?}");
        match waits[0] {
            Some(Wait::Block) => at_barrier += 1,
            Some(_) => ready.push((warp, sum)),
            None => {}
        }
        if at_barrier == warps {
            at_barrier = 0;
            ready.extend(all());
        }
    }
    assert!(at_barrier == 0, "a barrier was not reached");
}

impl Device for Emulated {
    fn card(&self) -> &Card {
        &self.card
    }

    fn allocate(&self, bytes: u64) -> Result<u64, Error> {
        let mut words = vec![self.rng.borrow_mut().u128(..); bytes.div_ceil(16) as usize];
        let address = words.as_mut_ptr().expose_provenance() as u64;
        self.allocations.borrow_mut().insert(address, words);
        Ok(address)
    }

    unsafe fn free(&self, address: u64) {
        let freed = self.allocations.borrow_mut().remove(&address);
        assert!(freed.is_some(), "it was not allocated");
    }

    unsafe fn write(&self, address: u64, bytes: &[u8]) -> Result<(), Error> {
        // SAFETY: the caller's.
        unsafe { (address as *mut u8).copy_from(bytes.as_ptr(), bytes.len()) };
        Ok(())
    }

    unsafe fn read(&self, address: u64, bytes: &mut [u8]) -> Result<(), Error> {
        // SAFETY: the caller's.
        unsafe { (address as *const u8).copy_to(bytes.as_mut_ptr(), bytes.len()) };
        Ok(())
    }

    unsafe fn clear(&self, address: u64, bytes: u64) -> Result<(), Error> {
        // SAFETY: the caller's.
        unsafe { (address as *mut u8).write_bytes(0, bytes as usize) };
        Ok(())
    }

    unsafe fn launch(&self, entry: &str, argument: *const (), grid: Grid) -> Result<(), Error> {
        macro_rules! run {
            ($($name:literal: $kernel:ty),*) => {
                match entry {
                    // SAFETY: the caller's.
                    $($name => self.run(unsafe { argument.cast::<$kernel>().read() }, grid),)*
                    _ => panic!("no entry point {entry}"),
                }
            };
        }
        entry_points!(run);
        Ok(())
    }

    fn wait(&self) -> Result<(), Error> {
        Ok(())
    }
}
