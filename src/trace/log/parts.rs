//! The files of a log that has one for each receiver: `NAME00`, `NAME01` and so on.
//!
//! There may be thousands, so none stays open. Lines gather in one buffer, each behind the number
//! of its file, and are dealt out when that is flushed.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::{File, OpenOptions};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::input::Diagnostic;
use crate::trace::Sink;

const BUFFER_BYTES: usize = 1 << 22;
/// The number of a line's file, and the length of the line.
const HEADER_BYTES: usize = 16;
/// From this number on, a file is made only when it gets a line.
const MADE_AT_ONCE: u64 = 100_000;

pub struct Parts {
    /// The path of the index, as it was typed.
    name: PathBuf,
    count: u64,
    /// The numbers of those that an earlier run has left.
    existing: Vec<u64>,
}

impl Parts {
    /// Changes no file yet. Refuses a part that is one of the `inputs` or of the other `results`.
    pub fn plan(
        name: &Path,
        count: u64,
        inputs: &[PathBuf],
        results: &[&Path],
    ) -> Result<Self, Diagnostic> {
        let mut parts = Self { name: name.to_owned(), count, existing: Vec::new() };
        let listed = folder(name).read_dir().into_iter().flatten().flatten();
        let numbers = listed.filter_map(|entry| parts.number_of(&entry.path())).collect();
        parts.existing = numbers;

        let refusal = |number, what: &str| {
            let path = parts.path(number);
            Diagnostic::error(format!("{} is {what}, and would be overwritten", path.display()))
                .with_help(format!("this log is an index and the files {0}00, {0}01 and so on; give it another name", name.display()))
        };
        let is_beside =
            |path: &&Path| same_file::is_same_file(folder(path), folder(name)).unwrap_or(false);
        let planned = inputs.iter().map(PathBuf::as_path).filter(|path| !path.exists());
        let mut others = results.iter().copied().chain(planned).filter(is_beside);
        if let Some(number) = others.find_map(|path| parts.number_of(path)) {
            return Err(refusal(number, "another result"));
        }
        let inputs: HashSet<_> = inputs.iter().filter_map(|path| identity(path)).collect();
        let results: HashSet<_> = results.iter().filter_map(|path| identity(path)).collect();
        for &number in &parts.existing {
            let path = parts.path(number);
            match identity(&path) {
                Some(own) if inputs.contains(&own) => return Err(refusal(number, "an input")),
                Some(own) if results.contains(&own) => {
                    return Err(refusal(number, "another result"));
                }
                // Opening a pipe or a device has effects.
                _ if !path.is_file() && !path.is_dir() => {}
                _ => {
                    let tried = OpenOptions::new().write(true).open(&path);
                    tried.map_err(|error| Diagnostic::error(named(&path, &error).to_string()))?;
                }
            }
        }
        Ok(parts)
    }

    /// Makes or empties every file. The sink takes lines between [`begin`] and [`end`].
    pub fn create(self) -> io::Result<Sink> {
        let late = self.existing.iter().copied().filter(|&number| number >= MADE_AT_ONCE);
        for number in (0..self.count.min(MADE_AT_ONCE)).chain(late) {
            let path = self.path(number);
            File::create(&path).map_err(|error| named(&path, &error))?;
        }
        let stem = std::path::absolute(&self.name)?;
        let dealer = Dealer {
            path: OsString::with_capacity(stem.as_os_str().len() + 20),
            lines: Vec::with_capacity(BUFFER_BYTES / HEADER_BYTES),
            gathered: Vec::with_capacity(BUFFER_BYTES),
            failure: None,
            stem,
        };
        let name = format!("the files of {}", self.name.display());
        Ok(Sink::with_capacity(name, BUFFER_BYTES, dealer))
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    /// As messages show it.
    fn path(&self, number: u64) -> PathBuf {
        let mut path = OsString::new();
        write_path(&mut path, &self.name, number);
        path.into()
    }

    /// The part that has the file name of `path`. Only Linux can be relied on to tell cases apart.
    fn number_of(&self, path: &Path) -> Option<u64> {
        let (stem, name) =
            (self.name.file_name()?.as_encoded_bytes(), path.file_name()?.as_encoded_bytes());
        let (start, digits) = name.split_at_checked(stem.len())?;
        let is_named =
            start == stem || !cfg!(target_os = "linux") && start.eq_ignore_ascii_case(stem);
        let number: u64 = str::from_utf8(digits).ok()?.parse().ok()?;
        (is_named && number < self.count && format!("{number:02}").as_bytes() == digits)
            .then_some(number)
    }
}

/// Starts a line for the file with this number.
#[inline]
pub fn begin(line: &mut Vec<u8>, number: u64) {
    line.extend_from_slice(&number.to_ne_bytes());
    line.resize(HEADER_BYTES, 0);
}

#[inline]
pub fn end(line: &mut [u8]) {
    let length = (line.len() - HEADER_BYTES) as u64;
    line[8..HEADER_BYTES].copy_from_slice(&length.to_ne_bytes());
}

fn write_path(path: &mut OsString, index: &Path, number: u64) {
    path.clear();
    path.push(index);
    path.push(if number < 10 { "0" } else { "" });
    path.push(itoa::Buffer::new().format(number));
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Tells a file from others, whatever its name, without keeping it open. `-` is standard input,
/// which may come from a file.
fn identity(path: &Path) -> Option<u64> {
    let handle = match path.is_file() {
        _ if path == Path::new("-") => Handle::stdin(),
        true => Handle::from_path(path),
        false => return None,
    };
    Some(BuildHasherDefault::<DefaultHasher>::new().hash_one(handle.ok()?))
}

fn named(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}

/// Takes whole lines, and appends each to its file. It has all its memory from the start, since a
/// log is also flushed after a crash.
struct Dealer {
    /// The path of the index from the root, since a plugin may change the working directory.
    stem: PathBuf,
    path: OsString,
    /// The number, start and end of each line.
    lines: Vec<(u64, usize, usize)>,
    gathered: Vec<u8>,
    /// A buffer that was dealt out in part must not be tried again.
    failure: Option<io::ErrorKind>,
}

impl Write for Dealer {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        self.flush()?;
        self.lines.clear();
        let mut at = 0;
        while let ([number, length, ..], _) = buffer[at..].as_chunks() {
            let start = at + HEADER_BYTES;
            at = start + u64::from_ne_bytes(*length) as usize;
            self.lines.push((u64::from_ne_bytes(*number), start, at));
        }
        self.lines.sort_unstable();
        for lines in self.lines.chunk_by(|a, b| a.0 == b.0) {
            self.gathered.clear();
            lines
                .iter()
                .for_each(|&(_, start, end)| self.gathered.extend_from_slice(&buffer[start..end]));
            write_path(&mut self.path, &self.stem, lines[0].0);
            let file = OpenOptions::new().append(true).create(true).open(&self.path);
            file.and_then(|mut file| file.write_all(&self.gathered))
                .inspect_err(|error| self.failure = Some(error.kind()))?;
        }
        Ok(buffer.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.failure.map_or(Ok(()), |kind| Err(kind.into()))
    }
}
