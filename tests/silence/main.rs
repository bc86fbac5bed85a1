//! Nothing in a user's file is dropped or ignored without a word, and no result misleads another tool.

#[path = "../support/mod.rs"]
mod support;

mod cells;
mod models;
mod other_tools;
mod tables;

use support::Sandbox;

const SCALER: &str = "[top]\ncomponents : s@ggad\nin : raw\nout : scaled\n\
    link : raw x@s\nlink : y@s scaled\n[s]\nsource : s.cdd\n";

const GRAPH: &str = "[s]\nin: x\nout: y\nvar: n\nparam: factor = 2\nstate: idle busy\ninitial: idle\n\
    ext: idle busy Any(x) {n = x;}\nint: busy idle y!n * factor\nbusy: 0s\n";

/// `m.ma` doubles each value of `e.ev`. Each file has what is given for it at its end.
fn scaler(more_model: &str, more_graph: &str) -> Sandbox {
    let (model, graph) = (SCALER.to_owned() + more_model, GRAPH.to_owned() + more_graph);
    Sandbox::with(&[("m.ma", &model), ("s.cdd", &graph), ("e.ev", "1s raw 7\n")])
}
