//! `cdpp diff` on logs of cell spaces.

use super::support::{Finished, Sandbox};
use super::{model, sandbox};

/// Lines of the form `milliseconds cell value` as a classic log.
fn log(emissions: &[(u32, &str, &str)]) -> String {
    let line = |&(millis, cell, value): &(u32, &str, &str)| {
        format!("Mensaje Y / 00:00:00:{millis:03} / s({cell})(03) / out / {value} para s(02)\n")
    };
    emissions.iter().map(line).collect()
}

fn diff(a: &str, b: &str, options: &str) -> Finished {
    Sandbox::with(&[("a", a), ("b", b)]).cdpp(&format!("diff a b {options}"))
}

#[test]
fn both_kernels_give_one_trajectory() {
    let sandbox = sandbox(
        "initialRowValue : 0 100",
        "rule : 2 0 { (0,0) = 1 }\nrule : { (0,-1) } 10 { (0,-1) = 2 }\nrule : {(0,0)} 1 { t }",
    );
    sandbox.cdpp("run -m m.ma -l classic.log").quiet_output();
    sandbox.cdpp("run -m m.ma -l parallel.log -L Y --kernel parallel").quiet_output();
    sandbox
        .cdpp("diff classic.log parallel.log")
        .exits(0)
        .prints("same trajectory: 3 lines from cells");
    sandbox.cdpp("diff parallel.log classic.log --json").exits(0).prints("\"trajectory\": true");
}

#[test]
fn order_repeats_and_passing_values_make_no_difference() {
    let plain = log(&[(1, "0,0", "1.00000"), (1, "0,1", "2.00000")]);
    let noisy =
        log(&[(1, "0,1", "7.000"), (1, "0,0", "1.000"), (1, "0,1", "2.000"), (5, "0,0", "1.000")]);
    diff(&plain, &noisy, "").exits(0);
}

#[test]
fn every_kind_of_difference_is_found() {
    let expected = log(&[(0, "0,0", "3.0"), (1, "0,0", "1.0"), (2, "0,1", "2.0")]);
    for (other, reason) in [
        (log(&[(0, "0,0", "3.0"), (1, "0,0", "1.0"), (2, "0,1", "2.1")]), "the values differ"),
        (log(&[(0, "0,0", "3.0"), (1, "0,0", "1.0"), (3, "0,1", "2.0")]), "only in the first file"),
        (
            log(&[(0, "0,0", "3.0"), (1, "0,0", "1.0"), (1, "1,0", "2.0")]),
            "only in the second file",
        ),
        (log(&[(1, "0,0", "1.0"), (2, "0,1", "2.0")]), "only in the first file"),
        (String::new(), "only in the first file"),
    ] {
        diff(&expected, &other, "").exits(1).prints(reason);
    }
}

#[test]
fn initial_values_count_if_both_logs_have_them() {
    let [a, b] = ["0.0", "1.0"].map(|value| log(&[(0, "0,0", "0.0"), (0, "0,1", value)]));
    diff(&a, &b, "").exits(1).prints("the values differ");
}

#[test]
fn tolerances_and_filters_apply() {
    let (a, b) = (
        log(&[(1, "0,0", "1.0"), (9, "0,1", "5.0")]),
        log(&[(2, "0,0", "1.1"), (9, "0,1", "5.0")]),
    );
    diff(&a, &b, "--tolerance 0.2").exits(1);
    diff(&a, &b, "--tolerance 0.2 --time-tolerance 1ms").exits(0);
    diff(&a, &b, "--component s(0,1)").exits(0);
}

#[test]
fn a_parallel_index_is_read_with_its_parts() {
    let part = "0 / L / Y / 00:00:00:000:0 / s(0,0)(03) / out / 0.00000 / s(02)
                0 / L / Y / 00:00:00:000:0 / s(0,1)(04) / out / 0.00000 / s(02)
                0 / L / Y / 00:00:00:001:0 / s(0,1)(04) / out / 9.00000 / s(02)
                0 / L / Y / 00:00:00:001:0 / s(0,1)(04) / out / 2.00000 / s(02)\n";
    let files =
        [("a", "[logfiles]\ns : a_s\n"), ("a_s", part), ("b", &log(&[(1, "0,1", "2.00000")]))];
    Sandbox::with(&files).cdpp("diff a b").exits(0);
}

#[test]
fn cells_are_noticed_however_late_they_come() {
    let start = "Mensaje * / 00:00:00:000 / top(01) para gen(02)\n".repeat(1500);
    let (a, b) =
        (log(&[(1, "0,0", "1"), (1, "0,1", "2")]), log(&[(1, "0,1", "2"), (1, "0,0", "1")]));
    diff(&(start.clone() + &a), &(start + &b), "").exits(0).prints("same trajectory");
}

/// Two cells that count to 2 and repeat it, both linked to `out`, beside a queue that echoes `in`.
fn with_outputs() -> Sandbox {
    let space = model(
        "out : out\nlink : out@s(0,0) out\nlink : out@s(0,1) out",
        "rule : 1 0 { (0,0) = 0 }\nrule : 2 { 10 + cellPos(1) } { (0,0) = 1 }\nrule : {} 1 { t }",
    );
    let top = "[top]\ncomponents : q@Queue\nin : in\nout : out\nlink : out@s out\nlink : in in@q
               link : out@q out\nlink : out@q done@q\n[q]\npreparation : 1s\n";
    Sandbox::with(&[
        ("m.ma", &(space + top)),
        ("one.ev", "1s in 2\n"),
        ("two.ev", "1s in 2\n3s in 2\n"),
    ])
}

#[test]
fn outputs_count_except_those_that_only_one_kernel_makes_cells_send() {
    let sandbox = with_outputs();
    let runs = ["", "-L Y", "--kernel parallel", "--kernel parallel -L Y"];
    for (index, options) in runs.iter().enumerate() {
        for events in ["one", "two"] {
            sandbox
                .cdpp(&format!("run -m m.ma -e {events}.ev -l {events}{index} {options}"))
                .exits(0);
        }
    }
    let outputs = |name| sandbox.read(name).matches("para Root").count();
    assert!(outputs("one3") > outputs("one1"));
    for a in 0..runs.len() {
        for b in 0..runs.len() {
            sandbox.cdpp(&format!("diff one{a} one{b}")).exits(0).prints(" outputs; other");
            let run = sandbox.cdpp(&format!("diff one{a} two{b}")).exits(1);
            run.prints("only the second file has this output").prints("\n1 difference in");
        }
    }
    sandbox.cdpp("diff one0 two0 --component s").exits(0);
}

#[test]
fn outputs_have_tolerances_and_are_not_missed_in_a_part_of_a_parallel_log() {
    let with_output = |millis: u32, value: &str| {
        log(&[(1, "0,0", "1.0")])
            + &format!("Mensaje Y / 00:00:00:{millis:03} / top(01) / out / {value} para Root(00)\n")
    };
    let expected = with_output(5, "7.0");
    diff(&expected, &with_output(5, "7.1"), "").exits(1).prints("the outputs differ");
    diff(&expected, &with_output(7, "7.0"), "--time-tolerance 1ms").exits(1);
    diff(&expected, &with_output(7, "7.1"), "--time-tolerance 2ms --tolerance 0.2").exits(0);

    let part = "0 / L / Y / 00:00:00:001:0 / s(0,0)(03) / out / 1.0 / s(02)\n";
    diff(&expected, part, "").exits(0).prints("outputs and other messages are not compared");
    let root = "0 / L / D / 00:00:00:001:0 / top(01) / ... / ParallelRoot(00)\n";
    diff(&expected, &format!("{part}{root}"), "").exits(1);
}

#[test]
fn the_time_tolerance_counts_from_each_change() {
    let [a, b] = [6, 7].map(|millis| log(&[(1, "0,0", "1.0"), (millis, "0,1", "1.0")]));
    diff(&a, &b, "--time-tolerance 5ms").exits(0);
}

#[test]
fn whole_numbers_in_a_table_are_not_taken_for_rounded() {
    let table = "time,kind,from,to,port,value,delay\n0.001,output,\"s(0,0)\",s,out,1,\n";
    diff(table, &log(&[(1, "0,0", "1.00000")]), "").exits(0).prints("same trajectory");
    diff(table, &log(&[(1, "0,0", "1.40000")]), "").exits(1);
}

#[test]
fn a_space_does_not_hide_a_difference_in_its_namesake() {
    let log = |first: u32| {
        format!(
            "Mensaje Y / 00:00:00:010 / s(0,0)(04) / out / {first} para s(03)\n\
             Mensaje Y / 00:00:00:010 / s(0,0)(07) / out / 5 para s(06)\n"
        )
    };
    let sandbox = super::Sandbox::with(&[("a.log", &log(1)), ("b.log", &log(2))]);
    sandbox.cdpp("diff a.log a.log").exits(0);
    sandbox.cdpp("diff a.log b.log").exits(1);
}
