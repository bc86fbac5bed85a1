//! The emulated firmware behind a link that does just what a test says, on a clock that never waits.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, ErrorKind};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use super::super::hardware::{Command, Readings};
use super::super::inline::Inline;
use super::super::link::Link;
use super::super::sim::firmware::{Chassis, Firmware};
use super::*;

/// Each way.
const LATENCY: Duration = Duration::from_millis(2);
/// What the proximity sensors read in free space until they are calibrated.
const OFFSET: u16 = 320;
const BOOT_TEXT: &[u8] = b"Selector pos 3\r\n\x0c\x07WELCOME to the SerCom protocol on e-Puck\r\n";
pub const FOR_EVER: Duration = Duration::from_secs(1 << 20);

#[derive(Clone, Debug)]
pub enum Fault {
    LoseByte,
    Garbage(Vec<u8>),
    /// The link keeps what it is given, and delivers it after this long.
    Delay(Duration),
    /// It loses everything for this long.
    Silence(Duration),
    HangUp(Duration),
    /// It takes this long. The boot text is lost if the link drops too.
    Restart {
        boot: Duration,
        drops_link: bool,
    },
}

#[derive(Default)]
pub struct Robot {
    pub wheels: [i16; 2],
    pub last_motion: [i16; 2],
    pub calibrations: u32,
    pub is_calibrated: bool,
    /// By the letter of the command.
    pub sensors: BTreeMap<u8, Vec<u16>>,
}

#[derive(Default)]
pub struct State {
    pub robot: Robot,
    pub now: Duration,
    /// Each write that the link took, and when.
    pub written: Vec<(Duration, Vec<u8>)>,
    /// How many bytes have reached either end.
    pub bytes: usize,
    /// What happens when that many have.
    pub fault: Option<(usize, Fault)>,
    /// Until then, what is written stays in this computer.
    pub congested_until: Duration,
    /// If the robot understands only one speed: that, and the link's.
    pub bauds: Option<[u32; 2]>,
    firmware: Firmware,
    /// To the robot and from it, each with its time of arrival.
    flights: [VecDeque<(Duration, u8)>; 2],
    unread: VecDeque<u8>,
    deaf_until: Duration,
    held_until: Duration,
    unplugged_until: Duration,
    has_hung_up: bool,
    is_closed: bool,
}

#[derive(Clone, Default)]
pub struct Bench(Arc<Mutex<State>>);

impl Chassis for Robot {
    fn set_speeds(&mut self, speeds: [i16; 2]) {
        self.wheels = speeds;
        if speeds != [0; 2] {
            self.last_motion = speeds;
        }
    }

    fn sense(&mut self, letter: u8) -> Vec<u16> {
        let values = self.sensors.get(&letter).cloned();
        if letter != b'N' {
            return values.unwrap_or_default();
        }
        let offset = if self.is_calibrated { 0 } else { OFFSET };
        values.unwrap_or(vec![0; 8]).into_iter().map(|raw| raw + offset).collect()
    }

    fn calibrate(&mut self) {
        (self.is_calibrated, self.calibrations) = (true, self.calibrations + 1);
    }
}

impl State {
    /// Lets time pass, and bytes arrive.
    pub fn advance(&mut self, until: Duration) {
        while let Some((time, way)) = self.next_arrival().filter(|arrival| arrival.0 <= until) {
            self.now = self.now.max(time);
            if let Some((_, fault)) = self.fault.take_if(|(index, _)| *index == self.bytes) {
                self.strike(fault, way);
                continue;
            }
            let (_, byte) = self.flights[way].pop_front().unwrap();
            self.bytes += 1;
            if self.now < self.deaf_until {
            } else if way == 0 {
                let reply = self.firmware.receive(&[byte], &mut self.robot);
                self.flights[1].extend(reply.into_iter().map(|byte| (self.now + LATENCY, byte)));
            } else {
                self.unread.push_back(byte);
            }
        }
        self.now = self.now.max(until);
    }

    fn next_arrival(&self) -> Option<(Duration, usize)> {
        let arrival = |way: usize| Some((self.flights[way].front()?.0.max(self.held_until), way));
        [0, 1].into_iter().filter_map(arrival).min()
    }

    /// Loss and garbage are at the next byte to arrive on that `way`.
    pub fn strike(&mut self, fault: Fault, way: usize) {
        let now = self.now;
        match fault {
            Fault::LoseByte => drop(self.flights[way].pop_front()),
            Fault::Garbage(bytes) => {
                bytes.into_iter().rev().for_each(|byte| self.flights[way].push_front((now, byte)));
            }
            Fault::Delay(time) => self.held_until = now + time,
            Fault::Silence(time) => self.deaf_until = now + time,
            Fault::HangUp(time) => {
                (self.has_hung_up, self.unplugged_until) = (true, now + time);
                self.flights = Default::default();
            }
            Fault::Restart { boot, drops_link } => {
                (self.firmware, self.flights) = Default::default();
                (self.robot.wheels, self.robot.is_calibrated) = ([0; 2], false);
                self.deaf_until = now + boot;
                match drops_link {
                    true => self.strike(Fault::HangUp(boot), way),
                    false => self.flights[1].extend(BOOT_TEXT.iter().map(|&it| (now + boot, it))),
                }
            }
        }
    }

    fn check(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.has_hung_up) && !std::mem::replace(&mut self.is_closed, true) {
            return Err(ErrorKind::BrokenPipe.into());
        }
        Ok(())
    }
}

impl Bench {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    /// What has been written since the last call.
    pub fn written(&self) -> Vec<Vec<u8>> {
        self.state().written.drain(..).map(|(_, bytes)| bytes).collect()
    }

    pub fn connect(
        &self,
        loaded: &Loaded,
        announce: &dyn Fn(&str),
    ) -> Result<epuck::Epuck, Diagnostic> {
        let setup = EpuckSetup::new(&Wiring::whole(loaded), &mut Diagnostics::default()).unwrap();
        let device = Device { path: "COM5".to_owned(), baud: None, is_guarded: false };
        setup.connect_over(self.clone(), &device, &Default::default(), announce)
    }

    /// Greets the robot, for a run that starts now.
    pub fn rig(&self, loaded: &Loaded) -> Result<BenchRig, Diagnostic> {
        let station = Station::new(self.connect(loaded, &|_| {})?, &Wiring::whole(loaded));
        let origin = self.state().now;
        Ok(BenchRig { bench: self.clone(), driver: Inline::new(station), origin, outcome: Ok(()) })
    }
}

impl Link for Bench {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut state = self.state();
        state.check()?;
        if state.is_closed {
            return Err(ErrorKind::NotConnected.into());
        }
        let departure = state.now.max(state.congested_until);
        state.written.push((departure, bytes.to_vec()));
        if state.bauds.is_none_or(|[robot, link]| robot == link) {
            state.flights[0].extend(bytes.iter().map(|&byte| (departure + LATENCY, byte)));
        }
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let mut state = self.state();
        let until = state.now + if state.unread.is_empty() { timeout } else { Duration::ZERO };
        state.advance(until);
        state.check()?;
        // In pieces, as over Bluetooth.
        io::Read::read(&mut state.unread, &mut buffer[..7])
    }

    fn age(&self) -> Duration {
        self.state().now
    }

    fn is_drained(&mut self) -> bool {
        let state = self.state();
        state.written.last().is_none_or(|(departure, _)| *departure <= state.now)
    }

    fn reopen(&mut self) -> io::Result<()> {
        let mut state = self.state();
        if state.is_closed && state.now < state.unplugged_until {
            return Err(ErrorKind::NotFound.into());
        }
        state.is_closed = false;
        Ok(())
    }

    fn try_baud(&mut self, baud: u32) {
        self.state().bauds.iter_mut().for_each(|bauds| bauds[1] = baud);
    }
}

/// The robot as the hardware of a run. Its failure ends the run, and is kept in `outcome`.
pub struct BenchRig {
    bench: Bench,
    driver: Inline,
    /// The link's age at the start of the run.
    pub origin: Duration,
    pub outcome: Result<(), Diagnostic>,
}

impl BenchRig {
    fn advance(&self, time: Time) {
        self.bench.state().advance(self.origin + Duration::from_nanos(time.as_nanos()));
    }
}

impl Hardware for BenchRig {
    fn listen(&mut self, clock: &dyn Clock, time: Time) -> Result<Option<Readings>, Diagnostic> {
        self.driver.outcome.clone()?;
        let poll = self.driver.station.next_poll().max(clock.now());
        clock.wait_towards(poll.min(time));
        self.advance(clock.now());
        Ok((poll <= time).then(|| self.driver.poll(poll)).flatten())
    }

    fn command(&mut self, command: &Command) -> bool {
        self.driver.command(command);
        true
    }

    fn receipt(&mut self) -> Option<Command> {
        self.driver.receipts.pop_front()
    }

    fn is_live(&self) -> bool {
        true
    }

    fn close(&mut self, _: Time) -> Result<(), Diagnostic> {
        self.outcome = self.driver.stop();
        Ok(())
    }
}
