//! The robot's side of the serial protocol, as far as the driver uses it.

use std::collections::VecDeque;

use super::body::Body;

pub struct Firmware {
    pub(super) body: Body,
    /// What the robot has sent.
    pub(super) replies: VecDeque<u8>,
    /// The text line or the binary batch that is being received.
    state: State,
}

enum State {
    Idle,
    Text(Vec<u8>),
    /// A command with its arguments so far, and the replies that wait for the end of the batch.
    Binary {
        command: Vec<u8>,
        replies: Vec<u8>,
    },
}

impl Firmware {
    pub fn new(body: Body) -> Self {
        Self { body, replies: VecDeque::new(), state: State::Idle }
    }

    pub fn receive(&mut self, byte: u8) {
        self.state = match (std::mem::replace(&mut self.state, State::Idle), byte) {
            (State::Idle, 0) => State::Idle,
            (State::Idle, 0x80..) => self.binary(vec![byte], Vec::new()),
            // After a spare line end, even a binary command starts a text line.
            (State::Idle, b'\r' | b'\n') => State::Text(Vec::new()),
            (State::Idle, _) => State::Text(vec![byte]),
            (State::Text(line), b'\r' | b'\n') => self.text(line),
            (State::Text(mut line), _) => {
                line.push(byte);
                State::Text(line)
            }
            (State::Binary { mut command, replies }, _) => {
                command.push(byte);
                self.binary(command, replies)
            }
        };
    }

    fn text(&mut self, line: Vec<u8>) -> State {
        let reply = match line.first().map(u8::to_ascii_uppercase) {
            None => return State::Text(line),
            Some(b'S') => {
                self.body.set_speeds([0, 0]);
                "s\r\n"
            }
            Some(b'V') => "v,Simulated\r\n",
            // It was calibrated in free space, so a wall beside its start stays visible.
            Some(b'K') => "k, Starting calibration\r\nk, Calibration finished\r\n",
            Some(_) => "z,Command not found\r\n",
        };
        self.replies.extend(reply.as_bytes());
        State::Idle
    }

    /// Carries the command out if it is complete. Its code is 256 minus its letter.
    fn binary(&mut self, command: Vec<u8>, mut replies: Vec<u8>) -> State {
        match (command[0].wrapping_neg(), &command[1..]) {
            (0, _) => {
                self.replies.extend(replies);
                return State::Idle;
            }
            (b'D', &[a, b, c, d]) => self.body.set_speeds([[a, b], [c, d]].map(i16::from_le_bytes)),
            (b'N', _) => replies.extend(self.body.proximity().map(u16::to_le_bytes).as_flattened()),
            (b'D', _) | (b'L', [] | [_]) => return State::Binary { command, replies },
            // LEDs show nowhere, and unknown codes are skipped.
            _ => {}
        }
        State::Binary { command: Vec::new(), replies }
    }
}
