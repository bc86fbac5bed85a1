//! A plugin's drivers, which connect the top model's ports to hardware.
#![allow(unsafe_code, reason = "it calls through a plugin's table")]

use std::ffi::{CString, c_void};

use cdpp_plugin::abi::{self, c_text};

use super::call::{Caller, Stage, message};
use super::offers::DriverType;
use crate::model::Value;

/// What a driver is opened with. It knows ports by their indices in `inputs` and in `outputs`.
#[derive(Clone, Debug, Default)]
pub struct DriverSetup {
    pub device: Option<String>,
    pub baud: Option<u32>,
    /// Lower-case keys, with their values.
    pub settings: Vec<(String, String)>,
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
}

impl DriverType {
    /// Errors, here and in [`Driver`], name the driver and its function.
    pub fn open(&self, setup: &DriverSetup) -> Result<Driver, String> {
        let names = [&setup.inputs, &setup.outputs]
            .map(|names| names.iter().map(|name| c_text(name)).collect::<Vec<_>>());
        let [inputs, outputs] = names
            .each_ref()
            .map(|names| names.iter().map(|name| name.as_ptr()).collect::<Vec<_>>());
        let device = setup.device.as_deref().map(c_text);
        let raw = abi::DriverSetup {
            size: size_of::<abi::DriverSetup>(),
            device: device.as_ref().map(|device| device.as_ptr()).unwrap_or_default(),
            baud: setup.baud.unwrap_or(0),
            inputs: inputs.as_ptr(),
            input_count: inputs.len(),
            outputs: outputs.as_ptr(),
            output_count: outputs.len(),
        };
        let settings = setup.settings.iter().map(|(key, value)| (key.clone(), c_text(value)));
        let mut driver = Driver { kind: self.clone(), settings: settings.collect(), this: None };
        // SAFETY: all that `raw` points to outlives the call.
        let (this, _) = driver.call("open function", |call| unsafe { (self.open)(call, &raw) })?;
        driver.this = Some(this);
        Ok(driver)
    }

    /// Stops the hardware of a process that is dying. It may be called from a signal handler.
    pub fn halt(&self) {
        // SAFETY: the header lets it be called at any time.
        self.halt.inspect(|halt| unsafe { halt() });
    }
}

/// An open driver. Dropping it closes it.
pub struct Driver {
    kind: DriverType,
    settings: Vec<(String, CString)>,
    /// What `open` returned, until it is closed.
    this: Option<*mut c_void>,
}

// SAFETY: the header says that a driver's calls may change thread; `&mut` keeps them from overlapping.
unsafe impl Send for Driver {}

impl Driver {
    /// The new value of an input, if it has one. It does not wait.
    pub fn read(&mut self, input: usize) -> Result<Option<Value>, String> {
        let Some(this) = self.this else { return Ok(None) };
        // SAFETY: `this` is open.
        let read = self
            .call("read function", |call| unsafe { (self.kind.read)(this, call, input as u32) });
        read.map(|((), value)| value)
    }

    pub fn write(&mut self, output: usize, value: &Value) -> Result<(), String> {
        let Some(this) = self.this else { return Ok(()) };
        let message = message(output as u32, value);
        // SAFETY: `this` is open, and `value` outlives the call.
        self.call("write function", |call| unsafe { (self.kind.write)(this, call, &message) })
            .map(drop)
    }

    /// Leaves the hardware safe. Later calls do nothing.
    pub fn close(&mut self) -> Result<(), String> {
        let Some(this) = self.this.take() else { return Ok(()) };
        // SAFETY: `this` is open, and is not used again.
        self.call("close function", |call| unsafe { (self.kind.close)(this, call) }).map(drop)
    }

    fn call<T>(
        &self,
        function: &'static str,
        enter: impl FnOnce(*mut abi::Call) -> T,
    ) -> Result<(T, Option<Value>), String> {
        let (name, mut value) = (&self.kind.name, None);
        let result =
            Caller::named(name).call(function, Stage::Driving(&self.settings, &mut value), enter);
        result
            .map(|result| (result, value))
            .map_err(|failure| format!("the driver `{name}` failed: in its {function}, {failure}"))
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        self.close().unwrap_or_else(|error| tracing::warn!("{error}"));
    }
}
