use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::Path;

use cdpp_parsers::record::{self, Record};

use crate::input::{Diagnostic, Lines, find_file};

/// The lines of an output file or a log, without the blank ones, as a stream.
///
/// Parallel CD++ writes a log as an index and one file for each receiver. Given the index, this
/// reads all those files, merged by time.
pub struct Reader {
    parts: Vec<Lines>,
    /// The time of each part's next line, for all parts but the current one.
    waiting: BinaryHeap<Reverse<(i64, usize)>>,
    current: Option<usize>,
    is_split: bool,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let mut first = Lines::open(path)?;
        let mut reader =
            Self { parts: Vec::new(), waiting: BinaryHeap::new(), current: None, is_split: false };
        if !advance(&mut first)? {
            return Ok(reader);
        }
        reader.is_split = first.line().trim() == "[logfiles]";
        if !reader.is_split {
            reader.add(first);
            return Ok(reader);
        }
        let mut paths = Vec::new();
        while advance(&mut first)? {
            let names =
                first.line().split_once(" : ").map_or("", |(_, names)| names).split_whitespace();
            // The index has the paths of the machine that wrote it, and lists files that were never written.
            let names = names.filter_map(|name| name.rsplit(['/', '\\']).next());
            paths.extend(
                names.filter_map(|name| {
                    find_file(name, path.parent().unwrap_or(Path::new(""))).ok()
                }),
            );
        }
        paths.sort();
        paths.dedup();
        if paths.is_empty() {
            return Err(Diagnostic::error(format!(
                "{} is an index, but none of its log files is beside it",
                path.display()
            )));
        }
        for path in paths {
            let mut part = Lines::open(&path)?;
            if advance(&mut part)? {
                reader.add(part);
            }
        }
        Ok(reader)
    }

    /// Whether the lines come from several files, so that their order within an instant is lost.
    pub fn is_split(&self) -> bool {
        self.is_split
    }

    /// The files that are read.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.parts.iter().map(Lines::path)
    }

    /// Moves to the next line, and gives the file positioned at it.
    pub fn advance(&mut self) -> Result<Option<&Lines>, Diagnostic> {
        if let Some(index) = self.current.take()
            && advance(&mut self.parts[index])?
        {
            if self.waiting.is_empty() {
                self.current = Some(index);
            } else {
                self.waiting.push(Reverse((time(&self.parts[index]), index)));
            }
        }
        self.current = self.current.or_else(|| self.waiting.pop().map(|Reverse((_, index))| index));
        Ok(self.current.map(|index| &self.parts[index]))
    }

    fn add(&mut self, part: Lines) {
        self.waiting.push(Reverse((time(&part), self.parts.len())));
        self.parts.push(part);
    }
}

/// Skips blank lines, and the copies of sent messages that `-LS` adds.
fn advance(lines: &mut Lines) -> Result<bool, Diagnostic> {
    while lines.advance()? {
        let line = lines.line().trim_ascii_start();
        if !line.is_empty() && !line.starts_with("<< ") {
            return Ok(true);
        }
    }
    Ok(false)
}

fn time(lines: &Lines) -> i64 {
    match record::parse_line(lines.line()) {
        Some(Record::Message(message)) => message.time,
        Some(Record::Output(output)) => output.time,
        None => 0,
    }
}
