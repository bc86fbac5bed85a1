//! The system has no more to give: memory, a reader or room on a disk.
#![cfg(target_os = "linux")]

use std::process::{Command, Stdio};

use crate::support::{Finished, Sandbox, words};

/// The queue is never told `done`, so it grows without end.
const HOARD: &str = "[top]\ncomponents : tap@generator store@queue\nout : first\n\
    link : out@tap in@store\nlink : out@store first\n\
    [tap]\ndistribution : constant\nvalue : 0.001\n[store]\npreparation : 1ms\n";

#[test]
fn running_out_of_memory_keeps_the_results() {
    let sandbox = Sandbox::with(&[("m.ma", HOARD)]);
    // The limit is on data alone, so that it does not depend on the size of the program.
    let mut limited = Command::new("sh");
    limited.args([
        "-c",
        r#"ulimit -d 12000; exec "$0" run -m m.ma -o m.out"#,
        env!("CARGO_BIN_EXE_cdpp"),
    ]);
    Finished::of(limited.current_dir(sandbox.path(""))).exits(3).says("out of memory");
    assert_eq!(sandbox.read("m.out"), "00:00:00:001 first 0\n");
}

const PRINTING: [&str; 15] = [
    "--help",
    "--version",
    "run --help",
    "run -m ma-files/epuck.ma -e ev-files/epuck.ev",
    "run -m ma-files/life.ma -t 1s --trace-rules -",
    "check ma-files/epuck.ma",
    "check ma-files/epuck.ma --json",
    "diff a.out a.out",
    "convert a.out --to vcd",
    "verify -m ma-files/railroad/railroad.ma",
    "export -m ma-files/epuck.ma --to dot",
    "view -m ma-files/epuck.ma -o -",
    "sweep -m ma-files/epuck.ma -e ev-files/epuck.ev",
    "completions bash",
    "man run",
];

fn each_printing_to(output: impl Fn() -> Stdio) -> impl Iterator<Item = (&'static str, Finished)> {
    let sandbox = Sandbox::with_examples();
    sandbox.write("a.out", "00:00:01:000 a 1\n");
    PRINTING
        .into_iter()
        .map(move |line| (line, Finished::of(sandbox.command().args(words(line)).stdout(output()))))
}

#[test]
fn a_reader_that_has_gone_is_nobody_s_fault() {
    for (line, finished) in each_printing_to(|| std::io::pipe().unwrap().1.into()) {
        assert_eq!((line, finished.status), (line, Some(141)));
        assert!(!finished.stderr.contains("error"), "{line}: {}", finished.stderr);
    }
}

#[test]
fn a_failed_write_names_its_stream() {
    for (line, finished) in each_printing_to(|| std::fs::File::create("/dev/full").unwrap().into())
    {
        assert_eq!((line, finished.status), (line, Some(3)));
        finished.says("cannot write standard output");
    }
}

#[test]
fn a_missing_temporary_folder_is_named() {
    let sandbox =
        Sandbox::with(&[("m.ma", HOARD), ("cdpp-tests.txt", "a: -m m.ma -t 1s -o a.out\n")]);
    let test = Finished::of(sandbox.command().arg("test").env("TMPDIR", "/no/such"));
    test.exits(3).says("cannot copy the project").says("/no/such");
}
