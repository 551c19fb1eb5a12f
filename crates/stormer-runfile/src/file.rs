//! A run file as its one writer sees it.
//!
//! Every change is checked against the run in memory before it is appended, so the writer cannot
//! make a file that a reader would refuse.

use std::io;
use std::path::{Path, PathBuf};

use stormer_count::Tally;

use crate::disk::{self, Journal};
use crate::error::{Error, Fault, Result};
use crate::format;
use crate::ledger::Ledger;
use crate::limits::VERSION;
use crate::run::Run;
use crate::sitting::Sitting;

/// The bytes that records of parts may add to a file before they are joined.
const SLACK: usize = 32 << 20;

/// A run file, locked for writing until this is dropped or the process ends.
///
/// After an [`Error::Io`], drop it: the run in memory may be ahead of the disk.
#[derive(Debug)]
pub struct RunFile {
    path: PathBuf,
    /// `None` after a failure to rewrite the file.
    journal: Option<Journal>,
    run: Run,
    /// The format that the header names.
    version: u32,
    healed_bytes: u64,
    /// The size past which it is rewritten, with the parts of each unit joined.
    loose: usize,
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
        let (path, version) = (path.to_owned(), VERSION);
        let mut file = Self {
            path,
            journal: None,
            run,
            version,
            healed_bytes: 0,
            loose: 0,
        };
        file.publish(claimed).map(|()| file)
    }

    /// Writes the run anew, in place of the file whose lock `claimed` holds.
    fn publish(&mut self, claimed: Option<impl Sized>) -> Result<()> {
        let bytes = format::encode(&self.run);
        let file = disk::publish(&self.path, &bytes, format::room_for(&self.run), claimed)?;
        self.journal = Some(Journal::new(file, bytes.len()).map_err(Error::io("map", &self.path))?);
        self.loose = bytes.len() + SLACK;
        Ok(())
    }

    /// Opens a file to go on with it, and erases what fails its checksums. A file that is refused
    /// is left as it was.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = disk::open_locked(path)?;
        let contents = format::decode(&disk::read(&file, path)?).map_err(|f| f.of(path))?;
        let mut file = Self {
            path: path.to_owned(),
            journal: Some(Journal::new(file, contents.end).map_err(Error::io("map", path))?),
            loose: format::encode(&contents.run).len() + SLACK,
            run: contents.run,
            version: contents.version,
            healed_bytes: contents.damage.iter().map(|d| d.len() as u64).sum(),
        };
        if !contents.damage.is_empty() {
            file.write("heal", |journal| journal.erase(&contents.damage))?;
            // The damage may have taken one copy of the plan.
            file.append(&format::plan(&file.run))?;
        }
        disk::sweep(path);
        Ok(file)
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
            return Err(Error::request("a new plan must keep the work that is done"));
        }
        let plan = format::plan(&run);
        self.reserve(plan.len() + format::room_for(&run))?;
        self.append(&plan)?;
        self.run.ledgers = run.ledgers;
        self.run.share = run.share;
        Ok(())
    }

    /// Saves finished pieces durably, all or none. [`RunFile::work`] does this by itself.
    pub fn commit(&mut self, tallies: &[Tally]) -> Result<()> {
        let before = self.run.ledgers.clone();
        let records = self.enter(tallies);
        let outcome = records.and_then(|records| self.append(&records));
        outcome.inspect_err(|_| self.run.ledgers = before)
    }

    /// Saves finished pieces, if any, with the state of the sitting that did them.
    pub(crate) fn checkpoint(&mut self, sitting: &Sitting, tallies: &[Tally]) -> Result<()> {
        let records = [format::report(sitting), self.enter(tallies)?];
        self.run.note([sitting.clone()]);
        self.append(&records.concat())?;
        let claimed = self.journal.take_if(|journal| journal.end() > self.loose);
        claimed.map_or(Ok(()), |old| self.publish(Some(old)))
    }

    pub(crate) fn reserve(&mut self, room: usize) -> Result<()> {
        self.write("make room in", |journal| journal.reserve(room))
    }

    /// Enters tallies in the run, and returns their record.
    fn enter(&mut self, tallies: &[Tally]) -> Result<Vec<u8>> {
        for tally in tallies {
            let ledger = self.run.ledgers.get_mut(tally.piece.stage);
            let entered = ledger.and_then(|l| l.enter(tally.clone()).ok());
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
        // First, so that an older program never meets a record that it does not know.
        if self.version < VERSION {
            self.write("write to", |journal| {
                journal.patch(format::VERSION_AT, &VERSION.to_le_bytes())
            })?;
            self.version = VERSION;
        }
        self.write("write to", |journal| journal.append(records))
    }

    fn write(
        &mut self,
        action: &'static str,
        change: impl FnOnce(&mut Journal) -> io::Result<()>,
    ) -> Result<()> {
        let journal = self.journal.as_mut().ok_or(io::ErrorKind::NotFound.into());
        journal
            .and_then(change)
            .map_err(Error::io(action, &self.path))
    }
}

#[cfg(test)]
mod tests {
    use stormer_count::{Cpu, Kernel, Plan, Question, Resources};
    use stormer_integer::Progress;

    use super::*;
    use crate::Snapshot;

    #[test]
    fn a_loose_file_is_rewritten_under_its_lock() {
        let folder = tempfile::tempdir().unwrap();
        let (path, link) = (folder.path().join("a"), folder.path().join("old"));
        let plan = Plan::new(&Question::stormer(), 1..=100_000, None, None, None).unwrap();
        let mut file = RunFile::create(&path, Run::new(&plan).unwrap()).unwrap();
        std::fs::hard_link(&path, &link).unwrap();
        file.loose = 0;
        let cpu = Cpu::new(Resources::new(2, 1 << 30, Kernel::best()));
        file.work(&cpu, None, Progress::UNWATCHED).unwrap();
        let [new, old] = [path, link].map(|path| Snapshot::read(path).unwrap());
        assert!(new.running && new.run == file.run && new.run.todo().is_empty());
        assert!(!old.running && !old.run.todo().is_empty());
    }
}
