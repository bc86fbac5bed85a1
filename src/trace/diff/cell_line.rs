//! The lines of a log in which a cell emits a value.

use cdpp_parsers::record::{Payload, Record};

/// `Mensaje Y / 00:00:00:100 / life(3,4)(37) / out / 1.00000 para life(02)`, in any dialect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellLine<'a> {
    /// In nanoseconds.
    pub time: i64,
    pub space: &'a str,
    /// It tells spaces of one name apart.
    pub space_number: u64,
    /// `3,4`.
    pub coordinates: &'a str,
    pub port: &'a str,
    pub value: &'a str,
}

impl<'a> CellLine<'a> {
    pub fn of(record: &Record<'a>) -> Option<Self> {
        let Record::Message(message) = record else { return None };
        let ('Y', Payload::Value { port, value }) = (message.kind, message.payload) else {
            return None;
        };
        let (space, coordinates) = split_cell(message.from.name)?;
        Some(Self {
            time: message.time,
            space,
            space_number: message.to.id,
            coordinates,
            port,
            value,
        })
    }

    /// The cell's number in row-major order, if it lies in a space of this shape.
    pub fn cell(&self, shape: &[u32]) -> Option<u32> {
        let mut coordinates = self.coordinates.split(',');
        let cell = shape.iter().try_fold(0, |cell, &size| {
            Some(cell * size + coordinates.next()?.parse().ok().filter(|&at: &u32| at < size)?)
        });
        cell.filter(|_| coordinates.next().is_none())
    }
}

/// `life` and `3,4`, if the name is `life(3,4)`.
pub fn split_cell(name: &str) -> Option<(&str, &str)> {
    let (space, coordinates) = name.strip_suffix(')')?.rsplit_once('(')?;
    let is_list = coordinates.bytes().all(|byte| byte.is_ascii_digit() || byte == b',');
    (is_list && coordinates.contains(',')).then_some((space, coordinates))
}
