//! Follows a witness from its text, as `cdpp run --replay` does.

use std::collections::VecDeque;
use std::io;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use super::random::Case;
use crate::input::{Diagnostics, Lines, Source};
use crate::kernel::{self, Control, Observer, RunError, Simulation};
use crate::load::EventFile;
use crate::model::{ComponentId, Event, Kernel, Port, Time, Value};
use crate::verify::trace::{Ending, Happening, Trace};
use crate::verify::witness::{Directives, Replay};

/// The changes of state of each component, and the values that leave the model.
#[derive(Debug, Default)]
struct History {
    phases: Vec<Vec<(Time, String)>>,
    outputs: Vec<(Time, f64)>,
    /// The deadlines that await an output, and whether one has come late.
    owed: VecDeque<Time>,
    is_late: bool,
    /// A run goes on to the end of its last instant, which may have none.
    patience: usize,
}

impl History {
    fn enter(&mut self, time: Time, component: ComponentId, phase: &str) {
        self.phases.resize(self.phases.len().max(component.index() + 1), Vec::new());
        let phases = &mut self.phases[component.index()];
        if phases.last().is_none_or(|last| last.1 != phase) {
            phases.push((time, phase.to_owned()));
        }
    }

    /// What a trace says that the simulator will do. A bag shows only its last state.
    fn claimed(case: &Case, trace: &Trace) -> Self {
        let (mut history, network) = (Self::default(), &case.system.network);
        let graphs = network.atomics().iter().filter(|member| !member.is_built_in());
        graphs.for_each(|member| history.enter(Time::ZERO, member.id, "s0"));
        let failed = usize::from(matches!(trace.ending, Ending::Fails(_) | Ending::Overflows(_)));
        for moment in &trace.moments[..trace.moments.len() - failed] {
            let mut entered = Vec::new();
            for happening in &moment.happenings {
                if let Happening::Internal { outputs, .. } = happening {
                    history.outputs.extend(outputs.iter().map(|sent| (moment.time, sent.value.0)));
                }
                if let Happening::Internal { component, to, .. }
                | Happening::External { component, to, .. } = happening
                    && component != "b"
                {
                    entered.retain(|(other, _)| {
                        *other != component || network.kernel == Kernel::Classic
                    });
                    entered.push((component, to));
                }
            }
            for (component, to) in entered {
                history.enter(moment.time, network.structure.find(component).unwrap(), to);
            }
        }
        history
    }
}

impl Observer for History {
    fn output(&mut self, time: Time, _: Port, value: &Value) -> io::Result<()> {
        self.outputs.push((time, value.as_real().unwrap()));
        self.is_late |= self.owed.pop_front().is_some_and(|deadline| deadline < time);
        Ok(())
    }

    fn input(&mut self, event: &Event) -> io::Result<()> {
        self.owed.extend(event.deadline.map(|deadline| deadline.time));
        Ok(())
    }

    fn phase(&mut self, time: Time, component: ComponentId, phase: &str) -> io::Result<()> {
        self.enter(time, component, phase);
        self.patience = self.patience.checked_sub(1).ok_or(io::ErrorKind::Other)?;
        Ok(())
    }
}

/// Runs it on the tree, which is the definition of the kernel.
pub fn assert_replays(case: &Case, trace: &Trace) {
    let (text, diagnostics) = (trace.witness.text("test"), &mut Diagnostics::default());
    let mut loaded = case.load();
    let directives = Directives::read(&Source::from_text("w", text.as_str()), diagnostics).unwrap();
    let replay = Replay::install(&directives, &mut loaded, diagnostics).unwrap();
    let events = EventFile::read(Lines::from_text("w", text.as_str()), diagnostics).unwrap();
    let events = events.bind(loaded.model.structure.top(), diagnostics).unwrap();

    let events = events.iter(loaded.model.dialect);
    let options = kernel::Options { trace_messages: true, ..Default::default() };
    let control = Control { interrupt: &AtomicUsize::new(0), progress: &AtomicU64::new(0) };
    let mut actual = History { patience: 30 * (trace.moments.len() + 1), ..History::default() };
    let result = replay.run(
        &mut Simulation::new(loaded.model, options),
        events,
        trace.end(),
        control,
        &mut actual,
    );

    let claimed = History::claimed(case, trace);
    let context =
        || format!("{result:?}\n{actual:?}\n{}{text}{}", trace.render(""), case.description);
    let mut phases = actual.phases.iter().zip(&claimed.phases);
    assert!(phases.all(|(actual, claimed)| actual.starts_with(claimed)), "{}", context());
    let has_deadlines = trace.witness.inputs.iter().any(|input| input.deadline.is_some());
    let is_missed = actual.is_late || actual.owed.iter().any(|deadline| deadline.is_finite());
    assert!(
        is_missed == has_deadlines || matches!(trace.ending, Ending::Fails(_)),
        "{}",
        context()
    );
    let mut unclaimed = actual.outputs.clone();
    for output in &claimed.outputs {
        unclaimed.remove(
            unclaimed
                .iter()
                .position(|own| own == output)
                .unwrap_or_else(|| panic!("{}", context())),
        );
    }
    assert!(unclaimed.iter().all(|output| output.0 == trace.end()), "{}", context());
    if matches!(trace.ending, Ending::Fails(_)) {
        assert!(
            matches!(result, Err(RunError::Model { time, .. }) if time == trace.end()),
            "{}",
            context()
        );
    } else if !matches!(trace.ending, Ending::Overflows(_)) {
        assert_eq!(replay.first_missed(trace.end()), None, "{}", context());
    }
}
