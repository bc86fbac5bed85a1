//! The keys `link` and `portInTransition` of a space.

use cdpp_parsers::model_file::Word;
use cdpp_parsers::{Span, cell};

use super::geometry::{check_axes, outside};
use super::sections::Sections;
use super::{items, parsed};
use crate::cell::{Definition, Grid, Input, Output, Wiring};
use crate::input::{Reported, suggest};
use crate::load::Setup;
use crate::model::{Direction, Interface, Port};

/// Fills in the wiring, and adds the ports of `send` to those of the log. Gives the links that
/// start at a cell, each with its port of the log.
pub fn read(
    setup: &mut Setup<'_, '_>,
    interface: &Interface,
    definition: &mut Definition,
    sections: &mut Sections,
) -> Result<Vec<(usize, Span)>, Reported> {
    let mut sources = Vec::new();
    let (mut fed, mut outputs, mut result) = (Vec::new(), Vec::new(), Ok(()));
    for [from, to] in pairs(setup, "link", "a link needs a source and a destination")? {
        let grid = &definition.grid;
        let linked = match [from, to].map(|end| end.text.contains('(')) {
            [false, true] => own_port(setup, interface, from, Direction::Input).and_then(|port| {
                let (cell, name) = cell_port(setup, to, grid)?;
                fed.push((Input { cell, name, rules: None }, port));
                Ok(())
            }),
            [true, false] => {
                own_port(setup, interface, to, Direction::Output).and_then(|destination| {
                    let (cell, name) = cell_port(setup, from, grid)?;
                    let port = index_of(&mut definition.log_ports, name);
                    outputs.push(Output { cell, port, destination });
                    sources.push((port, from.span));
                    Ok(())
                })
            }
            _ => {
                let message = "a link in a space joins one of its ports and one of its cells";
                let help = format!(
                    "write `link : in in@{0}(0,0)` or `link : out@{0}(0,0) out`",
                    definition.name
                );
                Err(setup.fail(from.span.to(to.span), message, Some(help)))
            }
        };
        result = result.and(linked);
        setup.diagnostics.give_up_if_hopeless()?;
    }
    definition.wiring = wiring(fed, outputs, interface);
    result.and(input_rules(setup, definition, sections)).map(|()| sources)
}

fn wiring(mut fed: Vec<(Input, Port)>, mut outputs: Vec<Output>, interface: &Interface) -> Wiring {
    fed.sort();
    // As everywhere, the later link delivers first.
    outputs.reverse();
    outputs.sort_by_key(|link| (link.cell, link.port));
    let (mut inputs, mut feeds) = (Vec::new(), vec![Vec::new(); interface.port_count()]);
    for (input, port) in fed {
        if inputs.last() != Some(&input) {
            inputs.push(input);
        }
        feeds[port.index()].push(inputs.len() - 1);
    }
    Wiring { inputs, feeds, outputs }
}

fn input_rules(
    setup: &mut Setup<'_, '_>,
    definition: &mut Definition,
    sections: &mut Sections,
) -> Result<(), Reported> {
    for [port, rules] in
        pairs(setup, "portintransition", "expected a cell's port and a section of rules")?
    {
        let (cell, name) = cell_port(setup, port, &definition.grid)?;
        let rules = sections.for_input(setup, rules)?;
        match definition.wiring.find_input(cell, &name) {
            Some(input) => definition.wiring.inputs[input].rules = Some(rules),
            None => {
                let message = format!("no link leads to `{}`, so these rules never run", port.text);
                setup.diagnostics.add(setup.document.warning(port.span, message));
            }
        }
    }
    Ok(())
}

fn pairs<'a>(
    setup: &mut Setup<'_, 'a>,
    key: &str,
    if_odd: &str,
) -> Result<Vec<[Word<'a>; 2]>, Reported> {
    match items(setup, key).as_chunks() {
        (pairs, []) => Ok(pairs.to_vec()),
        (_, [odd, ..]) => Err(setup.fail(odd.span, if_odd, None)),
    }
}

fn index_of(names: &mut Vec<String>, name: String) -> usize {
    names.iter().position(|other| *other == name).unwrap_or_else(|| {
        names.push(name);
        names.len() - 1
    })
}

fn own_port(
    setup: &mut Setup<'_, '_>,
    interface: &Interface,
    word: Word<'_>,
    direction: Direction,
) -> Result<Port, Reported> {
    let space = setup.name.text;
    let name = word
        .text
        .split_once('@')
        .filter(|parts| parts.1 == space)
        .map_or(word.text, |parts| parts.0);
    interface.find(name).ok_or_else(|| {
        let key = if direction == Direction::Input { "in" } else { "out" };
        let help = suggest(name, interface.names()).or(Some(format!("list it under `{key}`")));
        setup.fail(word.span, format!("`{space}` has no port `{name}`"), help)
    })
}

fn cell_port(
    setup: &mut Setup<'_, '_>,
    word: Word<'_>,
    grid: &Grid,
) -> Result<(u32, String), Reported> {
    let end = parsed(setup, cell::cell_port(word))?;
    if *end.space != setup.name.text {
        let message =
            format!("expected a cell of `{}`, found one of `{}`", setup.name.text, *end.space);
        return Err(setup.fail(end.space.span, message, None));
    }
    parsed(setup, check_axes(&end.cell, end.cell.span, grid.axis_count()))?;
    let cell = grid
        .cell_at(&end.cell)
        .ok_or_else(|| setup.fail(end.cell.span, outside(&end.cell, grid), None))?;
    Ok((cell, end.port.node))
}
