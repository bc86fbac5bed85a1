//! The sections of rules that a space names, and which cells follow which.

use std::ops::Range;

use cdpp_parsers::cell::{self, Coordinates};
use cdpp_parsers::model_file::{Entry, Word};
use cdpp_parsers::{Problem, Severity, Span};
use rustc_hash::FxHashMap;

use super::geometry::{check_axes, outside};
use super::{parsed, parsed_with_warnings, values};
use crate::cell::{Definition, Grid, RuleSet, Scope, Zones, is_known_name};
use crate::input::{Reported, suggest};
use crate::load::Setup;

/// In a map of zones, a cell that has no rules.
const UNCOVERED: u16 = u16::MAX;

#[derive(Default)]
pub struct Sections {
    named: Vec<Named>,
    /// Input rules heed `else` and local ones do not, so a section can be here twice.
    indices: FxHashMap<(String, bool), usize>,
}

struct Named {
    name: String,
    is_input: bool,
    /// The section that its `else` names.
    otherwise: Option<usize>,
}

impl Sections {
    /// The index of a section of input rules, with those that it chains on to.
    pub fn for_input<'a>(
        &mut self,
        setup: &mut Setup<'_, 'a>,
        mut name: Word<'a>,
    ) -> Result<usize, Reported> {
        let known = self.named.len();
        let first = self.add(setup, name.text, name.span, true)?;
        let mut index = first;
        while index >= known
            && let Some(next) = setup.document.word(name.text, "else", setup.diagnostics)
        {
            let next_index = self.add(setup, next.text, next.span, true)?;
            if (known..=index).contains(&next_index) {
                let message = format!("this `else` leads back to [{}]", next.text);
                return Err(setup.fail(next.span, message, None));
            }
            self.named[index].otherwise = Some(next_index);
            (index, name) = (next_index, next);
        }
        Ok(first)
    }

    fn add(
        &mut self,
        setup: &mut Setup<'_, '_>,
        name: &str,
        span: Span,
        is_input: bool,
    ) -> Result<usize, Reported> {
        let document = setup.document;
        if let Some(&index) = self.indices.get(&(name.to_owned(), is_input)) {
            return Ok(index);
        }
        let (problem, help) = if document.sections(name).next().is_none() {
            (format!("there is no section [{name}]"), suggest(name, document.section_names()))
        } else if document.words(name, "rule").next().is_none() {
            (
                format!("[{name}] has no rules"),
                Some("add `rule : result delay { condition }`".to_owned()),
            )
        } else if self.named.len() == usize::from(UNCOVERED) {
            (format!("a space has at most {UNCOVERED} sections of rules"), None)
        } else {
            self.indices.insert((name.to_owned(), is_input), self.named.len());
            self.named.push(Named { name: name.to_owned(), is_input, otherwise: None });
            return Ok(self.named.len() - 1);
        };
        Err(setup.fail(span, problem, help))
    }

    pub fn zones(&mut self, setup: &mut Setup<'_, '_>, grid: &Grid) -> Result<Zones, Reported> {
        let local = setup.word("localtransition");
        let local = local.map(|name| self.add(setup, name.text, name.span, false)).transpose();
        let text = values(setup, "zone");
        let zones = parsed_with_warnings(setup, |warnings| cell::zones(text, warnings))?;
        if zones.is_empty() {
            return local?.map(Zones::Everywhere).ok_or_else(|| setup.missing("localtransition"));
        }
        let mut map = vec![local?.map_or(UNCOVERED, |index| index as u16); grid.slot_count()];
        for zone in zones {
            let index = self.add(setup, &zone.rules, zone.rules.span, false)? as u16;
            for corners in &zone.boxes {
                let rows =
                    boxes(setup, corners, grid)?.into_iter().flat_map(|part| grid.rows_of(&part));
                rows.for_each(|row| map[row].fill(index));
            }
        }
        match grid.rows().into_iter().flatten().find(|&slot| map[slot] == UNCOVERED) {
            None => Ok(Zones::BySlot(map)),
            Some(slot) => {
                let message = format!("the cell {} has no rules", grid.describe(slot));
                let help = "add a `localTransition`, or a zone that covers it".to_owned();
                Err(setup.fail(setup.name.span, message, Some(help)))
            }
        }
    }

    /// `sources` are the links that start at a cell, each with its port of the log.
    pub fn compile(
        self,
        setup: &mut Setup<'_, '_>,
        definition: &Definition,
        sources: &[(usize, Span)],
    ) -> Result<Vec<RuleSet>, Reported> {
        let (document, mut scope, mut problems) =
            (setup.document, Scope::new(definition), Vec::new());
        let place = |span| {
            let place = document.place(span);
            format!("{}:{}", place.file, place.line)
        };
        let compile = |Named { name, is_input, otherwise }| {
            let text: Vec<_> = document.entries(&name, "rule").filter_map(Entry::value).collect();
            let rules = cell::rules(&text, is_known_name, &mut problems);
            RuleSet { otherwise, ..scope.compile(&name, &rules, is_input, place) }
        };
        let sets = self.named.into_iter().map(compile).collect();
        // A rule that could not be read may well have the `send`.
        if problems.iter().all(|problem| problem.severity != Severity::Error) {
            problems.extend(silent_links(definition, sources, &scope.is_sent_on));
        }
        // A run may never get to such a rule, and CD++ then runs the model. Only `check` refuses it.
        let severity = if setup.options.lint { Severity::Error } else { Severity::Warning };
        let latent = scope.latent.into_iter().map(|problem| Problem { severity, ..problem });
        problems.extend(scope.errors.into_iter().chain(latent).chain(scope.warnings));
        problems.sort_by_key(|problem| problem.span);
        setup.diagnostics.checked(|diagnostics| {
            problems
                .into_iter()
                .take(1000)
                .for_each(|problem| diagnostics.add(document.diagnostic(problem)));
            Ok(sets)
        })
    }
}

/// A warning for each port that has links, though no cell emits on it.
fn silent_links(
    definition: &Definition,
    sources: &[(usize, Span)],
    is_sent_on: &[bool],
) -> Vec<Problem> {
    let own = &definition.log_ports[..definition.port_count];
    let silent = (own.len()..is_sent_on.len()).filter(|&port| !is_sent_on[port]);
    let first_links = silent.filter_map(|port| sources.iter().find(|link| link.0 == port));
    let warning = |&(port, span): &(usize, Span)| {
        let name = &definition.log_ports[port];
        let meant = match own.iter().find(|own| own.strip_prefix("out_") == Some(name)) {
            Some(meant) => Some(format!("did you mean `{meant}`?")),
            None => {
                let emitting = (0..is_sent_on.len()).filter(|&at| at < own.len() || is_sent_on[at]);
                suggest(name, emitting.map(|at| definition.log_ports[at].as_str()))
            }
        };
        let message = format!("no rule sends on `{name}`, so nothing passes this link");
        let help = meant.unwrap_or_else(|| "a cell's value leaves on `out`".to_owned());
        Problem::warning(span, message).with_help(help)
    };
    first_links.map(warning).collect()
}

/// The parts of the space that a range covers. There are several if it wraps round.
fn boxes(
    setup: &mut Setup<'_, '_>,
    [first, last]: &[Coordinates; 2],
    grid: &Grid,
) -> Result<Vec<Vec<Range<u32>>>, Reported> {
    for corner in [first, last] {
        parsed(setup, check_axes(corner, corner.span, grid.axis_count()))?;
        if !grid.is_wrapped() && grid.cell_at(corner).is_none() {
            setup.diagnostics.add(setup.document.warning(corner.span, outside(corner, grid)));
        }
    }
    if first.iter().zip(last.iter()).any(|(first, last)| first > last) {
        let message =
            "along an axis where this range runs backwards it covers only its end, as in CD++";
        let warning = setup.document.warning(first.span.to(last.span), message);
        setup.diagnostics.add(warning.with_help("write the lower coordinates first"));
    }
    let mut boxes = vec![Vec::new()];
    for (axis, size) in grid.shape().into_iter().map(i64::from).enumerate() {
        let (low, length) = (first[axis].min(last[axis]), (last[axis] - first[axis]).max(0) + 1);
        let start = if grid.is_wrapped() { low.rem_euclid(size) } else { low };
        let beyond = if grid.is_wrapped() { (start + length - size).min(start) } else { 0 };
        let parts = [start..start + length, 0..beyond]
            .map(|part| part.start.clamp(0, size) as u32..part.end.clamp(0, size) as u32);
        let parts = parts.iter().filter(|part| !part.is_empty());
        let extended = |part: &Range<u32>| {
            let part = part.clone();
            boxes
                .iter()
                .map(move |ranges: &Vec<_>| [&ranges[..], std::slice::from_ref(&part)].concat())
        };
        boxes = parts.flat_map(extended).collect();
    }
    Ok(boxes)
}
