//! Simulated robots: their other sensors, their flaws, and several at once.

mod support;

use support::{Sandbox, repository};

const FOLLOWER: &str =
    "run -m ma-files/line-follower/follower.ma --port sim:ma-files/line-follower/track.arena";
const TWO: &str = "run -m ma-files/two-epucks.ma";

/// The values that a record has for a port.
fn readings(record: &str, port: &str) -> Vec<f64> {
    let values = record.lines().filter_map(|line| line.split_once(&format!(" {port} ")));
    values.map(|(_, value)| value.parse().unwrap()).collect()
}

/// The places on each way in a drawing, in metres, given the arena's width and height.
fn ways(drawing: &str, [width, height]: [f64; 2]) -> Vec<Vec<[f64; 2]>> {
    let place = |pixels: &str| {
        let (x, y) = pixels.split_once(',').unwrap();
        let [x, y] = [x, y].map(|pixel| (pixel.parse::<f64>().unwrap() - 20.0) * width / 760.0);
        [x, height - y]
    };
    let ways = drawing.lines().filter(|line| line.contains(r#"class="way""#));
    let places = ways.map(|line| line.split_once("d=\"M").unwrap().1.trim_end_matches("\"/>"));
    places.map(|places| places.split(' ').map(place).collect()).collect()
}

#[test]
fn a_run_in_an_arena_of_the_first_release_gives_what_it_gave_then() {
    let line = "run -m ma-files/epuck.ma --port sim:ma-files/arenas/rooms.arena -t 15s";
    let then = std::fs::read_to_string(repository("testdata/run/epuck-rooms.out")).unwrap();
    assert_eq!(Sandbox::with_examples().cdpp(line).exits(0).stdout, then);
}

#[test]
fn the_line_follower_goes_round_its_track_also_over_a_poor_link() {
    let sandbox = Sandbox::with_examples();
    let poor =
        "--set driver.sim.noise=0.05 --set driver.sim.delay=15ms --set driver.sim.loss=0.002";
    for flaws in ["", poor] {
        let run = sandbox.cdpp(&format!("{FOLLOWER} -t 55s --draw-path p.svg {flaws}"));
        run.exits(0).says("collisions: 0");
        let mut way = ways(&sandbox.read("p.svg"), [1.1, 0.8]).remove(0).into_iter();
        // The outermost points of the track in turn, and then its start again.
        for [x, y] in
            [[0.95, 0.4], [0.83, 0.64], [0.56, 0.37], [0.28, 0.65], [0.15, 0.4], [0.4, 0.15]]
        {
            assert!(way.any(|at| (at[0] - x).hypot(at[1] - y) < 0.02), "({x}, {y}) {flaws}");
        }
    }
}

#[test]
fn the_encoders_the_distance_and_the_ground_follow_the_robot() {
    let model = "[top]\ncomponents : c@epuck\nin : encoderleft distance ground1\nout : motor\n\
                 link : motor@c motor\nencoderleft : 1s\ndistance : 1s\nground1 : 1s";
    let arena = "size 1 1\nrobot 0.1 0.5 0\nline 0.26 0 0.26 1";
    let sandbox = Sandbox::with(&[("m.ma", model), ("a", arena)]);
    sandbox.cdpp("run -m m.ma --port sim:a -t 3s --record r.ev").exits(0);
    let record = sandbox.read("r.ev");
    assert_eq!(readings(&record, "encoderleft"), [500.0, 1000.0, 1500.0]);
    // It goes 64.7 mm a second, and its edge starts 865 mm from the wall.
    assert_eq!(readings(&record, "distance"), [0.8, 0.736, 0.671]);
    assert_eq!(readings(&record, "ground1"), [1000.0, 300.0, 1000.0]);
}

#[test]
fn flaws_repeat_with_their_seed() {
    let sandbox = Sandbox::with_examples();
    let run = |options: &str| {
        let line =
            format!("{FOLLOWER} -t 5s --record r.ev --set driver.epuck.resume=yes {options}");
        let said = sandbox.cdpp(&line).exits(0).stderr;
        (sandbox.read("r.ev"), said)
    };
    for flaw in ["noise=0.05", "loss=0.05"] {
        let runs = [1, 1, 2].map(|seed| run(&format!("--set driver.sim.{flaw} --seed {seed}")));
        assert!(runs[0] == runs[1] && runs[0].0 != runs[2].0, "{flaw}");
    }
    assert!(run("--set driver.sim.delay=20ms").0.starts_with("00:00:00:090 inground0"));
    let line =
        format!("{FOLLOWER} -t 1min --set driver.sim.loss=0.2 --set driver.epuck.connect=9min");
    sandbox.cdpp(&line).exits(3).says("has confirmed that it has stopped");
}

#[test]
fn two_robots_avoid_each_other_and_the_record_repeats_that() {
    let sandbox = Sandbox::with_examples();
    let run = format!("{TWO} --port left=sim:ma-files/arenas/duel.arena --port right=sim -t 5s");
    let live = sandbox.cdpp(&format!("{run} --record r.ev")).exits(0);
    let live = live.says("collisions of left: 0").says("collisions of right: 0");
    // No wall is within reach of either by then.
    let live = live.prints("left_motor 2").prints("right_motor 2");
    assert_eq!(sandbox.cdpp(&format!("{TWO} -e r.ev -t 5s")).quiet_output(), live.stdout);

    let blind = "--set 'driver.epuck.curve=0 1 4095 1'";
    sandbox
        .cdpp(&format!("{run} {blind}"))
        .says("distance of left: 0.165 m\ncollisions of left: 1");
}

#[test]
fn a_robot_that_the_arena_does_not_place_gets_a_free_spot_if_there_is_one() {
    let sandbox = Sandbox::with_examples();
    let run =
        |arena: &str| sandbox.cdpp(&format!("{TWO} --port left=sim --port right={arena} -t 9s"));
    run("sim").exits(0).says("collisions of left: 0").says("collisions of right: 0");
    sandbox.write("tight", "size 0.1 0.1");
    run("sim:tight").exits(2).says("no room for 2 robots");
    sandbox.write("crowded", "size 1 1\nrobot 0.5 0.5 0\nrobot 0.55 0.5 0");
    run("sim:crowded").exits(2).says("no room").says("crowded:3:");
}
