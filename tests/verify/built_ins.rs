//! Queues, processors, generators and transducers.

use crate::support::Sandbox;
use crate::{notes, report, verdicts};

const STEADY: &str = "distribution : constant\nvalue : 4";
const RANDOM: &str = "distribution : exponential\nmean : 4";

/// A generator, a queue that takes a second, and a processor, with more lines for `[top]`.
fn line(source: &str, worker: &str, more: &str) -> Sandbox {
    let model = format!(
        "[top]\ncomponents : source@Generator line@Queue worker@CPU\nout : done
         link : out@source in@line\nlink : out@line in@worker\nlink : out@worker done@line
         link : out@worker done\n{more}\n[source]\n{source}\n[line]\npreparation : 1s\n[worker]\n{worker}"
    );
    Sandbox::with(&[("m.ma", &model)])
}

#[test]
fn a_line_that_keeps_up_is_proved_though_its_jobs_are_numbered_without_end() {
    let sandbox = line(STEADY, &STEADY.replace('4', "2"), "");
    let health = report(&sandbox, "-m m.ma", 0);
    assert_eq!(health["queries"][6]["query"], "no queue beyond 10 jobs");
    let found = report(
        &sandbox,
        "-m m.ma -q 'sup line.length' 'sup line.length > 0 --> line.length == 0'",
        0,
    );
    assert_eq!(found["queries"][0]["value"], 1.0);
    assert_eq!(found["queries"][1]["worst"]["time"], "00:00:03:000");
    let counted = sandbox.cdpp("verify -m m.ma -q 'A[] done >= 0' --max-states 2000");
    counted.exits(4).says("values, and may be unbounded");
}

#[test]
fn passing_the_bound_is_a_verdict_of_its_own_and_leaves_the_rest_open() {
    let sandbox = line(STEADY, RANDOM, "");
    let found = report(
        &sandbox,
        "-m m.ma --queue-bound 3 -q 'A[] not deadlock' 'E<> line.length == 4' --witness w.ev",
        1,
    );
    assert_eq!((verdicts(&found).as_str(), notes(&found, 0)), ("uuv", vec!["queue-bound"]));
    assert_eq!(found["queries"][2]["query"], "no queue beyond 3 jobs");
    assert_eq!(found["queries"][2]["trace"]["ending"], "overflows");
    assert_eq!(sandbox.cdpp("run -m m.ma --replay w.ev").quiet_output(), "00:00:12:000 done 0\n");
    let refused = sandbox.cdpp("export -m m.ma --to tchecker --queue-bound 3");
    refused.exits(2).says("more than 3 jobs").says("m.ma:2:");
}

#[test]
fn a_random_delay_ends_but_has_no_bound() {
    let sandbox = line(
        "distribution : constant\nvalue : 1",
        RANDOM,
        "link : out@source stop@source\nkernel : parallel",
    );
    let queries =
        "'A<> done == 0' 'worker.busy --> worker.idle within 1h' 'sup worker.busy --> worker.idle'";
    let found = report(&sandbox, &format!("-m m.ma -q {queries} --witness w.ev"), 1);
    assert_eq!((verdicts(&found).as_str(), notes(&found, 1)), ("svv", vec!["chosen-delays"]));
    assert_eq!(
        sandbox.cdpp("run -m m.ma --replay w.ev -t 2h").quiet_output(),
        "01:00:02:000 done 0\n"
    );
}

#[test]
fn a_transducer_needs_only_to_tell_jobs_apart() {
    let meter = "components : meter@Transducer\nlink : out@source arrived@meter";
    let sandbox = line(
        STEADY,
        &STEADY.replace('4', "2"),
        &format!("{meter}\nlink : out@worker solved@meter"),
    );
    for kernel in ["classic", "parallel"] {
        report(&sandbox, &format!("-m m.ma --kernel {kernel}"), 0);
    }
    assert_eq!(report(&sandbox, "-m m.ma -q 'sup meter.open'", 0)["queries"][0]["value"], 1.0);
    report(&sandbox, "-m m.ma -q deadlock --set source.increment=0 --set worker.value=5", 1);

    let clerk = "components : clerk@ggad\nlink : out@worker in@clerk\nlink : out@clerk solved@meter
        [clerk]\nsource : clerk.cdd";
    let sandbox = line(STEADY, &STEADY.replace('4', "2"), &format!("{meter}\n{clerk}"));
    for (sent, status) in [("job", 0), ("job + 1", 1), ("0", 1)] {
        let graph =
            "in: in\nout: out\nvar: job\nstate: s t\ninitial: s\next: s t 1 {job = in;}\nt: 0s";
        sandbox.write("clerk.cdd", format!("{graph}\nint: t s out!({sent})"));
        report(&sandbox, "-m m.ma -q deadlock", status);
    }
}

#[test]
fn a_built_in_fails_in_a_proof_as_it_does_in_a_run() {
    let more = "components : meter@Transducer\nlink : out@source arrived@meter\nlink : out@worker solved@meter";
    let sandbox = line(STEADY, &STEADY.replace('4', "2"), more);
    report(&sandbox, "-m m.ma -q deadlock --lose out@source --witness w.ev", 1);
    sandbox.cdpp("run -m m.ma --replay w.ev").exits(3).says("job 0 was solved, but is not open");
}

#[test]
fn what_a_stand_in_cannot_do_is_refused() {
    for (more, query, why) in [
        ("link : out@source stop@line", "true", "after a `stop`"),
        (
            "components : meter@Transducer\nlink : throughput@meter in@line",
            "true",
            "and go to `line`",
        ),
        (
            "components : meter@Transducer\nlink : cpuusage@meter done",
            "done < 1",
            "the figures of `meter`",
        ),
    ] {
        line(STEADY, STEADY, more)
            .cdpp(&format!("verify -m m.ma -q 'A[] {query}'"))
            .exits(2)
            .says(why);
    }
}
