//! The commands of the stock firmwares: `Asercom.c` and `BTcom.c` of GCtronic's e-puck library, and
//! `Asercom2.c` of the e-puck2.
//!
//! Text commands end in one CR and are answered. Binary ones come in batches that end in a zero.
//! Their code is 256 minus a letter, and their replies have neither header nor checksum.

use std::time::Duration;

/// Ends whatever command was half sent, then stops the wheels and clears the ring.
pub const STOP: &[u8] = b"\0\0\0\0\0\0\0\0\0\0\0\0\0\rS\r";
/// The same, but first asks which speeds were last set. A restart makes them zero.
pub const ASK_AND_STOP: &[u8] = b"\0\0\0\0\0\0\0\0\0\0\0\0\0\rE\rS\r";
pub const VERSION: &[u8] = b"V\r";
pub const CALIBRATE: &[u8] = b"K\r";
pub const CALIBRATION_TIME: Duration = Duration::from_secs(15);
pub const SELECTOR: &[u8] = b"C\r";
pub const SOUND_REPLY: &[u8] = b"t\r\n";
pub const GET_SPEEDS: u8 = b'E'.wrapping_neg();

/// Over Bluetooth and USB, and over the first e-puck's cable.
pub const BAUDS: [u32; 2] = [115_200, 230_400];

pub const BODY_LED: u8 = 8;
pub const FRONT_LED: u8 = 9;
pub const WHOLE_RING: u8 = 10;

/// Left and right, in steps a second.
pub type Speeds = [i16; 2];

pub fn set_speeds(speeds: Speeds) -> Vec<u8> {
    batch(b'D', speeds.map(i16::to_le_bytes).as_flattened())
}

/// `action` is 0 for off, 1 for on and 2 to toggle.
pub fn set_led(number: u8, action: u8) -> Vec<u8> {
    batch(b'L', &[number, action])
}

/// Red, green and blue, in per cent, for the ring's LEDs 1, 3, 5 and 7.
pub fn set_colours(colours: [[u8; 3]; 4]) -> Vec<u8> {
    batch(0x0A, colours.as_flattened())
}

pub fn play(sound: u8) -> Vec<u8> {
    format!("T,{sound}\r").into_bytes()
}

fn batch(letter: u8, arguments: &[u8]) -> Vec<u8> {
    [&[letter.wrapping_neg()], arguments, &[0]].concat()
}

/// A binary reply never ends like this, since it ends in a speed.
pub fn confirms_stop(reply: &[u8]) -> bool {
    reply.ends_with(b"s\r\n")
}

pub fn confirms_calibration(reply: &[u8]) -> bool {
    contains(reply, "finished")
}

pub fn has_boot_text(bytes: &[u8]) -> bool {
    ["Selector pos", "WELCOME", "EPFL"].iter().any(|text| contains(bytes, text))
}

/// A garbled command can set off a calibration too.
pub fn betrays_lost_calibration(bytes: &[u8]) -> bool {
    has_boot_text(bytes) || contains(bytes, "alibration")
}

/// Whether the replies to [`ASK_AND_STOP`] among these bytes show a speed, if there is any.
pub fn shows_speed(bytes: &[u8]) -> Option<bool> {
    let shown = memchr::memmem::find_iter(bytes, b"e,").filter_map(|start| {
        let rest = &bytes[start + 2..];
        let (left, right) =
            str::from_utf8(&rest[..memchr::memchr(b'\r', rest)?]).ok()?.split_once(',')?;
        Some([left.parse::<i32>().ok()?, right.parse().ok()?] != [0, 0])
    });
    shown.max()
}

/// Sixteen bits each, low byte first.
pub fn words(bytes: &[u8]) -> Vec<u16> {
    bytes.as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes)).collect()
}

/// Splits off the reply to [`GET_SPEEDS`], which ends every batch that asks for something.
pub fn split_speeds(reply: &[u8]) -> Option<(&[u8], Speeds)> {
    let (rest, &[a, b, c, d]) = reply.split_last_chunk()?;
    Some((rest, [[a, b], [c, d]].map(i16::from_le_bytes)))
}

pub fn contains(bytes: &[u8], part: impl AsRef<[u8]>) -> bool {
    memchr::memmem::find(bytes, part.as_ref()).is_some()
}
