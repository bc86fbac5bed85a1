//! `cdpp diff`.

use std::io::Write;

use crate::classic::nested;
use crate::support::{Finished, Sandbox};

const OUTPUTS: &str =
    "00:00:01:000 a 1\n00:00:01:000 b 0.333333\n00:00:02:000 a 1.01207e+06\n00:00:03:000 b ?\n";

fn diff(other: &str, options: &str) -> Finished {
    Sandbox::with(&[("a", OUTPUTS), ("b", other)]).cdpp(&format!("diff a b {options}"))
}

#[test]
fn dialects_line_ends_and_number_formats_agree() {
    let santi = "00:00:01:000:0 A      1.00000\r\n00:00:01:000:0 b      0.33333\r\n\r\n00:00:02:000:0 a 1012071.00000\r\n0:0:3:0 b            ?";
    assert_eq!(diff(santi, "").quiet_output(), "same: 4 lines\n");
}

#[test]
fn the_first_difference_is_shown_in_context_and_all_are_counted() {
    let report =
        diff(&OUTPUTS.replace("0.333333", "0.333334").replace('?', "0"), "").exits(1).stdout;
    assert_eq!(
        report,
        "--- a\n+++ b\nfirst difference: the values differ\n       1 | 00:00:01:000 a 1\n-      2 | 00:00:01:000 b 0.333333\n\
         +      2 | 00:00:01:000 b 0.333334\n       3 | 00:00:02:000 a 1.01207e+06\n       4 | 00:00:03:000 b ?\n2 differences in 4 and 4 lines\n"
    );
}

#[test]
fn a_missing_line_is_one_difference() {
    for missing in OUTPUTS.split_inclusive('\n') {
        diff(&OUTPUTS.replace(missing, ""), "")
            .exits(1)
            .prints("only the first file")
            .prints("1 difference in 4 and 3");
    }
    diff("", "--json").exits(1).prints("\"differences\": 4");
}

#[test]
fn each_option_hides_its_own_kind_of_difference() {
    let swapped = "00:00:01:000 b 0.333333\n00:00:01:000 a 1\n";
    for (other, enough, too_little) in [
        (OUTPUTS.replace("a 1\n", "a 1.1\n"), "--tolerance 0.1", "--tolerance 0.09"),
        (OUTPUTS.replace("1.01207", "1.013"), "--relative-tolerance 0.001", "--tolerance 0.001"),
        (OUTPUTS.replace("02:000", "02:005"), "--time-tolerance 5ms", "--time-tolerance 4ms"),
        (swapped.to_owned() + &OUTPUTS[swapped.len()..], "--ignore-order", "--tolerance 9"),
        (OUTPUTS.replace('?', "0"), "--port A", "--port a,b"),
    ] {
        diff(&other, enough).exits(0);
        diff(&other, too_little).exits(1);
    }
    diff(OUTPUTS, "--port c").exits(2).says("neither file has a line with the port `c`");
}

#[test]
fn logs_compare_gzipped_by_component_and_with_outputs() {
    let sandbox = nested();
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    zipped
        .write_all(
            sandbox
                .read("nested.log")
                .replace("Mensaje", "Message")
                .replace(" para ", " to ")
                .as_bytes(),
        )
        .unwrap();
    sandbox.write("old.log.gz", zipped.finish().unwrap());
    sandbox.cdpp("diff old.log.gz nested.log").exits(0).prints("same: 31 lines");

    sandbox.cdpp("run -m nested.ma -e nested.ev -o same.out").exits(0);
    sandbox.cdpp("diff nested.log same.out").exits(0).prints("same: 2 lines");

    sandbox
        .cdpp("run -m nested.ma -e nested.ev --set late.preparation=3s -o new.out -l new.log")
        .exits(0);
    sandbox.cdpp("diff nested.log new.log").exits(1).prints("the delays differ");
    sandbox.cdpp("diff nested.log new.log --component early").exits(0);
    sandbox.cdpp("diff nested.log new.out").exits(1);
}

#[test]
fn a_parallel_log_is_read_through_its_index() {
    let sandbox = Sandbox::with(&[
        ("p.log", "[logfiles]\ng : /home/old/p.log01 \ntop : /home/old/p.log02 \nlost : p.log03\n"),
        ("p.log01", "0 / L / X / 00:00:02:000:0 / top(02) / in / [5] / g(01)\n"),
        (
            "p.log02",
            "0 / L / Y / 00:00:01:000:0 / g(01) / out / [1] / top(02)\n0 / L / Y / 00:00:02:000:0 / g(01) / out / [2] / top(02)\n",
        ),
        (
            "new.log",
            "Mensaje Y / 00:00:01:000 / g(02) / out / 1.00000 para top(01)\nMensaje Y / 00:00:02:000 / g(02) / out / 2.00000 para top(01)\n\
             Mensaje X / 00:00:02:000 / top(01) / in / 5.00000 para g(02)\n",
        ),
    ]);
    sandbox.cdpp("diff p.log new.log").exits(0).prints("same: 3 lines");
}

fn diff_of(a: &str, b: &str, options: &str) -> Finished {
    Sandbox::with(&[("a", a), ("b", b)]).cdpp(&format!("diff a b {options}"))
}

#[test]
fn alignment_is_not_taken_for_rounding() {
    diff_of("0:0:1:0 a  0\n", "0:0:1:0 a 0.49\n", "").exits(1);
    let finer = "0:0:1:0 a 0.54\n0:0:2:0 a 0.25\n";
    diff_of("0:0:1:0 a   0.5\n0:0:2:0 a  0.25\n", finer, "").exits(1);
    diff_of("0:0:1:0 a   0.5\n0:0:2:0 a   0.2\n", finer, "").exits(0);
}

#[test]
fn any_order_within_the_time_tolerance_agrees() {
    let options = "--ignore-order --time-tolerance 5ms";
    let expected = "0:0:1:0 b 1\n0:0:1:5 a 1\n0:0:1:9 c 1\n";
    diff_of(expected, "0:0:1:0 b 1\n0:0:1:6 a 1\n0:0:1:9 c 1\n", options).exits(0);
    diff_of(expected, "0:0:1:3 a 1\n0:0:1:4 c 1\n0:0:1:5 b 1\n", options).exits(0);
    for (other, reason) in [
        ("0:0:1:3 a 1\n0:0:1:4 c 1\n", "only the first file"),
        ("0:0:1:0 b 1\n0:0:1:1 d 1\n0:0:1:4 c 1\n0:0:1:5 a 1\n", "only the second file"),
        ("0:0:1:0 b 1\n0:0:1:6 a 2\n0:0:1:9 c 1\n", "the values differ"),
    ] {
        diff_of(expected, other, options).exits(1).prints(reason).prints("\n1 difference in");
    }
    diff_of(expected, "0:0:1:3 a 1\n0:0:1:4 c 1\n0:0:1:6 b 1\n", options).exits(1);
}

#[test]
fn tables_compare_by_meaning_with_each_other_and_with_their_source() {
    let sandbox = nested();
    let awkward = "0:0:4:0 =a,\"b\\ [1, ?]\n2000:0:5:0:0.000001 0:0:4:0 not succeeded a 2\n";
    sandbox.write("m.out", OUTPUTS.to_owned() + awkward);
    for (source, lines) in [("m.out", "same: 6 lines\n"), ("nested.log", "same: 31 lines\n")] {
        for table in ["t.csv", "t.jsonl"] {
            sandbox.cdpp(&format!("convert {source} -o {table}")).quiet_output();
            assert_eq!(sandbox.cdpp(&format!("diff {source} {table}")).quiet_output(), lines);
        }
        assert_eq!(sandbox.cdpp("diff t.csv t.jsonl").quiet_output(), lines);
    }

    let csv = "time,port,value,deadline,met\n1,a,0.33333333,,\n";
    let jsonl = r#"{"port": "a", "time": 1e0, "value": 0.33333334}"#;
    diff_of(csv, "0:0:1:0 a 0.333333\n", "").exits(0);
    diff_of(csv, jsonl, "").exits(1).prints("values differ\n-      2 | 1,a,0.33333333,,\n");
    diff_of(csv, jsonl, "--tolerance 1e-7").exits(0);
}

#[test]
fn components_are_listed_with_commas_and_outputs_have_none() {
    let sandbox = nested();
    let apart = sandbox.cdpp("diff nested.log nested.log --component early --component late");
    let listed = sandbox.cdpp("diff nested.log nested.log --component early,late");
    assert_eq!(listed.quiet_output(), apart.quiet_output());
    sandbox.write("m.out", OUTPUTS);
    sandbox.cdpp("diff nested.log m.out --component top").exits(2).says("m.out holds outputs");
}
