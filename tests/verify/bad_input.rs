//! What cannot be checked, and mistakes in options and queries.

use crate::network;
use crate::support::Sandbox;

#[test]
fn what_cannot_be_checked_is_named_with_its_place() {
    for (statement, message) in [
        ("int: s s out!elapsed", "`elapsed` as a number"),
        ("ext: s s elapsed > 100000h", "more than 10 years"),
    ] {
        let sandbox = network(&[("a", &format!("state: s\ninitial: s\n{statement}"))]);
        sandbox.cdpp("verify -m m.ma").exits(2).says(message).says("a.cdd:5:1");
    }
    let sandbox = Sandbox::with(&[("m.ma", "[top]\ncomponents : line@trafico\n")]);
    sandbox.cdpp("verify -m m.ma").exits(2).says("`line` cannot be verified").says("m.ma:2:14");
}

#[test]
fn mistakes_get_the_nearest_name() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("bad.q", "// fine\nA[] gate.open\nE<> gate.opne\n");
    for (options, message) in [
        ("-q 'E<> trian.passing'", "did you mean `train`?"),
        ("-q 'E<> gate'", "write `gate.STATE`"),
        ("-q 'E<> gate.dn'", "that is a port"),
        ("-q gate.open", "a query is `A[] p`"),
        ("-q 'sup gate.open gate.closed'", "expected `-->`"),
        ("-q 'E<> gate.elapsed > 3'", "as in `gate.elapsed <= 5s`"),
        ("-q 'E<> gate.open > 3s'", "against an atomic's `elapsed`"),
        ("-q 'A<> gate.elapsed > 3s'", "only `A[]` and `E<>`"),
        ("--input go=1..0:real", "a real range goes up"),
        ("--queue-bound 101", "1..=100"),
        ("-q bad.q", "bad.q:3:10"),
        ("-q none.q", "none.q"),
        ("-q ''", "there is no query here"),
        ("--lose dn@controler", "did you mean `dn@controller`?"),
        ("--lose dn@gate", "is no output on which an atomic sends to another"),
        ("--lose ap@controller", "its messages come from `ap@train`"),
        ("--lose each --lose all", "takes no other"),
        ("--lose each --witness w.ev", "no single witness"),
        ("--input go=1", "has no input `go`"),
        ("--input go=0.1..0.5", "list fractions"),
        ("--input go=1..1e30", "at most 10000 values"),
    ] {
        sandbox
            .cdpp(&format!("verify -m ma-files/railroad/railroad.ma {options}"))
            .exits(2)
            .says(message);
    }
}

#[test]
fn too_many_bags_are_refused() {
    let options = "verify -m ma-files/epuck.ma --kernel parallel --input inir*=1..10";
    Sandbox::with_examples().cdpp(options).exits(2).says("more than 100000 ways");
}

#[test]
fn a_coupled_port_that_is_to_lose_messages_gets_its_senders() {
    let model = "[top]\ncomponents : group b@ggad\nlink : o@group in@b\n[b]\nsource : a.cdd
        [group]\ncomponents : a@ggad\nout : o\nlink : out@a o\n[a]\nsource : a.cdd\n";
    let sandbox = network(&[("a", "state: s\ninitial: s\ns: 1s\nint: s s out!1")]);
    sandbox.write("m.ma", model);
    sandbox.cdpp("verify -m m.ma --lose o@group").exits(2).says("come from `out@a`");
}

#[test]
fn a_name_that_reads_as_a_difference_needs_quotes() {
    for name in ["car-1", "my-car"] {
        let sandbox = network(&[(name, "state: s\ninitial: s")]);
        let verify = |written: &str| sandbox.cdpp(&format!("verify -m m.ma -q 'E<> {written}.s'"));
        verify(name).exits(2).says(&format!("as in `\"{name}\".STATE`"));
        verify(&format!("\"{name}\"")).exits(0);
    }
}

#[test]
fn unmatched_can_be_asked_only_where_it_does_not_end_the_run() {
    let sandbox = network(&[("a", "state: s\ninitial: s\next: s s in == 1")]);
    let options = "-m m.ma --input in=2 -q 'A[] not a.unmatched'";
    sandbox.cdpp(&format!("verify {options}")).exits(2).says("`a` ends the run");
    sandbox.cdpp(&format!("export --to uppaal {options}")).exits(2).says("`a` ends the run");
    sandbox.cdpp(&format!("verify {options} --unmatched ignore")).exits(1);
}

#[test]
fn a_free_value_gets_a_warning_only_if_it_loses_digits() {
    let sandbox = network(&[("a", "var: v\nstate: s\ninitial: s\next: s s Any(in) {v = in;}")]);
    let verify = |value: &str, kernel: &str| {
        let query = format!("-q 'E<> a.v == {value}'");
        sandbox.cdpp(&format!("verify -m m.ma --input in={value} --kernel {kernel} {query}"))
    };
    verify("123456.789", "classic").exits(1).says("arrives as 123456.7890625");
    for (value, kernel) in [("123456.789", "parallel"), ("0.1", "classic"), ("16777217", "classic")]
    {
        assert!(verify(value, kernel).quiet_output().starts_with("satisfied"));
    }
}
