//! `cdpp run`, `check` and `diff`, as users meet them.

#[path = "../support/mod.rs"]
mod support;

mod builtins;
mod check;
mod classic;
mod devstone;
mod dialects;
mod diff;
mod drop_in;
mod epuck;
mod graphs;
mod legacy_bugs;
mod namesakes;
mod parallel;
mod playback;
mod real_life_files;
mod receiver_logs;

use support::Sandbox;

/// A model with one atomic `a`, each of whose ports is linked to a top port of the same name.
fn single(type_name: &str, inputs: &str, outputs: &str, parameters: &str) -> String {
    let inward = inputs.split_whitespace().map(|port| format!("link : {port} {port}@a\n"));
    let links: String = inward
        .chain(outputs.split_whitespace().map(|port| format!("link : {port}@a {port}\n")))
        .collect();
    format!(
        "[top]\ncomponents : a@{type_name}\nin : {inputs}\nout : {outputs}\n{links}[a]\n{parameters}\n"
    )
}

/// Runs `m.ma` on `e.ev`, and gives the outputs in brief. The tree and the flat engine must agree.
#[track_caller]
fn outputs_in(sandbox: &Sandbox, options: &str) -> String {
    let [flat, tree] = ["", "-l m.log"]
        .map(|log| sandbox.cdpp(&format!("run -m m.ma -e e.ev {options} {log}")).quiet_output());
    assert_eq!(flat, tree);
    brief(&flat)
}

#[track_caller]
fn outputs(model: &str, events: &str, options: &str) -> String {
    outputs_in(&Sandbox::with(&[("m.ma", model), ("e.ev", events)]), options)
}

/// Output lines as `seconds port value`, joined by commas.
fn brief(outputs: &str) -> String {
    let line = |line: &str| {
        let (time, rest) = line.split_once(' ').unwrap();
        let millis: f64 = time
            .split(':')
            .zip([3.6e6, 6e4, 1e3, 1.0, 1.0])
            .map(|(field, unit)| field.parse::<f64>().unwrap() * unit)
            .sum();
        format!("{} {rest}", millis / 1e3)
    };
    outputs.lines().map(line).collect::<Vec<_>>().join(", ")
}
