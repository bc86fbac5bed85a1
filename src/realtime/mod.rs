//! Real time, deadlines and hardware.
//!
//! [`run_paced`] is the loop. It waits on a [`Clock`], takes readings from [`Hardware`], and
//! observes the model through a [`Referee`], which judges deadlines, commands the hardware and
//! passes everything on to an [`Audience`](crate::trace::Audience). In real time the driver and the result files each have
//! a thread of their own, so that neither delays the clock.

mod agenda;
mod clock;
mod deadlines;
mod driver;
mod epuck;
mod executive;
mod files;
mod hardware;
mod lateness;
mod lines;
mod plugged;
mod referee;
mod scribe;
mod serial;
mod sim;
mod threaded;

#[cfg(test)]
mod tests;

pub use agenda::Agenda;
pub use clock::{Clock, FakeClock, WallClock};
pub use driver::{Driver, Station};
pub use epuck::EpuckSetup;
pub use executive::{Error, run_paced};
pub use files::{EventWriter, Files};
pub use hardware::{Hardware, NoHardware};
pub use lines::TextLines;
pub use plugged::{OwnDriver, Plugged};
pub use referee::{Referee, Report};
pub use scribe::Scribe;
pub use serial::Device;
pub use sim::SimulatedRobot;
pub use threaded::Threaded;

use crate::input::{Diagnostic, Diagnostics, Reported, suggest};
use crate::load::TopSettings;

/// Reports what is wrong in the sections of the built-in drivers.
pub fn check_settings(
    settings: &TopSettings,
    diagnostics: &mut Diagnostics,
) -> Result<(), Reported> {
    for setting in &settings.driver_settings {
        let (driver, place) = (&setting.driver, setting.place.clone());
        if driver == lines::NAME {
            diagnostics.add(Diagnostic::error("the driver `lines` has no settings").at(place));
        } else if let Some(help) = suggest(driver, [epuck::NAME]).filter(|_| driver != epuck::NAME)
        {
            let warning = Diagnostic::warning(format!("no built-in driver is called `{driver}`"));
            diagnostics.add(warning.at(place).with_help(help));
        }
    }
    epuck::Settings::read(settings, diagnostics).map(drop)
}
