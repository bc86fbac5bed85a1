//! The serial ports of this computer.

use serde_json::{Value, json};

use super::Error;
use crate::input::Diagnostic;
pub use crate::realtime::FoundPort;

/// Lists them from what the system says. None is opened.
pub fn ports() -> Result<Vec<FoundPort>, Error> {
    crate::realtime::find_ports().map_err(|error| {
        Error::failure(Diagnostic::error(format!("cannot list the serial ports: {error}")))
    })
}

pub fn json(ports: &[FoundPort]) -> Value {
    let entry = |FoundPort { path, description, is_likely_robot, remark }: &_| {
        json!({
            "port": path,
            "description": description,
            "likely_robot": is_likely_robot,
            "remark": remark,
        })
    };
    json!({ "ports": ports.iter().map(entry).collect::<Vec<_>>() })
}
