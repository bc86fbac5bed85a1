//! Workloads of coupled atomics in which little happens at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::harness::{Bench, Part};

const KERNELS: [&str; 2] = ["classic", "parallel"];

const COUNTER: &str = "[counter]\nin: job\nvar: count\nstate: idle\ninitial: idle\next: idle idle Any(job)?1 {count = count + 1;}\n";

/// Passes a token on after its delay, one larger, unless the next token arrives first.
const RELAY: &str = "[relay]\nin: take\nout: give\nvar: token\nparam: delay = 1s\nstate: empty full\ninitial: full\nfull: delay
ext: empty full Any(take) and take >= 0 {token = take;}
ext: empty empty Any(take) and take < 0
ext: full full Any(take) keep {token = token + take / 1000;}
int: full full give!token {token = token + 1;}\n";

/// Generators with periods that hardly ever coincide, all feeding one passive counter.
pub fn sparse(bench: &Bench, generators: u64) {
    let name = format!("Sparse, {generators} generators");
    if !bench.wants(&name) {
        return;
    }
    // A larger model has more generators over the same span of periods, and so ten times the events.
    let periods: Vec<u64> =
        (0..generators).map(|i| 1_000_003 + 97 * i * 10_000 / generators).collect();
    let stop = 288_000_000;
    let (plain, events) =
        bench.plain(&format!("{name}: a bare binary heap"), || bare_heap(&periods, stop));

    let section = |(i, period)| {
        format!(
            "[top]\ncomponents : g{i}@ConstGenerator\nlink : out@g{i} job@counter\n[g{i}]\nfrecuency : {period}ms\n"
        )
    };
    let sections: String = periods.iter().enumerate().map(section).collect();
    bench.write(
        "m.ma",
        &format!("{sections}[top]\ncomponents : counter@ggad\n[counter]\nsource : counter.cdd\n"),
    );
    bench.write("counter.cdd", COUNTER);
    for kernel in KERNELS {
        let run = bench.simulate(
            &format!("{name}, {kernel}"),
            &format!("-t {stop}ms --kernel {kernel}"),
            Some((plain, Part::Simulation)),
        );
        assert_eq!(run.messages, events);
    }
}

fn bare_heap(periods: &[u64], stop: u64) -> u64 {
    let mut heap: BinaryHeap<_> = periods.iter().map(|&period| Reverse((period, period))).collect();
    let mut events = 0;
    while let Some(mut next) = heap.peek_mut().filter(|next| next.0.0 <= stop) {
        next.0.0 += next.0.1;
        events += 1;
    }
    events
}

/// A ring of graphs, each with a delay of its own. Gives how many fire up to `stop` milliseconds.
fn write_ring(bench: &Bench, stop: u64) -> u64 {
    const RELAYS: u64 = 1000;
    let delay = |i| 1000 + 7 * (i % 100);
    let section = |i| {
        let links = format!("link : give@r{i} take@r{}\n", (i + 1) % RELAYS);
        format!(
            "[top]\ncomponents : r{i}@ggad\n{links}[r{i}]\nsource : relay.cdd\ndelay : {}ms\n",
            delay(i)
        )
    };
    bench.write("m.ma", &(0..RELAYS).map(section).collect::<String>());
    bench.write("relay.cdd", RELAY);
    (0..RELAYS).map(|i| stop / delay(i)).sum()
}

pub fn ring(bench: &Bench) {
    for kernel in KERNELS.into_iter().filter(|_| bench.wants("Ring of 1000 graphs")) {
        let fired = write_ring(bench, 3_600_000);
        let run = bench.simulate(
            &format!("Ring of 1000 graphs, {fired} messages, {kernel}"),
            &format!("-t 1h --kernel {kernel}"),
            None,
        );
        assert_eq!(run.messages, fired);
    }
}

pub fn long_log(bench: &Bench) {
    if bench.wants("Writing and diffing a log") {
        // Each firing is seven messages, and the start is two for each component.
        let lines = 7 * write_ring(bench, 400_000) + 2 * 1001;
        bench.simulate(&format!("Writing a log of {lines} lines"), "-t 400s -l a.log", None);
        let log = bench.read("a.log");
        assert_eq!(log.lines().count() as u64, lines);
        bench.write("b.log", &log.replace(" para ", " to "));
        bench.measure("Diffing it with another dialect", "diff a.log b.log", None);
    }
}

pub fn many_events(bench: &Bench) {
    const EVENTS: u64 = 10_000_000;
    if bench.wants("Ten million events") {
        let line = |n: u64| {
            format!(
                "{:02}:{:02}:{:02}:{:03} in {}\n",
                n / 3_600_000,
                n / 60_000 % 60,
                n / 1000 % 60,
                n % 1000,
                n % 97
            )
        };
        bench.write("e.ev", &(0..EVENTS).map(line).collect::<String>());
        bench.write("m.ma", "[top]\ncomponents : a@devstone\nin : in\nout : out\nlink : in in@a\nlink : out@a out\n");
        assert_eq!(
            bench
                .simulate("Ten million events in, and as many outputs", "-e e.ev -o m.out", None)
                .messages,
            EVENTS
        );
    }
}
