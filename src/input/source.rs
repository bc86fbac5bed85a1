use std::cell::OnceCell;
use std::io::Read;
use std::path::{Path, PathBuf};

use cdpp_parsers::{Problem, Span};

use super::{Diagnostic, Place, Shelf, decode};

/// The largest file that is read whole. Event files and logs are streamed, and have no limit.
const MAX_BYTES: u64 = 1 << 30;

/// A text file in memory.
#[derive(Debug)]
pub struct Source {
    pub path: PathBuf,
    pub text: String,
    /// Whether the file was Windows-1252, in which case result files spell its names that way.
    pub is_windows_1252: bool,
    line_starts: OnceCell<Vec<u32>>,
}

impl Shelf {
    pub fn read(&self, path: &Path) -> Result<Source, Diagnostic> {
        let too_large = || Diagnostic::error(format!("{} is larger than 1 GiB", path.display()));
        // A hint only, which is wrong for a pipe, a gzipped file or one in memory.
        let size = path.metadata().map_or(0, |metadata| metadata.len());
        if size > MAX_BYTES {
            return Err(too_large());
        }
        let mut bytes = Vec::with_capacity(size as usize + 1);
        let read = self
            .0
            .open(path)
            .and_then(decode::unpack)
            .and_then(|stream| stream.take(MAX_BYTES + 1).read_to_end(&mut bytes));
        if read.map_err(|error| Diagnostic::unreadable(path, &error))? as u64 > MAX_BYTES {
            return Err(too_large());
        }
        Ok(Source::from_bytes(path, bytes))
    }
}

impl Source {
    /// [`Shelf::read`] on the disk.
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        Shelf::default().read(path)
    }

    /// Text that is in no file. Messages call it `name`.
    pub fn from_text(name: impl AsRef<Path>, text: impl Into<String>) -> Self {
        Self::from_bytes(name.as_ref(), text.into().into_bytes())
    }

    fn from_bytes(path: &Path, bytes: Vec<u8>) -> Self {
        let (text, is_windows_1252) = if decode::is_plain(&bytes) {
            (String::from_utf8(bytes).unwrap_or_default(), false)
        } else {
            decode::decode(&bytes)
        };
        Self { path: path.to_owned(), text, is_windows_1252, line_starts: OnceCell::new() }
    }

    /// The folder that the file is in.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn place(&self, span: Span) -> Place {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0)
                .chain(memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at as u32 + 1))
                .collect()
        });
        let line = starts.partition_point(|&start| start <= span.start);
        let start = starts[line - 1];
        let end = starts.get(line).map_or(self.text.len(), |&next| next as usize - 1);
        let within = Span { start: span.start - start, end: span.end - start };
        Place::new(&self.path, line, &self.text[start as usize..end], within)
    }

    pub fn diagnostic(&self, problem: Problem) -> Diagnostic {
        let place = self.place(problem.span);
        Diagnostic::from_problem(problem, place)
    }
}
