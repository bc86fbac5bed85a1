//! What rules mean. The values of functions and draws are those that CD++ 4 gives.

use super::{KERNELS, emissions, history, run, sandbox};

/// The value of each expression, worked out by a cell of its own.
#[track_caller]
fn values(expressions: &[&str], options: &str) -> Vec<String> {
    let rule = |(index, expression)| {
        format!("rule : {{ {expression} }} 1 {{ time = 0 and cellPos(1) = {index} }}\n")
    };
    let rules: String = expressions.iter().enumerate().map(rule).collect();
    let keys = format!("dim : (1,{})\ninitialValue : 777", expressions.len());
    let log = history(&sandbox(&keys, &(rules + "rule : {(0,0)} 1 { t }")), options);
    log.split(" 1(").map(|emission| emission.split('=').nth(1).unwrap().to_owned()).collect()
}

#[track_caller]
fn check(table: &[(&str, &str)]) {
    let expressions: Vec<_> = table.iter().map(|row| row.0).collect();
    for kernel in KERNELS {
        let found = values(&expressions, kernel);
        let found: Vec<_> =
            expressions.iter().copied().zip(found.iter().map(String::as_str)).collect();
        assert_eq!(found, table);
    }
}

#[test]
fn arithmetic() {
    check(&[
        ("2 + 3 * 4 - 6 / 4", "12.5"),
        ("8 - 3 - 2", "3"),
        ("0.1 * 1000000", "100000.00149"),
        ("1 / 0.000000001", "?"),
        ("? + 1", "?"),
        ("inf * 2 / inf", "1"),
        ("(0 - inf - inf) / -inf", "1"),
        ("cellPos(1) + time", "7"),
    ]);
}

#[test]
fn what_cdpp_accepts_beyond_legacy() {
    check(&[
        ("2 -1", "1"),
        ("-(0,0)", "-777"),
        ("1.5e2", "150"),
        ("if(trueCount=0, 1, 2)", "1"),
        ("if(f or ?, 1, 2)", "2"),
    ]);
}

#[test]
fn logic_has_three_values_and_one_level() {
    check(&[
        ("ifu(t or t and 1 = 0, 1, 0, 2)", "0"),
        ("ifu(not 1 = 0 and t, 1, 0, 2)", "1"),
        ("ifu(? < 1, 1, 0, 2)", "2"),
        ("if(? < 1, 1, 0)", "0"),
        ("ifu(? = ?, 1, 0, 2)", "1"),
        ("ifu(? < 1 or t, 1, 0, 2)", "1"),
        ("ifu(? < 1 eqv ? > 1, 1, 0, 2)", "1"),
        ("ifu(1 = 0 imp ? > 1, 1, 0, 2)", "1"),
        ("undefCount + 10 * stateCount(777)", "21"),
    ]);
}

#[test]
fn functions_keep_the_quirks_of_legacy() {
    check(&[
        ("trunc(-2.5)", "-3"),
        ("truncUpper(-2.5)", "-2"),
        ("round(2.5)", "2"),
        ("fractional(-2.25)", "-0.25"),
        ("remainder(-7, 3)", "-1"),
        ("remainder(7.5, 2)", "1.5"),
        ("remainder(7, 0)", "?"),
        ("power(2, 10)", "1024"),
        ("power(4, 0.5)", "?"),
        ("power(-2, 2)", "?"),
        ("power(?, 0)", "?"),
        ("root(27, 3)", "3"),
        ("logn(8, 2)", "3"),
        ("ln(0)", "?"),
        ("min(1, ?)", "?"),
        ("sqrt(-1)", "?"),
        ("tan(pi / 2) / inf", "1"),
        ("cosec(0) / inf", "1"),
        ("asec(-2)", "-2.42787"),
        ("acotan(1)", "2.35619"),
        ("asech(0.5)", "0.97296"),
        ("acosech(-2)", "0.20273"),
        ("acotanh(2)", "0.54931"),
        ("fact(10)", "3628800"),
        ("fact(21) / inf", "1"),
        ("comb(52, 5)", "2598960"),
        ("comb(4000000, 4000000)", "1"),
        ("gcd(12, 18) + lcm(4, 6) / 100", "6.12"),
        ("gcd(0, 5)", "5"),
        ("nextPrime(13)", "17"),
        ("nth_prime(1000)", "7919"),
        ("nth_prime(inf)", "?"),
        ("nextPrime(inf) / inf", "1"),
        ("if(isPrime(2), 1, 0) + if(isPrime(1), 10, 0) + if(isPrime(9), 100, 0)", "10"),
        ("if(odd(-3) and even(-4) and not even(?) and not isInt(0.5), 1, 0)", "1"),
        ("hip(3, 4)", "5"),
        ("hip(-3, 4)", "?"),
        ("rectToPolar_angle(-1, -1)", "0.7854"),
        ("CtoK(100) + FtoC(212)", "473"),
    ]);
}

#[test]
fn draws_follow_the_stream_of_each_kernel() {
    assert_eq!(values(&["random"; 3], KERNELS[0]), ["0.5205", "0.90163", "0.86015"]);
    for (draw, expected) in [
        ("random", ["0.32371", "0.32439", "0.49339"]),
        ("uniform(2,70)", ["24.01232", "24.05865", "35.55036"]),
        ("randInt(9)", ["3", "3", "4"]),
        ("randomSign", ["-1", "-1", "-1"]),
        ("normal(10,2)", ["11.74065", "11.74585", "13.89359"]),
        ("exponential(3)", ["2.96397", "2.97215", "2.39959"]),
        ("poisson(40)", ["45", "45", "52"]),
        ("chi(5)", ["6.84039", "6.85", "11.40137"]),
        ("f(3,7)", ["1.02201", "1.83825", "1.16101"]),
        ("gamma(2,0.5)", ["0.07344", "0.17061", "0.08734"]),
        ("beta(5,3)", ["0.71004", "0.62823", "0.69577"]),
        ("beta(0.5,3)", ["0.42111", "0.14946", "0.35892"]),
        ("beta(0.5,0.5)", ["0.1864", "0.48678", "0.2294"]),
        ("binomial(10,0.3)", ["2", "2", "3"]),
        ("binomial(500,0.7)", ["346", "340", "342"]),
    ] {
        assert_eq!(values(&[draw; 3], KERNELS[1]), expected, "{draw}");
    }
}

#[test]
fn a_bad_parameter_draws_nothing() {
    let draws = [
        "uniform(2,1)",
        "normal(0,-1)",
        "poisson(inf)",
        "gamma(inf,1)",
        "binomial(1.5,0.5)",
        "random",
    ];
    assert_eq!(values(&draws, KERNELS[1]), ["?", "?", "?", "?", "?", "0.32371"]);
}

#[test]
fn the_kernels_differ_in_what_they_evaluate_and_in_which_order() {
    let both_sides = ["if(t or random < 2, 5, 6)", "random"];
    assert_eq!(values(&both_sides, KERNELS[0]), ["5", "0.5205"]);
    assert_eq!(values(&both_sides, KERNELS[1]), ["5", "0.32439"]);
    assert_eq!(values(&["if(t, random, random)"], KERNELS[0]), ["0.90163"]);
    assert_eq!(values(&["if(t, random, random)"], KERNELS[1]), ["0.32371"]);
}

#[test]
fn a_sum_can_be_of_any_length() {
    check(&[(&vec!["(0,0)"; 20_000].join(" + "), "15540000")]);
}

#[test]
fn the_tolerance_can_be_set() {
    assert_eq!(values(&["if(1 = 1.4, 1, 0)", "1 / 0.4"], "-d 0.5"), ["1", "?"]);
}

#[test]
fn results_see_the_assignments_but_the_delay_does_not() {
    let keys = "dim : (1,1)\nneighborPorts : p\nstateVariables : x y\nstateValues : 5 0";
    let rules = "rule : { ~p := $y; ~out := (0,0)~p + 1; } { $x := $x * 2; $y := $x + 1; } { $x } { $x < 20 }
                 rule : {} 0 { t }";
    assert_eq!(
        history(&sandbox(keys, rules), ""),
        "5(0,0)out_p=11 5(0,0)=1 15(0,0)out_p=21 15(0,0)=12"
    );
}

#[test]
fn tuples_choose_the_parallel_kernel() {
    let rules = "rule : { [(0,0)!1, (0,0)!0 + stateCount(1), (0,1)!0] } 10 { (0,0) != [2, 2, ?] and time < 20 }
                 rule : {(0,0)} 10 { t }";
    let log = run(&sandbox("dim : (1,1)\ninitialValue : [1, 2]", rules), "").quiet_output();
    assert_eq!(emissions(&log), ["0(0,0)=[1, 2]", "10(0,0)=[2, 2, ?]"]);
}

#[test]
fn tuples_survive_the_reuse_of_their_memory() {
    let rules = "rule : { [(0,0)!0 + 1, (0,0)!1] } { 1 + 999 * cellPos(1) } { t }";
    let keys = "dim : (1,2)\nneighbors : s(0,0)\ninitialValue : [0,5]";
    assert!(
        history(&sandbox(keys, rules), "-t 2s").ends_with("2000(0,0)=[2000, 5] 2000(0,1)=[2, 5]")
    );
}

#[test]
fn later_zones_win_and_wrap_round() {
    let keys = "dim : (1,5)\nborder : wrapped\nzone : a { (0,3)..(0,5) }\nzone : b { (0,4) }";
    let rules = "rule : 1 1 { t }\n[a]\nrule : 2 1 { t }\n[b]\nrule : 3 1 { t }";
    assert_eq!(
        history(&sandbox(keys, rules), KERNELS[1]),
        "1(0,0)=2 1(0,1)=1 1(0,2)=1 1(0,3)=2 1(0,4)=3"
    );
}

#[test]
fn offsets_that_wrap_to_one_cell_all_follow_it() {
    let keys = "dim : (1,2)\nborder : wrapped\ninitialRowValue : 0 10";
    let rules = "rule : { (0,-1) + (0,1) } 10 { t }";
    assert_eq!(
        history(&sandbox(keys, rules), "-t 20ms --kernel parallel"),
        "10(0,0)=0 10(0,1)=2 20(0,0)=4 20(0,1)=0"
    );
}

#[test]
fn a_space_can_have_many_dimensions() {
    let keys = "dim : (2,1,3,2)\nneighbors : s(0,0,0,0) s(1,0,-2,1)\nzone : seed { (1,0,0,1) }";
    let rules = "rule : { if((1,0,-2,1) = 5, cellPos(2), 0) } 10 { t }\n[seed]\nrule : 5 10 { t }";
    assert_eq!(history(&sandbox(keys, rules), ""), "10(1,0,0,1)=5 20(0,0,2,0)=2");
}

#[test]
fn macros_are_pasted_without_brackets() {
    let sandbox =
        sandbox("dim : (1,1)\n#include(Sums.inc)", "rule : { 2 * #Macro(Three) } 1 { t }");
    sandbox.write("sums.INC", "#BeginMacro(three)\n1 + 2\n#EndMacro\n");
    assert_eq!(history(&sandbox, ""), "1(0,0)=4");
}

#[test]
fn the_trace_names_the_rule_of_each_evaluation() {
    let sandbox = sandbox("dim : (1,1)", "rule : 1 10 { (0,0) = 0 }\nrule : 1 5 { t }");
    sandbox.cdpp("run -m m.ma --trace-rules rules.txt").quiet_output();
    let expected = "00:00:00:000 s(0,0) m.ma:13: delay 10, ~out = 1\n00:00:00:010 s(0,0) m.ma:14: delay 5, ~out = 1\n";
    assert_eq!(sandbox.read("rules.txt"), expected);
    sandbox.cdpp("-mm.ma -v").exits(0).prints(expected);
    sandbox.cdpp("run -m m.ma --trace-rules m.ma").exits(2).says("is an input");
}
