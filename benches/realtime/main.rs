//! How late 1,000 timed outputs leave, and what waiting for them costs, beside plain sleep loops.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

const OUTPUTS: u32 = 1000;
const PERIOD: Duration = Duration::from_millis(5);

const MODEL: &str = "[top]
components : ticker@ggad
out : tick
link : tick@ticker tick
[ticker]
source : ticker.cdd
";

/// The median, the 99th percentile and the worst, in milliseconds.
type Lateness = [f64; 3];

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let graph = format!(
        "[ticker]\nout: tick\nstate: on\ninitial: on\non: {}ms\nint: on on tick!1\n",
        PERIOD.as_millis()
    );
    std::fs::write(folder.path().join("ticker.cdd"), graph).unwrap();
    std::fs::write(folder.path().join("ticker.ma"), MODEL).unwrap();

    println!("Lateness of {OUTPUTS} outputs, one every {PERIOD:?}\n");
    println!("| Loop | p50 (ms) | p99 (ms) | Worst (ms) | Share of a core |");
    println!("|---|--:|--:|--:|--:|");
    row("`cdpp run --realtime`, as it reports", || reported(folder.path()));
    row("`--driver lines`, timed at the far end of a pipe", || through_a_pipe(folder.path()));
    row("Plain loop that sleeps for the period", || sleeping(|_| PERIOD));
    row("Plain loop that sleeps until each is due", || {
        sleeping(|due| due.saturating_duration_since(Instant::now()))
    });
}

fn row(name: &str, measure: impl FnOnce() -> Lateness) {
    let (started, before) = (Instant::now(), processor_seconds());
    let [p50, p99, worst] = measure();
    let share = before.zip(processor_seconds()).map_or("unknown".to_owned(), |(before, after)| {
        format!("{:.1} %", 100.0 * (after - before) / started.elapsed().as_secs_f64())
    });
    println!("| {name} | {p50:.3} | {p99:.3} | {worst:.3} | {share} |");
}

fn cdpp(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cdpp"));
    let stop = format!("{}ms", (PERIOD * OUTPUTS).as_millis());
    command.current_dir(folder).args(["run", "-m", "ticker.ma", "--realtime", "-t", &stop]);
    command
}

fn reported(folder: &Path) -> Lateness {
    let run = cdpp(folder).args(["-o", "ticker.out"]).output().unwrap();
    let report = String::from_utf8(run.stderr).unwrap();
    assert!(run.status.success(), "{report}");
    let written = std::fs::read_to_string(folder.join("ticker.out")).unwrap();
    assert_eq!(written.lines().count(), OUTPUTS as usize);
    let numbers: Vec<_> = report.split(' ').filter_map(|word| word.parse().ok()).collect();
    numbers.try_into().unwrap()
}

/// The other process's origin cannot be seen from here, so the most punctual line stands for zero.
fn through_a_pipe(folder: &Path) -> Lateness {
    let mut command = cdpp(folder);
    command.args(["--driver", "lines"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let (origin, mut child) = (Instant::now(), command.stderr(Stdio::null()).spawn().unwrap());
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let offsets: Vec<_> = lines.zip(0..).map(|(_, n)| origin.elapsed() - PERIOD * n).collect();
    assert!(child.wait().unwrap().success());
    let least = *offsets.iter().min().unwrap();
    summary(offsets.into_iter().map(|offset| offset - least).collect())
}

fn sleeping(pause: impl Fn(Instant) -> Duration) -> Lateness {
    let origin = Instant::now();
    let wait = |due: Instant| {
        sleep(pause(due));
        due.elapsed()
    };
    summary((1..=OUTPUTS).map(|n| wait(origin + PERIOD * n)).collect())
}

fn summary(mut lateness: Vec<Duration>) -> Lateness {
    assert_eq!(lateness.len(), OUTPUTS as usize);
    lateness.sort();
    [50, 99, 100].map(|percent| lateness[lateness.len() * percent / 100 - 1].as_secs_f64() * 1e3)
}

/// User and system time of this process and its ended children. Linux counts it in hundredths.
fn processor_seconds() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/stat").ok()?;
    let times = status.rsplit_once(") ")?.1.split(' ').skip(11).take(4);
    Some(times.map(|ticks| ticks.parse::<f64>().ok()).sum::<Option<f64>>()? / 100.0)
}
