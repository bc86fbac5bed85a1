//! Each behaviour that the paper lists for its robotic car.

mod support;

use support::Sandbox;

const GO: &str = "0s incommand 1\n";
const STARTED: &str = "10 left 1, 10 right 1";

/// The commands to the wheels as "MILLISECONDS SIDE VALUE", on which both kernels must agree.
fn drive(events: &str) -> String {
    let sandbox = Sandbox::with_examples();
    sandbox.write("e.ev", events);
    let [classic, parallel] = ["classic", "parallel"].map(|kernel| {
        let run = sandbox.cdpp(&format!("run -m ma-files/car/car.ma -e e.ev --kernel {kernel}"));
        let command = |line: &str| {
            let (time, command) = line.split_once(" out").unwrap();
            (time.replace(':', "").parse::<u32>().unwrap(), command.to_owned())
        };
        let mut commands: Vec<_> = run.quiet_output().lines().map(command).collect();
        commands.sort();
        commands.iter().map(|(time, command)| format!("{time} {command}")).collect::<Vec<_>>()
    });
    assert_eq!(classic, parallel);
    classic.join(", ")
}

/// What follows the start of a car that is going forward.
fn going(events: &str) -> String {
    let commands = drive(&format!("{GO}{events}"));
    commands.strip_prefix(STARTED).unwrap().trim_start_matches(", ").to_owned()
}

#[test]
fn it_has_nine_atomics_and_three_of_them_control_the_motion() {
    let sandbox = Sandbox::with_examples();
    assert!(sandbox.cdpp("check --strict ma-files/car/car.ma").quiet_output().contains("ok"));
    let log = sandbox.cdpp("run -m ma-files/car/car.ma -l -L I").quiet_output();
    let children = |parent: &str| log.lines().filter(|line| line.contains(parent)).count();
    assert_eq!((children("/ top("), children("/ motion(")), (6 + 1, 3));
}

#[test]
fn it_is_stopped_at_first() {
    assert_eq!(
        drive("1s insonar 10\n2s intouch 1\n3s inlight 2\n4s insound 10\n5s insonar 50"),
        ""
    );
}

#[test]
fn a_sound_a_command_or_a_green_light_starts_it() {
    for input in ["insound 80", "incommand 1", "inlight 1"] {
        assert_eq!(drive(&format!("0s {input}")), STARTED);
    }
}

#[test]
fn a_sound_a_command_or_a_red_light_stops_it_and_it_can_start_again() {
    for (stop, start) in
        [("insound 80", "inlight 1"), ("incommand 0", "insound 80"), ("inlight 2", "incommand 1")]
    {
        assert_eq!(
            going(&format!("1s {stop}\n2s {start}")),
            "1010 left 0, 1010 right 0, 2010 left 1, 2010 right 1"
        );
    }
}

#[test]
fn one_long_sound_counts_once() {
    assert_eq!(drive("0s insound 80\n100ms insound 90\n200ms insound 70"), STARTED);
}

#[test]
fn an_obstacle_within_20_cm_turns_it_to_each_side_in_turn() {
    assert_eq!(
        going("1s insonar 19\n3s insonar 19"),
        "1010 left 0, 1010 right 1, 1020 left 2, 2010 left 1, 2010 right 1, \
         3010 left 1, 3010 right 0, 3020 right 2, 4010 left 1, 4010 right 1"
    );
}

#[test]
fn it_changes_up_at_20_to_100_cm_up_again_at_100_to_200_and_back_down() {
    assert_eq!(
        going("1s insonar 150\n2s insonar 20\n3s insonar 99\n4s insonar 100\n5s insonar 99"),
        "2010 left 1.5, 2010 right 1.5, 4010 left 1.8, 4010 right 1.8, 5010 left 1.5, 5010 right 1.5"
    );
}

#[test]
fn it_starts_again_in_first_gear() {
    let commands = going("1s insonar 50\n2s incommand 0\n3s incommand 1\n4s insonar 150");
    assert!(commands.ends_with("2010 right 0, 3010 left 1, 3010 right 1"), "{commands}");
}

#[test]
fn after_a_touch_it_brakes_backs_for_two_seconds_and_turns() {
    assert_eq!(
        going("1s intouch 1\n1001ms intouch 1\n2s intouch 1"),
        "1010 left 0, 1010 right 0, 1020 left 2, 1020 right 2, \
         3010 left 0, 3010 right 1, 3020 left 2, 4010 left 1, 4010 right 1"
    );
}

#[test]
fn it_keeps_turning_until_the_sonar_is_clear() {
    let turn = "1s intouch 1\n3500ms insonar 5\n";
    for (then, forward) in [("4500ms insonar 19\n5s insonar 21", 5010), ("3600ms insonar 21", 4010)]
    {
        let end = format!("3020 left 2, {forward} left 1, {forward} right 1");
        assert!(going(&format!("{turn}{then}")).ends_with(&end), "{then}");
    }
}

#[test]
fn a_stop_that_finds_the_wheels_busy_is_not_lost() {
    assert_eq!(
        going("1s intouch 1\n1005ms incommand 0"),
        "1010 left 0, 1010 right 0, 1020 left 2, 1020 right 2, 1035 left 0, 1035 right 0"
    );
}

#[test]
fn it_can_coast() {
    assert_eq!(going("1s incommand 2"), "1010 left 3, 1010 right 3");
}

#[test]
fn the_example_drive_meets_its_deadlines_unless_the_motor_is_slow() {
    let (sandbox, run) =
        (Sandbox::with_examples(), "run -m ma-files/car/car.ma -e ev-files/car.ev");
    sandbox.cdpp(run).exits(0).says("deadlines: 10 met, 0 missed");
    sandbox.cdpp(&format!("{run} --set motor.settletime=600ms")).exits(1).prints("not succeeded");
}
