//! A run file as its one writer sees it.
//!
//! Every change is checked against the run in memory before it is appended, so the writer cannot
//! make a file that a reader would refuse.

use std::path::{Path, PathBuf};

use stormer_count::Tally;

use crate::disk::{self, Journal};
use crate::error::{Error, Fault, Result};
use crate::format;
use crate::ledger::Ledger;
use crate::run::Run;
use crate::sitting::Sitting;

/// A run file, locked for writing until this is dropped or the process ends.
///
/// After an [`Error::Io`], drop it: the run in memory may be ahead of the disk.
#[derive(Debug)]
pub struct RunFile {
    path: PathBuf,
    journal: Journal,
    run: Run,
    /// The format that the header names.
    version: u32,
    healed_bytes: u64,
}

impl RunFile {
    /// Makes a new file, which appears whole or not at all. It replaces only an empty file.
    pub fn create(path: impl AsRef<Path>, run: Run) -> Result<Self> {
        let path = path.as_ref();
        let claimed = disk::claim(path)?;
        if let Some(file) = &claimed
            && file.metadata().map_err(Error::io("read", path))?.len() > 0
        {
            return Err(Fault::Occupied("is not empty").of(path));
        }
        let bytes = format::encode(&run);
        let file = disk::publish(path, &bytes, format::room_for(&run), claimed)?;
        Ok(Self {
            journal: Journal::new(file, bytes.len()).map_err(Error::io("map", path))?,
            path: path.to_owned(),
            version: format::version(&run),
            run,
            healed_bytes: 0,
        })
    }

    /// Opens a file to go on with it, and erases what fails its checksums. A file that is refused
    /// is left as it was.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = disk::open_locked(path)?;
        let contents = format::decode(&disk::read(&file, path)?).map_err(|f| f.of(path))?;
        let mut journal = Journal::new(file, contents.end).map_err(Error::io("map", path))?;
        if !contents.damage.is_empty() {
            let erased = journal.erase(&contents.damage);
            // The damage may have taken one copy of the plan.
            let healed = erased.and_then(|()| journal.append(&format::plan(&contents.run)));
            healed.map_err(Error::io("heal", path))?;
        }
        disk::sweep(path);
        Ok(Self {
            path: path.to_owned(),
            journal,
            run: contents.run,
            version: contents.version,
            healed_bytes: contents.damage.iter().map(|d| d.len() as u64).sum(),
        })
    }

    /// The plan and the saved work.
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// The damaged bytes that [`RunFile::open`] erased. Their work is to do again.
    pub fn healed_bytes(&self) -> u64 {
        self.healed_bytes
    }

    /// Moves on to `run`, which [`Run::extended`] made of this file's run. The space for the new
    /// work is allocated first, so a full disk leaves the old plan in force.
    pub fn replan(&mut self, run: Run) -> Result<()> {
        fn work(run: &Run) -> impl Iterator<Item = &Ledger> {
            run.ledgers.iter().filter(|ledger| ledger.is_begun())
        }
        if run == self.run {
            return Ok(());
        } else if !work(&run).eq(work(&self.run)) {
            return Err(Error::Request("a new plan must keep the work that is done"));
        }
        let plan = format::plan(&run);
        self.reserve(plan.len() + format::room_for(&run))?;
        // Before the plan, so that an older program never meets a record that it does not know.
        let version = format::version(&run);
        if version > self.version {
            let raised = self
                .journal
                .patch(format::VERSION_AT, &version.to_le_bytes());
            raised.map_err(Error::io("write to", &self.path))?;
            self.version = version;
        }
        self.append(&plan)?;
        self.run.ledgers = run.ledgers;
        self.run.share = run.share;
        Ok(())
    }

    /// Saves finished units durably, all or none. [`RunFile::work`] does this by itself.
    pub fn commit(&mut self, tallies: &[Tally]) -> Result<()> {
        let before = self.run.ledgers.clone();
        let records = self.enter(tallies);
        let outcome = records.and_then(|records| self.append(&records));
        outcome.inspect_err(|_| self.run.ledgers = before)
    }

    /// Saves finished units, if any, with the state of the sitting that did them.
    pub(crate) fn checkpoint(&mut self, sitting: &Sitting, tallies: &[Tally]) -> Result<()> {
        let records = [format::report(sitting), self.enter(tallies)?];
        self.run.note([sitting.clone()]);
        self.append(&records.concat())
    }

    pub(crate) fn reserve(&mut self, room: usize) -> Result<()> {
        let outcome = self.journal.reserve(room);
        outcome.map_err(Error::io("make room in", &self.path))
    }

    /// Enters tallies in the run, and returns their record.
    fn enter(&mut self, tallies: &[Tally]) -> Result<Vec<u8>> {
        for tally in tallies {
            let ledger = self.run.ledgers.get_mut(tally.piece.stage);
            let entered = ledger.and_then(|l| l.enter(tally.piece.unit, &tally.values).ok());
            entered.ok_or_else(|| {
                Fault::Damaged("a new tally contradicts its plan or its work").of(&self.path)
            })?;
        }
        Ok(match tallies {
            [] => Vec::new(),
            _ => format::commit(&self.run.ledgers, tallies),
        })
    }

    fn append(&mut self, records: &[u8]) -> Result<()> {
        let outcome = self.journal.append(records);
        outcome.map_err(Error::io("write to", &self.path))
    }
}
