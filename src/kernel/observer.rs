use std::io;

use crate::model::{ComponentId, Event, Note, Port, Time, Value};

/// Is told what happens in a run. An error ends the run.
pub trait Observer {
    /// A value left the top model.
    fn output(&mut self, time: Time, port: Port, value: &Value) -> io::Result<()>;

    /// An input is about to enter the top model. The loop that feeds the simulation calls this.
    fn input(&mut self, _event: &Event) -> io::Result<()> {
        Ok(())
    }

    /// A component wrote something outside its ports.
    fn note(&mut self, _time: Time, _component: ComponentId, _note: &Note) -> io::Result<()> {
        Ok(())
    }

    /// A message is about to be handled. Called only if the simulation traces messages.
    fn message(&mut self, _message: &Message<'_>) -> io::Result<()> {
        Ok(())
    }

    /// An atomic with named phases has started or made a transition. Called only if the
    /// simulation traces messages.
    fn phase(&mut self, _time: Time, _component: ComponentId, _phase: &str) -> io::Result<()> {
        Ok(())
    }
}

/// A message between two nodes of the tree.
#[derive(Clone, Copy, Debug)]
pub struct Message<'a> {
    pub kind: MessageKind,
    pub time: Time,
    pub from: ComponentId,
    pub to: ComponentId,
    /// If both ends are a space, the cell that sends the Y or D, or gets any other kind. A port is
    /// then an index into a list of the space's `CellLayout`.
    pub cell: Option<u32>,
    /// Whether it has only just been sent. It is shown again when it is handled.
    pub is_departing: bool,
    pub payload: Payload<'a>,
}

/// The kinds of message, as the letters that a log gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum MessageKind {
    Init = b'I',
    /// Send your outputs. Parallel only.
    Collect = b'@',
    /// Classic: fire. Parallel: make your transition.
    Internal = b'*',
    Input = b'X',
    Output = b'Y',
    Done = b'D',
}

#[derive(Clone, Copy, Debug)]
pub enum Payload<'a> {
    None,
    /// The receiver's port for an input, the sender's for an output.
    Value(Port, &'a Value),
    /// When the sender next acts.
    Due(Time),
}
