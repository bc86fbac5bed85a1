//! The keys of `[top]` that describe the run rather than the structure, and the drivers' sections.

use cdpp_parsers::model_file::{Entry, Word};

use super::document::Document;
use crate::input::{Diagnostic, Diagnostics, Place, suggest};
use crate::model::{Direction, Interface, Port, Time};

/// A port with one of these names cannot have a period, because its key means something else.
const RESERVED_KEYS: [&str; 10] = [
    "components",
    "in",
    "out",
    "link",
    "select",
    "kernel",
    "dialect",
    "type",
    "deadline",
    "onstop",
];

/// What a model file says about running in real time.
#[derive(Clone, Debug, Default)]
pub struct TopSettings {
    /// How often a driver polls each of these inputs.
    pub periods: Vec<(Port, Time)>,
    pub deadlines: Vec<HardwareDeadline>,
    /// What a driver is given last, however the run ends.
    pub on_stop: Vec<(Port, f64)>,
    pub driver_settings: Vec<DriverSetting>,
}

/// Each value that a driver delivers on `input` must be answered on `output` within `delay`.
#[derive(Clone, Copy, Debug)]
pub struct HardwareDeadline {
    pub input: Port,
    pub output: Port,
    pub delay: Time,
}

/// One key of a section `[driver.NAME]`. Only that driver knows what it means.
#[derive(Clone, Debug)]
pub struct DriverSetting {
    pub driver: String,
    pub key: String,
    pub place: Place,
    /// In the case in which they were written.
    pub words: Vec<(String, Place)>,
}

impl TopSettings {
    pub(super) fn read(
        document: &Document<'_>,
        top: &Interface,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut reader = Reader { document, top, diagnostics };
        Self {
            periods: reader.periods(),
            deadlines: reader.deadlines(),
            on_stop: reader.on_stop(),
            driver_settings: driver_settings(document),
        }
    }

    /// The period of an input. Without one, it interrupts.
    pub fn period(&self, input: Port) -> Option<Time> {
        self.periods.iter().find(|(port, _)| *port == input).map(|(_, period)| *period)
    }

    pub fn settings_of(&self, driver: &str) -> impl Iterator<Item = &DriverSetting> {
        self.driver_settings.iter().filter(move |setting| setting.driver == driver)
    }
}

struct Reader<'r, 'a> {
    document: &'r Document<'a>,
    top: &'r Interface,
    diagnostics: &'r mut Diagnostics,
}

impl<'a> Reader<'_, 'a> {
    fn periods(&mut self) -> Vec<(Port, Time)> {
        let (document, mut periods) = (self.document, Vec::new());
        let keys = document.entries_in(|section| section == "top").map(|(_, entry)| entry.key.text);
        for key in keys.filter(|key| !RESERVED_KEYS.contains(key)) {
            let Some(port) =
                self.top.find(key).filter(|&port| self.top.direction(port) == Direction::Input)
            else {
                continue;
            };
            let Some(word) = document.word("top", key, self.diagnostics) else { continue };
            match plain_time(word).filter(|&period| period > Time::ZERO) {
                Some(period) => periods.push((port, period)),
                // CD++ ignores the key, so the model must still load.
                None => {
                    let message = format!("`{}` is no period, so `{key}` has none", word.text);
                    let help = "write a period as 00:00:00:100 or 100ms";
                    self.diagnostics.add(document.warning(word.span, message).with_help(help));
                }
            }
        }
        periods.sort();
        periods.dedup();
        periods
    }

    fn deadlines(&mut self) -> Vec<HardwareDeadline> {
        let mut deadlines: Vec<HardwareDeadline> = Vec::new();
        self.each("deadline", "INPUT OUTPUT DELAY", |reader, [input, output, delay]| {
            let no_delay = || {
                (reader.document.error(delay.span, format!("`{}` is no delay", delay.text)))
                    .with_help("write a delay as 00:00:00:050 or 50ms")
            };
            let deadline = HardwareDeadline {
                input: reader.port(input, Direction::Input)?,
                output: reader.port(output, Direction::Output)?,
                delay: plain_time(delay).ok_or_else(no_delay)?,
            };
            if deadlines.iter().any(|other| other.input == deadline.input) {
                let message = format!("`{}` has a deadline already", input.text);
                return Err(reader.document.error(input.span, message));
            }
            deadlines.push(deadline);
            Ok(())
        });
        deadlines
    }

    fn on_stop(&mut self) -> Vec<(Port, f64)> {
        let mut values = Vec::new();
        self.each("onstop", "OUTPUT NUMBER", |reader, [output, value]| {
            let port = reader.port(output, Direction::Output)?;
            let number = cdpp_parsers::value::number(value.text).ok_or_else(|| {
                let message = format!("expected a number, found `{}`", value.text);
                reader.document.error(value.span, message)
            })?;
            values.push((port, number));
            Ok(())
        });
        values
    }

    /// Reads each entry of `key`. CD++ ignores the key, so an entry of another shape than `form`
    /// may be an old model's, and is only warned about.
    fn each<const N: usize>(
        &mut self,
        key: &str,
        form: &str,
        mut read: impl FnMut(&Self, [Word<'a>; N]) -> Result<(), Diagnostic>,
    ) {
        let entries: Vec<Entry<'a>> = self.document.entries("top", key).collect();
        for entry in entries {
            let result = match entry.words().collect::<Vec<_>>().try_into() {
                Ok(words) => read(self, words),
                Err(_) => {
                    Err(self.document.warning(entry.key.span, format!("this `{key}` is ignored")))
                }
            };
            if let Err(mut problem) = result {
                problem.help.get_or_insert_with(|| format!("write `{key} : {form}`"));
                self.diagnostics.add(problem);
            }
        }
    }

    fn port(&self, word: Word<'_>, direction: Direction) -> Result<Port, Diagnostic> {
        let ports = || self.top.ports_of(direction);
        ports().find(|&port| self.top.name(port) == word.text).ok_or_else(|| {
            let side = if direction == Direction::Input { "input" } else { "output" };
            self.document
                .error(word.span, format!("the top model has no {side} `{}`", word.text))
                .with_optional_help(suggest(word.text, ports().map(|port| self.top.name(port))))
        })
    }
}

/// A time that cannot be misread.
fn plain_time(word: Word<'_>) -> Option<Time> {
    let time = cdpp_parsers::time::parse(word.text).ok().filter(|time| time.doubt.is_none())?;
    Some(Time::from_literal(time.nanos))
}

fn driver_settings(document: &Document<'_>) -> Vec<DriverSetting> {
    let mut settings = std::collections::BTreeMap::new();
    for (section, entry) in document.entries_in(|section| section.starts_with("driver.")) {
        let Some(driver) = section.strip_prefix("driver.") else { continue };
        document.mark_used(section, "*");
        let key = entry.key;
        let setting = settings.entry((driver, key.text)).or_insert_with(|| DriverSetting {
            driver: driver.to_owned(),
            key: key.text.to_owned(),
            place: document.place(key.span),
            words: Vec::new(),
        });
        let located = |span| (document.as_written(span).to_owned(), document.place(span));
        setting.words.extend(entry.words().map(|word| located(word.span)));
    }
    settings.into_values().collect()
}
