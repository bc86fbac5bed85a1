//! `cdpp test`.

mod plugins_support;
mod support;

use plugins_support::{cdpp, one_component};
use serde_json::{Value, json};
use support::Sandbox;

const SEVEN: &str = "00:00:03:000 out 7\n";

/// A queue that passes on the 7 of `Lift.ev` after two seconds, and these files.
fn project(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(files);
    sandbox.write("LiftMA.ma", one_component("queue", "preparation : 00:00:02:000"));
    sandbox.write("Lift.ev", "00:00:01:000 in 7\n");
    sandbox
}

/// Each case's name and verdict.
#[track_caller]
fn verdicts(sandbox: &Sandbox, status: i32) -> Value {
    let report: Value =
        serde_json::from_str(&cdpp(sandbox, "test . --json").exits(status).stdout).unwrap();
    let cases = report["cases"].as_array().unwrap().iter();
    cases.map(|case| (case["name"].as_str().unwrap(), case["verdict"].clone())).collect()
}

#[test]
fn scripts_are_read_but_never_run() {
    let sandbox = project(&[
        (
            "run.bat",
            "cd /D \"C:\\work\"\r\nrem simu -mLiftMA.ma -oremark.out\r\n\"C:/my tools/simu.exe\" -m\"liftma.MA\" -eLIFT.ev -ofirst.out -vtrace\r\npause",
        ),
        (
            "tests/all.sh",
            "#!/bin/sh\ntouch ran\nM=LiftMA\ncd .. && ./cd++ -m $M.ma -eLift.ev \\\n -t00:00:02:000 -oearly.out\nsimu -m$M.ma -olost.out\ndrawlog -m$M.ma -ldrawn.log",
        ),
        ("first.out", SEVEN),
        ("early.out", ""),
    ]);
    assert_eq!(
        verdicts(&sandbox, 0),
        json!({ "early": "skipped", "first": "passed", "LiftMA": "skipped" })
    );
    assert!(!sandbox.path("tests/ran").exists() && !sandbox.path("trace").exists());
}

#[test]
fn a_log_is_reproduced_although_its_script_is_out_of_date() {
    let sandbox = project(&[
        ("GO", "simu -mLiftMA.ma -eLift.ev -t00:00:02:000 -la.log"),
        ("other.ev", "1s in 8"),
    ]);
    sandbox.cdpp("run -m LiftMA.ma -e Lift.ev -l a.log").exits(0);
    cdpp(&sandbox, "test").exits(0).prints("ok      a  up to its last record, at 00:00:03:000");
    sandbox.cdpp("run -m LiftMA.ma -e other.ev -l a.log").exits(0);
    cdpp(&sandbox, "test").exits(0).prints("with other.ev standing in");
}

#[test]
fn without_scripts_names_and_contents_find_the_runs() {
    let sandbox = project(&[
        ("other.ev", "00:00:01:000 in 8\n"),
        ("renamed.out", "00:00:03:000 out 8\n"),
        ("stray.out", "00:00:03:000 out 9\n"),
        ("build.log", "make: nothing to do\n"),
    ]);
    sandbox.cdpp("run -m LiftMA.ma -e Lift.ev -o LiftOUT.out -l LiftLOG.log").exits(0);
    assert_eq!(
        verdicts(&sandbox, 0),
        json!({ "LiftLOG": "passed", "renamed": "passed", "stray": "skipped" })
    );
    sandbox.cdpp("run -m LiftMA.ma -e Lift.ev -l LiftLOG.log -L XY").exits(0);
    assert_eq!(verdicts(&sandbox, 0)["LiftLOG"], "passed");
    sandbox.write("LiftOUT.out", "00:00:03:000 out 6\n");
    assert_eq!(verdicts(&sandbox, 1)["LiftLOG"], "failed");
}

#[test]
fn a_failure_shows_its_first_difference_and_no_recording_is_overwritten() {
    let recorded = "00:00:03:000 out 5\n";
    let sandbox =
        project(&[("a.bat", "simu -mLiftMA.ma -eLift.ev -o\"a&b.out\""), ("a&b.out", recorded)]);
    let finished = cdpp(&sandbox, "test --junit report.xml")
        .exits(1)
        .prints("FAILED  a&b  a&b.out differs at line 1");
    finished
        .prints("-      1 | 00:00:03:000 out 5\n+      1 | 00:00:03:000 out 7")
        .prints("1 case: 1 failed");
    let report = sandbox.read("report.xml");
    assert!(
        report.contains(r#"tests="1" failures="1""#)
            && report.contains(r#"<failure message="a&amp;b.out differs"#)
    );
    assert!(!report.contains('\u{1b}'));
    cdpp(&sandbox, "test --bless").exits(2).says("never overwrites");
    cdpp(&sandbox, "test --junit a&b.out").exits(2).says("would be overwritten");
    assert_eq!(sandbox.read("a&b.out"), recorded);
}

#[test]
fn the_log_of_a_killed_run_is_compared_as_far_as_it_goes() {
    let model = "[top]\ncomponents : g@generator\nout : out\nlink : out@g out\n[g]\ndistribution : constant\nvalue : 1\n";
    let sandbox = Sandbox::with(&[("g.ma", model), ("g.bat", "simu -mg.ma -lg.log")]);
    let log = sandbox.cdpp("run -m g.ma -t 9s --no-output -l").quiet_output();
    sandbox.write("g.log", &log[..log.len() - 100]);
    cdpp(&sandbox, "test").exits(0).prints("it breaks off");
    sandbox.write("g.log", log[..log.len() - 100].replace("4.00000", "4.50000"));
    cdpp(&sandbox, "test").exits(1);
}

#[test]
fn cpp_is_built_and_runs_in_a_copy_and_rand_is_recognised() {
    let die = |value: &str| {
        format!(
            "class Queue : public Atomic {{ public: Port &out; Value held;
            Queue(const string &name) : Atomic(name), out(addOutputPort(\"out\")) {{ addInputPort(\"in\"); }}
            Model &initFunction() {{ ofstream(\"Lift.out\") << \"spoilt\"; }}
            Model &externalFunction(const ExternalMessage &m) {{ held = m.value(); holdIn(active, Time(0, 0, 2)); }}
            Model &outputFunction(const InternalMessage &m) {{ sendOutput(m.time(), out, {value}); }}
            Model &internalFunction(const InternalMessage &) {{ passivate(); }} }};"
        )
    };
    let sandbox =
        project(&[("Lift.out", "00:00:03:000 out 14\n"), ("queue.cpp", &die("2 * held"))]);
    assert_eq!(verdicts(&sandbox, 0), json!({ "Lift": "passed" }));
    assert_eq!(sandbox.read("Lift.out"), "00:00:03:000 out 14\n");
    sandbox.write("queue.cpp", die("rand()"));
    assert_eq!(verdicts(&sandbox, 4), json!({ "Lift": "clock" }));
    sandbox.write("queue.cpp", die("oops"));
    cdpp(&sandbox, "test").exits(1).prints("queue.cpp:5:");
}

#[test]
fn listed_cases_are_blessed_and_then_checked() {
    let list = "# cases\nslow: -m LiftMA.ma -e Lift.ev -o expected/slow.out\nfast: -m LiftMA.ma -e Lift.ev --set it.preparation=1s -l fast.log\n";
    let sandbox = project(&[("cdpp-tests.txt", list)]);
    cdpp(&sandbox, "test").exits(1).prints("--bless writes them");
    cdpp(&sandbox, "test --bless").exits(0).prints("2 blessed");
    assert_eq!(sandbox.read("expected/slow.out"), SEVEN);
    assert_eq!(verdicts(&sandbox, 0), json!({ "slow": "passed", "fast": "passed" }));
    sandbox.write("Lift.ev", "00:00:01:000 in 8\n");
    cdpp(&sandbox, "test --only SLOW").exits(1).prints("1 case: 1 failed");
    sandbox.write("Lift.ev", "1s nowhere 1\n");
    cdpp(&sandbox, "test --bless").exits(1).prints("Lift.ev:1");
    assert_eq!(sandbox.read("expected/slow.out"), SEVEN);
}

#[test]
fn mistakes_in_the_list_have_their_place() {
    let list = "-m a.ma -t 00:00:01:000\na: -o a.out\nb: -m a.ma\nc: -m a.ma -o ../c.out\nd: -m a.ma -o d.out\ne: -m a.ma -l d.out\n";
    let finished = cdpp(&project(&[("cdpp-tests.txt", list)]), "test")
        .exits(2)
        .says("expected a name")
        .says("needs a model");
    finished
        .says("after -o or -l")
        .says("not a file inside the project")
        .says("the case `d` has the same")
        .says("cdpp-tests.txt:6:1");
    let sandbox = project(&[("cdpp-tests.txt", "a: -m LiftMA.ma -e Lift.ev -o Lift.ev\n")]);
    cdpp(&sandbox, "test --bless").exits(1).prints("would be overwritten");
    cdpp(&project(&[]), "test").exits(2).says("found no recorded runs");
}

#[test]
fn a_run_without_end_is_stopped() {
    let model = "[top]\ncomponents : g@generator\n[g]\ndistribution : constant\nvalue : 0.001\n";
    let sandbox =
        Sandbox::with(&[("g.ma", model), ("g.out", ""), ("cdpp-tests.txt", "g: -m g.ma -o g.out")]);
    cdpp(&sandbox, "test --timeout 200ms").exits(1).prints("see --timeout");
}

/// A project whose own queue runs `on_input`, and sends `value` two seconds later.
fn with_own_queue(on_input: &str, value: &str, recorded: &str) -> Sandbox {
    let queue = format!(
        "class Queue : public Atomic {{ public: Port &out; Value held;
        Queue(const string &name) : Atomic(name), out(addOutputPort(\"out\")) {{ addInputPort(\"in\"); }}
        Model &initFunction() {{}}
        Model &externalFunction(const ExternalMessage &m) {{ held = m.value(); {on_input} holdIn(active, Time(0, 0, 2)); }}
        Model &outputFunction(const InternalMessage &m) {{ sendOutput(m.time(), out, {value}); }}
        Model &internalFunction(const InternalMessage &) {{ passivate(); }} }};"
    );
    let script = "simu -mLiftMA.ma -eLift.ev -t00:01:00:000 -oa.out";
    let sandbox = project(&[("queue.cpp", &queue), ("a.bat", script), ("a.out", recorded)]);
    sandbox.write("Lift.ev", "1s in 7\n10s in 8\n");
    sandbox
}

#[test]
fn the_clock_excuses_only_what_follows_the_first_rand_that_it_seeds() {
    let recorded = |first| format!("00:00:03:000 out {first}\n00:00:12:000 out 1\n");
    // No clock that is tried shows that the result can be 1.
    let rare = "held == 7 ? 7 : rand() == 12345";
    assert_eq!(verdicts(&with_own_queue("", rare, &recorded(7)), 4), json!({ "a": "clock" }));
    let late = "held == 7 ? 7 : rand()";
    assert_eq!(verdicts(&with_own_queue("", late, &recorded(6)), 1), json!({ "a": "failed" }));
    let seeded = |seed| with_own_queue(&format!("srand({seed});"), rare, &recorded(7));
    assert_eq!(verdicts(&seeded("4"), 1), json!({ "a": "failed" }));
    assert_eq!(verdicts(&seeded("time(0)"), 4), json!({ "a": "clock" }));
}

#[cfg(unix)]
#[test]
fn after_the_last_output_a_models_error_is_no_pass_and_a_crash_fails() {
    let faults = r#"if (held == 8) exit(1); if (held == 9) throw MException("full"); if (held == 10) *(int *)0 = 1;"#;
    let sandbox = with_own_queue(faults, "held", SEVEN);
    for (input, status, note) in [
        (8, 4, "ends with an error"),
        (9, 4, "ends with an error"),
        (10, 1, "crashed after the last output"),
    ] {
        sandbox.write("Lift.ev", format!("1s in 7\n10s in {input}\n"));
        cdpp(&sandbox, "test").exits(status).prints(note);
    }
}

#[cfg(unix)]
#[test]
fn a_stuck_run_is_judged_by_the_results_that_it_had() {
    let recorded = format!("{SEVEN}00:00:12:000 out 8\n");
    let sandbox = with_own_queue("while (held == 8) {}", "held", &recorded);
    cdpp(&sandbox, "test --timeout 3s")
        .exits(1)
        .prints("the run was stopped before line 2 of a.out")
        .prints("`it` failed at 00:00:10:000: in its external function");
}

#[test]
fn an_endless_script_is_run_as_far_as_its_recording() {
    let model = "[top]\ncomponents : g@generator\nout : out\nlink : out@g out\n[g]\ndistribution : constant\nvalue : 1\n";
    let sandbox = Sandbox::with(&[("g.ma", model), ("g.bat", "simu -mg.ma -og.out")]);
    sandbox.cdpp("run -m g.ma -t 5s -o g.out").exits(0);
    cdpp(&sandbox, "test --timeout 2s").exits(0).prints("1 passed");
}

#[test]
fn scripts_with_odd_or_missing_files_all_have_their_row() {
    let script = "simu -mLiftMA.ma -enoted.ev -onoted.out\nsimu -mLiftMA.ma -eLift.ev -oblank.out -lblank.log
        simu -mgone.ma\nsimu -mLiftMA.ma -eold.ev -omoved.out\nsimu -m%1.ma";
    let sandbox = project(&[
        ("all.bat", script),
        ("noted.ev.txt", "1s in 8\n"),
        ("noted.out", "00:00:03:000 out 8\n"),
        ("blank.out", ""),
        ("blank.log", "\n"),
        ("moved.out", SEVEN),
    ]);
    assert_eq!(
        verdicts(&sandbox, 0),
        json!({ "noted": "passed", "Lift": "skipped", "gone": "skipped", "moved": "passed" })
    );
    cdpp(&sandbox, "test").exits(0).prints("its script names gone.ma, which is missing");
}
