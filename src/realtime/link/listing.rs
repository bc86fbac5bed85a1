//! The serial ports of this computer, from what the system says of them. None is opened.

use std::io;
use std::path::Path;

use serialport::{SerialPortInfo, SerialPortType, UsbPortInfo};

pub struct FoundPort {
    pub path: String,
    /// How it is attached, and its USB name.
    pub description: String,
    pub is_likely_robot: bool,
    /// What it is to someone who looks for an e-puck.
    pub remark: Option<&'static str>,
}

/// In the order of their names.
pub fn find_ports() -> io::Result<Vec<FoundPort>> {
    // The crate's search panics without this folder, which containers may lack.
    let can_search = !cfg!(target_os = "linux") || Path::new("/sys/class/tty").is_dir();
    let ports = if can_search { serialport::available_ports()? } else { Vec::new() };
    let mut found: Vec<_> = ports.into_iter().map(describe).collect();
    found.sort_by(|a, b| (a.path.len(), &a.path).cmp(&(b.path.len(), &b.path)));
    Ok(found)
}

fn describe(SerialPortInfo { port_name: path, port_type }: SerialPortInfo) -> FoundPort {
    let description = match &port_type {
        SerialPortType::UsbPort(UsbPortInfo { vid, pid, product, .. }) => {
            // A device chooses its own name, which must not steer the terminal.
            let name = product.as_deref().unwrap_or_default().replace(char::is_control, " ");
            format!("USB {vid:04x}:{pid:04x} {name}").trim_end().to_owned()
        }
        SerialPortType::BluetoothPort => "Bluetooth".to_owned(),
        SerialPortType::PciPort => "built in".to_owned(),
        SerialPortType::Unknown => "unknown".to_owned(),
    };
    let names = format!("{path} {description}").to_lowercase();
    let is_epuck = names.contains("e-puck") || names.contains("epuck");
    let (is_likely_robot, remark) = match port_type {
        SerialPortType::UsbPort(_) if is_epuck && names.contains("stm32f407") => {
            (true, Some("an e-puck2: set its selector to 8"))
        }
        SerialPortType::UsbPort(_) if is_epuck || names.contains("black magic") => {
            (false, Some("a debugger or monitor, such as an e-puck2's; not the robot"))
        }
        _ if is_epuck => (true, Some("an e-puck: set its selector to 3")),
        SerialPortType::BluetoothPort => (false, Some("an e-puck, if you paired one")),
        _ => (false, None),
    };
    FoundPort { path, description, is_likely_robot, remark }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn usb(product: &str) -> SerialPortType {
        let (product, serial_number, manufacturer) = (Some(product.to_owned()), None, None);
        let port = UsbPortInfo { vid: 0x483, pid: 0x5740, serial_number, manufacturer, product };
        SerialPortType::UsbPort(port)
    }

    #[test]
    fn a_robot_is_told_from_its_debugger_and_from_other_boards_by_name() {
        let found = |path: &str, port_type| {
            describe(SerialPortInfo { port_name: path.to_owned(), port_type })
        };
        let robot = found("/dev/ttyACM2", usb("e-puck2 STM32F407"));
        assert_eq!(robot.description, "USB 0483:5740 e-puck2 STM32F407");
        assert!(robot.is_likely_robot);
        assert!(found("/dev/cu.e-puck_1234-COM1", SerialPortType::Unknown).is_likely_robot);

        let debugger = found("/dev/ttyACM0", usb("e-puck2 GDB Server"));
        assert!(!debugger.is_likely_robot && debugger.remark.unwrap().contains("not the robot"));
        let board = found("COM3", usb("STM32F407\x1b[2J"));
        assert_eq!((board.remark, board.description.contains('\x1b')), (None, false));
    }
}
