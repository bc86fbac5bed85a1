//! Writing an output file or a log in another format.

use std::path::Path;

use super::{Error, Handle};
use crate::input::Diagnostic;
use crate::trace::output::{Content, Converter, Records};
use crate::trace::{Format, open_sinks};

/// By default the extension of `output` names the format.
pub fn convert(
    file: &Path,
    format: Option<Format>,
    output: &Path,
    handle: &Handle,
) -> Result<(), Error> {
    let format = format.or_else(|| Format::of(output)).ok_or_else(|| {
        Diagnostic::error("the format to write is not given")
            .with_help("add --to csv, jsonl, vcd, classic, lopez or santi")
    })?;
    handle.check_names(&[(Some(output), format.written())])?;
    let records = Records::open(file)?;
    let inputs = records.files.clone();
    let open = |is_log| -> Result<_, Error> {
        let [sink] = open_sinks([Some(output)], &inputs)?;
        Ok(sink.map(|sink| Converter::new(sink, format, is_log)).transpose()?)
    };

    // An earlier result stays until the input has shown that it holds results.
    let mut converter = None;
    let read = records.read(|content| -> Result<_, Error> {
        if converter.is_none() {
            converter = open(matches!(content, Content::Message(..)))?;
        }
        converter.as_mut().map(|converter| converter.write(content)).transpose()?;
        Ok(true)
    });
    if converter.is_none() && read.is_ok() {
        converter = open(false)?;
    }
    let finished = converter.map_or(Ok(()), Converter::finish);
    read?.iter().for_each(|warning| handle.warn(warning));
    Ok(finished?)
}
