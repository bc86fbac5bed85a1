//! Cell spaces, as users run them.

#[path = "../support/mod.rs"]
mod support;

mod classic;
mod coupling;
mod delays;
mod dialects;
mod diff;
mod examples;
mod files;
mod language;
mod refusals;

use support::{Finished, Sandbox};

const KERNELS: [&str; 2] = ["--kernel classic", "--kernel parallel"];

/// A model of one row of three cells, `s`, which follow the section `r`. A key in `keys` replaces
/// the usual one.
fn model(keys: &str, rules: &str) -> String {
    let usual = [
        "dim : (1,3)",
        "delay : transport",
        "border : nowrapped",
        "defaultDelayTime : 7",
        "neighbors : s(0,-1) s(0,0) s(0,1)",
        "initialValue : 0",
        "localTransition : r",
    ];
    let is_replaced =
        |line: &&str| keys.lines().any(|own| own.split(':').next() == line.split(':').next());
    let usual: Vec<_> = usual.into_iter().filter(|line| !is_replaced(line)).collect();
    format!("[top]\ncomponents : s\n[s]\ntype : cell\n{}\n{keys}\n[r]\n{rules}\n", usual.join("\n"))
}

fn sandbox(keys: &str, rules: &str) -> Sandbox {
    Sandbox::with(&[("m.ma", &model(keys, rules))])
}

/// Runs `m.ma`, with the cells' lines on standard output.
fn run(sandbox: &Sandbox, options: &str) -> Finished {
    sandbox.cdpp(&format!("run -m m.ma --no-output -l - -L Y {options}"))
}

/// Each emission as `milliseconds(cell)port=value`, where `out` and trailing zeros are left out.
fn emissions(log: &str) -> Vec<String> {
    let emission = |line: &str| {
        let [_, time, from, port, rest] = line.split(" / ").collect::<Vec<_>>()[..] else {
            return None;
        };
        let cell = &from[from.find('(')?..from.find(")(")? + 1];
        let fields = time.split(':').zip([3_600_000, 60_000, 1000, 1]);
        let millis: u64 = fields.map(|(field, unit)| field.parse::<u64>().unwrap() * unit).sum();
        let value = rest.split(" para ").next()?.trim();
        let value = value.parse::<f64>().map_or(value.to_owned(), |number| number.to_string());
        Some(format!("{millis}{cell}{}={value}", if port == "out" { "" } else { port }))
    };
    log.lines().filter_map(emission).collect()
}

/// The emissions after time 0 of a run that has nothing to warn about.
#[track_caller]
fn history(sandbox: &Sandbox, options: &str) -> String {
    let mut all = emissions(&run(sandbox, options).quiet_output());
    all.retain(|emission| !emission.starts_with("0("));
    all.join(" ")
}
