//! A driver for hardware that appears as a folder with a file for each port, as in Linux's sysfs.

use std::fs;
use std::path::{Path, PathBuf};

use cdpp_plugin::{Driver, DriverSetup, Result, Value};

pub struct Folder {
    /// Each input's file, and its last value.
    inputs: Vec<(PathBuf, Option<f64>)>,
    outputs: Vec<PathBuf>,
    /// What every output is left at.
    safe_value: String,
}

impl Driver for Folder {
    fn open(setup: &DriverSetup) -> Result<Self> {
        let folder = setup.device.as_deref().map(Path::new).filter(|folder| folder.is_dir());
        let folder = folder.ok_or("--port must name a folder")?;
        Ok(Self {
            inputs: setup.inputs.iter().map(|port| (folder.join(port), None)).collect(),
            outputs: setup.outputs.iter().map(|port| folder.join(port)).collect(),
            safe_value: setup.setting("safe").unwrap_or("0".to_owned()),
        })
    }

    fn read(&mut self, input: usize) -> Result<Option<f64>> {
        let (file, last) = &mut self.inputs[input];
        // A file that is missing, or is being written, has no value yet.
        let value = fs::read_to_string(file).ok().and_then(|text| text.trim().parse().ok());
        Ok(value.filter(|&value| last.replace(value) != Some(value)))
    }

    fn write(&mut self, output: usize, value: Value) -> Result {
        Ok(fs::write(&self.outputs[output], value.number()?.to_string())?)
    }

    fn close(self) -> Result {
        Ok(self.outputs.iter().try_for_each(|file| fs::write(file, &self.safe_value))?)
    }
}
