//! Where results go. Opening is careful, because an earlier result may be all that a user has.

use std::fs::{File, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::input::Diagnostic;

/// A buffered file or standard output, whose errors name it.
pub struct Sink {
    name: String,
    writer: BufWriter<Box<dyn Write + Send>>,
    /// Whether a person is watching, and should see each line at once.
    is_terminal: bool,
    is_standard_output: bool,
}

impl Sink {
    pub fn new(name: impl Into<String>, writer: impl Write + Send + 'static) -> Self {
        Self::with_capacity(name, 1 << 16, writer)
    }

    /// What one call of [`Self::write_lines`] writes never reaches the `writer` in pieces.
    pub(super) fn with_capacity(
        name: impl Into<String>,
        bytes: usize,
        writer: impl Write + Send + 'static,
    ) -> Self {
        let writer = super::rescue::buffered(bytes, writer);
        Self { name: name.into(), writer, is_terminal: false, is_standard_output: false }
    }

    pub fn standard_output() -> Self {
        let sink = Self::new("standard output", io::stdout());
        Self { is_terminal: io::stdout().is_terminal(), is_standard_output: true, ..sink }
    }

    pub fn is_standard_output(&self) -> bool {
        self.is_standard_output
    }

    /// Writes whole lines.
    #[inline]
    pub fn write_lines(&mut self, lines: &[u8]) -> io::Result<()> {
        self.writer.write_all(lines).map_err(|error| self.named(&error))?;
        if self.is_terminal { self.flush() } else { Ok(()) }
    }

    fn named(&self, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| self.named(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.named(&error))
    }
}

/// Opens result files; `-` is standard output. None is emptied unless all can be written, and
/// none may be one of the `inputs` or the same as another.
pub fn open_sinks<const N: usize>(
    paths: [Option<&Path>; N],
    inputs: &[PathBuf],
) -> Result<[Option<Sink>; N], Diagnostic> {
    let files = || paths.iter().flatten().filter(|path| **path != Path::new("-"));
    check_result_paths(&paths, inputs)?;

    let cannot_write = |path: &Path, error: io::Error| {
        Diagnostic::error(format!("cannot write {}: {error}", path.display()))
    };
    let created: Vec<_> = files().filter(|path| path.symlink_metadata().is_err()).collect();
    let open_all = || {
        let open = |path: &&Path| {
            OpenOptions::new()
                .write(true)
                .create(true)
                .truncate(false)
                .open(path)
                .map_err(|error| cannot_write(path, error))
        };
        let opened = files().map(open).collect::<Result<Vec<File>, _>>()?;
        if let Some((_, path)) = files()
            .enumerate()
            .find(|(index, path)| files().take(*index).any(|other| is_same(path, other)))
        {
            return Err(Diagnostic::error(format!(
                "two results would be written to {}",
                path.display()
            )));
        }
        for (file, path) in opened.iter().zip(files()).filter(|(_, path)| path.is_file()) {
            file.set_len(0).map_err(|error| cannot_write(path, error))?;
        }
        Ok(opened)
    };
    let mut opened = open_all()
        .inspect_err(|_| created.iter().for_each(|path| drop(std::fs::remove_file(path))))?
        .into_iter();
    Ok(paths.map(|path| match path? {
        path if path == Path::new("-") => Some(Sink::standard_output()),
        path => opened.next().map(|file| Sink::new(path.display().to_string(), file)),
    }))
}

/// Refuses a result that would overwrite one of the `inputs`.
pub fn check_result_paths(paths: &[Option<&Path>], inputs: &[PathBuf]) -> Result<(), Diagnostic> {
    match paths.iter().flatten().find(|path| inputs.iter().any(|input| is_input(path, input))) {
        Some(path) => Err(Diagnostic::error(format!(
            "{} is an input, and would be overwritten",
            path.display()
        ))),
        None => Ok(()),
    }
}

/// The input `-` is standard input, which a shell may have taken from a file.
fn is_input(result: &Path, input: &Path) -> bool {
    if input != Path::new("-") {
        return is_same(result, input);
    }
    result.is_file()
        && Handle::stdin()
            .is_ok_and(|stdin| Handle::from_path(result).is_ok_and(|own| own == stdin))
}

fn is_same(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}

/// A name as a result file spells it.
pub fn encode_name(name: &str, windows_1252: bool) -> Vec<u8> {
    if windows_1252 {
        encoding_rs::WINDOWS_1252.encode(name).0.into_owned()
    } else {
        name.as_bytes().to_vec()
    }
}
