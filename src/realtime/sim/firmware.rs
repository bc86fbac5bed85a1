//! The robot's side of the serial protocol, as far as the driver uses it.

use std::mem::take;

/// The robot around the firmware.
pub trait Chassis {
    fn set_speeds(&mut self, speeds: [i16; 2]);

    /// The values for the binary command with this letter, or none if it has no such sensor.
    fn sense(&mut self, letter: u8) -> Vec<u16>;

    fn calibrate(&mut self) {}
}

#[derive(Default)]
pub struct Firmware {
    /// As last set. A stop leaves them as they are.
    speeds: [i16; 2],
    /// The text line or the binary batch that is being received.
    state: State,
    said: Vec<u8>,
}

#[derive(Default)]
enum State {
    #[default]
    Idle,
    Text(Vec<u8>),
    /// A command with its arguments so far, and the replies that wait for the end of the batch.
    Binary {
        command: Vec<u8>,
        replies: Vec<u8>,
    },
}

impl Firmware {
    /// Acts on the bytes, and gives its replies.
    pub fn receive(&mut self, bytes: &[u8], chassis: &mut dyn Chassis) -> Vec<u8> {
        bytes.iter().for_each(|&byte| self.take_byte(byte, chassis));
        take(&mut self.said)
    }

    fn take_byte(&mut self, byte: u8, chassis: &mut dyn Chassis) {
        self.state = match (take(&mut self.state), byte) {
            (State::Idle, 0) => State::Idle,
            (State::Idle, 0x80..) => self.binary(vec![byte], Vec::new(), chassis),
            // After a spare line end, even a binary command starts a text line.
            (State::Idle, b'\r' | b'\n') => State::Text(Vec::new()),
            (State::Idle, _) => State::Text(vec![byte]),
            (State::Text(line), b'\r' | b'\n') => self.text(line, chassis),
            (State::Text(mut line), _) => {
                line.push(byte);
                State::Text(line)
            }
            (State::Binary { mut command, replies }, _) => {
                command.push(byte);
                self.binary(command, replies, chassis)
            }
        };
    }

    fn text(&mut self, line: Vec<u8>, chassis: &mut dyn Chassis) -> State {
        let reply = match line.first().map(u8::to_ascii_uppercase) {
            None => return State::Text(line),
            Some(b'C') => "c,3",
            // Arguments that are missing keep their values, and the driver sends none.
            Some(b'D') => {
                chassis.set_speeds(self.speeds);
                "d"
            }
            Some(b'E') => &format!("e,{},{}", self.speeds[0], self.speeds[1]),
            Some(b'K') => {
                chassis.calibrate();
                "k, Starting calibration\r\nk, Calibration finished"
            }
            Some(b'S') => {
                chassis.set_speeds([0, 0]);
                "s"
            }
            Some(b'T') => "t",
            Some(b'V') => "v,Simulated",
            Some(_) => "z,Command not found",
        };
        self.said.extend(reply.bytes().chain(*b"\r\n"));
        State::Idle
    }

    /// Carries the command out if it is complete. Its code is 256 minus its letter.
    fn binary(
        &mut self,
        command: Vec<u8>,
        mut replies: Vec<u8>,
        chassis: &mut dyn Chassis,
    ) -> State {
        match (command[0].wrapping_neg(), &command[1..]) {
            (0, _) => {
                self.said.extend(replies);
                return State::Idle;
            }
            (b'D', &[a, b, c, d]) => {
                self.speeds = [[a, b], [c, d]].map(i16::from_le_bytes);
                chassis.set_speeds(self.speeds);
            }
            (b'E', _) => replies.extend(self.speeds.map(i16::to_le_bytes).as_flattened()),
            // LEDs and their colours show nowhere.
            (b'L', [_, _]) | (0x0A, [_, _, _, _, _, _, _, _, _, _, _, _]) => {}
            (b'D' | b'L' | 0x0A, _) => return State::Binary { command, replies },
            (letter, _) => {
                replies.extend(chassis.sense(letter).into_iter().flat_map(u16::to_le_bytes))
            }
        }
        State::Binary { command: Vec::new(), replies }
    }
}
