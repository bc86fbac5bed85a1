//! Deadlines in virtual time, where verdicts follow from the stamps alone.

mod support;

use support::{Finished, Sandbox};

/// Two queues, which answer after one second and after two.
const MODEL: &str = "[top]
components : fast@Queue slow@Queue
in : a b
out : x y
link : a in@fast
link : out@fast x
link : out@fast done@fast
link : b in@slow
link : out@slow y
link : out@slow done@slow
[fast]
preparation : 1s
[slow]
preparation : 2s
";

fn run(events: &str, options: &str) -> Finished {
    Sandbox::with(&[("m.ma", MODEL), ("e.ev", events)])
        .cdpp(&format!("run -m m.ma -e e.ev {options}"))
}

#[test]
fn an_output_at_its_deadline_is_on_time_on_either_kernel() {
    for kernel in ["classic", "parallel"] {
        let run = run("00:00:03:000 00:00:04:000 a x 2", &format!("--kernel {kernel}")).exits(0);
        assert_eq!(run.stdout, "00:00:04:000 00:00:04:000 succeeded x 2\n");
        assert_eq!(run.stderr, "deadlines: 1 met, 0 missed\nworst response: 00:00:01:000\n");
    }
}

#[test]
fn a_late_output_is_marked_and_gives_status_1() {
    let run = run("3s 3999ms a x 2", "").exits(1).says("deadlines: 0 met, 1 missed\n");
    assert_eq!(run.stdout, "00:00:04:000 00:00:03:999 not succeeded x 2\n");
}

#[test]
fn each_port_serves_the_first_that_came_and_not_the_most_urgent() {
    let run = run("0s 9s a x 1\n100ms 9s b y 2\n200ms 1500ms a x 3\n300ms a 4", "").exits(1);
    assert_eq!(
        run.says("deadlines: 2 met, 1 missed\nworst response: 00:00:02:000").stdout,
        "00:00:01:000 00:00:09:000 succeeded x 1\n\
         00:00:02:000 00:00:01:500 not succeeded x 3\n\
         00:00:02:100 00:00:09:000 succeeded y 2\n\
         00:00:03:000 x 4\n"
    );
}

#[test]
fn a_deadline_that_is_never_answered_is_missed() {
    run("0s 5s a y 1", "").exits(1).says("deadlines: 0 met, 1 missed (1 unanswered)");
}

#[test]
fn an_input_after_the_stop_time_has_no_deadline_to_miss() {
    assert_eq!(run("9s 9s a x 1", "-t 5s").quiet_output(), "");
}

#[test]
fn an_infinite_deadline_takes_its_turn_but_is_never_missed() {
    let run = run("0s infinite a x 1\n0s 2s a x 2\n0s infinite a y 3", "").exits(0);
    assert_eq!(
        run.says("deadlines: 1 met, 0 missed").stdout,
        "00:00:01:000 x 1\n00:00:02:000 00:00:02:000 succeeded x 2\n00:00:03:000 x 3\n"
    );
}

#[test]
fn the_record_keeps_deadlines_and_every_kind_of_value() {
    let (events, options) =
        ("1s 2s a x 0.1\n1500us infinite b y ?\n9s a [1,2.5]", "-t 5s --record -");
    let record = run(events, options).exits(0).stdout;
    assert_eq!(
        record,
        "00:00:00:001:0.5 ... b y ?\n00:00:01:000 00:00:02:000 a x 0.1\n\
         % To repeat this run, add: --kernel parallel -t 00:00:05:000\n"
    );
    assert_eq!(run(&record, &format!("{options} --kernel parallel")).stdout, record);
}

#[test]
fn mistakes_in_the_model_file_are_shown_in_their_place() {
    for (entry, status, message) in [
        ("deadline : a z 1s", 2, "the top model has no output `z`"),
        ("deadline : x a 1s", 2, "the top model has no input `x`"),
        ("deadline : a x 50", 2, "`50` is no delay"),
        ("deadline : a x 1s deadline : a y 1s", 2, "`a` has a deadline already"),
        ("onstop : x off", 2, "expected a number, found `off`"),
        ("deadline : 5", 0, "write `deadline : INPUT OUTPUT DELAY`"),
    ] {
        let sandbox = Sandbox::with(&[("m.ma", &format!("[top]\n{entry}\n{MODEL}"))]);
        sandbox.cdpp("run -m m.ma").exits(status).says(message).says("m.ma:2:");
    }
}

#[test]
fn a_sweep_names_the_runs_that_miss_deadlines_also_after_a_merge() {
    let sandbox = Sandbox::with(&[("m.ma", MODEL), ("e.ev", "1s 3s a x 1\n1s 9s b y 1\n")]);
    let sweep = "sweep -m m.ma -e e.ev -t 5s -o r.csv --set fast.preparation";
    sandbox.cdpp(&format!("{sweep}=1s,2s")).quiet_output();
    sandbox.cdpp(&format!("{sweep}=2s,3s,1h --shard 0/2")).exits(1).says("run 2 missed 1 deadline");
    sandbox.cdpp(&format!("{sweep}=2s,3s,1h --shard 1/2")).exits(1);
    let merged = sandbox.cdpp("sweep --merge -o r.csv --json").exits(1).says("2 of 3 runs missed");
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&merged.stdout).unwrap()["missed"],
        serde_json::json!([{ "run": 1, "deadlines": 1 }, { "run": 2, "deadlines": 1 }])
    );
}
