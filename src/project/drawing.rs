//! The frames that drawlog made, which many projects kept in place of the log.

use std::path::Path;

use crate::input::{Diagnostic, Lines};
use crate::model::Time;
use crate::plugin::build::has_extension;
use crate::trace::diff::{Difference, Line};

#[derive(Clone, Default)]
pub struct Frame {
    /// The drawing of a single plane has none.
    pub heading: Option<(Time, Line)>,
    pub rows: Vec<Line>,
}

impl Frame {
    /// The index of the first row that differs, or that only one of them has.
    pub fn first_mismatch(&self, other: &Self) -> Option<usize> {
        let text =
            |frame: &'_ Self, index: usize| frame.rows.get(index).map(|row| row.text.clone());
        (0..self.rows.len().max(other.rows.len()))
            .find(|&index| text(self, index) != text(other, index))
    }

    fn time(&self) -> Option<Time> {
        self.heading.as_ref().map(|heading| heading.0)
    }

    fn first_line(&self) -> Option<Line> {
        self.heading.iter().map(|heading| &heading.1).chain(&self.rows).next().cloned()
    }
}

pub struct Frames {
    lines: Lines,
    /// The heading that ended the last frame.
    next_heading: Option<(Time, Line)>,
    has_headings: bool,
}

impl Frames {
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        Ok(Self { lines: Lines::open(path)?, next_heading: None, has_headings: has_headings(path) })
    }

    pub fn next(&mut self) -> Result<Option<Frame>, Diagnostic> {
        let mut frame = Frame { heading: self.next_heading.take(), rows: Vec::new() };
        while self.lines.advance()? {
            let text = self.lines.line();
            let line = Line { number: self.lines.number(), text: text.trim_end().to_owned() };
            match time_in_heading(text) {
                Some(time) if frame.rows.is_empty() => frame.heading = Some((time, line)),
                Some(time) => {
                    self.next_heading = Some((time, line));
                    break;
                }
                None if text.trim_end_matches('\r').is_empty() && !frame.rows.is_empty() => break,
                // What stands between frames, such as a banner, is no part of them.
                None if text.trim_end_matches('\r').is_empty() => {}
                None if self.has_headings && frame.heading.is_none() => {}
                None => frame.rows.push(line),
            }
        }
        Ok(Some(frame).filter(|frame| frame.first_line().is_some()))
    }
}

/// `Line : 22 - Time: 00:00:00:100`, or only the time.
fn time_in_heading(line: &str) -> Option<Time> {
    let (before, time) = line.split_once("Time: ")?;
    let time = cdpp_parsers::time::parse(time.trim()).ok()?;
    (before.is_empty() || before.starts_with("Line")).then(|| Time::from_literal(time.nanos))
}

fn has_headings(path: &Path) -> bool {
    const BANNER_LINES: usize = 40;
    let Ok(mut lines) = Lines::open(path) else { return false };
    while lines.advance().unwrap_or(false) && lines.number() <= BANNER_LINES {
        if time_in_heading(lines.line()).is_some() {
            return true;
        }
    }
    false
}

pub fn is_drawing(path: &Path) -> bool {
    let mut first = Lines::open(path).ok();
    has_extension(path, &["drw"])
        || first.as_mut().is_some_and(|lines| lines.starts_with("Line : "))
}

/// The options of drawlog that a drawing gives away.
#[derive(Clone, Debug, Default)]
pub struct Look {
    width: Option<usize>,
    precision: usize,
    hides_zeros: bool,
    /// Those of the first two frames.
    times: Vec<Time>,
}

impl Look {
    pub fn learn(&mut self, frame: &Frame) {
        /// The label of a row and its bar.
        const MARGIN: usize = 5;
        self.times.extend(frame.time().filter(|_| self.times.len() < 2));
        if let [labels, border, ..] = &frame.rows[..]
            && border.text.starts_with("    +-")
        {
            let first_label = labels.text.find('0').and_then(|at| at.checked_sub(MARGIN));
            self.width = self.width.or(first_label.map(|at| at + 1));
        }
        let Some(width) = self.width else { return };
        for cells in frame.rows.iter().flat_map(|row| row.text.split('|').skip(1).step_by(2)) {
            // Values may touch, so only the last shows where its decimals end.
            let last = cells.rsplit_once('.').map_or("", |(_, decimals)| decimals);
            self.precision =
                self.precision.max(last.bytes().take_while(u8::is_ascii_digit).count());
            let is_blank =
                |cell: &[u8]| cell.len() == width && cell.iter().all(|&byte| byte == b' ');
            self.hides_zeros = self.hides_zeros || cells.as_bytes().chunks(width).any(is_blank);
        }
    }

    /// The ways in which it may have been drawn: as its script says, and as it looks.
    /// Without a script, any of the cells' neighbour `ports` may be what it shows.
    pub fn options(
        &self,
        scripted: &[String],
        has_interval: bool,
        ports: &[String],
    ) -> Vec<Vec<String>> {
        let is_visible = |word: &&String| ["-w", "-p", "-0", "-t", "-i"].contains(&&word[..2]);
        let mut seen: Vec<_> = scripted.iter().filter(|word| !is_visible(word)).cloned().collect();
        seen.extend(
            self.width
                .iter()
                .flat_map(|width| [format!("-w{width}"), format!("-p{}", self.precision)]),
        );
        seen.extend(self.hides_zeros.then(|| "-0".to_owned()));
        seen.extend(self.times.first().map(|start| format!("-t{start}")));
        if let (true, &[first, second]) = (has_interval, &self.times[..]) {
            let step = Time::from_nanos(second.as_nanos().saturating_sub(first.as_nanos()));
            seen.push(format!("-i{step}"));
        }
        let ports = ports.iter().filter(|_| scripted.is_empty());
        let of_ports =
            Vec::from_iter(ports.map(|port| [&seen[..], &[format!("-n{port}")]].concat()));
        let seen = [seen].into_iter().chain(of_ports).filter(|_| !self.times.is_empty());
        let scripted = Some(scripted.to_vec()).filter(|words| !words.is_empty());
        seen.chain(scripted).collect()
    }
}

/// The first difference in the times and the values of two drawings, and its time if they tell.
pub fn first_difference(
    recorded: &Path,
    drawn: &Path,
) -> Result<Option<(Option<Time>, Difference)>, Diagnostic> {
    let mut both = [Frames::open(recorded)?, Frames::open(drawn)?];
    loop {
        let frames = [both[0].next()?, both[1].next()?];
        let times = frames.each_ref().map(|frame| frame.as_ref().and_then(Frame::time));
        let first_lines = || frames.each_ref().map(|frame| frame.as_ref()?.first_line());
        let (reason, lines, before) = match (&frames, times) {
            ([None, None], _) => return Ok(None),
            (_, [Some(a), Some(b)]) if a != b => ("the times differ", first_lines(), None),
            ([Some(a), Some(b)], _) => {
                let Some(index) = a.first_mismatch(b) else { continue };
                let rows = [a, b].map(|frame| frame.rows.get(index).cloned());
                ("the frames differ", rows, a.heading.clone().map(|heading| heading.1))
            }
            _ => ("only one of them has this frame", first_lines(), None),
        };
        let difference =
            Difference { reason, lines, before: Vec::from_iter(before), after: Vec::new() };
        return Ok(Some((times.into_iter().flatten().min(), difference)));
    }
}
