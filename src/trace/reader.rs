use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use cdpp_parsers::record::{self, Record};

use crate::input::{Diagnostic, Files, Lines, Shelf};

/// What the buffers of all the files of a log may take together.
const BUFFER_BYTES: usize = 32 << 20;

/// The lines of an output file or a log, without the blank ones, as a stream.
///
/// Parallel CD++ writes a log as an index and one file for each receiver. Given the index, this
/// reads all those files, merged by time.
pub struct Reader {
    paths: Vec<PathBuf>,
    parts: Vec<Lines>,
    /// The time of each part's next line, for all parts but the current one.
    waiting: BinaryHeap<Reverse<(i64, usize)>>,
    current: Option<usize>,
    is_split: bool,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        Self::new(Lines::open(path)?)
    }

    pub fn new(mut first: Lines) -> Result<Self, Diagnostic> {
        let (parts, waiting, current) = Default::default();
        let mut reader =
            Self { paths: vec![first.path().to_owned()], parts, waiting, current, is_split: false };
        if !advance(&mut first)? {
            return Ok(reader);
        }
        reader.is_split = first.line().trim() == "[logfiles]";
        if !reader.is_split {
            reader.add(first);
            return Ok(reader);
        }
        let paths = listed_files(first)?;
        let (shelf, capacity) =
            (Shelf::new(Briefly), (BUFFER_BYTES / paths.len()).clamp(1 << 9, 1 << 16));
        for path in &paths {
            let mut part = shelf.lines_with_capacity(path, capacity)?;
            if advance(&mut part)? {
                reader.add(part);
            }
        }
        reader.paths.extend(paths);
        Ok(reader)
    }

    /// Whether the lines come from several files, so that their order within an instant is lost.
    pub fn is_split(&self) -> bool {
        self.is_split
    }

    /// The file that was named, and any that it lists.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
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

/// The files beside an index that it names, of which there is at least one. It has the paths of
/// the machine that wrote it, and may list files that were never written.
fn listed_files(mut index: Lines) -> Result<Vec<PathBuf>, Diagnostic> {
    let folder = index.path().parent().unwrap_or(Path::new("")).to_owned();
    let present = Shelf::default().names_in(&folder);
    let in_any_case: HashMap<_, _> =
        present.iter().map(|name| (name.to_lowercase(), name)).collect();
    let find = |path: &str| {
        let name = path.rsplit(['/', '\\']).next()?;
        let exact = present.binary_search_by(|other| other.as_str().cmp(name)).ok();
        exact.map(|at| &present[at]).or_else(|| in_any_case.get(&name.to_lowercase()).copied())
    };
    let mut names = Vec::new();
    while advance(&mut index)? {
        // A model that is spread over machines has several files, but a name may have spaces too.
        let listed = index.line().split_once(" : ").map_or("", |(_, listed)| listed.trim());
        let whole = find(listed).filter(|name| name.contains(' '));
        let words = listed.split_whitespace().filter(|_| whole.is_none()).filter_map(find);
        names.extend(whole.into_iter().chain(words));
    }
    names.sort();
    names.dedup();
    if names.is_empty() {
        let path = index.path().display();
        return Err(Diagnostic::error(format!(
            "{path} is an index, but none of its log files is beside it"
        )));
    }
    Ok(names.into_iter().map(|name| folder.join(name)).collect())
}

/// The disk, where a file is open only during each read, so that thousands can be merged.
struct Briefly;

struct Bookmark {
    path: PathBuf,
    position: u64,
}

impl Files for Briefly {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(Bookmark { path: path.to_owned(), position: 0 }))
    }
}

impl Read for Bookmark {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.position))?;
        file.read(buffer).inspect(|&count| self.position += count as u64)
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
