use cdpp_parsers::{Problem, Span};

use super::{Choice, Directive, HEADER, VERSIONS};
use crate::input::{Diagnostics, Place, Reported, Source};
use crate::model::{Kernel, Time};

const FORMS: &str = "a directive is `kernel classic|parallel`, `stop TIME`, `fire TIME ATOMIC`, \
    `lose TIME ATOMIC PORT NTH`, `draw TIME ATOMIC VALUE` or `lifetime TIME ATOMIC STATE LENGTH`";

/// What a witness says beyond its events. A plain event file says nothing.
#[derive(Default)]
pub struct Directives {
    pub kernel: Option<Kernel>,
    pub stop: Option<Time>,
    /// In time order.
    pub all: Vec<(Directive, Place)>,
}

impl Directives {
    pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Result<Self, Reported> {
        let mut lines = source.text.lines().map(str::trim).filter(|line| line.starts_with("%!"));
        let mut directives = Self::default();
        let Some(header) = lines.next() else { return Ok(directives) };
        if !header.strip_prefix(HEADER).is_some_and(|rest| VERSIONS.contains(&rest.trim())) {
            let span = Span::within(&source.text, header);
            let problem = Problem::error(span, format!("expected `{HEADER}` and 1 or 2"))
                .with_help("those are the only versions of witness that this cdpp reads");
            return Err(diagnostics.fail(source.diagnostic(problem)));
        }
        diagnostics.checked(|diagnostics| {
            for line in lines {
                if let Err(problem) = directives.add(line, source) {
                    diagnostics.add(source.diagnostic(problem));
                    diagnostics.give_up_if_hopeless()?;
                }
            }
            directives.all.sort_by_key(|(directive, _)| directive.time);
            Ok(directives)
        })
    }

    fn add(&mut self, line: &str, source: &Source) -> Result<(), Problem> {
        let error = |part, message| Problem::error(Span::within(&source.text, part), message);
        let time = |word| match cdpp_parsers::time::parse(word) {
            Ok(time) if time.doubt.is_none() => Ok(Time::from_literal(time.nanos)),
            _ => Err(error(word, "expected a time, such as 00:00:01:500 or 1.5s")),
        };
        let words: Vec<_> = line["%!".len()..].split_whitespace().collect();
        let choice = match words[..] {
            ["kernel", name @ ("classic" | "parallel")] => {
                self.kernel =
                    Some(if name == "classic" { Kernel::Classic } else { Kernel::Parallel });
                return Ok(());
            }
            ["stop", stop] => return time(stop).map(|stop| self.stop = Some(stop)),
            ["fire", _, _] => Choice::Fire,
            ["lose", _, _, port, nth] => {
                let count = nth.parse().ok().filter(|&count| count > 0);
                let nth = count.ok_or_else(|| error(nth, "expected a count from 1"))?;
                Choice::Lose { port: port.to_ascii_lowercase(), nth }
            }
            ["draw", _, _, value] => {
                let number = cdpp_parsers::value::number(value);
                Choice::Draw(number.ok_or_else(|| error(value, "expected a number"))?)
            }
            ["lifetime", _, _, state, length] => {
                Choice::Lifetime { state: state.to_ascii_lowercase(), length: time(length)? }
            }
            _ => return Err(error(line, "this is no directive").with_help(FORMS)),
        };
        let directive =
            Directive { time: time(words[1])?, component: words[2].to_ascii_lowercase(), choice };
        self.all.push((directive, source.place(Span::within(&source.text, line))));
        Ok(())
    }
}
