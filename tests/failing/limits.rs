//! Every stated limit gives a clear refusal, and nothing short of it overflows the stack.

use crate::support::{Finished, Sandbox};

fn run(model: &str, others: &[(&str, &str)]) -> Finished {
    let sandbox = Sandbox::with(others);
    sandbox.write("m.ma", model);
    sandbox.write("e.ev", "1s in 1");
    sandbox.cdpp("run -m m.ma -e e.ev")
}

/// Each level holds `copies` of the next, and passes `in` to it over `links` links.
fn tower(depth: usize, copies: usize, links: usize) -> String {
    let level = |name: String, child: String| {
        let (components, links) =
            (format!("{child} ").repeat(copies), format!("in in@{child} ").repeat(links));
        format!(
            "[{name}] components : {components} in : in out : out link : {links} out@{child} out\n"
        )
    };
    let levels: String = (0..depth)
        .map(|n| level(if n == 0 { "top".into() } else { format!("n{n}") }, format!("n{}", n + 1)))
        .collect();
    format!("{levels}[n{depth}] components : a@devstone in : in out : out link : in in@a out@a out")
}

#[test]
fn deep_nesting_runs_up_to_its_limit() {
    assert_eq!(run(&tower(20_000, 1, 1), &[]).quiet_output(), "00:00:01:000 out 1\n");
    run(&tower(100_001, 1, 0), &[]).exits(2).says("nested more than 100000 deep");
}

#[test]
fn a_model_that_doubles_at_every_level_is_refused_before_it_is_built() {
    run(&tower(80, 2, 1), &[]).exits(2).says("more than 20000000 components");
}

#[test]
fn so_is_one_with_too_many_ports() {
    let ports: String = (0..1000).map(|n| format!(" p{n}")).collect();
    let model = format!("{} in :{ports}", tower(18, 2, 1));
    run(&model, &[]).exits(2).says("more than 200000000 ports");
}

#[test]
fn a_model_that_contains_itself() {
    run("[top] components : a [a] components : b [b] components : a", &[])
        .exits(2)
        .says("`a` contains itself");
}

#[test]
fn links_that_double_a_message_at_every_level() {
    run(&tower(60, 1, 2), &[]).exits(3).says("messages of one step");
}

#[test]
fn macros_that_expand_without_measure() {
    let macros = format!("#BeginMacro(m)\n{}\n#EndMacro", "x".repeat(1 << 20));
    run(&format!("#include(m.inc)\n{}", "#macro(m)\n".repeat(1000)), &[("m.inc", &macros)])
        .exits(2)
        .says("more than 256 MiB");
}

#[test]
fn expressions_that_are_too_deep_or_double_through_let() {
    let doubling: String = (0..60).map(|n| format!("let: x{} = x{n} + x{n}\n", n + 1)).collect();
    for (line, message) in [
        (format!("x0: {}1", "(".repeat(9999)), "nested more than 200 deep"),
        (doubling, "`let` names expand"),
    ] {
        let graph = format!("state: s\ninitial: s\nvar: x0\n{line}");
        run("[top] components : g@ggad in : in [g] source : g.cdd", &[("g.cdd", &graph)])
            .exits(2)
            .says(message);
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let links: String = (0..5000).map(|n| format!("link : in p{n}@a\n")).collect();
    let run = run(&format!("[top] components : a@devstone in : in\n{links}"), &[])
        .exits(2)
        .says("not shown");
    assert_eq!(run.stderr.matches("error:").count(), 50);
}

#[test]
#[cfg(unix)]
fn an_endless_or_binary_file_is_no_model() {
    Sandbox::new().cdpp("run -m /dev/zero").exits(2).says("not a text file");
    Sandbox::new().cdpp("run -m .").exits(2).says("cannot read .");
}
