//! Initial values.

use super::support::{Finished, Sandbox};
use super::{emissions, run, sandbox};

const STAY: &str = "rule : {(0,0)} 1 { t }";

fn with_file(key: &str, text: &str) -> Sandbox {
    let sandbox = sandbox(&format!("{key} : data.TXT"), STAY);
    sandbox.write("data.TXT", text);
    sandbox
}

fn initial(finished: Finished) -> String {
    let all = emissions(&finished.exits(0).stdout);
    all.iter().map(|emission| emission.split('=').nth(1).unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn later_sources_win() {
    let keys = "dim : (3,2)\ninitialValue : 9\ninitialRow : 0 1.5 ?\ninitialRow : 1 7 7\ninitialRowValue : 1 2x\ninitialCellsValue : v.val";
    let sandbox = sandbox(keys, STAY);
    sandbox.write("V.Val", "a title\r\n% (0,0) = 6\r\n( 1, 0 )=-4 and a remark % (1,1) = 2\r\n");
    assert_eq!(initial(run(&sandbox, "--kernel parallel")), "1.5 ? -4 ? 9 9");
}

#[test]
fn a_map_has_a_line_for_each_cell() {
    let parallel = |text| run(&with_file("initialMapValue", text), "--kernel parallel");
    assert_eq!(initial(parallel("1\n?\n 2.5\n")), "1 ? 2.5");
    assert_eq!(initial(parallel("1\n2\n3\n4\n").says("from here on are ignored")), "1 2 3");
    parallel("1\n2\n").exits(2).says("has 2 values, but the space has 3 cells");
    parallel("1\nx\n3\n").exits(2).says("data.TXT:2:1");
}

#[test]
fn a_last_line_without_a_newline_is_a_legacy_bug() {
    let sandbox = with_file("initialCellsValue", "(0,0) = 1\n(0,2) = 3");
    assert_eq!(initial(run(&sandbox, "--kernel parallel").says("--legacy-bugs")), "1 0 3");
    assert_eq!(initial(run(&sandbox, "--kernel parallel --legacy-bugs")), "1 0 0");
}

#[test]
fn what_legacy_misreads_in_silence_gets_one_warning() {
    for (text, warning, values) in [
        ("(0,3) = 1\n(4,0) = 1\n", "(0,3) is outside the space, whose last cell is (0,2)", "0 0 0"),
        ("(0,1) 1\n(0,2) 1\n", "for lack of a `=`", "0 0 0"),
        ("(0,1) = 1,5\n(0,2) = 2,5\n", "this is read as 1,", "0 1 2"),
        ("(0,1 0) = 1\n(0,2.0) = 2\n", "this is read as (0,1)", "0 1 2"),
        ("(0,0)..(0,1) = 1\n", "this is read as (0,0)", "1 0 0"),
        ("(0,0) = 1 (0,1) = 2\n", "a line gives one value to one cell", "1 0 0"),
        ("0,0,1\n0,1,1\n", "for lack of a `=`", "0 0 0"),
        ("", "data.TXT sets no cell", "0 0 0"),
    ] {
        let finished =
            run(&with_file("initialCellsValue", text), "--kernel parallel").says(warning);
        assert_eq!(finished.stderr.matches("warning:").count(), 1, "{}", finished.stderr);
        assert_eq!(initial(finished), values);
    }
}

#[test]
fn a_bad_line_is_an_error_with_its_place() {
    for (text, error) in [
        ("\n(0,1,2) = 1\n", "the space has 2 dimensions, but this has 3"),
        ("\n(a,1) = 1\n", "expected a cell such as (3,4)"),
        ("\n(0,1) = high\n", "expected a number"),
        ("\n(0,1) =\n", "expected a number"),
    ] {
        run(&with_file("initialCellsValue", text), "").exits(2).says(error).says("data.TXT:2:");
    }
}

#[test]
fn only_the_parallel_kernel_reads_values_in_double_precision() {
    let sandbox = sandbox(
        "dim : (1,1)\ninitialValue : 0.1",
        "rule : { (0,0) * 1000000 } 1 { time = 0 }\nrule : {(0,0)} 1 { t }",
    );
    assert_eq!(super::history(&sandbox, "--kernel classic"), "1(0,0)=100000.00149");
    assert_eq!(super::history(&sandbox, "--kernel parallel"), "1(0,0)=100000");
}

#[test]
fn state_variables_have_a_file_of_their_own() {
    let keys = "stateVariables : x y\nstateValues : 1 2\ninitialVariablesValue : v.stvalues";
    let sandbox = sandbox(keys, "rule : { 10 * $x + $y } 1 { t }");
    sandbox.write("v.stvalues", "(0,1) = 3 4\n(0,2) = 5 ?\n");
    assert_eq!(initial(run(&sandbox, "").says("`?` is read as 0")), "0 0 0 12 34 50");
    sandbox.write("v.stvalues", "(0,1) = 3\n");
    run(&sandbox, "").exits(2).says("each of 2 state variables, found 1");
}

#[test]
fn a_data_file_is_never_overwritten() {
    let sandbox = with_file("initialCellsValue", "(0,0) = 1\n");
    sandbox.cdpp("run -m m.ma -l data.TXT").exits(2).says("is an input");
}

#[test]
fn initial_values_saved_as_rich_text_are_read_with_a_warning() {
    let sandbox = sandbox(
        "initialCellsValue : s.val",
        "rule : { (0,0) * 2 } 1 { time = 0 }\nrule : {} 1 { t }",
    );
    sandbox.write("s.val", "{\\rtf1\\ansi\n\\f0\\fs24 \\cf0 (0,0) = 2\\\n(0,2)=3\\par\n}\n");
    let finished = super::run(&sandbox, "").exits(0).says("s.val is rich text");
    assert_eq!(super::emissions(&finished.stdout), ["1(0,0)=4", "1(0,2)=6"]);
}
