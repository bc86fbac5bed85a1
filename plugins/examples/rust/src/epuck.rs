//! The obstacle-avoiding controller of Saadawi, Wainer and Moallemi, "Principles of DEVS Model
//! Verification for Real-Time Embedded Applications".

use cdpp_plugin::{Atomic, Bag, Context, Duration, Port, Result, Setup};

#[derive(Clone, Copy, PartialEq)]
enum Move {
    Forward,
    Left45,
    Right45,
    Left90,
    Right90,
    About,
}

impl Move {
    /// Its motor code, and the code that turns its LED off. One more turns the LED on.
    fn codes(self) -> (f64, f64) {
        match self {
            Self::Forward => (1.0, 0.0),
            Self::Left45 => (2.0, 70.0),
            Self::Right45 => (3.0, 10.0),
            Self::Right90 => (4.0, 20.0),
            Self::Left90 => (5.0, 60.0),
            Self::About => (6.0, 40.0),
        }
    }
}

const ALL_LEDS_OFF: f64 = 100.0;

#[derive(Clone, Copy)]
enum Phase {
    Preparing(Move),
    Making(Move),
}

pub struct Controller {
    sensors: [Port; 8],
    motor: Port,
    led: Port,
    preparation: Duration,
    /// For 45, 90 and 180 degrees.
    turn_times: [Duration; 3],
    /// The latest readings, in metres, clockwise from the front right.
    /// Classic event files are read in single precision, so the thresholds are too.
    distances: [f32; 8],
    phase: Phase,
    remaining: Option<Duration>,
}

impl Controller {
    fn enter(&mut self, phase: Phase) {
        self.phase = phase;
        self.remaining = match phase {
            Phase::Preparing(_) => Some(self.preparation),
            Phase::Making(Move::Forward) => None,
            Phase::Making(Move::Left45 | Move::Right45) => Some(self.turn_times[0]),
            Phase::Making(Move::Left90 | Move::Right90) => Some(self.turn_times[1]),
            Phase::Making(Move::About) => Some(self.turn_times[2]),
        };
    }

    /// The phase that the readings call for, by the first rule that holds.
    fn reaction(&self) -> Option<Phase> {
        use {Move::*, Phase::*};
        let d = self.distances;
        let clear = d[0] > 0.04 && d[7] > 0.04 && d[1] > 0.02 && d[6] > 0.02;
        let veer_left = (d[0] < 0.05 || d[1] < 0.02) && d[6] > 0.04;
        let veer_right = (d[6] < 0.02 || d[7] < 0.05) && d[1] > 0.04;
        let blocked = d[0] < 0.05 && d[7] < 0.05;
        let boxed_in = blocked && d[2] < 0.05 && d[5] < 0.05;
        Some(match self.phase {
            Making(Forward) if veer_left => Preparing(Left45),
            Making(Forward) if veer_right => Preparing(Right45),
            Making(Forward) if blocked && d[2] > 0.04 => Preparing(Left90),
            Making(Forward) if blocked && d[5] > 0.04 => Preparing(Right90),
            Making(Forward) if !boxed_in => return None,
            _ if clear && !matches!(self.phase, Making(Forward)) => Preparing(Forward),
            Making(Left45) if veer_left => Making(Left45),
            Making(Right45) if veer_right => Making(Right45),
            Making(About) => return None,
            _ if boxed_in => Preparing(About),
            _ => return None,
        })
    }
}

impl Atomic for Controller {
    fn new(setup: &mut Setup) -> Result<Self> {
        let mut time = |key, millis| setup.optional(key).unwrap_or(Duration::from_millis(millis));
        let preparation = time("preparationTime", 0);
        Ok(Self {
            preparation,
            turn_times: [
                time("turn45Time", 100),
                time("turn90Time", 700),
                time("turn180Time", 2000),
            ],
            sensors: std::array::from_fn(|number| setup.input(&format!("ir{number}"))),
            motor: setup.output("motor"),
            led: setup.output("led"),
            distances: [0.1; 8],
            phase: Phase::Preparing(Move::Forward),
            remaining: Some(preparation),
        })
    }

    fn time_advance(&self) -> Option<Duration> {
        self.remaining
    }

    fn output(&mut self, context: &mut Context) -> Result {
        let (led_off, next) = match self.phase {
            Phase::Preparing(Move::Forward) => (ALL_LEDS_OFF, Move::Forward),
            Phase::Preparing(turn) => (Move::Forward.codes().1, turn),
            Phase::Making(turn) => (turn.codes().1, Move::Forward),
        };
        let (motor, led) = next.codes();
        context.send(self.led, led_off);
        context.send(self.motor, motor);
        context.send(self.led, led + 1.0);
        Ok(())
    }

    fn internal(&mut self, _: &mut Context) -> Result {
        self.enter(Phase::Making(match self.phase {
            Phase::Preparing(next) => next,
            Phase::Making(_) => Move::Forward,
        }));
        Ok(())
    }

    fn external(&mut self, elapsed: Duration, inputs: Bag, _: &mut Context) -> Result {
        self.remaining = self.remaining.map(|remaining| remaining - elapsed);
        for (port, value) in inputs.iter() {
            let sensor = self.sensors.iter().position(|&sensor| sensor == port);
            self.distances[sensor.ok_or("an input arrived on an output port")?] =
                value.number()? as f32;
            if let Some(phase) = self.reaction() {
                self.enter(phase);
            }
        }
        Ok(())
    }
}
