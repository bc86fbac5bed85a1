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
