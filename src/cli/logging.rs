//! Prints `tracing` events on standard error. Warnings are for users, and look like diagnostics.

use std::fmt;

use anstyle::AnsiColor;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::prelude::*;
use tracing_subscriber::registry::LookupSpan;

pub fn install(verbosity: u8) {
    let level =
        [Level::WARN, Level::DEBUG].get(usize::from(verbosity)).copied().unwrap_or(Level::TRACE);
    let from_environment =
        std::env::var("RUST_LOG").ok().and_then(|directives| directives.parse::<Targets>().ok());
    let mut filter = from_environment.unwrap_or_default();
    if filter.default_level().is_none_or(|default| verbosity > 0 && default < level) {
        filter = filter.with_default(level);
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
        let style = colour.on_default().bold();
        write!(writer, "{style}{label}{style:#}: ")?;
        context.format_fields(writer.by_ref(), event)?;
        writeln!(writer)
    }
}
