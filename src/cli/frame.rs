//! `cdpp frame`.

use std::path::PathBuf;

use anstyle::Style;

use super::model_args::ModelArgs;
use super::outcome::{Outcome, print, print_json};
use super::verify::report::{self, INDENT};
use super::verify::{LimitArgs, QueryArgs, without_simulation_options};
use crate::api::Handle;
use crate::api::frame::{Frame, FrameReport, Mismatch, Scope, Share, frame};
use crate::api::verify::{Answer, Verdict};

const HEADING: Style = Style::new().bold();

/// Judge an experimental frame against a model, before running it
///
/// The frame is a coupled model of graphs, whose top ports are joined to the model's by name. The
/// queries are its acceptor; those of the form `E<> p` name its targeted states.
#[derive(clap::Args)]
#[command(mut_args = without_simulation_options, after_help = "\
Verdicts:
  exact             The frame and the model have the same traces
  coverage-risk     The model has a trace that the frame never tries
  bias              The model gives an output that the frame does not expect
  outside-domain    The frame sends what the model does not accept
  incomplete-model  The frame waits for what the model does not give

Examples:
  cdpp frame -m cruise.ma -f scenario3.ma
  cdpp frame -m cruise.ma -f case1.ma -q 'E<> transducer.ok' --json

Exit status: 0 for exact or coverage-risk alone, if no run fails and every query holds; else 1; \
4 if a search reached a limit first.")]
pub struct Args {
    /// The model file. --set applies to this one
    #[arg(short, long, value_name = "M.ma")]
    model: PathBuf,

    /// The model file of the frame: its generator and its transducer
    #[arg(short, long, value_name = "FRAME.ma")]
    frame: PathBuf,

    #[command(flatten)]
    queries: QueryArgs,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    model_args: ModelArgs,
}

pub fn run(args: &Args, handle: &Handle) -> Outcome {
    let options = Frame {
        model: args.model.clone(),
        frame: args.frame.clone(),
        queries: args.queries.queries.clone(),
        limits: args.limits.limits(),
    };
    let report = frame(&args.model_args.builder(), &options, handle)?;
    args.limits.show(&report.effort);
    if args.json { print_json(&report.to_json()) } else { print(&report.text()) }?;
    Ok(report.status)
}

impl FrameReport {
    fn text(&self) -> String {
        let Scope { stimulated, observed, missing, undriven, unobserved } = &self.scope;
        let scope = [
            ("stimulated", stimulated),
            ("observed", observed),
            ("missing from the model", missing),
            ("inputs that nothing drives", undriven),
            ("outputs that nothing observes", unobserved),
        ];
        let scope = scope.iter().filter(|(_, ports)| !ports.is_empty());
        let scope: String =
            scope.map(|(what, ports)| format!("{what}: {}\n", ports.join(", "))).collect();
        let coverage = match &self.judgement.coverage {
            Some([states, transitions]) => {
                share_text("states", states) + &share_text("transitions", transitions)
            }
            None => "unknown\n".to_owned(),
        };
        let sections = [
            ("Scope", if scope.is_empty() { "neither has a port\n".to_owned() } else { scope }),
            ("Compatibility", report::text(&self.brief_answers())),
            (
                "Trace inclusion",
                self.judgement.mismatches.iter().map(|own| self.mismatch_text(own)).collect(),
            ),
            ("Coverage", coverage),
        ];
        let mut text = String::new();
        for (heading, body) in sections.iter().filter(|(_, body)| !body.is_empty()) {
            text += &format!("{HEADING}{heading}{HEADING:#}\n");
            text.extend(body.lines().map(|line| format!("  {line}\n")));
        }
        let (style, cases) =
            (report::style(self.judgement.inclusion()), self.judgement.cases().join(", "));
        text + &format!("{HEADING}Verdict:{HEADING:#} {style}{cases}{style:#}\n")
    }

    /// Only what goes wrong is worth its trace here.
    fn brief_answers(&self) -> Vec<Answer> {
        let mut answers = self.answers.clone();
        let satisfied = answers.iter_mut().filter(|own| own.verdict() == Verdict::Satisfied);
        satisfied.for_each(|own| own.finding.trace = None);
        answers
    }

    fn mismatch_text(&self, Mismatch { case, reason, trace }: &Mismatch) -> String {
        let (name, number) = case.names();
        let trace = match trace {
            Some(_) if *trace == self.judgement.runs.trace => {
                format!("{INDENT}by the run that fails, above\n")
            }
            Some(trace) => trace.render(INDENT),
            None => String::new(),
        };
        format!("{HEADING}{name}{HEADING:#} (case {number}): {reason}\n{trace}")
    }
}

fn share_text(what: &str, share: &Share) -> String {
    let percent = (100 * share.covered()).checked_div(share.total).unwrap_or(100);
    let missed =
        share.missed.iter().map(|(name, place)| format!("{INDENT}missed {name}  ({place})\n"));
    format!(
        "{} of {} {what} ({percent}%)\n{}",
        share.covered(),
        share.total,
        missed.collect::<String>()
    )
}
