use crate::host::Call;
use crate::{Result, Value};

/// Connects the ports of the top model to hardware, in a real-time run.
///
/// It runs on a thread of its own. Ports are indices into [`DriverSetup::inputs`] and
/// [`DriverSetup::outputs`].
pub trait Driver: Sized + Send + 'static {
    /// Opens the device.
    fn open(setup: &DriverSetup) -> Result<Self>;

    /// The new value of an input, if it has one. It must not wait.
    fn read(&mut self, input: usize) -> Result<Option<f64>>;

    /// Acts on an output.
    fn write(&mut self, output: usize, value: Value) -> Result;

    /// Leaves the hardware safe at the end of the run, also after an error.
    fn close(self) -> Result {
        Ok(())
    }

    /// Stops the hardware when the process is dying and [`close`](Self::close) cannot be called.
    ///
    /// It runs in a signal handler, so it should neither allocate nor lock.
    fn halt() {}
}

/// What a driver is opened with.
pub struct DriverSetup {
    /// What `--port` names.
    pub device: Option<String>,
    /// What `--baud` says.
    pub baud: Option<u32>,
    /// The names of the top model's input ports.
    pub inputs: Vec<String>,
    /// The names of its output ports.
    pub outputs: Vec<String>,
    pub(crate) call: Call,
}

impl DriverSetup {
    /// A key of the model file's section `[driver.NAME]`.
    pub fn setting(&self, key: &str) -> Option<String> {
        self.call.parameter(key)
    }
}
