//! Real time, deadlines and hardware.
//!
//! [`run_paced`] is the loop. It waits on a [`Clock`], takes readings from [`Hardware`], and
//! observes the model through a [`Referee`], which commands the hardware, judges deadlines by its
//! receipts, and passes everything on to an [`Audience`](crate::trace::Audience). In real time each
//! driver and the result files have a thread of their own, so that none delays the clock.

mod agenda;
mod clock;
mod deadlines;
mod driver;
mod entry;
mod epuck;
mod executive;
mod files;
mod hardware;
mod inline;
mod lateness;
mod lines;
mod link;
mod mixed;
mod plugged;
mod referee;
mod scribe;
mod setting;
mod sim;
mod station;
mod threaded;
mod wiring;
mod worker;

#[cfg(test)]
mod tests;

pub use agenda::Agenda;
pub use clock::{Clock, FakeClock, WallClock};
pub use driver::Driver;
pub use epuck::EpuckSetup;
pub use executive::{Error, run_paced};
pub use files::{EventWriter, Files};
pub use hardware::{Hardware, NoHardware};
pub use lines::{LinesSettings, TextLines};
pub use link::{Device, FoundPort, find_ports};
pub use mixed::Mixed;
pub use plugged::{OwnDriver, Plugged};
pub use referee::{Referee, Report};
pub use scribe::Scribe;
pub use sim::SimulatedRobots;
pub use station::Station;
pub use threaded::Threaded;
pub use wiring::Wiring;

use crate::input::{Diagnostic, Diagnostics, Reported, suggest};
use crate::load::TopSettings;

pub const MAX_DEVICES: usize = crate::signals::MAX_LAST_ACTS / 2;

/// Reports what is wrong in the sections of the built-in drivers. `devices` are the names that the
/// command line gives, if it gives devices.
pub fn check_settings(
    settings: &TopSettings,
    devices: Option<&[&str]>,
    diagnostics: &mut Diagnostics,
) -> Result<(), Reported> {
    const BUILT_IN: [&str; 3] = [epuck::NAME, lines::NAME, sim::NAME];
    let mut all = settings.clone();
    for setting in &mut all.driver_settings {
        let (driver, device) = setting.driver.split_once('.').unwrap_or((&setting.driver, ""));
        let is_absent = |devices: &[&str]| !device.is_empty() && !devices.contains(&device);
        let warning = match suggest(driver, BUILT_IN) {
            Some(help) if !BUILT_IN.contains(&driver) => Some(
                Diagnostic::warning(format!("no built-in driver is called `{driver}`"))
                    .with_help(help),
            ),
            _ => (devices.is_some_and(is_absent))
                .then(|| Diagnostic::warning(format!("no device is called `{device}`"))),
        };
        if let Some(warning) = warning {
            diagnostics.add(warning.at(setting.place.clone()));
        }
        setting.driver = driver.to_owned();
    }
    let lines = LinesSettings::read(&all, diagnostics).map(drop);
    let flaws = sim::Flaws::read(&all, diagnostics).map(drop);
    epuck::Settings::read(&all, diagnostics).and(lines).and(flaws)
}
