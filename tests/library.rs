//! The public library, beyond what its front page shows.

use cdpp::{Atomic, Bag, Builder, Context, Coupled, ErrorKind, Fault, Kernel, Port, Time, Value};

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
