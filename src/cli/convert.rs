//! `cdpp convert`.

use std::path::PathBuf;

use clap::ValueEnum;

use super::outcome::{Failure, Outcome, Status, say};
use crate::input::Diagnostic;
use crate::trace::output::{Content, Converter, Records};
use crate::trace::{Format, open_sinks};

/// Write an output file or a log in another format
///
/// As csv or jsonl a log keeps every message, and as vcd every port. In the formats of CD++ it
/// gives the outputs of its run.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp convert day.out -o day.csv            A table of the outputs
  cdpp convert day.log -o day.vcd            Every port of every component, for GTKWave
  cdpp convert day.log --to jsonl | jq .to   The receiver of each message")]
pub struct Args {
    /// An output file or a log, of any version of CD++; `-` is standard input
    file: PathBuf,

    /// The format to write [default: the extension of -o]
    #[arg(long, visible_alias = "format", value_enum, value_name = "FORMAT")]
    to: Option<Format>,

    /// Where to write it [default: standard output]
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
}

pub fn run(args: &Args) -> Outcome {
    let format = args.format()?;
    let records = Records::open(&args.file)?;
    let inputs = records.files.clone();
    let open = |is_log| -> Result<_, Failure> {
        let [sink] = open_sinks([Some(&args.output)], &inputs)?;
        Ok(sink.map(|sink| Converter::new(sink, format, is_log)).transpose()?)
    };

    // An earlier result stays until the input has shown that it holds results.
    let mut converter = None;
    let read = records.read(|content| -> Result<_, Failure> {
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
    for warning in read? {
        say(&(warning.render(true) + "\n"));
    }
    finished?;
    Ok(Status::Fine)
}

impl Args {
    fn format(&self) -> Result<Format, Diagnostic> {
        let extension = self.output.extension().unwrap_or_default().to_string_lossy();
        self.to.or_else(|| Format::from_str(&extension, true).ok()).ok_or_else(|| {
            Diagnostic::error("the format to write is not given")
                .with_help("add --to csv, jsonl, vcd, classic, lopez or santi")
        })
    }
}
