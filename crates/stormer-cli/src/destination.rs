//! Where a picture or a certificate goes. It is tried before the work, so that none is lost to a
//! typing slip, and an older file is replaced only by a whole new one.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use stormer::{Error, Result};
use tempfile::NamedTempFile;

use crate::args::quoted;
use crate::output::Output;

/// Names that promise another kind of picture.
const OTHER_FORMATS: [&str; 7] = ["eps", "gif", "jpeg", "jpg", "pdf", "png", "svgz"];

pub(crate) enum Destination {
    StandardOutput,
    /// A pipe or a device, which cannot be replaced.
    Stream(PathBuf),
    File(PathBuf),
}

impl Destination {
    /// Checks that `path` can take a picture, and is not the `source` of its data.
    pub(crate) fn for_picture(path: &Path, source: Option<&Path>) -> Result<Self> {
        let refuse = |cause| Err(Error::usage(cannot_write(path, cause)));
        let named = |format: &str| {
            path.extension()
                .is_some_and(|e| e.eq_ignore_ascii_case(format))
        };
        if OTHER_FORMATS.into_iter().any(named) {
            return refuse("the picture is an SVG; name it .svg, and convert it with rsvg-convert");
        }
        let real = |path| fs::canonicalize(path).ok();
        if path != Path::new("-")
            && source
                .and_then(real)
                .is_some_and(|source| Some(source) == real(path))
        {
            return refuse("it is the run file");
        }
        Self::new(path, "a file named .svg", || named("svg"))
    }

    /// Checks that `path` can be written. A file with something in it must be `what` is
    /// overwritten, which `is_such` tells.
    pub(crate) fn new(path: &Path, what: &str, is_such: impl Fn() -> bool) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::StandardOutput);
        }
        let refuse = |cause: &str| Err(Error::usage(cannot_write(path, cause)));
        // Writing through a link keeps the link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let failed = |error| Error::failed(cannot_write(path, error));
        match fs::metadata(path) {
            _ if names_folder || path.is_dir() => return refuse("it is a folder"),
            Ok(old) if !old.is_file() => return Ok(Self::Stream(path.to_owned())),
            Ok(old) if old.len() > 0 && !is_such() => {
                return refuse(&format!("it exists, and only {what} is overwritten"));
            }
            Ok(_) => drop(fs::File::options().write(true).open(path).map_err(failed)?),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(failed(error)),
            Err(_) => {}
        }
        draft_beside(&target).map_err(failed)?;
        Ok(Self::File(target))
    }

    pub(crate) fn write(&self, text: &str) -> Result<()> {
        let (path, outcome) = match self {
            Self::StandardOutput => return Output::print(text),
            Self::Stream(path) => (path, fs::write(path, text)),
            Self::File(path) => (path, replace(path, text)),
        };
        outcome.map_err(|error| Error::failed(cannot_write(path, error)))
    }
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let draft = draft_beside(path)?;
    draft.as_file().write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    Ok(())
}

/// A new file in the folder of `path`, with the usual permissions, removed when it is dropped.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(Path::new("."));
    tempfile::Builder::new().make_in(folder, |draft| fs::File::create_new(draft))
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> String {
    format!("cannot write {}: {cause}", quoted(&path.to_string_lossy()))
}
