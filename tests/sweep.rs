//! `cdpp sweep`.

mod support;

use std::process::Command;

use support::{Finished, Sandbox, words};

const SWEEP: &str =
    "sweep -m ma-files/workshop.ma -t 1h --set door.mean=3,4 --set machine.mean=1..2 --runs 3";

/// The examples, with the result of the whole sweep in `whole.csv` and `whole-summary.csv`.
fn swept() -> Sandbox {
    let sandbox = Sandbox::with_examples();
    sandbox.cdpp(&format!("{SWEEP} -o whole.csv --summary whole-summary.csv")).quiet_output();
    sandbox
}

#[test]
fn a_row_has_the_figures_of_its_run() {
    let model = "[top] components : g@generator out : out =idle link : out@g out [g] distribution : constant value : 1";
    let run = Sandbox::with(&[("m.ma", model)])
        .cdpp("sweep -m m.ma -t 3s --set g.increment=-1,2 --seed 7")
        .exits(0);
    assert_eq!(
        run.stdout,
        "run,seed,g.increment,port,count,last,mean,minimum,maximum,error\n\
         0,7,-1,out,4,-3,-1.5,-3,0,\n0,7,-1,'=idle,0,,,,,\n1,7,2,out,4,6,3,0,6,\n1,7,2,'=idle,0,,,,,\n"
    );
}

#[test]
fn any_row_can_be_repeated_by_a_single_run() {
    let sandbox = swept();
    let table = sandbox.read("whole.csv");
    let row: Vec<_> = table
        .lines()
        .find(|row| row.starts_with("7,") && row.contains("jobs"))
        .unwrap()
        .split(',')
        .collect();
    assert_eq!(row[1..4], ["2", "4", "1"]);
    let single = sandbox.cdpp("run -m ma-files/workshop.ma -t 1h --set door.mean=4 --set machine.mean=1 --seed 2 --format lopez");
    single.prints(&format!("jobs {:12.5}", row[6].parse::<f64>().unwrap()));
    assert_eq!(sandbox.cdpp(&format!("{SWEEP} --jobs 1")).exits(0).stdout, table);
    assert!(!sandbox.path("whole.csv.part").exists());
}

#[test]
fn the_interval_covers_what_queueing_theory_says() {
    let run = Sandbox::with_examples().cdpp("sweep -m ma-files/workshop.ma -t 2h --runs 20 --json");
    let report: serde_json::Value = serde_json::from_str(&run.quiet_output()).unwrap();
    let [low, high] =
        ["low", "high"].map(|end| report["summary"][1]["last"][end].as_f64().unwrap());
    // A queue that is busy half of the time holds one job on average.
    assert!(0.8 < low && low < 1.0 && 1.0 < high && high < 1.2, "{low} {high}");
}

#[test]
fn a_failed_run_is_reported_and_the_rest_go_on() {
    let sandbox = Sandbox::with_examples();
    let sweep = "sweep -m ma-files/workshop.ma -t 1h --set door.increment=one,0,1";
    let run = sandbox.cdpp(sweep).exits(3).says("run 1: `meter` failed").says("2 of 3 runs failed");
    run.prints("0,1,one,,,,,,,\"expected a number, found `one`\"").prints("2,1,1,jobs,1,");
    sandbox
        .cdpp("sweep -m ma-files/workshop.ma -t 1h --set door.men=1,2")
        .exits(2)
        .says("did you mean `mean`?");
}

#[test]
fn shares_merge_into_the_result_of_one_machine() {
    let sandbox = swept();
    for share in 1..=3 {
        sandbox.cdpp("sweep --merge -o merged.csv").exits(2).says(if share == 1 {
            "nothing to merge"
        } else {
            "runs are missing"
        });
        sandbox
            .cdpp(&format!("{SWEEP} -o merged.csv --shard {share}/3"))
            .exits(0)
            .says("4 runs in merged.csv.");
    }
    sandbox.cdpp("sweep --merge -o merged.csv --summary summary.csv").quiet_output();
    assert_eq!(
        [sandbox.read("merged.csv"), sandbox.read("summary.csv")],
        [sandbox.read("whole.csv"), sandbox.read("whole-summary.csv")]
    );
}

#[test]
fn a_killed_sweep_resumes_but_not_with_other_inputs() {
    let sandbox = swept();
    sandbox.cdpp(&format!("{SWEEP} -o r.csv --shard 0/2")).exits(0);
    let cut_short = sandbox.read("r.csv.0-of-2.part") + "{\"run\":1,\"po";
    sandbox.write("r.csv.part", &cut_short);
    sandbox
        .cdpp(&format!("{SWEEP} -o r.csv --kernel parallel"))
        .exits(2)
        .says("other options or other input files");
    sandbox.cdpp(&format!("{SWEEP} -o r.csv")).exits(0).says("resuming: 6 runs done, 6 to go");
    assert_eq!(sandbox.read("r.csv"), sandbox.read("whole.csv"));

    sandbox.write("r.csv.part", &cut_short);
    sandbox.write("ma-files/workshop.ma", sandbox.read("ma-files/workshop.ma").replace("0s", "1s"));
    sandbox.cdpp(&format!("{SWEEP} -o r.csv")).exits(2).says("other options or other input files");
}

#[test]
fn a_part_in_the_first_format_still_merges() {
    let sandbox = Sandbox::new();
    sandbox.copy("testdata/sweep/version-1.part", "old.part");
    let table = sandbox.cdpp("sweep --merge old.part").exits(3).stdout;
    assert_eq!(
        table,
        "run,seed,g.value,port,count,last,mean,minimum,maximum,error\n0,1,1,out,2,,0.1,0.1,0.1,\n1,1,2,,,,,,,broken\n"
    );
}

#[test]
#[cfg(unix)]
fn an_interrupted_sweep_keeps_its_finished_runs() {
    let model = "[top] components : g@constgenerator out : out link : out@g out [g] frecuency : 1s";
    let sandbox = Sandbox::with(&[("m.ma", model)]);
    let arguments = words("sweep -m m.ma -t 10000h --set g.frecuency=5000h,1ns -o r.csv");
    let child =
        sandbox.command().args(arguments).stderr(std::process::Stdio::piped()).spawn().unwrap();
    while !std::fs::read_to_string(sandbox.path("r.csv.part"))
        .is_ok_and(|part| part.contains("\"run\":0"))
    {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    Finished::of(Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id()))).exits(0);
    Finished::from(child.wait_with_output().unwrap()).exits(130).says("interrupted after 1 run;");
    assert_eq!(sandbox.read("r.csv.part").lines().count(), 2);
}

#[test]
fn under_mpirun_each_rank_takes_its_share() {
    if Command::new("mpirun").arg("--version").output().is_err() {
        assert!(std::env::var_os("CDPP_REQUIRE_MPI").is_none(), "mpirun is not installed");
        return eprintln!("skipped: mpirun is not on the PATH");
    }
    let sandbox = swept();
    let mut mpirun = Command::new("mpirun");
    // Open MPI's own switches: for containers that run as root, for few cores, and to stay on this machine.
    mpirun.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
    mpirun
        .envs([("OMPI_MCA_rmaps_base_oversubscribe", "1"), ("OMPI_MCA_oob_tcp_if_include", "lo")]);
    mpirun.args(["-n", "3", env!("CARGO_BIN_EXE_cdpp")]).args(words(SWEEP)).args(["-o", "mpi.csv"]);
    Finished::of(mpirun.current_dir(sandbox.path("")))
        .exits(0)
        .says("4 runs in mpi.csv.2-of-3.part");
    sandbox.cdpp("sweep --merge -o mpi.csv").quiet_output();
    assert_eq!(sandbox.read("mpi.csv"), sandbox.read("whole.csv"));
}

/// A graph that sends this number every second.
fn ticker(number: u32) -> String {
    format!("[g]\nout: out\nstate: a\ninitial: a\na: 1s\nint: a a out!{number}\n")
}

fn tickers() -> Sandbox {
    let model = "[top] components : g@ggad out : out link : out@g out [g] source : a.cdd";
    Sandbox::with(&[("m.ma", model), ("a.cdd", &ticker(1)), ("b.cdd", &ticker(2)), ("c.cdd", "?")])
}

#[test]
fn a_doubtful_value_is_warned_of_once_wherever_it_stands() {
    let sweep = "sweep -m ma-files/workshop.ma -t 1min --runs 2 --set door.mean=3,4";
    let run = Sandbox::with_examples().cdpp(&format!("{sweep} --set line.preparation=0,1,2s,3"));
    assert_eq!(run.exits(0).stderr.matches("a bare number counts hours").count(), 2);
}

#[test]
fn the_files_of_every_point_are_inputs() {
    let sandbox = tickers();
    for file in ["b.cdd", "c.cdd"] {
        let sweep = format!("sweep -m m.ma -t 1s --set g.source=a.cdd,b.cdd,c.cdd -o {file}");
        sandbox.cdpp(&sweep).exits(2).says("is an input");
    }
    let sweep = "sweep -m m.ma -t 1s --set g.source=a.cdd,b.cdd -o r.csv";
    sandbox.cdpp(&format!("{sweep} --shard 0/2")).exits(0);
    sandbox.write("b.cdd", ticker(3));
    sandbox.cdpp(&format!("{sweep} --shard 1/2")).exits(0);
    sandbox.cdpp("sweep --merge -o r.csv").exits(2).says("parts of different sweeps");
}

#[test]
fn a_bad_result_path_is_refused_before_the_first_run() {
    let sandbox = tickers();
    sandbox.write("folder/old.csv", "precious");
    for (paths, message) in [
        ("-o folder", "cannot write folder"),
        ("-o new/", "cannot write new/"),
        ("-o folder/old.csv --summary none/s.csv", "cannot write none/s.csv"),
        ("-o r.csv --summary folder/../r.csv", "two results"),
        ("-o r.csv --summary r.csv.part", "would be overwritten"),
    ] {
        // Without a stop time, a run would never end.
        sandbox.cdpp(&format!("sweep -m m.ma {paths}")).exits(2).says(message);
    }
    assert_eq!(sandbox.read("folder/old.csv"), "precious");
    assert!(!sandbox.path("r.csv").exists());
}

#[test]
fn a_merge_checks_the_options_that_it_is_given() {
    let sandbox = tickers();
    let sweep = "sweep -m m.ma -t 1s --runs 2 -o r.csv";
    for share in 0..2 {
        sandbox.cdpp(&format!("{sweep} --shard {share}/2")).exits(0);
    }
    for other in [sweep.replace("1s", "5s"), sweep.replace('2', "3")] {
        sandbox.cdpp(&format!("{other} --merge")).exits(2).says("other options");
    }
    sandbox.cdpp("sweep --runs 3 -o r.csv --merge").exits(2).says("without -m, --runs");
    sandbox.cdpp(&format!("{sweep} --merge --summary a.cdd")).exits(2).says("is an input");
    sandbox.cdpp(&format!("{sweep} --merge")).quiet_output();
    assert_eq!(sandbox.read("r.csv").lines().count(), 3);
}
