//! Prints `tracing` events on standard error. Warnings are for users, and look like diagnostics.

use std::fmt;
use std::sync::atomic::Ordering::Relaxed;

use anstyle::AnsiColor;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::prelude::*;
use tracing_subscriber::registry::LookupSpan;

use super::terminal::HAS_WARNED;

/// Even if `is_quiet`, warnings about devices and signals are shown, as safety may depend on them.
pub fn install(verbosity: u8, is_quiet: bool) {
    let level =
        [Level::WARN, Level::DEBUG].get(usize::from(verbosity)).copied().unwrap_or(Level::TRACE);
    let from_environment =
        std::env::var("RUST_LOG").ok().and_then(|directives| directives.parse::<Targets>().ok());
    let mut filter = from_environment.unwrap_or_default();
    if filter.default_level().is_none_or(|default| verbosity > 0 && default < level) {
        filter = filter.with_default(level);
    }
    if is_quiet && verbosity == 0 {
        let kept = ["cdpp::realtime", "cdpp::signals", "cdpp::api::run", "cdpp::plugin::driver"];
        filter = filter.with_default(Level::ERROR).with_targets(kept.map(|own| (own, Level::WARN)));
    }
    let layer = tracing_subscriber::fmt::layer()
        .event_format(Plain)
        .with_writer(anstream::stderr)
        .log_internal_errors(false);
    tracing_subscriber::registry().with(layer.with_filter(filter)).init();
}

struct Plain;

impl<S: Subscriber + for<'a> LookupSpan<'a>, N: for<'a> FormatFields<'a> + 'static>
    FormatEvent<S, N> for Plain
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut writer: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        let (label, colour) = match *event.metadata().level() {
            Level::ERROR => ("error", AnsiColor::BrightRed),
            Level::WARN => ("warning", AnsiColor::Yellow),
            Level::INFO => ("note", AnsiColor::BrightGreen),
            _ => ("debug", AnsiColor::BrightBlack),
        };
        HAS_WARNED.fetch_or(*event.metadata().level() == Level::WARN, Relaxed);
        let style = colour.on_default().bold();
        write!(writer, "{style}{label}{style:#}: ")?;
        context.format_fields(writer.by_ref(), event)?;
        writeln!(writer)
    }
}
