//! How data travels in the page. `script/data.js` reads it.
//!
//! It is the Base64 of a gzip stream. That holds the length of a JSON text as eight bytes, the
//! text, and columns of little-endian numbers to which the text refers. All start at multiples of 8.

use std::io::{self, Write};

use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};

use super::super::history::milliseconds;
use crate::model::Time;

#[derive(Default)]
pub struct Pack {
    pub index: Value,
    columns: Vec<u8>,
}

impl Pack {
    pub fn bytes(&mut self, numbers: impl Iterator<Item = u8>) -> Value {
        self.column(numbers.map(u8::to_le_bytes))
    }

    pub fn indices(&mut self, numbers: impl Iterator<Item = u32>) -> Value {
        self.column(numbers.map(u32::to_le_bytes))
    }

    pub fn reals(&mut self, numbers: impl Iterator<Item = f64>) -> Value {
        self.column(numbers.map(f64::to_le_bytes))
    }

    pub fn times(&mut self, times: impl Iterator<Item = Time>) -> Value {
        self.reals(times.map(milliseconds))
    }

    fn column<const WIDTH: usize>(&mut self, numbers: impl Iterator<Item = [u8; WIDTH]>) -> Value {
        let start = self.columns.len();
        numbers.for_each(|number| self.columns.extend_from_slice(&number));
        let length = (self.columns.len() - start) / WIDTH;
        self.columns.resize(self.columns.len().next_multiple_of(8), 0);
        json!({ "column": [WIDTH, start, length] })
    }

    pub fn write(&self, sink: impl Write) -> io::Result<()> {
        let mut index = serde_json::to_vec(&self.index)?;
        index.resize(index.len().next_multiple_of(8), b' ');
        let mut stream =
            GzEncoder::new(EncoderWriter::new(sink, &BASE64_STANDARD), Compression::new(2));
        stream.write_all(&(index.len() as u64).to_le_bytes())?;
        stream.write_all(&index)?;
        stream.write_all(&self.columns)?;
        stream.finish()?.finish().map(drop)
    }
}
