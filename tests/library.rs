//! The public library, beyond what its front page shows.

use std::collections::HashMap;

use cdpp::{
    Atomic, Bag, Builder, Context, Coupled, DialectName, Driver, ErrorKind, Fault, Handle, Kernel,
    Port, Run, Scenario, Sweep, Time, Value, Verify,
};

fn server() -> Coupled {
    let inner = Coupled::new()
        .input("in")
        .output("out")
        .atomic("cpu", "CPU")
        .link("in", "in@cpu")
        .link("out@cpu", "out");
    Coupled::new()
        .input("job")
        .output("done")
        .coupled("inner", inner)
        .link("job", "in@inner")
        .link("out@inner", "done")
}

fn builder() -> Builder {
    Builder::new().set("cpu", "distribution", "constant").set("cpu", "value", 2)
}

#[test]
fn each_kernel_settles_a_tie_in_its_own_way() {
    for (kernel, expected) in [(Kernel::Classic, &[2.0][..]), (Kernel::Parallel, &[1.0, 2.0])] {
        let mut simulation = builder().kernel(kernel).build(&server()).unwrap();
        simulation.inject(Time::from_secs(3), "job", 2.0).unwrap();
        simulation.inject(Time::from_secs(1), "JOB", 1.0).unwrap();
        simulation.run_until(Time::INFINITY).unwrap();
        let values: Vec<_> =
            simulation.take_outputs().iter().filter_map(|output| output.value.as_real()).collect();
        assert_eq!((&values[..], simulation.now()), (expected, Time::from_secs(5)));
    }
}

#[test]
fn a_bad_input_is_refused_and_the_simulation_goes_on() {
    let mut simulation = builder().build(&server()).unwrap();
    simulation.run_until(Time::from_secs(5)).unwrap();
    for (time, port, message) in [
        (Time::from_secs(4), "job", "from 00:00:05:000 on"),
        (Time::INFINITY, "job", "finite"),
        (Time::from_secs(6), "jab", "did you mean `job`?"),
    ] {
        let error = simulation.inject(time, port, 1.0).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(message), "{error}");
    }
    simulation.inject(Time::from_secs(5), "job", 1.0).unwrap();
    assert_eq!(
        [(); 3].map(|()| simulation.step().unwrap()),
        [Some(Time::from_secs(5)), Some(Time::from_secs(7)), None]
    );
}

#[test]
fn a_model_in_code_is_checked_like_a_file() {
    for (model, message) in [
        (server().link("job", "in@nowhere"), "unknown component `nowhere`"),
        (server().input("two words"), "is no name"),
        (server().coupled("Inner", Coupled::new()), "two coupled models"),
    ] {
        let error = builder().build(&model).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

struct Sender(Port);

impl Atomic for Sender {
    fn time_advance(&self) -> Time {
        Time::from_secs(1)
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        context.send(self.0, Value::UNDEFINED);
        Ok(())
    }

    fn internal(&mut self, _: &mut Context) -> Result<(), Fault> {
        Ok(())
    }

    fn external(&mut self, _: Time, _: Bag<'_>, _: &mut Context) -> Result<(), Fault> {
        Ok(())
    }
}

#[test]
fn sending_on_a_strangers_port_fails_for_good() {
    let mut shared = None;
    let builder = Builder::new().atomic_type("sender", move |setup| {
        Ok(Sender(*shared.get_or_insert_with(|| setup.output("out"))))
    });
    let mut simulation = builder
        .build(&Coupled::new().atomic("owner", "sender").atomic("borrower", "sender"))
        .unwrap();
    for _ in 0..2 {
        let error = simulation.run_until(Time::from_secs(9)).unwrap_err();
        assert_eq!((error.component(), error.time()), (Some("borrower"), Some(Time::from_secs(1))));
    }
}

const TICKER: &str = "[top]\ncomponents : clock@generator\nin : go\nout : tick\nlink : out@clock tick\n\
    [clock]\ndistribution : constant\nvalue : 1\n";

fn in_memory(files: &[(&'static str, &'static str)]) -> Builder {
    Builder::new().files(files.iter().copied().collect::<HashMap<_, _>>())
}

#[test]
fn every_file_of_a_model_can_be_in_memory_under_any_spelling() {
    let model = "#include(..\\Common\\RULES.inc)\n[top]\ncomponents : s\nout : out\nlink : out@s out\n\
        [s]\ntype : cell\ndim : (1,2)\ndelay : transport\nborder : wrapped\nneighbors : s(0,0)\nout : out\n\
        link : out@s(0,1) out\ninitialvalue : 0\ninitialcellsvalue : start.val\nlocaltransition : up\ndefaultdelaytime : 100\n[up]\n#macro(up)\n";
    let rules = "#beginmacro(up)\nrule : {(0,0) + 1} 100 { t }\n#endmacro\n";
    let files = [("m/m.ma", model), ("common/rules.inc", rules), ("m/Start.val", "(0,1) = 40\n")];
    let mut simulation = in_memory(&files).load("./m/m.ma").unwrap();
    simulation.run_until(Time::from_millis(100)).unwrap();
    assert_eq!(simulation.take_outputs().pop().unwrap().value, Value::Real(41.0));

    let error = in_memory(&files[..2]).load("m/m.ma").unwrap_err();
    let found = &error.diagnostics()[0];
    assert_eq!(found.message(), "cannot find the file `start.val`");
    assert_eq!((found.is_error(), found.place()), (true, Some(("m/m.ma", 15, 21))));
    assert!(in_memory(&files).load("Cargo.toml").is_err(), "the disk is not read");
}

#[test]
fn a_run_gives_what_stepping_gives_and_judges_deadlines() {
    let builder = in_memory(&[
        ("m.ma", TICKER),
        ("e.ev", "500ms 1200ms go tick 1\n1500ms 1700ms go tick 1\n"),
    ]);
    let (stop, (sender, outputs)) = (Time::from_secs(3), std::sync::mpsc::channel());
    let run = Run::new(Scenario::new("m.ma").events("e.ev").stop(stop));
    let run = run.on_output(move |output| sender.send(output).unwrap());
    let report = cdpp::run(&builder, run, &Handle::new()).unwrap();
    assert_eq!((report.deadlines_met(), report.deadlines_missed(), report.end()), (1, 1, stop));

    let mut simulation = builder.load("m.ma").unwrap();
    while simulation.next_time() <= stop {
        simulation.step().unwrap();
    }
    let outputs: Vec<_> = outputs.iter().collect();
    assert_eq!((outputs.len(), &outputs), (4, &simulation.take_outputs()));
}

#[test]
fn an_endless_run_shows_its_progress_until_it_is_cancelled() {
    let handle = Handle::new();
    let report = std::thread::scope(|scope| {
        let run = Run::new(Scenario::new("m.ma"));
        let job = scope.spawn(|| cdpp::run(&in_memory(&[("m.ma", TICKER)]), run, &handle));
        while handle.progress().is_none() && !job.is_finished() {
            std::thread::yield_now();
        }
        handle.cancel();
        job.join().unwrap().unwrap()
    });
    assert!(report.was_cancelled() && handle.progress().is_none());
}

#[test]
fn a_cancelled_job_is_never_green() {
    let handle = Handle::new();
    handle.cancel();
    let proof =
        cdpp::verify(&Builder::new(), &Verify::new("ma-files/railroad/railroad.ma"), &handle);
    assert!(!proof.unwrap().holds());
    let sweep = Sweep::new(Scenario::new("m.ma"));
    let error = cdpp::sweep(|| in_memory(&[("m.ma", TICKER)]), &sweep, &handle).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}

#[test]
fn a_failing_driver_fails_the_run_and_is_stopped() {
    struct Broken(std::sync::mpsc::Sender<()>);
    impl Driver for Broken {
        fn read(&mut self, _: &str) -> Result<Option<Value>, Fault> {
            Ok(None)
        }
        fn write(&mut self, port: &str, _: &Value) -> Result<(), Fault> {
            Err(Fault::new(format!("{port} is jammed")))
        }
        fn stop(&mut self) -> Result<(), Fault> {
            self.0.send(()).map_err(|_| Fault::new("nobody asks"))
        }
    }
    let (sender, stops) = std::sync::mpsc::channel();
    let run = Run::new(Scenario::new("m.ma")).driver(Broken(sender));
    let error = cdpp::run(&in_memory(&[("m.ma", TICKER)]), run, &Handle::new()).unwrap_err();
    assert_eq!((error.kind(), error.to_string().as_str()), (ErrorKind::Run, "tick is jammed"));
    assert_eq!(stops.iter().count(), 1);
}

#[test]
fn a_sweep_keeps_fixed_parameters_and_the_errors_of_single_runs() {
    let builder =
        || in_memory(&[("m.ma", TICKER)]).set("clock", "initial", 10).set("clock", "value", 9);
    let sweep = Sweep::new(Scenario::new("m.ma").stop(Time::from_secs(4)));
    let sweep =
        sweep.axis("Clock", "distribution", "constant,nonesuch").axis("clock", "value", "2");
    let runs: Vec<_> = cdpp::sweep(builder, &sweep, &Handle::new()).unwrap().runs().collect();
    let ticks = &runs[0].ports.as_ref().unwrap()[0];
    assert_eq!((ticks.count, ticks.minimum, ticks.last), (3, 10.0, 12.0));
    assert!(runs[1].ports.as_ref().unwrap_err().contains("nonesuch"));

    let error = cdpp::sweep(|| builder().plugin("p.so"), &sweep, &Handle::new()).unwrap_err();
    assert!(error.to_string().contains("global variables"), "{error}");
}

#[test]
fn warnings_and_bad_options_come_as_values() {
    let handle = Handle::new();
    let builder = in_memory(&[("m.ma", TICKER)]).set("clock", "value", "1x");
    cdpp::run(&builder, Run::new(Scenario::new("m.ma").stop(Time::ZERO)), &handle).unwrap();
    let warnings = handle.take_warnings();
    assert!(warnings.len() == 1 && !warnings[0].is_error(), "{warnings:?}");

    let backwards = Run::new(Scenario::new("m.ma")).speed(-1.0);
    assert_eq!(cdpp::run(&builder, backwards, &handle).unwrap_err().kind(), ErrorKind::Input);
    let wordy = Verify::new("ma-files/epuck.ma").input("inir0", "many");
    assert_eq!(
        cdpp::verify(&Builder::new(), &wordy, &handle).unwrap_err().kind(),
        ErrorKind::Input
    );
}

#[test]
fn a_phase_is_asked_for_by_a_name_that_only_one_component_has() {
    let graph = "[g]\nin: in\nstate: idle busy\ninitial: idle\next: idle busy Value(in)?1\nidle: infinite\nbusy: infinite\n";
    let side = |name| format!("[{name}]\ncomponents : w@ggad\nin : in\nlink : in in@w\n");
    let model = format!(
        "[top]\ncomponents : left right\nin : go\nlink : go in@right\n{}{}[w]\nsource : g.cdd\n",
        side("left"),
        side("right")
    );
    let files = HashMap::from([("m.ma", model), ("g.cdd", graph.to_owned())]);
    let mut simulation =
        Builder::new().dialect(DialectName::Santi).files(files).load("m.ma").unwrap();
    simulation.inject(Time::from_secs(1), "go", 1.0).unwrap();
    simulation.run_until(Time::from_secs(2)).unwrap();
    let phases = ["w", "left.w", "Right.w"].map(|name| simulation.phase(name));
    assert_eq!(phases, [None, Some("idle"), Some("busy")]);
}
