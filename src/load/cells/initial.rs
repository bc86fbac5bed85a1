//! What cells hold at the start. Later sources win, in the order of [`read`].
//!
//! CD++ reads most numbers in single precision, and results depend on that.

use cdpp_parsers::cell::{assigned_line, content, first_value};
use cdpp_parsers::model_file::Word;
use cdpp_parsers::value::{self, ValueLiteral};
use cdpp_parsers::{Problem, Span};

use super::geometry::{check_axes, outside};
use super::items;
use crate::cell::{Definition, Grid, State, format_coordinates};
use crate::input::{Diagnostic, Lines, Reported};
use crate::load::{Setup, setup};
use crate::model::Value;

/// The cells of the first plane, and of each variable's.
pub fn read(setup: &mut Setup<'_, '_>, definition: &Definition) -> Result<State, Reported> {
    let state = State::new(&definition.grid, definition.planes.len()).map_err(|_| {
        setup.fail(setup.name.span, "there is not enough memory for this space", None)
    })?;
    let is_double = !setup.dialect.reads_single_precision();
    let mut reader =
        Reader { setup, definition, grid: &definition.grid, state, is_double, warned: Vec::new() };
    let steps = [
        reader.uniform_value(),
        reader.rows("initialrow", Reader::row_of_numbers),
        reader.rows("initialrowvalue", Reader::row_of_digits),
        reader.cell_file("initialcellsvalue", Reader::set_value),
        reader.map_file(),
        reader.uniform_variables(),
        reader.cell_file("initialvariablesvalue", Reader::set_variables),
    ];
    steps.into_iter().collect::<Result<(), _>>().map(|()| reader.state)
}

struct Reader<'r, 's, 'a> {
    setup: &'r mut Setup<'s, 'a>,
    definition: &'r Definition,
    grid: &'r Grid,
    state: State,
    /// Whether `initialValue` and `.val` files are read in double precision.
    is_double: bool,
    /// The kinds of warning that the present file has had.
    warned: Vec<Oddity>,
}

/// What CD++ reads in a data file without complaint, but probably not as it was meant.
#[derive(Clone, Copy, PartialEq)]
enum Oddity {
    NoEquals,
    SloppyCell,
    NoComment,
    Surplus,
    Percentage,
    Outside,
    CutNumber,
    NoNumber,
}

type Words<'w, 'a> = std::slice::Iter<'w, Word<'a>>;

impl<'a> Reader<'_, '_, 'a> {
    fn pack(&mut self, literal: ValueLiteral, is_double: bool) -> f64 {
        let read = |number: f64| if is_double { number } else { f64::from(number as f32) };
        self.state.tuples.pack(&match literal {
            ValueLiteral::Number(number) => Value::Real(read(number)),
            ValueLiteral::Undefined => Value::UNDEFINED,
            ValueLiteral::Tuple(numbers) => Value::Tuple(numbers.into_iter().map(read).collect()),
        })
    }

    fn value(&mut self, word: Word<'_>, is_double: bool) -> Result<f64, Reported> {
        let number = || setup::number(self.setup.document, word, self.setup.diagnostics);
        let literal =
            value::parse(word.text).map_or_else(|| { number }().map(ValueLiteral::Number), Ok)?;
        Ok(self.pack(literal, is_double))
    }

    fn fill(&mut self, plane: usize, value: f64) {
        let plane = self.state.plane_mut(self.grid, plane);
        self.grid.rows().into_iter().for_each(|row| plane[row].fill(value));
    }

    fn uniform_value(&mut self) -> Result<(), Reported> {
        let word = match items(self.setup, "initialvalue").first() {
            Some(&tuple) if tuple.text.starts_with('[') => tuple,
            _ => self.setup.required("initialvalue")?,
        };
        self.value(word, self.is_double).map(|value| self.fill(0, value))
    }

    fn uniform_variables(&mut self) -> Result<(), Reported> {
        let (words, planes) = (items(self.setup, "statevalues"), self.variable_planes());
        if let Some(last) = words.last().filter(|_| words.len() != planes.len()) {
            return Err(self.setup.fail(last.span, self.wrong_count(words.len()), None));
        }
        planes.zip(words).try_for_each(|(plane, word)| {
            self.value(word, false).map(|value| self.fill(plane, value))
        })
    }

    fn variable_planes(&self) -> std::ops::Range<usize> {
        self.definition.port_count..self.definition.planes.len()
    }

    fn wrong_count(&self, found: usize) -> String {
        format!(
            "expected a value for each of {} state variables, found {found}",
            self.variable_planes().len()
        )
    }

    /// A key that lists row numbers, each followed by the values of that row.
    fn rows(
        &mut self,
        key: &str,
        row_values: fn(&mut Self, &mut Words<'_, 'a>, usize) -> Result<Vec<f64>, Reported>,
    ) -> Result<(), Reported> {
        let words = items(self.setup, key);
        let mut words = words.iter();
        while let Some(&number) = words.next() {
            let &[height, width] = &self.grid.shape()[..] else {
                let help = "list the cells in a file, with `initialCellsValue`".to_owned();
                return Err(self.setup.fail(number.span, "only a 2-D space has rows", Some(help)));
            };
            let Some(row) = number.text.parse::<u32>().ok().filter(|&row| row < height) else {
                let message =
                    format!("expected a row from 0 to {}, found `{}`", height - 1, number.text);
                return Err(self.setup.fail(number.span, message, None));
            };
            let values = row_values(self, &mut words, width as usize)?;
            if values.len() != width as usize {
                let message =
                    format!("row {row} has {} values, but the space is {width} wide", values.len());
                return Err(self.setup.fail(number.span, message, None));
            }
            for (cell, value) in (row * width..).zip(values) {
                self.state.values[self.grid.slot(cell)] = value;
            }
        }
        Ok(())
    }

    fn row_of_numbers(
        &mut self,
        words: &mut Words<'_, 'a>,
        width: usize,
    ) -> Result<Vec<f64>, Reported> {
        words.take(width).map(|&word| self.value(word, false)).collect()
    }

    fn row_of_digits(&mut self, words: &mut Words<'_, 'a>, _: usize) -> Result<Vec<f64>, Reported> {
        let Some(word) = words.next() else { return Ok(Vec::new()) };
        if let Some(other) = word.text.chars().find(|&c| !c.is_ascii_digit() && c != '?') {
            let warning = self
                .setup
                .document
                .warning(word.span, format!("`{other}` is read as `?`, as in CD++"));
            self.setup.diagnostics.add(
                warning.with_help("each cell has one digit here; `initialRow` takes any numbers"),
            );
        }
        Ok(word.text.chars().map(|digit| digit.to_digit(10).map_or(f64::NAN, f64::from)).collect())
    }

    /// A file that `skips_markup` is one whose lines can be told from those of rich text.
    fn open(&mut self, key: &str, skips_markup: bool) -> Result<Option<Lines>, Reported> {
        if self.setup.document.words(self.setup.name.text, key).next().is_none() {
            return Ok(None);
        }
        let path = self.setup.find_file(key)?;
        let shelf = &self.setup.options.shelf;
        let lines = shelf.lines(&path).or_else(|refusal| {
            let lines = shelf.rich_text(&path).filter(|_| skips_markup).ok_or(refusal)?;
            let message = format!(
                "{} is rich text; as in CD++, only the lines with `=` count",
                path.display()
            );
            self.setup
                .diagnostics
                .add(Diagnostic::warning(message).with_help("save it as plain text"));
            Ok(lines)
        });
        let lines = self.setup.diagnostics.take(lines)?;
        self.setup.files.push(path);
        self.warned.clear();
        Ok(Some(lines))
    }

    /// Moves to the next line that counts.
    fn advance(&mut self, lines: &mut Lines) -> Result<bool, Reported> {
        let has_line = self.setup.diagnostics.take(lines.advance())?;
        let is_blank = || lines.line().trim().is_empty();
        let reads_anyway = || {
            self.setup.options.cells.is_for_drawing
                || self.setup.dialect.reads_unterminated_line(&lines.path().display().to_string())
        };
        Ok(has_line && (lines.is_terminated() || !is_blank() && reads_anyway()))
    }

    fn report(&mut self, lines: &Lines, problem: Problem) {
        let place = lines.place(problem.span);
        self.setup.diagnostics.add(Diagnostic::from_problem(problem, place));
    }

    /// Warns about a `part` of the present line. Files are generated, so once is enough.
    fn warn(&mut self, oddity: Oddity, lines: &Lines, part: &str, what: impl FnOnce() -> String) {
        if !self.warned.contains(&oddity) {
            self.warned.push(oddity);
            let warning = Problem::warning(
                Span::within(lines.line(), part),
                format!("{}, as in CD++", what()),
            );
            self.report(lines, warning.with_help("the same goes for any later line like it"));
        }
    }

    /// A file of lines such as `(3,4) = …`.
    fn cell_file(
        &mut self,
        key: &str,
        set: fn(&mut Self, usize, &Lines, &str) -> Result<(), Problem>,
    ) -> Result<(), Reported> {
        let Some(mut lines) = self.open(key, true)? else { return Ok(()) };
        let (mut coordinates, mut has_cell) = (Vec::new(), false);
        while self.advance(&mut lines)? {
            let read = self.cell_line(&lines, &mut coordinates);
            has_cell |= !matches!(read, Ok(None));
            let read = read.and_then(|assigned| {
                assigned.map_or(Ok(()), |(slot, values)| set(self, slot, &lines, values))
            });
            if let Err(problem) = read {
                self.report(&lines, problem);
                self.setup.diagnostics.give_up_if_hopeless()?;
            }
        }
        if !has_cell && self.warned.is_empty() {
            let message = format!("{} sets no cell", lines.path().display());
            let name = self.setup.required(key)?;
            let warning = self.setup.document.warning(name.span, message);
            self.setup.diagnostics.add(warning.with_help(
                "its lines are like `(3,4) = 1`; one value a line goes under `initialMapValue`",
            ));
        }
        Ok(())
    }

    /// The slot that the present line names, if any, and what follows its `=`.
    fn cell_line<'l>(
        &mut self,
        lines: &'l Lines,
        coordinates: &mut Vec<i64>,
    ) -> Result<Option<(usize, &'l str)>, Problem> {
        let (line, grid) = (lines.line(), self.grid);
        let Some(assigned) = assigned_line(line, coordinates)? else {
            let is_numbers = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
            let names_cell = |text: &str| {
                text.split('(').skip(1).any(|after| is_numbers(after) && after.contains(','))
            };
            if line.trim_start().starts_with('(')
                || content(line).is_some_and(|own| is_numbers(own) || names_cell(own))
            {
                self.warn(Oddity::NoEquals, lines, line.trim(), || {
                    "this line is ignored for lack of a `=`".to_owned()
                });
            }
            return Ok(None);
        };
        check_axes(coordinates, Span::within(line, assigned.cell), grid.axis_count())?;
        if let Some(remark) = assigned.remark {
            let what = || format!("`{remark}` starts no comment here, so this line sets a cell");
            self.warn(Oddity::NoComment, lines, remark, what);
        }
        if assigned.is_sloppy {
            let what = || format!("this is read as {}", format_coordinates(&*coordinates));
            self.warn(Oddity::SloppyCell, lines, assigned.cell, what);
        }
        let cell = grid.cell_at(coordinates);
        if cell.is_none() {
            self.warn(Oddity::Outside, lines, assigned.cell, || {
                outside(coordinates, grid) + "; it is skipped"
            });
        }
        Ok(cell.map(|cell| (grid.slot(cell), assigned.values)))
    }

    /// The value at the start of `text`, which is part of the present line.
    fn leading_value(
        &mut self,
        lines: &Lines,
        text: &str,
        is_double: bool,
    ) -> Result<f64, Problem> {
        let span = Span::within(lines.line(), text);
        let unreadable = || Problem::error(span, "expected a number, `?` or a tuple");
        let (literal, rest) = first_value(text).ok_or_else(unreadable)?;
        if rest.starts_with(|c: char| c == ',' || c.is_alphanumeric()) {
            self.warn(Oddity::CutNumber, lines, text, || format!("this is read as {literal}"));
        } else if rest.trim_ascii() == "%" || rest.starts_with("% ") {
            let what = || format!("this is read as {literal}, since `%` starts a comment");
            self.warn(Oddity::Percentage, lines, text, what);
        } else if let Some(surplus) = content(rest) {
            let what = || "this is ignored, because a line gives one value to one cell".to_owned();
            self.warn(Oddity::Surplus, lines, surplus, what);
        }
        Ok(self.pack(literal, is_double))
    }

    fn set_value(&mut self, slot: usize, lines: &Lines, text: &str) -> Result<(), Problem> {
        self.state.values[slot] = self.leading_value(lines, text, self.is_double)?;
        Ok(())
    }

    fn set_variables(&mut self, slot: usize, lines: &Lines, text: &str) -> Result<(), Problem> {
        let words = || text.split_ascii_whitespace().take_while(|word| !word.starts_with('%'));
        if words().count() != self.variable_planes().len() {
            return Err(Problem::error(
                Span::within(lines.line(), text),
                self.wrong_count(words().count()),
            ));
        }
        for (plane, word) in self.variable_planes().zip(words()) {
            let value = match first_value(word) {
                Some((ValueLiteral::Number(_), _)) => self.leading_value(lines, word, true)?,
                _ => {
                    self.warn(Oddity::NoNumber, lines, word, || format!("`{word}` is read as 0"));
                    0.0
                }
            };
            self.state.plane_mut(self.grid, plane)[slot] = value;
        }
        Ok(())
    }

    fn map_file(&mut self) -> Result<(), Reported> {
        let Some(mut lines) = self.open("initialmapvalue", false)? else { return Ok(()) };
        let count = self.grid.cell_count();
        for cell in 0..count {
            if !self.advance(&mut lines)? {
                let message = format!(
                    "{} has {cell} values, but the space has {count} cells",
                    lines.path().display()
                );
                let name = self.setup.required("initialmapvalue")?;
                return Err(self.setup.fail(
                    name.span,
                    message,
                    Some("give one value a line".to_owned()),
                ));
            }
            match self.leading_value(&lines, lines.line().trim_ascii(), false) {
                Ok(value) => self.state.values[self.grid.slot(cell)] = value,
                Err(problem) => self.report(&lines, problem),
            }
            self.setup.diagnostics.give_up_if_hopeless()?;
        }
        while self.setup.diagnostics.take(lines.advance())? {
            if first_value(lines.line().trim_ascii()).is_some() {
                let message =
                    format!("the space has {count} cells, so the values from here on are ignored");
                self.setup.diagnostics.add(Diagnostic::warning(message).at(lines.line_place()));
                break;
            }
        }
        Ok(())
    }
}
