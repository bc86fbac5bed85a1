//! One state of a space as text, laid out as the drawlog of CD++ does it.

use crate::cell::format_coordinates;
use crate::model::Value;
use crate::trace::Layout;
use crate::trace::number::{write_general, write_padded};

pub struct Frame<'a> {
    pub shape: &'a [u32],
    /// In row-major order.
    pub values: Vec<Value>,
    pub layout: Layout,
    pub hides_zeros: bool,
    /// Only this plane, from 0, and no border.
    pub plane: Option<usize>,
}

impl Frame<'_> {
    pub fn write(&self, heading: &str, text: &mut Vec<u8>) {
        text.extend_from_slice(if self.plane.is_some() { b"" } else { heading.as_bytes() });
        text.push(b'\n');
        let (rows, columns, planes) = match *self.shape {
            [rows, columns] => (rows as usize, columns as usize, 1),
            [rows, columns, planes] => (rows as usize, columns as usize, planes as usize),
            _ => return self.write_list(text),
        };
        let write_row = |row: usize, plane: usize, text: &mut Vec<u8>| {
            let cells = self.values[row * columns * planes + plane..].iter().step_by(planes);
            cells.take(columns).for_each(|value| self.write_cell(value, text));
        };
        if let Some(plane) = self.plane {
            for row in 0..rows {
                write_row(row, plane, text);
                text.push(b'\n');
            }
            return;
        }
        let width = self.layout.width;
        let label = |column| format!("{:width$}", if width < 2 { column % 10 } else { column });
        let labels =
            format!("     {} ", (0..columns).map(label).collect::<String>()).repeat(planes);
        let border = format!("    +{}+", "-".repeat(columns * width)).repeat(planes);
        text.extend_from_slice(format!("{labels}\n{border}\n").as_bytes());
        for row in 0..rows {
            for plane in 0..planes {
                text.extend_from_slice(format!("{row:4}|").as_bytes());
                write_row(row, plane, text);
                text.push(b'|');
            }
            text.push(b'\n');
        }
        text.extend_from_slice(format!("{border}\n\n").as_bytes());
    }

    fn write_cell(&self, value: &Value, text: &mut Vec<u8>) {
        match value {
            Value::Real(number) if self.hides_zeros && number.abs() <= 1e-8 => {
                text.resize(text.len() + self.layout.width, b' ')
            }
            Value::Real(_) => write_padded(text, value, self.layout),
            Value::Tuple(_) => {
                let start = text.len();
                write_general(text, value);
                let padding = self.layout.width.saturating_sub(text.len() - start);
                text.splice(start..start, std::iter::repeat_n(b' ', padding));
            }
        }
    }

    fn write_list(&self, text: &mut Vec<u8>) {
        for (mut cell, value) in (0..).zip(&self.values) {
            let mut coordinates = self.shape.to_vec();
            for size in coordinates.iter_mut().rev() {
                (*size, cell) = (cell % *size, cell / *size);
            }
            text.extend_from_slice(format!("\t{} = ", format_coordinates(coordinates)).as_bytes());
            write_general(text, value);
            text.push(b'\n');
        }
        text.extend_from_slice(b"\n\n");
    }
}
