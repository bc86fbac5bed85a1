//! Models that are wrong, and what users are told.

use super::support::Sandbox;
use super::{KERNELS, history, model, run, sandbox};

const STAY: &str = "rule : {(0,0)} 1 { t }";

#[test]
fn bad_keys() {
    for (keys, error) in [
        ("dim : (0,3)", "every size must be at least 1"),
        ("dim : (3)", "at least two dimensions"),
        ("dim : 3x3", "expected `(`"),
        ("dim : (1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1)", "at most 16 dimensions"),
        ("dim : (100000,100000)", "at most 500 million values"),
        ("dim : (2000000000,2000000000)", "too large"),
        ("dim : (99999999999,1)", "too large"),
        ("width : 3", "the size is given twice"),
        ("neighbors : s(0,0,0)", "has 2 dimensions, but this has 3"),
        ("neighbors : s", "expected `(`"),
        ("defaultDelayTime : -1", "expected a delay"),
        ("initialValue : none", "expected a number"),
        ("initialRowValue : 0 1010", "row 0 has 4 values, but the space is 3 wide"),
        ("initialRow : 1 1 2 3", "expected a row from 0 to 0"),
        ("initialCellsValue : lost.val", "cannot find the file `lost.val`"),
        ("localTransition : rr", "did you mean `r`?"),
        ("localTransition : top", "[top] has no rules"),
        ("localTransition :\nzone : r { (0,0)..(0,1) }", "the cell (0,2) has no rules"),
        ("zone : r { (0,0) ", "expected a cell, a range"),
        ("stateVariables : x x", "`x` is listed twice"),
        ("stateVariables : x y\nstateValues : 1", "each of 2 state variables, found 1"),
        ("link : in x@s(0,0)", "`s` has no port `in`"),
        ("in : in\nlink : in x@s(0,3)", "(0,3) is outside the space"),
        ("in : in\nlink : in x@t(0,0)", "expected a cell of `s`"),
        ("link : out@s(0,0) x@s(0,1)", "joins one of its ports and one of its cells"),
        ("in : in\nlink : in", "a link needs a source and a destination"),
        ("portInTransition : x@s(0,0) r\n[r]\nelse : r", "leads back to [r]"),
    ] {
        sandbox(keys, STAY).cdpp("run -m m.ma").exits(2).says(error).says("m.ma:");
    }
}

#[test]
fn bad_rules() {
    let deep = format!("rule : {{ {}1{} }} 1 {{ t }}", "abs(".repeat(5000), ")".repeat(5000));
    for (rules, error) in [
        ("rule : 1 { t }", "expected a condition in braces after this"),
        ("rule : 1 1 { (0,0) = }", "expected a value, found `}`"),
        ("rule : 1 1 { (0,0) }", "expected a condition, found a value"),
        ("rule : { 1 = 1 } 1 { t }", "expected a value, found a condition"),
        ("rule : 1 1 { 0 < (0,0) < 2 }", "comparisons do not chain"),
        ("rule : 1 1 { t && t }", "join conditions with `and` and `or`"),
        ("rule : 1 1 { trueCont = 1 }", "did you mean `truecount`?"),
        ("rule : { min(1) } 1 { t }", "`min` takes 2 arguments, not 1"),
        ("rule : { [1] + 1 } 1 { t }", "expected a number, found a tuple"),
        ("rule : { 1e999 } 1 { t }", "too large"),
        (&deep, "nested more than 64 deep"),
    ] {
        sandbox("", rules).cdpp("run -m m.ma").exits(2).says(error).says("m.ma:14:");
    }
}

#[test]
fn every_bad_rule_is_reported_where_it_was_written() {
    let sandbox = sandbox("#include(m.inc)", "rule : 1 1 { 1 + }\nrule : 1 1 { #macro(bad) }");
    sandbox.write("m.inc", "#BeginMacro(bad)\n(0,0) = 1 % alive\n#EndMacro\n");
    sandbox
        .cdpp("check m.ma")
        .exits(2)
        .says("m.ma:14:18")
        .says("m.inc:2:11")
        .says("not removed from macros");
}

#[test]
fn check_finds_what_legacy_finds_only_while_running() {
    for (rule, error) in [
        ("{ (0,2) } 1", "(0,2) is not a neighbour"),
        ("{ (0,0)~p } 1", "the cells have no port `p`"),
        ("{ ~p := 1; } 1", "the cells have no port `p`"),
        ("{ $v } 1", "the cells have no variable `v`"),
        ("1 { $v := 1; } 1", "the cells have no variable `v`"),
        ("{ cellPos(2) } 1", "the space has no axis 2"),
        ("{ portValue(x) } 1", "no link leads to a port `x`"),
        ("{ portValue(thisPort) } 1", "only input rules have a `thisPort`"),
        ("{ send(out, 1) } 1", "no cell can send on `out`"),
        ("{ send(x, 1) } 1", "no cell can send on `x`"),
        ("1 ?", "the delay ? is no time"),
    ] {
        let sandbox = sandbox("", &format!("rule : {rule} {{ time = 5 }}\nrule : 1 5 {{ t }}"));
        sandbox.cdpp("check m.ma").exits(2).says(error).says("m.ma:14:");
        sandbox.cdpp("run -m m.ma -t 4ms").exits(0).says(&format!("warning: {error}"));
        sandbox
            .cdpp("run -m m.ma")
            .exits(3)
            .says(&format!("00:00:00:005: in the rule at m.ma:14 for s(0,0), {error}"));
    }
}

#[test]
fn faults_that_depend_on_values() {
    for (keys, result, error) in [
        ("", "1 { (0,0) - 1 }", "the delay -1 is no time"),
        ("", "1 inf", "beyond the longest time"),
        ("", "{ cellPos((0,0) + 2) } 1", "no axis 2"),
        ("initialValue : [1]", "{ (0,0) + 1 } 1", "a tuple stands where a number is needed"),
        ("initialValue : [1]", "{ (0,0)!1 } 1", "no element 1"),
        (
            "out : o\nlink : x@s(0,2) o",
            "{ send(x, 1) } 1",
            "s(0,0), no link starts at the cell's port `x`",
        ),
    ] {
        sandbox(keys, &format!("rule : {result} {{ t }}")).cdpp("run -m m.ma").exits(3).says(error);
    }
}

#[test]
fn when_no_rule_holds_the_neighbourhood_is_shown() {
    let sandbox = sandbox("initialRowValue : 0 007", "rule : { (0,0) + 1 } 10 { (0,0) < 8 }");
    for options in [KERNELS[0], KERNELS[1], "-l m.log"] {
        sandbox
            .cdpp(&format!("run -m m.ma {options}"))
            .exits(3)
            .says("at 00:00:00:010: no rule of [r] holds for s(0,2)")
            .says("(0,-1) = 1\n")
            .says("(0,0) = 8\n")
            .says("(0,1) = ?\n");
    }
    assert_eq!(super::emissions(&sandbox.read("m.log")).len(), 3, "the log is flushed");
}

#[test]
fn an_undefined_or_random_condition_excuses_the_lack_of_a_rule() {
    for condition in ["? > 0", "random > 2"] {
        let finished = run(&sandbox("", &format!("rule : 1 1 {{ {condition} }}")), "").exits(0);
        assert_eq!(
            (finished.stdout.as_str(), finished.stderr.matches("no rule of [r]").count()),
            ("", 1)
        );
    }
}

#[test]
fn rules_that_disagree_are_found_on_request() {
    let sandbox =
        sandbox("dim : (1,1)", "rule : 1 1 { t }\nrule : 1 1 { t }\nrule : 2 1 { time = 1 }");
    assert_eq!(history(&sandbox, ""), "1(0,0)=1");
    sandbox
        .cdpp("run -m m.ma -r")
        .exits(3)
        .says("at m.ma:13 for s(0,0), the rule at m.ma:15 holds too, with another result");
}

#[test]
fn what_legacy_misreads_in_silence_is_kept_and_reported() {
    for (keys, rules, warning, expected) in [
        ("", "rule : 1 1 { t } // first\nrule : 2 1 { t }", "expected a result, found `/`", None),
        (
            "",
            "rule : 1 1 { ? } oops\nrule : 2 1 { t }\nrule : 3 1 { t }",
            "the 2 rules after it are ignored",
            Some(0),
        ),
        (
            "border : wraped",
            "rule : 1 1 { undefCount = 1 }\nrule : 0 1 { t }",
            "did you mean `wrapped`?",
            Some(2),
        ),
        (
            "neighbors : s(0,0),s(0,1)",
            "rule : { falseCount - 1 } 1 { time = 0 }",
            "put a space before it",
            Some(0),
        ),
        (
            "zone : z { (0,2)..(0,0) }",
            "rule : 0 1 { t }\n[z]\nrule : 1 1 { t }",
            "runs backwards",
            Some(1),
        ),
    ] {
        let finished = run(&sandbox(keys, rules), "").says(warning);
        assert_eq!(
            (finished.status == Some(0)).then(|| finished.stdout.lines().count()),
            expected,
            "{warning}"
        );
    }
}

#[test]
fn each_required_key_is_asked_for() {
    for key in [
        "dim",
        "delay",
        "border",
        "defaultDelayTime",
        "neighbors",
        "initialValue",
        "localTransition",
    ] {
        let text = model("", STAY).replace(&format!("\n{key} :"), "\nunused :");
        let expected = format!("needs the parameter `{}`", key.to_lowercase());
        Sandbox::with(&[("m.ma", &text)]).cdpp("run -m m.ma").exits(2).says(&expected);
    }
}
