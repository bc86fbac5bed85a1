//! Terms, declarations and queries in UPPAAL's language.

use std::collections::BTreeSet;

use crate::export::automata::{Automata, Bound, Edge, Form, Guard, Update};
use crate::export::names;
use crate::export::term::{INFINITE, Term, opposite, symbol};
use crate::verify::brief;

#[derive(Clone, Copy)]
pub struct Language<'a>(pub &'a Automata);

impl Language<'_> {
    pub fn declarations(self) -> String {
        let all = self.0;
        let mut lines = vec![
            format!("// Written by cdpp export. Clocks count units of {}.\n", brief(all.unit)),
            "// A port reads this while no message is on it.".to_owned(),
            format!("const int {} = {INFINITE};\n", names::INFINITE),
        ];
        lines.extend(all.clocks.iter().map(|clock| format!("clock {clock};")));
        lines.push(String::new());
        lines.extend(
            all.used_channels().into_iter().map(|own| format!("chan {};", all.channels[own])),
        );
        lines.push(String::new());
        for own in all.used_variables() {
            let [least, most, initial] = [own.least, own.most, own.initial].map(number);
            let scale =
                if own.scale == 1 { String::new() } else { format!("  // times {}", own.scale) };
            lines.push(format!("int[{least}, {most}] {} = {initial};{scale}", own.name));
        }
        lines.push(String::new());
        for (name, test) in self.abbreviations() {
            lines.push(format!(
                "bool {}() {{ return {}; }}",
                all.abbreviations[name],
                self.term(test)
            ));
        }
        lines.join("\n")
    }

    /// Those that are used, each after those that it uses.
    fn abbreviations(&self) -> Vec<(usize, &Term)> {
        let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
        for term in self.0.terms() {
            term.walk(&mut |part| match part {
                Term::Named(name, test) if seen.insert(name) => found.push((*name, &**test)),
                _ => {}
            });
        }
        found
    }

    pub fn query(self, form: &Form) -> String {
        let joined = |parts: Vec<String>, word: &str, empty: &str| match &parts[..] {
            [] => empty.to_owned(),
            [only] => only.clone(),
            _ => format!("({})", parts.join(&format!(") {word} ("))),
        };
        match form {
            Form::Possibly(cases) => {
                let cases = cases.iter().map(|case| self.guard(case).join(" && "));
                format!("E<> {}", joined(cases.collect(), "||", "false"))
            }
            Form::Never(cases) => {
                format!(
                    "A[] {}",
                    joined(cases.iter().map(|case| self.denial(case)).collect(), "&&", "true")
                )
            }
            Form::Eventually(p) => format!("A<> {}", self.test(p)),
            Form::PossiblyAlways(p) => format!("E[] {}", self.test(p)),
            Form::LeadsTo(p, q) => format!("({}) --> ({})", self.test(p), self.test(q)),
            Form::Longest(p, clock) => {
                format!("sup{{{}}}: {}", self.test(p), self.0.clocks[*clock])
            }
        }
    }

    /// That a guard does not hold, as an implication where that reads better.
    fn denial(self, guard: &Guard) -> String {
        match (&guard.test, &guard.bounds[..]) {
            (test, &[Bound(clock, comparison, time)]) => {
                format!(
                    "{} imply {}",
                    self.test(test),
                    self.bound(Bound(clock, opposite(comparison), time))
                )
            }
            (Term::All(tests), []) => {
                let rest = !Term::all(tests[1..].iter().cloned());
                format!("{} imply {}", self.operand(&tests[0]), self.test(&rest))
            }
            _ => format!("!({})", self.guard(guard).join(" && ")),
        }
    }

    /// The parts of a conjunction.
    pub fn guard(self, guard: &Guard) -> Vec<String> {
        let bounds = guard.bounds.iter().map(|&bound| self.bound(bound));
        let tests = match &guard.test {
            Term::Number(1) => Vec::new(),
            Term::All(tests) => tests.iter().map(|test| self.conjunct(test)).collect(),
            test if guard.bounds.is_empty() => vec![self.test(test)],
            test => vec![self.conjunct(test)],
        };
        bounds.chain(tests).collect()
    }

    pub fn bound(self, Bound(clock, comparison, time): Bound) -> String {
        format!("{} {} {}", self.0.clocks[clock], symbol(comparison), self.0.ticks(time))
    }

    pub fn sync(self, edge: &Edge) -> Option<String> {
        let sync = edge.sync?;
        Some(format!("{}{}", self.0.channels[sync.channel], if sync.sends { '!' } else { '?' }))
    }

    pub fn update(self, update: &Update) -> String {
        match update {
            Update::Set(variable, value) => {
                format!("{} = {}", self.0.variables[*variable].name, self.term(value))
            }
            Update::Clock(clock, value) => format!("{} = {value}", self.0.clocks[*clock]),
        }
    }

    fn test(self, test: &Term) -> String {
        if let Term::Number(number) = test { (*number != 0).to_string() } else { self.term(test) }
    }

    fn term(self, term: &Term) -> String {
        let list = |tests: &[Term], separator: &str| {
            tests.iter().map(|test| self.conjunct(test)).collect::<Vec<_>>().join(separator)
        };
        let infix = |symbol: &str, [a, b]: &[Term; 2]| {
            format!("{} {symbol} {}", self.operand(a), self.operand(b))
        };
        match term {
            &Term::Number(value) => number(value),
            &Term::Variable(variable) => self.0.variables[variable].name.clone(),
            &Term::At(process, location) => {
                let process = &self.0.processes[process];
                format!("{}.{}", process.name, process.locations[location].name)
            }
            Term::Named(name, _) => format!("{}()", self.0.abbreviations[*name]),
            Term::Not(test) => format!("!{}", self.operand(test)),
            Term::All(tests) => list(tests, " && "),
            Term::Any(tests) => list(tests, " || "),
            Term::Compare(comparison, sides) => infix(symbol(*comparison), sides),
            Term::Arithmetic(operator, sides) => infix(operator.symbol(), sides),
            Term::If(parts) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| self.operand(part));
                format!("{test} ? {then} : {otherwise}")
            }
        }
    }

    fn conjunct(self, test: &Term) -> String {
        if matches!(test, Term::Compare(..) | Term::Not(_)) {
            self.term(test)
        } else {
            self.operand(test)
        }
    }

    fn operand(self, term: &Term) -> String {
        match term {
            Term::Number(0..) | Term::Variable(_) | Term::At(..) | Term::Named(..) => {
                self.term(term)
            }
            _ => format!("({})", self.term(term)),
        }
    }
}

fn number(value: i64) -> String {
    if value == INFINITE { names::INFINITE.to_owned() } else { value.to_string() }
}
