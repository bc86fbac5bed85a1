//! Makes the results of a listed case its recordings.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::Bench;
use super::case::Case;
use super::comparison::have_same_bytes;
use super::verdict::{Judgement, Verdict, timed};
use crate::plugin::build::folder_of;
use crate::trace::open_sinks;

pub fn bless(case: &Case, bench: &Bench, inputs: &[PathBuf]) -> Judgement {
    timed(|| {
        let run = &case.runs[0];
        let stop = Vec::from_iter(run.stop.iter().map(|stop| format!("--stop={stop}")));
        let ended =
            bench.prepare(run, case.origin)?.run(&stop, case.recordings[1].is_some(), u64::MAX)?;
        if ended.status != Some(0) {
            return Err(Judgement::failed("the run failed", ended.said).into());
        }
        let pairs = || {
            case.recordings
                .iter()
                .zip(&ended.results)
                .filter_map(|(old, new)| Some((old.as_ref()?, new)))
        };
        if pairs().all(|(old, new)| have_same_bytes(old, new)) {
            let is_empty =
                pairs().all(|(_, new)| new.metadata().is_ok_and(|facts| facts.len() == 0));
            return Ok(if is_empty {
                Judgement::empty()
            } else {
                Judgement::new(Verdict::Passed, "")
            });
        }
        let written = pairs().try_for_each(|(old, new)| replace(old, new, inputs));
        written.map_err(|error| {
            Judgement::failed("its results cannot be written", error.to_string())
        })?;
        Ok(Judgement::new(Verdict::Blessed, ""))
    })
}

fn replace(old: &Path, new: &Path, inputs: &[PathBuf]) -> io::Result<()> {
    fs::create_dir_all(folder_of(old))?;
    let sinks = open_sinks([Some(old)], inputs).map_err(|error| io::Error::other(error.message))?;
    sinks.into_iter().flatten().try_for_each(|mut sink| {
        io::copy(&mut fs::File::open(new)?, &mut sink).and_then(|_| sink.flush())
    })
}
