//! Prints automata in the file format of TChecker.

use std::collections::BTreeSet;

use super::automata::{Automata, Bound, Edge, Form, Guard, Process, Question, Stay, Sync, Update};
use super::term::{INFINITE, Term, symbol};
use super::{names, one_line};
use crate::verify::brief;

/// The event of an edge with no channel, and that of the observer. No settled name has a dot.
const ALONE: &str = "no.channel";
const LOOK: &str = "observer.looks";

pub fn tchecker(automata: &Automata) -> String {
    let all = &with_observer(automata.clone());
    let mut lines = vec![
        format!("# Written by cdpp export. Clocks count units of {}.", brief(all.unit)),
        format!("# {INFINITE} stands for infinity, which a port reads while no message is on it."),
    ];
    lines.extend(all.questions.iter().enumerate().flat_map(instructions));
    lines.push(format!("\nsystem:model\nevent:{ALONE}\nevent:{LOOK}"));
    lines.extend(all.used_channels().into_iter().map(|own| format!("event:{}", all.channels[own])));
    lines.extend(all.clocks.iter().map(|clock| format!("clock:1:{clock}")));
    for own in all.used_variables() {
        let scale = if own.scale == 1 { String::new() } else { format!("  # times {}", own.scale) };
        lines.push(format!("int:1:{}:{}:{}:{}{scale}", own.least, own.most, own.initial, own.name));
    }
    for (index, process) in all.processes.iter().enumerate() {
        Printer { all, process, is_observer: index + 1 == all.processes.len() }.print(&mut lines);
    }
    lines.push(String::new());
    lines.extend(synchronisations(all));
    lines.join("\n") + "\n"
}

/// TChecker finds labels, not conditions. So one more automaton goes to a location `q1` when the
/// first question's condition holds, and so on.
fn with_observer(mut automata: Automata) -> Automata {
    let mut observer = Process::new("Observer");
    let looking = observer.location("Looking", Stay::Free);
    for (index, question) in automata.questions.iter().enumerate() {
        if let Form::Possibly(cases) | Form::Never(cases) = &question.form {
            let found = observer.location(label(index), Stay::Committed);
            cases.iter().for_each(|case| observer.edge(looking, found).guard = case.clone());
        }
    }
    automata.add(observer);
    automata.mirror_locations();
    names::settle(&mut automata);
    automata
}

fn label(question: usize) -> String {
    format!("q{}", question + 1)
}

fn instructions((index, question): (usize, &Question)) -> Vec<String> {
    let mut lines =
        vec!["#".to_owned(), format!("# {}: {}", label(index), one_line(&question.text))];
    if !matches!(question.form, Form::Possibly(_) | Form::Never(_)) {
        lines
            .push("#   This is no question of reachability; --to uppaal translates it.".to_owned());
        return lines;
    }
    lines.push(format!("#   tck-reach -a covreach -l {} FILE", label(index)));
    let is_wanted = matches!(question.form, Form::Possibly(_));
    lines.push(format!("#   It holds if that prints REACHABLE {is_wanted}."));
    lines.extend(question.caveat.map(|caveat| format!("#   {caveat}")));
    lines
}

/// Each sender with each receiver. Then the observer with whichever automata are committed, for
/// else it could not move while they are.
fn synchronisations(all: &Automata) -> Vec<String> {
    let ends = |sends: bool| -> BTreeSet<_> {
        let edges =
            all.processes.iter().flat_map(|own| own.edges.iter().map(move |edge| (own, edge)));
        let end = |(own, edge): (&Process, &Edge)| {
            edge.sync
                .filter(|sync| sync.sends == sends)
                .map(|sync| (sync.channel, own.name.clone()))
        };
        edges.filter_map(end).collect()
    };
    let (mut lines, receivers) = (Vec::new(), ends(false));
    for (channel, sender) in ends(true) {
        let (event, own) =
            (&all.channels[channel], receivers.iter().filter(|own| own.0 == channel));
        lines.extend(own.map(|(_, receiver)| format!("sync:{sender}@{event}:{receiver}@{event}")));
    }
    if let Some((observer, others)) = all.processes.split_last() {
        let weak: String = others.iter().map(|own| format!(":{}@{LOOK}?", own.name)).collect();
        lines.push(format!("sync:{}@{LOOK}{weak}", observer.name));
    }
    lines
}

struct Printer<'a> {
    all: &'a Automata,
    process: &'a Process,
    is_observer: bool,
}

impl Printer<'_> {
    fn print(&self, lines: &mut Vec<String>) {
        let Process { name: process, locations, edges, .. } = self.process;
        lines.push(format!("\nprocess:{process}"));
        for (index, location) in locations.iter().enumerate() {
            let stay = match location.stay {
                Stay::Free => None,
                Stay::While(bound) => Some(format!("invariant: {}", self.bound(bound))),
                Stay::Committed => Some("committed:".to_owned()),
            };
            let role = match index {
                0 => Some("initial:".to_owned()),
                _ => self.is_observer.then(|| format!("labels: {}", location.name)),
            };
            lines.push(format!("location:{process}:{}{}", location.name, attributes([role, stay])));
        }
        lines.extend(edges.iter().map(|edge| self.edge(edge)));
        let committed =
            locations.iter().filter(|own| own.stay == Stay::Committed && !self.is_observer);
        lines.extend(committed.map(|own| format!("edge:{process}:{0}:{0}:{LOOK}", own.name)));
    }

    fn edge(&self, edge: &Edge) -> String {
        let [from, to] = [edge.from, edge.to].map(|end| &self.process.locations[end].name);
        let event = match edge.sync {
            Some(Sync { channel, .. }) => &self.all.channels[channel],
            None if self.is_observer => LOOK,
            None => ALONE,
        };
        let updates = edge.updates.iter().map(|update| match update {
            Update::Set(variable, value) => {
                format!("{} = {}", self.all.variables[*variable].name, self.number(value))
            }
            Update::Clock(clock, value) => format!("{} = {value}", self.all.clocks[*clock]),
        });
        let listed = |key: &str, parts: Vec<String>, separator| {
            (!parts.is_empty()).then(|| format!("{key}: {}", parts.join(separator)))
        };
        let guard = listed("provided", self.guard(&edge.guard), " && ");
        let attributes = attributes([guard, listed("do", updates.collect(), "; ")]);
        format!("edge:{}:{from}:{to}:{event}{attributes}", self.process.name)
    }

    fn guard(&self, guard: &Guard) -> Vec<String> {
        let test = (guard.test != Term::TRUE).then(|| self.test(&guard.test));
        guard.bounds.iter().map(|&bound| self.bound(bound)).chain(test).collect()
    }

    fn bound(&self, Bound(clock, comparison, time): Bound) -> String {
        format!("{} {} {}", self.all.clocks[clock], symbol(comparison), self.all.ticks(time))
    }

    /// A conjunction of comparisons, which is the only kind of test that TChecker has.
    fn test(&self, term: &Term) -> String {
        let all = |tests: Vec<String>| tests.join(" && ");
        match term {
            Term::Named(_, test) => self.test(test),
            Term::All(tests) => all(tests.iter().map(|test| self.test(test)).collect()),
            Term::Compare(comparison, sides) => {
                format!(
                    "{} {} {}",
                    self.operand(&sides[0]),
                    symbol(*comparison),
                    self.operand(&sides[1])
                )
            }
            Term::Not(test) => format!("{} == 0", self.operand(test)),
            Term::Any(tests) => {
                let none = all(tests.iter().map(|test| self.test(&!test.clone())).collect());
                format!("(if {none} then 0 else 1) == 1")
            }
            _ => format!("{} != 0", self.operand(term)),
        }
    }

    fn number(&self, term: &Term) -> String {
        match term {
            Term::Number(number) => number.to_string(),
            Term::Variable(variable) => self.all.variables[*variable].name.clone(),
            Term::Arithmetic(operator, sides) => {
                format!(
                    "{} {} {}",
                    self.operand(&sides[0]),
                    operator.symbol(),
                    self.operand(&sides[1])
                )
            }
            Term::If(parts) => {
                let (then, otherwise) = (self.number(&parts[1]), self.number(&parts[2]));
                format!("(if {} then {then} else {otherwise})", self.test(&parts[0]))
            }
            Term::At(..) => unreachable!("locations have been mirrored"),
            _ => format!("(if {} then 1 else 0)", self.test(term)),
        }
    }

    fn operand(&self, term: &Term) -> String {
        match term {
            Term::Arithmetic(..) | Term::Number(..0) => format!("({})", self.number(term)),
            _ => self.number(term),
        }
    }
}

fn attributes(pairs: [Option<String>; 2]) -> String {
    let pairs: Vec<_> = pairs.into_iter().flatten().collect();
    if pairs.is_empty() { String::new() } else { format!("{{{}}}", pairs.join(" : ")) }
}
