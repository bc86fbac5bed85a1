//! Suspicious constructs that show only in the finished structure.

use rustc_hash::FxHashSet;

use super::Origin;
use super::document::Document;
use crate::input::{Diagnostic, Diagnostics};
use crate::model::{ComponentId, Direction, Endpoint, Structure};

/// A port of an atomic or of the top model needs a link; that of another coupled model needs one
/// on each side. Ports are judged only if all the links could be resolved.
pub fn unconnected_ports(
    document: &Document<'_>,
    structure: &Structure,
    origins: &[Origin],
    broken: &FxHashSet<ComponentId>,
    diagnostics: &mut Diagnostics,
) {
    if !broken.is_empty() || diagnostics.error_count() > 0 {
        return;
    }
    let mut is_fed = vec![false; structure.port_count()];
    (0..structure.link_count())
        .for_each(|link| is_fed[structure.port_index(structure.link_destination(link))] = true);

    for id in structure.components() {
        let (name, interface) = (structure.name(id), structure.interface(id));
        let sides = |end: Endpoint| {
            (is_fed[structure.port_index(end)], !structure.destinations(end).is_empty())
        };
        if diagnostics.omitted() > 0 {
            return;
        }
        if structure.is_atomic(id) {
            let loose = structure.endpoints(id).filter(|&end| sides(end) == (false, false));
            let loose: Vec<_> =
                loose.map(|end| format!("`{}`", interface.name(end.port))).collect();
            if !loose.is_empty() {
                let message = format!("no link uses {} of `{name}`", loose.join(", "));
                diagnostics.add(Diagnostic::warning(message).at(origins[id.index()].place.clone()));
            }
            continue;
        }
        let declared = document.words(name, "in").chain(document.words(name, "out"));
        for (end, word) in structure.endpoints(id).zip(declared) {
            let is_input = interface.direction(end.port) == Direction::Input;
            let problem = match sides(end) {
                _ if interface.find(word.text) != Some(end.port) => {
                    "is declared twice; links use the first"
                }
                (false, false) => "is not connected",
                (true, true) => continue,
                _ if id == ComponentId::TOP => continue,
                (true, false) if is_input => "leads nowhere inside",
                (true, false) => "leads nowhere outside",
                (false, true) => "is never fed",
            };
            diagnostics.add(
                document.warning(word.span, format!("port `{}` of `{name}` {problem}", word.text)),
            );
        }
    }
}
