//! Drawing the states of a cell space from a log, as text.

use std::io::Write;
use std::path::PathBuf;

use super::{Builder, Error, Handle};
use crate::input::{Diagnostic, locate, suggest};
use crate::model::{CellLayout, Time};
use crate::trace::film::{Film, Frame};
use crate::trace::{Layout, Reader, open_sinks};

pub struct Drawlog {
    /// It gives the shape and the initial values.
    pub model: PathBuf,
    /// By default the only one.
    pub space: Option<String>,
    pub port: String,
    /// Of a 3-D space, counted from 1.
    pub plane: Option<u32>,
    pub log: PathBuf,
    pub start: Time,
    pub interval: Option<Time>,
    pub layout: Layout,
    pub hides_zeros: bool,
    pub output: PathBuf,
}

pub fn drawlog(builder: &Builder, options: &Drawlog, handle: &Handle) -> Result<(), Error> {
    let (space, layout) = handle.reporting(|diagnostics| {
        let source = builder.read(&options.model, diagnostics)?;
        builder.options.load_space_layout(&source, options.space.as_deref(), diagnostics)
    })?;
    let (port, plane) = (options.log_port(&layout)?, options.plane_index(&layout.shape)?);
    let frame = Frame {
        shape: &layout.shape,
        values: layout.initial,
        layout: options.layout,
        hides_zeros: options.hides_zeros,
        plane,
    };
    let reader = Reader::open(&locate(&options.log)?)?;
    let inputs = [std::slice::from_ref(&options.model), reader.paths()].concat();
    let [Some(mut output)] = open_sinks([Some(&options.output)], &inputs)? else { return Ok(()) };
    let played =
        Film::new(frame, options.start, options.interval, &mut output).play(reader, &space, &port);
    played.and(output.flush().map_err(Error::from))
}

impl Drawlog {
    fn log_port(&self, layout: &CellLayout) -> Result<String, Diagnostic> {
        let wanted = self.port.to_lowercase();
        let names = || layout.ports.iter().map(|port| port.strip_prefix("out_").unwrap_or(port));
        let found = layout
            .ports
            .iter()
            .zip(names())
            .find(|(port, name)| **port == wanted || *name == wanted);
        found.map(|(port, _)| port.clone()).ok_or_else(|| {
            let list = || format!("their ports are {}", names().collect::<Vec<_>>().join(", "));
            let help = suggest(&wanted, names()).unwrap_or_else(list);
            Diagnostic::error(format!("the cells have no port `{wanted}`")).with_help(help)
        })
    }

    fn plane_index(&self, shape: &[u32]) -> Result<Option<usize>, Diagnostic> {
        match (self.plane, shape.get(2).copied().unwrap_or(1)) {
            (Some(plane), planes) if plane == 0 || plane > planes => Err(Diagnostic::error(
                format!("there is no plane {plane}: they count from 1 to {planes}"),
            )),
            (plane, _) => Ok(plane.map(|plane| plane as usize - 1)),
        }
    }
}
