//! The text in diagrams.

use crate::graph::{Graph, Lifetime, State, StateId};
use crate::model::Time;

/// A transition of either kind.
pub struct Transition<'a> {
    pub from: StateId,
    pub to: StateId,
    pub is_internal: bool,
    pub label: &'a str,
}

pub fn transitions(graph: &Graph) -> impl Iterator<Item = Transition<'_>> {
    (0..).zip(&graph.states).flat_map(|(from, state)| {
        let internal = state.internal.iter().map(|int| (int.to, true, &int.label));
        let external = state.externals.iter().map(|ext| (ext.to, false, &ext.label));
        internal.chain(external).map(move |(to, is_internal, label)| Transition {
            from,
            to,
            is_internal,
            label,
        })
    })
}

/// How long a state really lasts.
pub fn lifetime(state: &State) -> String {
    let Lifetime { least, most } = state.lifetime_on_entry();
    if least == most {
        duration(least)
    } else {
        format!("{} .. {}", duration(least), duration(most))
    }
}

fn duration(time: Time) -> String {
    const UNITS: [(&str, u64, u64); 3] = [
        ("h", 3_600_000_000_000, 3_600_000_000_000),
        ("min", 60_000_000_000, 60_000_000_000),
        ("s", 1_000_000_000, 1),
    ];
    let nanos = time.as_nanos();
    let fitting =
        UNITS.iter().find(|(_, size, grain)| nanos >= *size && nanos.is_multiple_of(*grain));
    match fitting {
        _ if !time.is_finite() => "∞".to_owned(),
        _ if nanos == 0 => "0".to_owned(),
        Some((unit, size, _)) => format!("{} {unit}", nanos as f64 / *size as f64),
        None => format!("{} ms", nanos as f64 / 1e6),
    }
}

/// Breaks a label into lines, each at the best place that it offers.
pub fn wrap(label: &str) -> Vec<String> {
    const COLUMNS: usize = 32;
    /// From best to worst, with how much of each stays on the line before.
    const BREAKS: [(&str, usize); 6] =
        [("; ", 1), (" or ", 0), (" and ", 0), ("), ", 2), (", ", 1), (" ", 0)];
    let mut lines = Vec::new();
    let (condition, actions) = label.split_at(label.find('{').unwrap_or(label.len()));
    for mut rest in [condition.trim(), actions] {
        while let Some((limit, _)) = rest.char_indices().nth(COLUMNS + 2) {
            let places =
                BREAKS.iter().filter_map(|(mark, kept)| Some(rest[..limit].rfind(mark)? + kept));
            let end = places.into_iter().find(|&end| end > COLUMNS / 4).unwrap_or(limit);
            lines.push(rest[..end].to_owned());
            rest = rest[end..].trim_start();
        }
        lines.extend((!rest.is_empty()).then(|| rest.to_owned()));
    }
    lines
}

/// How wide a line is. Diagrams use a monospaced font so that this needs no font file.
pub fn width(text: &str) -> f64 {
    let is_wide = |letter| letter >= '\u{2e80}';
    text.chars().map(|letter| if is_wide(letter) { 13.0 } else { 7.3 }).sum()
}

/// Neither XML nor Graphviz can hold control characters.
pub fn printable(text: &str) -> impl Iterator<Item = char> {
    let is_banned = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().map(move |c| if is_banned(c) { char::REPLACEMENT_CHARACTER } else { c })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_take_the_largest_unit_that_is_exact() {
        let texts = [0, 100, 1500, 90_000, 120_000, 7_200_000].map(Time::from_millis).map(duration);
        assert_eq!(texts, ["0", "100 ms", "1.5 s", "90 s", "2 min", "2 h"]);
        assert_eq!(duration(Time::INFINITY), "∞");
    }

    #[test]
    fn actions_start_a_line_and_endless_words_are_cut() {
        assert_eq!(wrap("out!1 {n = 0;}"), ["out!1", "{n = 0;}"]);
        assert_eq!(
            wrap("{first = 1; second = 2; third = 300;}"),
            ["{first = 1; second = 2;", "third = 300;}"]
        );
        assert_eq!(wrap(&"é".repeat(100)).len(), 3);
    }
}
