//! The mapped file that records are appended to.
//!
//! Bytes before `end` are never written again, except to erase damage or raise the format; bytes
//! after it are zeros.
//! Space is allocated by writing zeros before it is mapped, so that a full disk is an error from
//! `write` and not a SIGBUS from a store.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use memmap2::MmapMut;

use super::lock::Locked;
use super::needs::{Need, sync};
use crate::limits::MAX_FILE;

/// The least that a file grows by when a record does not fit.
const GROWTH: usize = 64 << 10;

#[derive(Debug)]
pub(crate) struct Journal {
    /// The whole file. `None` only during the drop.
    map: Option<MmapMut>,
    file: Locked,
    end: usize,
}

impl Journal {
    /// Takes over a locked file whose records end at `end`.
    pub(crate) fn new(file: Locked, end: usize) -> io::Result<Self> {
        let map = Some(map(&file)?);
        Ok(Self { map, file, end })
    }

    /// Where the records end.
    pub(crate) fn end(&self) -> usize {
        self.end
    }

    /// Overwrites stretches with zeros, durably.
    pub(crate) fn erase(&mut self, damage: &[Range<usize>]) -> io::Result<()> {
        for stretch in damage {
            self.file.seek(SeekFrom::Start(stretch.start as u64))?;
            write_zeros(&mut self.file, stretch.len())?;
        }
        sync(&self.file)
    }

    /// Overwrites a few bytes, durably.
    pub(crate) fn patch(&mut self, at: usize, bytes: &[u8]) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(at as u64))?;
        self.file.write_all(bytes)?;
        sync(&self.file)
    }

    /// Allocates `room` bytes after the records. On failure the records are as they were.
    pub(crate) fn reserve(&mut self, room: usize) -> io::Result<()> {
        let length = self.mapped()?.len();
        let wanted = self.end.saturating_add(room);
        if wanted > MAX_FILE {
            return Err(ErrorKind::FileTooLarge.into());
        }
        // The room that is there is written too: a copy of the file may have made it a hole.
        let mut grow = || {
            self.file.seek(SeekFrom::Start(self.end as u64))?;
            write_zeros(&mut self.file, wanted.max(length) - self.end)?;
            sync(&self.file)?;
            map(&self.file)
        };
        let grown = grow().inspect_err(|_| drop(self.file.set_len(length as u64)))?;
        self.map = Some(grown);
        Ok(())
    }

    /// Appends `records`, and returns once they are on the disk.
    pub(crate) fn append(&mut self, records: &[u8]) -> io::Result<()> {
        let place = self.end..self.end + records.len();
        if place.end > self.mapped()?.len() {
            self.reserve(records.len() + GROWTH)?;
        }
        // Even if the flush fails, these bytes are no longer zeros.
        self.end = place.end;
        let map = self.mapped()?;
        map[place.clone()].copy_from_slice(records);
        map.flush_range(place.start, place.len())?;
        // There `msync` leaves the data in the drive's cache.
        if cfg!(target_vendor = "apple") {
            sync(&self.file)?;
        }
        Ok(())
    }

    /// The mapping, unless a program that ignores the lock has resized the file under it.
    fn mapped(&mut self) -> io::Result<&mut MmapMut> {
        let length = self.file.metadata()?.len();
        let map = self.map.as_mut().filter(|map| map.len() as u64 == length);
        map.ok_or_else(|| io::Error::other("another program changed its size"))
    }
}

impl Drop for Journal {
    /// Gives back the unused room. The file is as good with it, so failure is no matter.
    fn drop(&mut self) {
        let end = self.end;
        if self.mapped().is_ok_and(|map| map.len() > end) {
            self.map = None;
            let _ = self.file.set_len(end as u64);
        }
    }
}

fn map(file: &File) -> io::Result<MmapMut> {
    // SAFETY: this process holds the file's exclusive lock, so no other writer changes or shortens
    // it. The mapping is only stored to, never read, and the length is checked before each store.
    unsafe { MmapMut::map_mut(file) }.map_err(|error| Need::Mappings.explain(error))
}

pub(super) fn write_zeros(file: &mut File, count: usize) -> io::Result<()> {
    io::copy(&mut io::repeat(0).take(count as u64), file).map(drop)
}
