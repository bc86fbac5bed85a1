use std::process::Stdio;

use crate::TICKER;
use crate::support::{Finished, Sandbox, words};

fn with_an_old_result() -> Sandbox {
    Sandbox::with(&[("m.ma", TICKER), ("e.ev", ""), ("old.out", "precious")])
}

#[test]
fn an_old_result_survives_a_run_that_cannot_start() {
    let sandbox = with_an_old_result();
    for mistake in ["-e missing.ev", "--set g.value=one", "-l no/such/folder", "-l ./old.out"] {
        sandbox.cdpp(&format!("run -m m.ma -t 1s -o old.out {mistake}")).exits(2);
        assert_eq!(sandbox.read("old.out"), "precious", "{mistake}");
    }
    sandbox.cdpp("run -m m.ma -t 1s -o new.out -l no/such/folder").exits(2);
    assert!(!sandbox.path("new.out").exists());
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = with_an_old_result();
    std::fs::hard_link(sandbox.path("m.ma"), sandbox.path("alias")).unwrap();
    for result in ["-o m.ma", "-l ./e.ev", "-o alias"] {
        sandbox.cdpp(&format!("run -m m.ma -e e.ev -t 1s {result}")).exits(2).says("is an input");
    }
    assert_eq!(sandbox.read("m.ma"), TICKER);

    let redirected = std::fs::File::open(sandbox.path("e.ev")).unwrap();
    Finished::of(sandbox.command().args(words("run -m m.ma -e - -t 1s -o e.ev")).stdin(redirected))
        .exits(2)
        .says("is an input");
}

#[test]
fn nor_by_the_trace_of_an_integrator() {
    let model = "[top] components : x@qss1 in : in [x] x0 : 0 dqrel : 0.1 dqmin : 0.1 debug : 1";
    let sandbox = Sandbox::with(&[("m.ma", model), ("x.csv", "1s,in,1")]);
    sandbox.cdpp("run -m m.ma -e x.csv -t 2s").exits(2).says("x.csv is an input");
    assert_eq!(sandbox.read("x.csv"), "1s,in,1");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_however_little_is_written() {
    for options in ["-t 1s -o /dev/full", "-o /dev/full", "-t 1s -l /dev/full"] {
        with_an_old_result()
            .cdpp(&format!("run -m m.ma {options}"))
            .exits(3)
            .says("cannot write /dev/full");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = with_an_old_result();
    let mut child = sandbox
        .command()
        .args(words("run -m m.ma"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    assert_eq!(Finished::from(child.wait_with_output().unwrap()).exits(141).stderr, "");
}
