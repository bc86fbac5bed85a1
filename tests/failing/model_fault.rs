use crate::support::Sandbox;

#[test]
fn a_fault_names_the_component_and_keeps_what_was_simulated() {
    let model = "[top] components : q@queue in : in done out : out link : in in@q done done@q out@q out [q] preparation : 1s";
    let sandbox = Sandbox::with(&[("m.ma", model), ("e.ev", "0s in 4\n2s done 0\n3s done 0")]);
    for options in ["", "--kernel parallel", "-l m.log"] {
        sandbox
            .cdpp(&format!("run -m m.ma -e e.ev -o m.out {options}"))
            .exits(3)
            .says("`q` failed at 00:00:03:000: `done` arrived");
        assert_eq!(sandbox.read("m.out"), "00:00:01:000 out 4\n");
    }
    assert!(
        sandbox
            .read("m.log")
            .ends_with("Mensaje X / 00:00:03:000 / top(01) / done /      0.00000 para q(02)\n")
    );
}

#[test]
fn time_does_not_wrap_round() {
    let sandbox =
        Sandbox::with(&[("m.ma", "[top] components : g@constgenerator [g] frecuency : 1000000h")]);
    sandbox.cdpp("run -m m.ma").exits(3).says("beyond the longest time");
}

#[test]
fn a_link_to_a_namesake_elsewhere_is_explained() {
    let model = "[top] components : a b in : in link : in in@b
        [a] components : q@queue [b] components : q@queue in : in link : in in@q [q] preparation : 1s";
    let sandbox = Sandbox::with(&[("m.ma", model), ("e.ev", "1s in 1")]);
    sandbox
        .cdpp("run -m m.ma -e e.ev")
        .exits(3)
        .says("`q` is not a component of `b`")
        .says("stuck at 00:00:01:000");
    sandbox
        .cdpp("run -m m.ma -e e.ev --kernel parallel --set b.components=r@cpu --set r.distribution=constant --set r.value=1")
        .exits(2)
        .says("`q` is not a component of `b`");
}
