//! Graphs that stand in for built-in atomics, so that the checker has nothing else to evaluate.

use std::fmt::Write;

use super::brief;
use crate::graph::{Graph, ParsedGraph};
use crate::input::{Diagnostics, Place, Reported, Source};
use crate::library::random::Distribution;
use crate::library::{Blueprint, Generator, RandomDelay};
use crate::model::{Direction, Interface, Streams, Time};

/// How many values a queue may hold, or jobs a transducer, unless the user says otherwise.
pub const USUAL_BOUND: usize = 10;
pub const LARGEST_BOUND: usize = 100;
/// The state that a stand-in enters when it would pass its bound.
pub const OVERFLOW: &str = "overflowing";

/// The graph has the ports of `interface`, in their order.
pub fn graph(
    blueprint: &Blueprint,
    interface: &Interface,
    bound: usize,
    place: &Place,
    diagnostics: &mut Diagnostics,
) -> Result<Graph, Reported> {
    let mut text = String::new();
    for port in interface.ports() {
        let side = if interface.direction(port) == Direction::Input { "in" } else { "out" };
        _ = writeln!(text, "{side}: {}", interface.name(port));
    }
    text += &match blueprint {
        Blueprint::Queue(queue) => self::queue(queue.preparation, bound),
        Blueprint::Cpu(cpu) => self::cpu(cpu.delay),
        Blueprint::Generator(own) => generator(own, interface.find("stop").is_some()),
        Blueprint::ConstGenerator(own) => const_generator(own.period),
        Blueprint::Transducer(own) => transducer(own.period, bound),
    };
    compile(&text, interface.type_name.as_deref().unwrap_or_default(), place, diagnostics)
}

/// Compiles a graph that no user wrote, and gives all its parts a place that one did.
pub fn compile(
    text: &str,
    type_name: &str,
    place: &Place,
    diagnostics: &mut Diagnostics,
) -> Result<Graph, Reported> {
    let source = Source::from_text(format!("<built-in {type_name}>"), text);
    let parsed = ParsedGraph::parse(source, diagnostics)?;
    let mut graph = parsed.compile(type_name, &mut |_, default, _| default, diagnostics)?;
    graph.variables.iter_mut().for_each(|own| own.place = place.clone());
    for state in &mut graph.states {
        state.place = place.clone();
        state.internal.iter_mut().for_each(|own| own.place = place.clone());
        state.externals.iter_mut().for_each(|own| own.place = place.clone());
    }
    Ok(graph)
}

/// What it means that a stand-in fails, in its `int:` or else on an input.
pub fn failure(blueprint: &Blueprint, is_internal: bool) -> &'static str {
    match blueprint {
        Blueprint::Queue(_) if is_internal => "it is due to send, but the queue is empty",
        Blueprint::Queue(_) => "`done` arrived, but the queue is empty",
        Blueprint::Transducer(_) => "a job arrived twice, or was solved but is not open",
        _ => "a value is infinite",
    }
}

/// `value1` is the oldest value. An empty queue that is due sends infinity, and so fails.
fn queue(preparation: Time, bound: usize) -> String {
    let mut text = format!(
        "var: length {}\nstate: waiting preparing {OVERFLOW}\ninitial: waiting\npreparing: {}
         int: preparing waiting out!Compare(length, 0, 0, 1 / 0, value1)\n",
        slots("value", bound),
        brief(preparation),
    );
    let leave = format!("{{{} length = length - 1;}}", shift("value", 1, bound));
    for state in ["waiting", "preparing"] {
        for length in 0..bound {
            let (to, keep) = if length == 0 { ("preparing", "") } else { (state, "keep") };
            let join = format!("{{value{0} = in; length = {0};}}", length + 1);
            _ = writeln!(text, "ext: {state} {to} Any(in) and length == {length} {keep} {join}");
        }
        _ = writeln!(text, "ext: {state} {OVERFLOW} Any(in) and length == {bound}");
        _ = writeln!(text, "ext: {state} {state} Any(done) and length == 1 keep {leave}");
        _ = writeln!(text, "ext: {state} preparing Any(done) and length > 1 {leave}");
    }
    text
}

fn cpu(delay: RandomDelay) -> String {
    format!(
        "var: job\nstate: idle busy\ninitial: idle\nbusy: {}\nint: busy idle out!job
         ext: idle busy Any(in) {{job = Trunc(in);}}\next: busy busy Any(in) {{job = Trunc(in);}}",
        lifetime(delay)
    )
}

fn generator(&Generator { delay, counter, increment, .. }: &Generator, stops: bool) -> String {
    let mut text = format!(
        "var: counter\ncounter: {counter}\nstate: starting waiting stopped\ninitial: starting
         starting: 0s\nwaiting: {}\n",
        lifetime(delay)
    );
    for state in ["starting", "waiting"] {
        _ = writeln!(text, "int: {state} waiting out!counter {{counter = counter + {increment};}}");
    }
    for state in ["starting", "waiting", "stopped"].into_iter().filter(|_| stops) {
        _ = writeln!(text, "ext: {state} stopped Any(stop)");
    }
    text
}

fn const_generator(period: Time) -> String {
    format!(
        "state: waiting\ninitial: waiting\nwaiting: {}\nint: waiting waiting out!0",
        brief(period)
    )
}

/// Its figures depend on the exact times of a run, so it sends the undefined value for them.
fn transducer(period: Time, bound: usize) -> String {
    let mut text = format!(
        "var: open {}\nstate: counting {OVERFLOW}\ninitial: counting\ncounting: {}
         outputs: written\nint: counting counting throughput!(0 / 0) cpuusage!(0 / 0)\n",
        slots("job", bound),
        brief(period),
    );
    let mut is_new = "Any(arrived)".to_owned();
    for slot in 1..=bound {
        let join = format!("{{job{slot} = Trunc(arrived); open = {slot};}}");
        _ = writeln!(text, "ext: counting counting {is_new} and open == {} keep {join}", slot - 1);
        let leave = format!("{{{} open = open - 1;}}", shift("job", slot, bound));
        let is_it = format!("open >= {slot} and Trunc(solved) == job{slot}");
        _ = writeln!(text, "ext: counting counting {is_it} keep {leave}");
        _ = write!(is_new, " and Trunc(arrived) != job{slot}");
    }
    text + &format!("ext: counting {OVERFLOW} {is_new} and open == {bound}")
}

fn slots(name: &str, bound: usize) -> String {
    (1..=bound).map(|slot| format!("{name}{slot} ")).collect()
}

/// The actions that close the gap at a slot.
fn shift(name: &str, gap: usize, bound: usize) -> String {
    let moves = (gap..bound).map(|slot| format!("{name}{slot} = {name}{}; ", slot + 1));
    moves.chain([format!("{name}{bound} = 0;")]).collect()
}

/// Every distribution that varies at all has values as near to 0, and as large, as one likes.
fn lifetime(delay: RandomDelay) -> String {
    let is_fixed = matches!(
        delay.distribution,
        Distribution::Constant { .. }
            | Distribution::Normal { deviation: 0.0, .. }
            | Distribution::Exponential { mean: 0.0 }
            | Distribution::Poisson { mean: 0.0 }
    );
    let fixed = is_fixed.then(|| delay.draw(&mut Streams::default()).ok()).flatten();
    fixed.map_or("0s .. infinite".to_owned(), brief)
}
