//! States, time and memory of `cdpp verify` by the size of the model: `cargo bench --bench verify`.
//!
//! It prints a Markdown table. Time and memory are those of the search, as `--stats` gives them.

mod models;

use std::process::Command;

use models::{Model, fischer, queues};
use serde_json::Value;

const FISCHER_SIZES: [usize; 4] = [3, 4, 5, 6];
const QUEUE_SIZES: [usize; 4] = [30, 100, 300, 600];
/// Of so many runs, the quickest counts.
const RUNS: usize = 3;

fn main() {
    println!(
        "| Model | Size | Clocks | States | Steps | Seconds | States a second | Memory (MiB) |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    FISCHER_SIZES.into_iter().for_each(|size| measure("Fischer", size, &fischer(size)));
    QUEUE_SIZES.into_iter().for_each(|size| measure("Two queues", size, &queues(size)));
}

fn measure(name: &str, size: usize, model: &Model) {
    let runs = [(); RUNS].map(|()| verify(model));
    let least =
        |key: &str| runs.iter().filter_map(|stats| stats[key].as_f64()).fold(f64::NAN, f64::min);
    let [states, steps, seconds, bytes] = ["states", "steps", "seconds", "bytes"].map(least);
    let (clocks, rate, mebibytes) = (model.clocks, states / seconds, bytes / f64::from(1 << 20));
    println!(
        "| {name} | {size} | {clocks} | {states} | {steps} | {seconds:.3} | {rate:.0} | {mebibytes:.1} |"
    );
}

/// The figures of a search, which must prove the query.
fn verify(model: &Model) -> Value {
    let folder = tempfile::tempdir().expect("a temporary folder");
    for (name, text) in &model.files {
        std::fs::write(folder.path().join(name), text).expect("room for a model");
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_cdpp"));
    command.current_dir(&folder).args([
        "verify",
        "--json",
        "-m",
        model.files[0].0,
        "-q",
        &model.query,
    ]);
    let output = command.output().expect("cdpp starts");
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice::<Value>(&output.stdout).expect("a report")["stats"].take()
}
