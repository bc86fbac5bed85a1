//! The engine's benchmarks: `cargo bench --bench engine [-- FILTER]`.
//!
//! Every workload goes through the `cdpp` binary and its files, and its counts are checked. Plain
//! hand-written loops, timed in the same run, show how far each is from the limit.

mod cells;
mod devstone;
mod harness;
mod networks;

use devstone::{Devstone, Kind};
use harness::Bench;

fn main() {
    let bench = Bench::new();
    for (kind, width, depth) in
        [(Kind::Li, 400, 400), (Kind::Hi, 200, 200), (Kind::Ho, 200, 200), (Kind::HoMod, 30, 30)]
    {
        devstone(&bench, Devstone { kind, width, depth });
    }
    // Ten times the size. The first also shows what loading a large model costs.
    for (kind, width, depth) in [(Kind::Li, 400, 4000), (Kind::Hi, 200, 2000)] {
        devstone(&bench, Devstone { kind, width, depth });
    }
    networks::sparse(&bench, 10_000);
    networks::sparse(&bench, 100_000);
    networks::ring(&bench);
    networks::long_log(&bench);
    networks::many_events(&bench);
    cells::life(&bench, 500);
    cells::life(&bench, 1581);
    cells::diffusion(&bench, 500);
    cells::diffusion(&bench, 1581);
}

fn devstone(bench: &Bench, model: Devstone) {
    let kind = ["LI", "HI", "HO", "HOmod"][model.kind as usize];
    let name = format!("DEVStone {kind} {}x{}", model.width, model.depth);
    if bench.wants(&name) {
        bench.write("m.ma", &model.model());
        bench.write("e.ev", model.events());
        let run = bench.simulate(&name, "-e e.ev --kernel parallel --no-output", None);
        assert_eq!((run.transitions, run.messages), (2 * model.transitions(), model.messages()));
    }
}
