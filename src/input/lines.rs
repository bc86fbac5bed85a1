use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use cdpp_parsers::Span;

use super::{Diagnostic, Place, Shelf, decode};

const BUFFER_BYTES: usize = 1 << 16;
const MAX_LINE_BYTES: usize = 64 << 20;

/// A text file of any size, read a line at a time.
pub struct Lines {
    path: PathBuf,
    stream: BufReader<Box<dyn Read>>,
    line: String,
    number: usize,
    is_terminated: bool,
    /// Whether the last line ended in `\r`, so that a `\n` now belongs to it.
    after_return: bool,
}

impl Shelf {
    /// Opens a file, which may be gzipped.
    pub fn lines(&self, path: &Path) -> Result<Lines, Diagnostic> {
        self.lines_with_capacity(path, BUFFER_BYTES)
    }

    /// The same with a buffer of so many bytes, for reading many files side by side.
    pub fn lines_with_capacity(&self, path: &Path, bytes: usize) -> Result<Lines, Diagnostic> {
        let stream = self.0.open(path).and_then(decode::unpack);
        Ok(Lines::new(path, bytes, stream.map_err(|error| Diagnostic::unreadable(path, &error))?))
    }

    /// The lines of a file with its markup, if it is rich text, which [`Self::lines`] refuses.
    pub fn rich_text(&self, path: &Path) -> Option<Lines> {
        let mut lines = Lines::new(path, BUFFER_BYTES, self.0.open(path).ok()?);
        lines.starts_with(r"{\rtf").then_some(lines)
    }
}

impl Lines {
    /// [`Shelf::lines`] on the disk.
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        Shelf::default().lines(path)
    }

    /// Text that is in no file. Messages call it `name`.
    pub fn from_text(name: impl AsRef<Path>, text: impl Into<String>) -> Self {
        Self::new(name.as_ref(), BUFFER_BYTES, Box::new(io::Cursor::new(text.into())))
    }

    fn new(path: &Path, capacity: usize, stream: Box<dyn Read>) -> Self {
        let stream = BufReader::with_capacity(capacity, stream);
        Self {
            path: path.to_owned(),
            stream,
            line: String::new(),
            number: 0,
            is_terminated: true,
            after_return: false,
        }
    }

    /// Moves to the next line, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool, Diagnostic> {
        let mut bytes = std::mem::take(&mut self.line).into_bytes();
        bytes.clear();
        self.is_terminated = self
            .read_line(&mut bytes)
            .map_err(|error| Diagnostic::unreadable(&self.path, &error))?;
        if bytes.is_empty() && !self.is_terminated {
            return Ok(false);
        }
        self.number += 1;
        self.line = if decode::is_plain(&bytes) {
            String::from_utf8(bytes).unwrap_or_default()
        } else {
            decode::decode(&bytes).0
        };
        Ok(true)
    }

    /// Whether the text that has not been read yet starts with `prefix`.
    pub fn starts_with(&mut self, prefix: &str) -> bool {
        self.stream.fill_buf().is_ok_and(|ahead| ahead.starts_with(prefix.as_bytes()))
    }

    /// The present line, without its line end.
    pub fn line(&self) -> &str {
        &self.line
    }

    /// The number of the present line, from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Whether a line end follows the present line. A file that was cut short has none.
    pub fn is_terminated(&self) -> bool {
        self.is_terminated
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// A place in the present line.
    pub fn place(&self, span: Span) -> Place {
        Place::new(&self.path, self.number, &self.line, span)
    }

    /// The whole present line.
    pub fn line_place(&self) -> Place {
        self.place(Span::within(&self.line, self.line.trim()))
    }

    fn read_line(&mut self, bytes: &mut Vec<u8>) -> io::Result<bool> {
        loop {
            let buffer = self.stream.fill_buf()?;
            if buffer.is_empty() {
                return Ok(false);
            }
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.stream.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            bytes.extend_from_slice(&buffer[..length]);
            self.after_return = buffer.get(length) == Some(&b'\r');
            self.stream.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(true);
            }
            if bytes.len() > MAX_LINE_BYTES {
                return Err(io::Error::other(format!(
                    "line {} is longer than 64 MiB",
                    self.number + 1
                )));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_line_end_ends_a_line() {
        let mut lines = Lines::from_text("t", "a\r\n\rb\nc");
        let mut read = Vec::new();
        while lines.advance().unwrap() {
            read.push(format!("{} {} {}", lines.number(), lines.line(), lines.is_terminated()));
        }
        assert_eq!(read, ["1 a true", "2  true", "3 b true", "4 c false"]);
    }
}
