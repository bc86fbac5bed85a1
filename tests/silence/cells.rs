//! The data files of cell spaces, and rules that can never go on.

use crate::support::Sandbox;

fn space(keys: &str, rules: &str) -> String {
    format!(
        "[top]\ncomponents : f\n[f]\ntype : cell\ndim : (1,2)\nborder : wrapped\ndelay : transport\n\
         defaultDelayTime : 1000\nneighbors : f(0,0)\ninitialValue : 1\nlocalTransition : r\n{keys}\n\
         [r]\n{rules}\nrule : {{(0,0)}} 1000 {{ t }}\n"
    )
}

const RUN: &str = "run -m m.ma -t 20s --kernel parallel -l -L Y --no-output";

#[test]
fn text_that_a_data_file_drops_or_takes_by_surprise_is_reported() {
    for (key, data, line, warning) in [
        ("initialCellsValue", "// (0,1) = 7\n", 1, "`//` starts no comment"),
        ("initialCellsValue", "rem (0,1) = 7\n", 1, "`rem` starts no comment"),
        ("initialCellsValue", "(0,1) = 7 8\n", 1, "this is ignored"),
        ("initialCellsValue", "(0,1) = 7 (0,0) = 8\n", 1, "this is ignored"),
        ("initialCellsValue", "(0,1) = 7%\n", 1, "this is read as 7"),
        ("initialCellsValue", "(0,1) = 7\n0 0 8\n", 2, "for lack of a `=`"),
        ("initialCellsValue", "(0,1) = 7\nf(0,0) 8\n", 2, "for lack of a `=`"),
        ("initialMapValue", "0\n7\t9\n", 2, "this is ignored"),
        ("initialMapValue", "0\n7;9\n", 2, "this is ignored"),
    ] {
        let sandbox =
            Sandbox::with(&[("m.ma", &space(&format!("{key} : d.txt"), "")), ("d.txt", data)]);
        let run = sandbox.cdpp(RUN).exits(0).says(&format!("d.txt:{line}")).says(warning);
        run.prints("f(0,1)(04) / out /      7.00000");
    }
}

#[test]
fn comments_and_titles_in_a_data_file_are_not() {
    let data = "Start of run 3\n% (0,0) = 9\n# 1 2\nf(0,1) = 7 % was 8\n(0,0) = 2 // or 3\n(0,0) = 2 fire\n";
    let sandbox =
        Sandbox::with(&[("m.ma", &space("initialCellsValue : d.val", "")), ("d.val", data)]);
    sandbox.cdpp(RUN).quiet_output();
}

#[test]
fn a_letter_in_a_row_of_digits_is_reported() {
    let sandbox = Sandbox::with(&[("m.ma", &space("initialRowValue : 0 1O", ""))]);
    sandbox.cdpp(RUN).exits(0).says("`o` is read as `?`");
}

const COUNTER: &str = "stateVariables : days\nstateValues : 0\nneighborPorts : tick";
const RECOVERY: &str = "rule : 2 1000 { (0,0) = 1 and $days >= 5 }";

#[test]
fn a_count_that_would_stall_is_reported_with_a_way_that_works() {
    let recovered = "/ out /      2.00000";
    for result in ["1", "{(0,0)}", "{ ~tick := 0; }"] {
        let rules =
            format!("{RECOVERY}\nrule : {result} {{ $days := $days + 1; }} 1000 {{ (0,0) = 1 }}");
        let run = Sandbox::with(&[("m.ma", &space(COUNTER, &rules))]).cdpp(RUN).exits(0);
        assert!(!run.says("m.ma:17").says("~tick := time + 0.5").stdout.contains(recovered));
    }
    let rules = format!(
        "{RECOVERY}\nrule : {{ ~tick := time + 0.5; }} {{ $days := $days + 1; }} 1000 {{ (0,0) = 1 }}"
    );
    let log = Sandbox::with(&[("m.ma", &space(COUNTER, &rules))]).cdpp(RUN).quiet_output();
    assert!(log.contains(recovered), "{log}");
}

#[test]
fn a_count_of_changes_or_one_that_nothing_awaits_is_no_stall() {
    for rules in [
        format!("{RECOVERY}\nrule : 3 {{ $days := $days + 1; }} 1000 {{ (0,0) = 1 }}"),
        "rule : 1 { $days := $days + 1; } 1000 { (0,0) = 1 }".to_owned(),
    ] {
        Sandbox::with(&[("m.ma", &space(COUNTER, &rules))]).cdpp(RUN).quiet_output();
    }
}
