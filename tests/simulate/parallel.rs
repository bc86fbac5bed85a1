//! The parallel kernel: bags, confluent transitions, tuples and its own built-in atomics.

use crate::graphs::graph;
use crate::support::Sandbox;
use crate::{outputs, outputs_in, single};

#[test]
fn a_tie_with_an_input_is_output_then_internal_then_external() {
    let cpu = single("cpu", "in", "out", "distribution : constant value : 2");
    assert_eq!(outputs(&cpu, "1s in 1\n3s in 2", "--kernel parallel"), "3 out 1, 5 out 2");
    assert_eq!(
        outputs(&cpu.replace("[top]", "[top]\nkernel : parallel"), "1s in 1\n3s in 2", ""),
        "3 out 1, 5 out 2"
    );
}

#[test]
fn a_graph_reads_its_bag_by_port_name_then_by_arrival() {
    let body = "ext: idle busy 1 {v = 0;} | on: a {w = 10 * w + a;} | on: b {w = 10 * w + b;} | var: w \
                | ext: busy busy 1 | busy: 0 | int: busy idle x!w";
    let sandbox = graph(body, "1s b 1\n1s a 2\n1s b 3\n1s a 4");
    assert_eq!(outputs_in(&sandbox, "--kernel parallel"), "1 x 2413");
    assert_eq!(outputs_in(&sandbox, "--kernel classic"), "1 x 1234");
}

#[test]
fn on_one_port_siblings_come_before_the_outside_and_shallow_before_deep() {
    let model = "[top] components : deep shallow@generator q@queue in : in out : out
        link : in in@q out@deep in@q out@shallow in@q out@q out out@q done@q
        [deep] components : inner@generator out : out link : out@inner out
        [inner] distribution : constant value : 99 initial : 1
        [shallow] distribution : constant value : 99 initial : 2
        [q] preparation : 1s";
    assert_eq!(outputs(model, "0s in 3", "--kernel parallel -t 9s"), "1 out 2, 2 out 1, 3 out 3");
}

#[test]
fn what_only_this_kernel_has_selects_it() {
    let stoppable = single("generator", "stop", "out", "distribution : constant value : 1");
    assert_eq!(outputs(&stoppable, "2s stop 0", ""), "0 out 0, 1 out 1, 2 out 2");
    let queue = single("queue", "in done", "out", "preparation : 1s");
    assert_eq!(
        outputs(&queue, "0s in [1,2.5,1234567]\n1s in 0.1\n1s done 0", ""),
        "1 out [1, 2.5, 1.23457e+06], 2 out 0.1"
    );
}

#[test]
fn each_format_shows_fractions_of_a_millisecond() {
    let sandbox = Sandbox::with(&[(
        "m.ma",
        &single("generator", "", "out", "distribution : constant value : 0.0625"),
    )]);
    let run = |format| {
        sandbox
            .cdpp(&format!("run -m m.ma --kernel parallel -t 100ms --format {format}"))
            .quiet_output()
    };
    assert_eq!(run("classic"), "00:00:00:000 out 0\n00:00:00:062:0.5 out 1\n");
    assert_eq!(run("lopez -w 6-2"), "00:00:00:000 out   0.00\n00:00:00:062:0.5 out   1.00\n");
    assert_eq!(
        run("santi"),
        "00:00:00:000:0 out      0.00000\n00:00:00:062:0.5 out      1.00000\n"
    );
}

#[test]
fn each_order_of_integrator_follows_exponential_decay_in_fewer_steps() {
    let steps = [1, 2, 3].map(|order| {
        let model = format!("[top] components : x@qss{order} out : x link : out@x in@x out@x x [x] x0 : 1 dQRel : 0 dQMin : 0.001 gain : -1");
        let outputs = outputs(&model, "", "-t 3s");
        let points: Vec<_> = outputs.split("], ").map(|line| line.split_once(" x [").unwrap()).collect();
        for (time, polynomial) in &points {
            let value: f64 = polynomial.split(',').next().unwrap().parse().unwrap();
            assert!((value - (-time.parse::<f64>().unwrap()).exp()).abs() < 0.003, "QSS{order} at {time}: {value}");
        }
        points.len()
    });
    assert!(steps[0] > steps[1] && steps[1] > steps[2] && steps[2] > 3, "{steps:?}");
}
