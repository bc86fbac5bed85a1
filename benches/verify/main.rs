//! States, time and memory of `cdpp verify` by the size of the model:
//! `cargo bench --bench verify [-- FILTER]`.
//!
//! It prints a Markdown table. Time and memory are those of the search, as `--stats` gives them.
//! `CDPP_BENCH_DIR` names a folder in which each model stays, for a profiler or a rival.

mod models;

use std::path::{Path, PathBuf};
use std::process::Command;

use models::{Model, Protocol, csma, fischer, queues, train_gate};
use serde_json::Value;

const PROTOCOLS: [(&str, Protocol, [usize; 3]); 3] = [
    ("Fischer", fischer, [8, 10, 12]),
    ("CSMA-CD", csma, [9, 11, 13]),
    ("Train-gate", train_gate, [6, 7, 8]),
];
const QUEUE_SIZES: [usize; 3] = [100, 300, 600];

fn main() {
    let filter = std::env::args().skip(1).find(|own| !own.starts_with('-')).unwrap_or_default();
    let scratch = tempfile::tempdir().expect("a temporary folder");
    let root = std::env::var_os("CDPP_BENCH_DIR").map_or(scratch.path().into(), PathBuf::from);
    let measure = |name: String, model: Model, twin: Option<Model>| {
        if !name.to_lowercase().contains(&filter.to_lowercase()) {
            return;
        }
        twin.inspect(|twin| drop(verify(twin, &root.join(format!("{name} flawed")), 1)));
        let stats = verify(&model, &root.join(&name), 0);
        let [states, steps, seconds, bytes] =
            ["states", "steps", "seconds", "bytes"].map(|key| stats[key].as_f64().expect(key));
        let mebibytes = bytes / f64::from(1 << 20);
        println!("| {name} | {states} | {steps} | {seconds:.2} | {mebibytes:.1} |");
    };
    println!("| Model | States | Steps | Seconds | Memory (MiB) |\n|---|--:|--:|--:|--:|");
    for (name, protocol, sizes) in PROTOCOLS {
        for size in sizes {
            measure(format!("{name} {size}"), protocol(size, false), Some(protocol(size, true)));
        }
    }
    QUEUE_SIZES.into_iter().for_each(|size| measure(format!("Queues {size}"), queues(size), None));
}

/// The figures of a search, which must end with this exit status.
fn verify(model: &Model, folder: &Path, status: i32) -> Value {
    std::fs::create_dir_all(folder).expect("a folder for a model");
    for (name, text) in model.files.iter().chain([&("model.q", model.query.clone())]) {
        std::fs::write(folder.join(name), text).expect("room for a model");
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_cdpp"));
    command.args(["verify", "--json", "--max-memory", "1024", "-m", "model.ma", "-q", "model.q"]);
    let output = command.current_dir(folder).output().expect("cdpp starts");
    assert_eq!(output.status.code(), Some(status), "{output:?}");
    serde_json::from_slice::<Value>(&output.stdout).expect("a report")["stats"].take()
}
