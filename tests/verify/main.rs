//! `cdpp verify`, as users meet it. The property tests are beside the checker, in `src/verify`.

#[path = "../../benches/verify/models.rs"]
mod models;
#[path = "../support/mod.rs"]
mod support;

mod bad_input;
mod built_ins;
mod deadlines;
mod defaults;
mod inside_steps;
mod papers;
mod queries;
mod reservations;
mod scale;
mod semantics;
mod values;
mod witnesses;

use serde_json::Value;
use support::Sandbox;

/// The report of `cdpp verify` with these options, which must end with this status.
#[track_caller]
fn report(sandbox: &Sandbox, options: &str, status: i32) -> Value {
    serde_json::from_str(&sandbox.cdpp(&format!("verify --json {options}")).exits(status).stdout)
        .unwrap()
}

/// The first letter of each verdict: satisfied, violated or unknown.
fn verdicts(report: &Value) -> String {
    let queries = report["queries"].as_array().unwrap();
    queries.iter().map(|query| &query["verdict"].as_str().unwrap()[..1]).collect()
}

/// The kinds of the notes beside a verdict.
fn notes(report: &Value, query: usize) -> Vec<&str> {
    let notes = report["queries"][query]["notes"].as_array().unwrap();
    notes.iter().map(|note| note["kind"].as_str().unwrap()).collect()
}

/// `m.ma`, with these graphs. Each has an input `in` that the top model's `in` and the `out` of
/// every other graph lead to, and its `out` also leaves the model.
fn network(graphs: &[(&str, &str)]) -> Sandbox {
    let (sandbox, mut sections) = (Sandbox::new(), String::new());
    let mut top = "[top]\nin : in\nout : out\n".to_owned();
    for (name, graph) in graphs {
        top += &format!("components : {name}@ggad\nlink : in in@{name}\nlink : out@{name} out\n");
        let others = graphs.iter().filter(|other| other.0 != *name);
        top.extend(others.map(|(other, _)| format!("link : out@{other} in@{name}\n")));
        sections += &format!("[{name}]\nsource : {name}.cdd\n");
        sandbox.write(&format!("{name}.cdd"), format!("in: in\nout: out\n{graph}\n"));
    }
    sandbox.write("m.ma", top + &sections);
    sandbox
}
