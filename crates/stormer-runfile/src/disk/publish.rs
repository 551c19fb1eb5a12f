//! Making a file appear whole or not at all.
//!
//! The file is written and synced as a hidden draft beside its place, locked, and then renamed. A
//! kill may leave the draft behind, and the next writer of that place removes it.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::journal::write_zeros;
use super::lock::Locked;
use super::needs::{Need, sync};
use crate::error::{Error, Fault, Result};
use crate::limits::MAX_FILE;

const DRAFT_SUFFIX: &str = ".draft";

/// Puts `bytes`, then `room` allocated zeros, at `path`, and returns the file, locked. It replaces
/// the file at that place whose lock `claimed` holds, and nothing else.
pub(crate) fn publish(
    path: &Path,
    bytes: &[u8],
    room: usize,
    claimed: Option<impl Sized>,
) -> Result<Locked> {
    if bytes.len() + room > MAX_FILE {
        return Err(Fault::TooLarge.of(path));
    }
    let place = resolve(path);
    let create = || -> io::Result<Locked> {
        let mut options = File::options();
        options.read(true).write(true).create_new(true);
        let (file, draft) = tempfile::Builder::new()
            .prefix(&draft_prefix(&place))
            .suffix(DRAFT_SUFFIX)
            .make_in(folder(&place), |name| options.open(name))?
            .into_parts();
        let mut file = Locked::new(file)?.ok_or(ErrorKind::ResourceBusy)?;
        if let Ok(old) = place.metadata() {
            // A file system may have no permissions to set.
            let _ = file.set_permissions(old.permissions());
        }
        file.write_all(bytes)?;
        write_zeros(&mut file, room)?;
        sync(&file)?;
        match claimed {
            Some(old) => replace(old, draft, &place)?,
            None => {
                let named = draft.persist_noclobber(&place);
                named.map_err(|failure| Need::NewNames.explain(failure.error))?;
            }
        }
        sync_folder(folder(&place)).map(|()| file)
    };
    let file = create().map_err(|error| match error.kind() {
        // Another process got there first, and may have swept this draft away.
        ErrorKind::AlreadyExists | ErrorKind::NotFound if path.exists() => Fault::Locked.of(path),
        _ => Error::io("create", path)(error),
    })?;
    sweep(path);
    Ok(file)
}

/// Gives the name of `old`, which is `place`, to the draft.
#[cfg(not(windows))]
fn replace(_old: impl Sized, draft: TempPath, place: &Path) -> io::Result<()> {
    Ok(draft.persist(place)?)
}

/// Windows replaces no file that is open. So the old one must be closed, a writer that slips in is
/// safe, and a reader must be waited for.
#[cfg(windows)]
fn replace(old: impl Sized, mut draft: TempPath, place: &Path) -> io::Result<()> {
    drop(old);
    for _ in 1..super::lock::TRIES {
        match draft.persist(place) {
            Ok(()) => return Ok(()),
            Err(failure) => draft = failure.path,
        }
        std::thread::sleep(super::lock::PAUSE);
    }
    Ok(draft.persist(place)?)
}

/// Removes the drafts that killed processes left for `path`. The caller holds its lock.
pub(crate) fn sweep(path: &Path) {
    let place = resolve(path);
    let prefix = draft_prefix(&place);
    for entry in fs::read_dir(folder(&place)).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let name = name.to_string_lossy();
        if name.starts_with(&prefix) && name.ends_with(DRAFT_SUFFIX) {
            // A draft that stays does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Follows a symbolic link, so that the link survives and its target is replaced.
fn resolve(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// From a checksum of the name, since the name itself may be as long as a name can be.
fn draft_prefix(place: &Path) -> String {
    let name = place.file_name().unwrap_or_default().as_encoded_bytes();
    format!(".stormer-{:08x}-", crc32fast::hash(name))
}

fn folder(place: &Path) -> &Path {
    let parent = place.parent().filter(|p| !p.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// Makes the new name durable, where the system and the folder's permissions offer a way.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| sync(&folder)) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}
