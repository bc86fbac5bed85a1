//! Cell spaces: the sections that say `type : cell`.

mod alone;
mod geometry;
mod initial;
mod sections;
mod wiring;

use std::sync::Arc;

use cdpp_parsers::Problem;
use cdpp_parsers::model_file::{Entry, Word};

use super::document::Document;
use super::{Instance, Setup};
use crate::cell::{Cells, Definition, Settings, Space, Zones};
use crate::input::{Reported, suggest};
use crate::model::{CellRole, Direction, Interface, Time};
use sections::Sections;

/// The options of a run that concern cell spaces.
#[derive(Clone, Debug, Default)]
pub struct CellOptions {
    pub settings: Settings,
    /// Whether a space's layout holds its initial values.
    pub keep_initial: bool,
    /// Unlike the simulator of CD++, its drawlog reads a last initial value that no newline ends.
    pub(super) is_for_drawing: bool,
}

/// Whether the cells of the space in this section have state variables or neighbour ports.
pub fn has_extra_planes(document: &Document<'_>, section: &str) -> bool {
    let has = |key| document.words(section, key).next().is_some();
    has("statevariables") || has("neighborports")
}

pub fn mentions_tuples(document: &Document<'_>, section: &str) -> bool {
    let is_tuple = |word: Word<'_>| {
        word.text.contains('[') || word.text.split('!').skip(1).any(|after| !after.starts_with('='))
    };
    let named = ["localtransition", "zone", "portintransition"]
        .into_iter()
        .flat_map(|key| document.words(section, key))
        .filter_map(|word| word.text.split('{').next());
    // Input rules can chain on to any section that an `else` names.
    let has_input_rules = document.words(section, "portintransition").next().is_some();
    let entries = has_input_rules.then(|| document.all_entries()).into_iter().flatten();
    let chained = entries.filter(|(_, entry)| entry.key.text == "else");
    let named = named.chain(chained.flat_map(|(_, entry)| entry.words()).map(|word| word.text));
    let mut rules =
        named.flat_map(|name| document.sections(name)).flat_map(|rules| rules.entries());
    document.words(section, "initialvalue").any(is_tuple)
        || rules.any(|entry| entry.key.text == "rule" && entry.words().any(is_tuple))
}

pub fn create(setup: &mut Setup<'_, '_>) -> Result<Instance, Reported> {
    let (cells, mut interface) = read(setup)?;
    let role = role(setup, &cells.definition, &interface);
    interface.cells = Some(cells.layout(role, setup.options.cells.keep_initial));
    Ok(Instance::new(Arc::new(interface), Space::new(cells)))
}

fn role(setup: &Setup<'_, '_>, definition: &Definition, interface: &Interface) -> CellRole {
    let kind = setup.document.words(setup.name.text, "type").next();
    if kind.is_some_and(|kind| kind.text == "flat") && setup.dialect.hides_flat_cells() {
        return CellRole::Hidden;
    }
    if !setup.dialect.cells_are_components() {
        return CellRole::Emitters;
    }
    let linked = interface.ports().filter(|port| !definition.wiring.feeds[port.index()].is_empty());
    let can_send = definition.rule_sets.iter().any(|set| set.can_send);
    CellRole::Components { linked: linked.collect(), can_send }
}

fn read(setup: &mut Setup<'_, '_>) -> Result<(Cells, Interface), Reported> {
    let (document, name) = (setup.document, setup.name.text);
    let mut interface = Interface::atomic("cell", &[], &[]);
    for (key, direction) in [("in", Direction::Input), ("out", Direction::Output)] {
        for port in document.words(name, key) {
            interface.add_port(port.text, direction);
        }
    }
    // CD++Modeler writes it for every coupled model.
    document.mark_used(name, "select");
    let mut definition = outline(setup)?;
    let state = initial::read(setup, &definition);
    definition.has_tuples = setup.options.has_tuple_inputs
        || state.as_ref().is_ok_and(|state| !state.tuples.is_empty())
        || mentions_tuples(document, name);

    let mut sections = Sections::default();
    let wired = wiring::read(setup, &interface, &mut definition, &mut sections);
    let zones = sections.zones(setup, &definition.grid);
    let rule_sets = sections.compile(setup, &definition, wired.as_deref().unwrap_or_default());
    wired?;
    (definition.zones, definition.rule_sets) = (zones?, rule_sets?);
    Ok((Cells::new(definition, state?), interface))
}

/// A definition without links and rules.
fn outline(setup: &mut Setup<'_, '_>) -> Result<Definition, Reported> {
    let is_inertial = keyword(setup, "delay", "inertial", &["transport"]);
    let others = ["nowrapped", "nonwrapped", "unwrapped", "notwrapped"];
    let is_wrapped = keyword(setup, "border", "wrapped", &others);
    let default_delay = default_delay(setup);
    let (ports, variables) = (names(setup, "neighborports"), names(setup, "statevariables"));
    let (ports, variables) = (ports?, variables?);
    let planes = [&["out".to_owned()][..], &ports, &variables].concat();
    let grid = geometry::read(setup, is_wrapped == Ok(true), planes.len());
    is_wrapped?;
    let log_ports = ports.iter().map(|port| format!("out_{port}"));
    Ok(Definition {
        name: setup.name.text.to_owned(),
        kernel: setup.kernel,
        dialect: setup.dialect,
        grid: grid?,
        is_inertial: is_inertial?,
        default_delay: default_delay?,
        planes,
        port_count: 1 + ports.len(),
        log_ports: std::iter::once("out".to_owned()).chain(log_ports).collect(),
        has_tuples: false,
        rule_sets: Vec::new(),
        zones: Zones::Everywhere(0),
        wiring: Default::default(),
        settings: setup.options.cells.settings.clone(),
    })
}

/// Whether a key says `special`. As in CD++, any other word means the first of the `others`.
fn keyword(
    setup: &mut Setup<'_, '_>,
    key: &str,
    special: &str,
    others: &[&str],
) -> Result<bool, Reported> {
    let word = setup.required(key)?;
    if word.text != special && !others.contains(&word.text) {
        let message = format!("`{}` is read as `{}`, as in CD++", word.text, others[0]);
        let help = suggest(word.text, [special, others[0]]);
        let help = help.unwrap_or_else(|| format!("`{key}` is `{special}` or `{}`", others[0]));
        setup.diagnostics.add(setup.document.warning(word.span, message).with_help(help));
    }
    Ok(word.text == special)
}

fn default_delay(setup: &mut Setup<'_, '_>) -> Result<Time, Reported> {
    let word = setup.required("defaultdelaytime")?;
    match super::setup::number(setup.document, word, setup.diagnostics)? {
        millis @ 0.0..1e12 => Ok(Time::from_millis(millis as u64)),
        _ => Err(setup.fail(word.span, "expected a delay in milliseconds, from 0", None)),
    }
}

fn names(setup: &mut Setup<'_, '_>, key: &str) -> Result<Vec<String>, Reported> {
    const MAX_NAMES: usize = 1000;
    let mut names: Vec<String> = Vec::new();
    for word in setup.document.words(setup.name.text, key) {
        let problem = match word.text {
            name if names.iter().any(|other| other == name) => format!("`{name}` is listed twice"),
            "out" if key == "neighborports" => "every cell has the port `out` already".to_owned(),
            _ if names.len() == MAX_NAMES => format!("`{key}` can list at most {MAX_NAMES} names"),
            name => {
                names.push(name.to_owned());
                continue;
            }
        };
        return Err(setup.fail(word.span, problem, None));
    }
    Ok(names)
}

/// The value of each entry of a key of the space.
fn values<'a>(setup: &Setup<'_, 'a>, key: &str) -> Vec<Word<'a>> {
    setup.document.entries(setup.name.text, key).filter_map(Entry::value).collect()
}

/// The words of a key, where a space inside brackets, as in `(3, 4)` or `[1, 2]`, ends none.
fn items<'a>(setup: &Setup<'_, 'a>, key: &str) -> Vec<Word<'a>> {
    let mut items: Vec<Word<'a>> = Vec::new();
    for entry in setup.document.entries(setup.name.text, key) {
        let mut is_open = false;
        for word in entry.words() {
            match items.last_mut().filter(|_| is_open) {
                Some(item) => {
                    item.span = item.span.to(word.span);
                    item.text = &setup.document.file.text()[item.span.range()];
                }
                None => items.push(word),
            }
            let bracket = word.text.bytes().rfind(|byte| b"()[]".contains(byte));
            is_open = bracket.map_or(is_open, |bracket| b"([".contains(&bracket));
        }
    }
    items
}

/// Runs a parser that can also warn.
fn parsed_with_warnings<T>(
    setup: &mut Setup<'_, '_>,
    parse: impl FnOnce(&mut Vec<Problem>) -> Result<T, Problem>,
) -> Result<T, Reported> {
    let mut warnings = Vec::new();
    let result = parse(&mut warnings);
    warnings
        .into_iter()
        .for_each(|warning| setup.diagnostics.add(setup.document.diagnostic(warning)));
    parsed(setup, result)
}

fn parsed<T>(setup: &mut Setup<'_, '_>, result: Result<T, Problem>) -> Result<T, Reported> {
    result.map_err(|problem| setup.diagnostics.fail(setup.document.diagnostic(problem)))
}
