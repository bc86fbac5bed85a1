//! TChecker, given the export, answers as `cdpp verify` does. These need `tck-reach` on the PATH.

use std::collections::BTreeSet;
use std::io::Write;
use std::ops::Range;
use std::process::Command;

use serde_json::Value;

use crate::support::{Finished, Sandbox};
use crate::{document, networks, single};

const KERNELS: [&str; 2] = ["classic", "parallel"];
/// How many steps the checker takes on a random network that is compared.
const STEPS: Range<u64> = 12..400;

/// Whether TChecker runs for each query, or once for all.
#[derive(Clone, Copy, PartialEq)]
enum Search {
    Each,
    Once,
}

/// How many labels both checkers have reached, and how many neither has.
#[derive(Debug, Default)]
struct Tally {
    systems: usize,
    reachable: usize,
    unreachable: usize,
}

/// The test harness hides `eprintln!`, but a skip should be seen.
fn has_tchecker(test: &str) -> bool {
    let is_there = Command::new("tck-reach").arg("-h").output().is_ok();
    if !is_there {
        let notice = format!("SKIPPED {test}: tck-reach is not on the PATH\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    is_there
}

fn tck_reach<'a>(sandbox: &Sandbox, arguments: impl IntoIterator<Item = &'a str>) -> String {
    Finished::of(Command::new("tck-reach").args(arguments).current_dir(sandbox.path("")))
        .quiet_output()
}

/// Runs the command that the comments of the file give for a label.
fn as_instructed(sandbox: &Sandbox, command: &str) -> bool {
    let output = tck_reach(sandbox, command.replace("FILE", "m.tck").split(' ').skip(1));
    assert!(output.contains("REACHABLE "), "{output}");
    output.contains("REACHABLE true")
}

/// Every label that can be reached, from a single search.
fn reachable_labels(sandbox: &Sandbox) -> BTreeSet<String> {
    let graph = tck_reach(sandbox, ["-a", "covreach", "-C", "graph", "m.tck"]);
    let labels = graph.split("labels=\"").skip(1).filter_map(|rest| rest.split_once('"'));
    labels.map(|(label, _)| label.to_owned()).collect()
}

fn verify(sandbox: &Sandbox, options: &str) -> Value {
    let verified = sandbox.cdpp(&format!("verify --json {options}"));
    serde_json::from_str(&verified.stdout).unwrap_or_else(|_| panic!("{}", verified.stderr))
}

impl Tally {
    fn compare(
        &mut self,
        sandbox: &Sandbox,
        options: &str,
        report: &Value,
        search: Search,
        case: &str,
    ) {
        self.systems += 1;
        sandbox.cdpp(&format!("export --to uppaal -o m.xml {options}")).exits(0);
        document::assert_readable(&sandbox.read("m.xml"));
        let exported = sandbox.cdpp(&format!("export --to tchecker -o m.tck {options}"));
        assert_eq!(exported.status, Some(0), "{case}: {options}\n{}", exported.stderr);

        let (file, labels) =
            (sandbox.read("m.tck"), (search == Search::Once).then(|| reachable_labels(sandbox)));
        let (notes, answers): (Vec<_>, _) =
            (file.split("#\n# ").skip(1).collect(), &report["queries"]);
        assert_eq!(Some(notes.len()), answers.as_array().map(Vec::len));
        for (index, note) in notes.into_iter().enumerate() {
            let lines: Vec<_> =
                note.lines().map(|line| line.trim_start_matches(['#', ' '])).collect();
            let (label, query) = lines[0].split_once(": ").unwrap();
            assert_eq!(answers[index]["query"], query);
            if !lines[1].starts_with("tck-reach") {
                assert!(!query.starts_with("E<>") && !query.starts_with("A[]"), "{query}");
                continue;
            }
            // `within` does not see that, as its comment says.
            if answers[index]["trace"]["ending"] == "zero-time-loop" {
                continue;
            }
            let is_reached = labels
                .as_ref()
                .map_or_else(|| as_instructed(sandbox, lines[1]), |all| all.contains(label));
            let holds = lines[2] == format!("It holds if that prints REACHABLE {is_reached}.");
            let verdict = if holds { "satisfied" } else { "violated" };
            assert_eq!(answers[index]["verdict"], verdict, "{case}: `{query}` with {options}");
            *if is_reached { &mut self.reachable } else { &mut self.unreachable } += 1;
        }
    }

    fn finish(self, what: &str, least: usize) {
        println!("{what}: {self:?}");
        assert!(self.reachable >= least && self.unreachable >= least, "{what}: {self:?}");
    }
}

/// An example with its own queries and more, under each set of options, on both kernels.
fn example(name: &str, files: &str, queries: &[&str], variants: &[&str], search: Search) {
    if !has_tchecker(name) {
        return;
    }
    let (sandbox, mut tally) = (Sandbox::with_examples(), Tally::default());
    sandbox.write("more.q", queries.join("\n"));
    for (kernel, variant) in
        KERNELS.iter().flat_map(|own| variants.iter().map(move |other| (own, other)))
    {
        let options = format!("{files} -q more.q --kernel {kernel} {variant}");
        tally.compare(&sandbox, &options, &verify(&sandbox, &options), search, name);
    }
    tally.finish(name, 2);
}

#[test]
fn the_railroad_with_and_without_loss() {
    let queries = [
        "E<> train.passing and gate.closed",
        "E<> train.trav and gate.lower",
        "E<> train.appr and gate.raise",
        "E<> train.appr and controller.pd",
        "E<> controller.unmatched",
        "E<> deadlock",
        "train.appr --> gate.closed within 7999ms",
    ];
    let losses = [
        "",
        "--lose ap@train",
        "--lose in@train",
        "--lose ex@train",
        "--lose dn@controller",
        "--lose up@controller",
        "--lose all --ties all",
    ];
    let files = "-m ma-files/railroad/railroad.ma -q ma-files/railroad/railroad.q";
    example("railroad", files, &queries, &losses, Search::Each);
}

#[test]
fn the_elevator() {
    let queries = [
        "E<> shaft.position == 3 and elevator.stopped",
        "E<> shaft.position == 2 and elevator.stopped",
        "E<> shaft.position > 3 or shaft.position < 0",
        "E<> elevator.aux",
        "E<> controller.aux1 and shaft.sinking",
        "controller.floor == 3 --> controller.cur_floor == 3 within 14999ms",
    ];
    let files = "-m ma-files/elevator/elevator.ma -q ma-files/elevator/elevator.q";
    example("elevator", files, &queries, &["", "--ties all", "--lose stop@elevator"], Search::Once);
}

#[test]
fn the_epuck_in_its_room() {
    let queries = [
        "E<> motor.about",
        "E<> motor.left45",
        "E<> motor.right90",
        "E<> controller.left90",
        "E<> controller.forward and controller.blocked",
        "E<> room.past_dead_end and controller.prepare_left45",
        "A[] d0 == d1",
    ];
    let files = "-m ma-files/epuck-verify/layout.ma -q ma-files/epuck-verify/layout.q";
    example("e-puck in its room", files, &queries, &["", "--lose ir7@room"], Search::Once);
}

#[test]
fn the_epuck_with_free_sensors() {
    let queries = ["E<> controller.about", "E<> controller.right90", "E<> d0 == 0.04"];
    let inputs = "--input inir0=0.01,0.1 --input inir6=0.01 --input inir7=0.01 --input inir1=0.03 \
        --input inir2=0.01";
    let files = format!("-q ma-files/epuck-verify/sensors.q {inputs}");
    let models = ["-m ma-files/epuck.ma", "-m ma-files/epuck-verify/corrected.ma"];
    example("e-puck with free sensors", &files, &queries, &models, Search::Once);
}

/// One system that is written here, on both kernels.
fn written(name: &str, sandbox: &Sandbox, variants: &[&str], queries: &[&str]) {
    if !has_tchecker(name) {
        return;
    }
    let mut tally = Tally::default();
    sandbox.write("m.q", queries.join("\n"));
    for (kernel, variant) in
        KERNELS.iter().flat_map(|own| variants.iter().map(move |other| (own, other)))
    {
        let options = format!("-m m.ma -q m.q --kernel {kernel} {variant}");
        tally.compare(sandbox, &options, &verify(sandbox, &options), Search::Each, name);
    }
    tally.finish(name, 2);
}

#[test]
fn a_line_of_built_ins() {
    let model =
        "[top]\ncomponents : line@Queue worker@CPU\nin : job\nout : done\nlink : job in@line
        link : out@line in@worker\nlink : out@worker done@line\nlink : out@worker done
        [line]\npreparation : 1s\n[worker]\ndistribution : exponential\nmean : 1";
    let sandbox = Sandbox::with(&[("m.ma", model), ("m.ev", "1s job 1\n3s job 2.5\n4s job 3")]);
    let queries = [
        "E<> line.length == 3",
        "E<> line.length == 3 and done == 1",
        "A[] done != 2",
        "A[] done != 2.5",
        "worker.busy --> worker.idle within 60s",
        "line.preparing --> worker.busy within 1s",
    ];
    written("built-ins", &sandbox, &["-e m.ev --queue-bound 3"], &queries);
}

#[test]
fn a_deadlock_behind_an_on() {
    let sandbox = single(
        "unmatched: ignore\nvar: last before spent\non: a {before = last; last = a;}\nstate: s t\ninitial: s
         ext: s t before == 1 and last == 2 and spent == 0 {spent = 1;}\next: t s last == 3",
    );
    let queries = ["A[] not deadlock", "E<> t and deadlock", "E<> s and spent == 0 and deadlock"];
    written("on", &sandbox, &["--input a=1,2", "--input a=1,2,3", "--input a=2,3"], &queries);
}

#[test]
fn names_that_the_tools_reserve() {
    if has_tchecker("names") {
        let (sandbox, mut tally) = (Sandbox::new(), Tally::default());
        sandbox.copy("testdata/export/names", ".");
        let options = "-m names.ma -q names.q -q 'E<> system.edge'";
        tally.compare(&sandbox, options, &verify(&sandbox, options), Search::Each, "names");
        tally.finish("names", 1);
    }
}

#[test]
fn an_input_that_two_guards_match_takes_neither() {
    if has_tchecker("overlap") {
        let sandbox = single("state: s t u\ninitial: s\next: s t a >= 1\next: s u a == 2");
        let options = "-m m.ma --input a=1,2 -q 'E<> t' -q 'E<> u' -q 'E<> s and deadlock'";
        let mut tally = Tally::default();
        tally.compare(&sandbox, options, &verify(&sandbox, options), Search::Each, "overlap");
        tally.finish("overlap", 1);
    }
}

/// The first hundred seeds whose networks are neither trivial nor slow for TChecker.
fn random_networks(kernel: &str) {
    if !has_tchecker(&format!("random networks, {kernel}")) {
        return;
    }
    let networks = (0..1000).filter_map(|seed| {
        let sandbox = Sandbox::new();
        let options = format!("{} --kernel {kernel}", networks::write(&sandbox, seed));
        let verified = sandbox.cdpp(&format!("verify --json {options} --max-states {}", STEPS.end));
        (!verified.stderr.contains("cannot be `:real`")).then_some(())?;
        let report: Value = serde_json::from_str(&verified.stdout).expect(&verified.stderr);
        STEPS
            .contains(&report["stats"]["steps"].as_u64()?)
            .then_some((seed, sandbox, options, report))
    });
    let mut tally = Tally::default();
    for (seed, sandbox, options, report) in networks.take(100) {
        tally.compare(&sandbox, &options, &report, Search::Once, &format!("seed {seed}"));
    }
    assert_eq!(tally.systems, 100);
    tally.finish(kernel, 1000);
}

#[test]
fn random_networks_on_the_classic_kernel() {
    random_networks("classic");
}

#[test]
fn random_networks_on_the_parallel_kernel() {
    random_networks("parallel");
}

#[test]
fn arithmetic_that_integers_do_not_have() {
    if !has_tchecker("arithmetic") {
        return;
    }
    let cases = [
        ("a / 4", "1..3", "0.75"),
        ("6 / a", "0..3", "3"),
        ("Pow(2, a)", "-1..3", "0.5"),
        ("Round(a / 2)", "-3..3", "-2"),
        ("a * a - 0.5", "-2,1.5", "1.75"),
        ("-a * 1000", "-70,2", "70000"),
        ("a > pi", "3,4", "1"),
        ("(a / a != a / a) + 2", "0,1", "3"),
        ("Compare(a, 0.1, 5, 6, 7)", "0,0.1", "6"),
        ("a * 100000 * a / 100000", "2,30000", "900000000"),
    ];
    let mut tally = Tally::default();
    for (expression, values, result) in cases {
        let sandbox =
            single(&format!("var: v\nstate: s\ninitial: s\next: s s Any(a) {{v = {expression};}}"));
        sandbox.write(
            "m.q",
            format!("E<> v == {result}\nE<> v == {result} + 0.125\nE<> v > {result}"),
        );
        for kernel in KERNELS {
            let options = format!("-m m.ma -q m.q --input a={values} --kernel {kernel}");
            tally.compare(
                &sandbox,
                &options,
                &verify(&sandbox, &options),
                Search::Once,
                expression,
            );
        }
    }
    tally.finish("arithmetic", 2 * cases.len());
}
