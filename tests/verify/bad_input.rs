//! What cannot be checked, and mistakes in options and queries.

use crate::network;
use crate::support::Sandbox;

#[test]
fn what_cannot_be_checked_is_named_with_its_place() {
    for (statement, message) in [
        ("int: s s out!Rand(0, 1)", "`Rand` cannot be verified"),
        ("int: s s out!elapsed", "`elapsed` as a number"),
        ("ext: s s elapsed > 100000h", "more than 10 years"),
    ] {
        let sandbox = network(&[("a", &format!("state: s\ninitial: s\n{statement}"))]);
        sandbox.cdpp("verify -m m.ma").exits(2).says(message).says("a.cdd:5:1");
    }
    let sandbox =
        Sandbox::with(&[("m.ma", "[top]\ncomponents : line@queue\n[line]\npreparation : 1s\n")]);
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
        ("-q deadlock", "A[] not deadlock"),
        ("-q bad.q", "bad.q:3:10"),
        ("-q none.q", "none.q"),
        ("-q ''", "there is no query here"),
        ("--lose dn@controler", "did you mean `dn@controller`?"),
        ("--lose dn@gate", "is no output on which an atomic sends to another"),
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
