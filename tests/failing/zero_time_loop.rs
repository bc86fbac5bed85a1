use crate::support::Sandbox;

const ECHOES: &str = "[top] components : bystander@devstone ping@devstone pong@devstone in : in
    link : in in@bystander in in@ping out@ping in@pong out@pong in@ping";

#[test]
fn a_loop_is_stopped_with_the_names_of_those_in_it() {
    let sandbox = Sandbox::with(&[("m.ma", ECHOES), ("e.ev", "2s in 1")]);
    for options in
        ["", "--max-instant-steps 9 --kernel parallel", "--max-instant-steps 9 -l m.log -LI"]
    {
        sandbox
            .cdpp(&format!("run -m m.ma -e e.ev {options}"))
            .exits(3)
            .says("zero-time loop at 00:00:02:000 among ping, pong\n");
    }
}

#[test]
fn many_inputs_at_one_instant_are_no_loop() {
    let model =
        "[top] components : q@queue in : in link : in in@q out@q done@q [q] preparation : 1ms";
    let sandbox = Sandbox::with(&[("m.ma", model), ("e.ev", &"1s in 1\n".repeat(30_000))]);
    sandbox
        .cdpp("run -m m.ma -e e.ev --max-instant-steps 9 --stats")
        .exits(0)
        .says("transitions: 90000");
}
