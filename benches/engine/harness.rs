//! Runs `cdpp` in a scratch folder, and prints a row of the table for each measurement.

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

/// Each figure is the least of so many runs, since a shared machine only ever adds time.
const REPEATS: usize = 7;

pub struct Bench {
    folder: PathBuf,
    _scratch: Option<tempfile::TempDir>,
    filter: String,
}

/// What one process did, in seconds and kilobytes.
#[derive(Clone, Copy, Default)]
pub struct Run {
    pub transitions: u64,
    pub messages: u64,
    pub set_up: f64,
    pub simulation: f64,
    pub whole: f64,
    pub memory: f64,
    pub peak_memory: f64,
}

impl Bench {
    /// `CDPP_BENCH_DIR` names a folder in which the last workload's files stay, for a profiler.
    pub fn new() -> Self {
        let scratch =
            std::env::var_os("CDPP_BENCH_DIR").is_none().then(|| tempfile::tempdir().unwrap());
        let folder = scratch.as_ref().map_or_else(
            || std::env::var_os("CDPP_BENCH_DIR").unwrap().into(),
            |scratch| scratch.path().into(),
        );
        let filter = std::env::args()
            .skip(1)
            .find(|argument| !argument.starts_with('-'))
            .unwrap_or_default();
        println!(
            "| Workload | Set-up (ms) | Simulation (ms) | Whole process (ms) | MB, running / peak | Against the plain loop |"
        );
        println!("|---|--:|--:|--:|--:|--:|");
        Self { folder, _scratch: scratch, filter: filter.to_lowercase() }
    }

    pub fn wants(&self, name: &str) -> bool {
        name.to_lowercase().contains(&self.filter)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.folder.join(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.join(name)).unwrap()
    }

    /// Runs `cdpp` once, and insists that it succeeds.
    pub fn cdpp(&self, arguments: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cdpp"));
        let started = Instant::now();
        let output =
            command.args(arguments.split_whitespace()).current_dir(&self.folder).output().unwrap();
        let (whole, said) =
            (started.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
        assert!(output.status.success(), "cdpp {arguments}\n{said}");
        let figure = |label: &str| {
            said.lines()
                .find_map(|line| line.strip_prefix(label)?.split(' ').next()?.parse::<f64>().ok())
                .unwrap_or(f64::NAN)
        };
        Run {
            transitions: figure("transitions: ") as u64,
            messages: figure("messages: ") as u64,
            set_up: figure("set-up time: "),
            simulation: figure("simulation time: "),
            whole,
            memory: figure("memory: "),
            peak_memory: figure("peak memory: "),
        }
    }

    /// Measures `cdpp run -m m.ma`. `limit` is the time of the plain loop, and the time of ours that it is set against.
    pub fn simulate(&self, name: &str, options: &str, limit: Option<(f64, Part)>) -> Run {
        self.measure(name, &format!("run -m m.ma --stats {options}"), limit)
    }

    pub fn measure(&self, name: &str, arguments: &str, limit: Option<(f64, Part)>) -> Run {
        let runs = [(); REPEATS].map(|()| self.cdpp(arguments));
        let of = |figure: fn(Run) -> f64| least(runs.map(figure));
        let (set_up, simulation, whole) =
            (of(|run| run.set_up), of(|run| run.simulation), of(|run| run.whole));
        let ratio = limit.map_or(
            f64::NAN,
            |(plain, part)| if part == Part::Whole { whole } else { simulation } / plain,
        );
        let [memory, peak] = [of(|run| run.memory), of(|run| run.peak_memory)]
            .map(|kilobytes| cell(kilobytes * 1024e-6, 1));
        let [set_up, simulation, whole] =
            [set_up, simulation, whole].map(|seconds| cell(seconds * 1e3, 1));
        println!(
            "| {name} | {set_up} | {simulation} | {whole} | {memory} / {peak} | {} |",
            cell(ratio, 2)
        );
        runs[0]
    }

    /// Times a plain loop, and gives its time and its result.
    pub fn plain<T>(&self, name: &str, work: impl Fn() -> T) -> (f64, T) {
        let timed = |()| {
            let started = Instant::now();
            std::hint::black_box(work());
            started.elapsed().as_secs_f64()
        };
        let seconds = least([(); REPEATS].map(timed));
        println!("| *{name}* | | {} | | | |", cell(seconds * 1e3, 1));
        (seconds, work())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Simulation,
    Whole,
}

fn least(figures: [f64; REPEATS]) -> f64 {
    figures.into_iter().fold(f64::NAN, f64::min)
}

fn cell(figure: f64, decimals: usize) -> String {
    if figure.is_nan() { String::new() } else { format!("{figure:.decimals$}") }
}
