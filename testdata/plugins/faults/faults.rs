//! Echoes each input a second later, until one tells it how to fail.

use cdpp_plugin::{Atomic, Bag, Context, Duration, Port, Result, Setup};

struct Faulty {
    out: Port,
    held: Option<f64>,
}

impl Atomic for Faulty {
    fn new(setup: &mut Setup) -> Result<Self> {
        setup.input("in");
        if let Some(key) = setup.optional::<String>("needs") {
            setup.required::<Duration>(&key)?;
        }
        Ok(Self { out: setup.output("out"), held: None })
    }

    fn time_advance(&self) -> Option<Duration> {
        self.held.map(|_| Duration::from_secs(1))
    }

    fn output(&mut self, context: &mut Context) -> Result {
        context.send(self.out, self.held.unwrap());
        Ok(())
    }

    fn internal(&mut self, _: &mut Context) -> Result {
        self.held = None;
        Ok(())
    }

    fn external(&mut self, _: Duration, inputs: Bag, context: &mut Context) -> Result {
        self.held = Some(inputs.iter().next().unwrap().1.number()?);
        match self.held {
            Some(1.0) => panic!("the kettle is dry"),
            Some(2.0) => return Err("trouble".into()),
            Some(3.0) => std::process::exit(0),
            Some(4.0) => context.send_tuple(self.out, &[1.0, 2.0]),
            Some(5.0) => self.held = Some(context.sample("poisson", &[-1.0])),
            _ => {}
        }
        Ok(())
    }
}

cdpp_plugin::export! { atomic "faulty" => Faulty }
