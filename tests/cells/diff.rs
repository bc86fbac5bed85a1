//! `cdpp diff` on logs of cell spaces.

use super::sandbox;
use super::support::{Finished, Sandbox};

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
