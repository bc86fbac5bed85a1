//! What the robot has been told, so that it can be told again after a resync.

use super::protocol::{self, BODY_LED, FRONT_LED, Speeds, WHOLE_RING};

pub const RING_LEDS: u8 = 8;
/// How an e-puck2 shows "on" with an LED that has colours.
const DIM_RED: [u8; 3] = [10, 0, 0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Speeds(Speeds),
    /// The left wheel is 0.
    Wheel(usize, i16),
    /// The firmware's number of an LED, and 0 for off, 1 for on or 2 to toggle.
    Led(u8, u8),
    /// An odd LED of the ring, and its red, green and blue.
    Colour(u8, [u8; 3]),
    Sound(u8),
}

#[derive(Clone, Copy, Default)]
pub struct Actuators {
    pub speeds: Speeds,
    /// The ring, the body and the front. A stop leaves the last two alone.
    leds: [Option<bool>; 10],
    colours: [[u8; 3]; 4],
    has_colours: bool,
}

impl Actuators {
    /// Notes the action, and gives its command.
    pub fn apply(&mut self, action: Action) -> Vec<u8> {
        match action {
            Action::Speeds(speeds) => self.speeds = speeds,
            Action::Wheel(side, speed) => self.speeds[side] = speed,
            Action::Led(number, action) => {
                let leds = if number == WHOLE_RING { 0..RING_LEDS } else { number..number + 1 };
                leds.for_each(|led| self.switch(led.into(), action));
                return protocol::set_led(number, action);
            }
            Action::Colour(led, colour) => {
                (self.colours[usize::from(led / 2)], self.has_colours) = (colour, true);
                self.leds[usize::from(led)] = Some(colour[0] > 0);
                return protocol::set_colours(self.colours);
            }
            Action::Sound(sound) => return protocol::play(sound),
        }
        protocol::set_speeds(self.speeds)
    }

    fn switch(&mut self, led: usize, action: u8) {
        let is_on = action == 1 || (action == 2 && self.leds[led] != Some(true));
        self.leds[led] = Some(is_on);
        if let Some(colour) = self.colours.get_mut(led / 2).filter(|_| led % 2 == 1) {
            // A toggle leaves green and blue alone.
            let parts = if action == 2 { 1 } else { 3 };
            colour[..parts].copy_from_slice(&if is_on { DIM_RED } else { [0; 3] }[..parts]);
        }
    }

    /// The commands that bring a robot that has just been stopped to this state.
    pub fn restore(&self) -> Vec<u8> {
        let leds = (0..).zip(self.leds).filter_map(|(number, is_on)| {
            let is_needed = is_on? || matches!(number, BODY_LED | FRONT_LED);
            is_needed.then(|| protocol::set_led(number, (is_on == Some(true)).into()))
        });
        let colours = self.has_colours.then(|| protocol::set_colours(self.colours));
        leds.chain(colours).chain([protocol::set_speeds(self.speeds)]).flatten().collect()
    }
}
