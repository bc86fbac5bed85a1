//! `cdpp frame`.

use std::path::PathBuf;

use anstyle::Style;
use serde_json::{Value, json};

use super::model_args::ModelArgs;
use super::outcome::{Outcome, print, print_json, reporting};
use super::verify::report::{self, Answer, INDENT};
use super::verify::{LimitArgs, QueryArgs, status, without_simulation_options};
use crate::frame::{Judgement, Mismatch, Product, Scope, Share};
use crate::load;
use crate::verify::check::Verdict;
use crate::verify::{Property, Query};

const HEADING: Style = Style::new().bold();

/// Judge an experimental frame against a model, before running it
///
/// The frame is a coupled model of graphs, whose top ports are joined to the model's by name. The
/// queries are its acceptor; those of the form `E<> p` name its targeted states.
#[derive(clap::Args)]
#[command(mut_args = without_simulation_options, after_help = "\
Verdicts:
  exact             The frame and the model fit
  coverage-risk     The model accepts inputs that the frame never sends
  bias              The model gives an output that the frame does not expect
  outside-domain    The frame sends what the model does not accept
  incomplete-model  The frame waits for what the model never gives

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

pub fn run(args: &Args) -> Outcome {
    let (product, queries) = reporting(|diagnostics| {
        let mut options = load::Options { keep_origins: true, ..args.model_args.options() };
        let model = args.model_args.load(&args.model, &options, None, diagnostics);
        options.overrides.clear();
        let frame = args.model_args.load(&args.frame, &options, None, diagnostics);
        let product = Product::new(&model?, &frame?, diagnostics)?;
        let queries = args.queries.load(&product.system.network, &mut Vec::new(), diagnostics)?;
        Ok((product, queries))
    })?;
    let (judgement, stats) =
        args.limits.searching(|budget, diagnostics| product.judge(&queries, budget, diagnostics));
    let report = Report::new(&product.scope, &judgement, &queries);
    if args.json {
        print_json(&report.json(stats))?;
    } else {
        print(&report.text())?;
    }
    let verdicts = report.answers.iter().map(|answer| answer.1.verdict);
    Ok(status(&verdicts.chain([judgement.inclusion()]).collect::<Vec<_>>()))
}

struct Report<'a> {
    scope: &'a Scope,
    judgement: &'a Judgement,
    queries: &'a [Query],
    /// That the product runs, and then the queries.
    answers: Vec<Answer>,
}

impl<'a> Report<'a> {
    fn new(scope: &'a Scope, judgement: &'a Judgement, queries: &'a [Query]) -> Self {
        let mut answers = vec![("the product runs".to_owned(), judgement.runs.clone())];
        answers.extend(queries.iter().map(|own| own.text.clone()).zip(judgement.acceptor.clone()));
        Self { scope, judgement, queries, answers }
    }

    fn text(&self) -> String {
        let Scope { stimulated, observed, missing, undriven, unobserved } = self.scope;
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
        let satisfied = answers.iter_mut().filter(|own| own.1.verdict == Verdict::Satisfied);
        satisfied.for_each(|own| own.1.trace = None);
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

    fn json(&self, stats: Value) -> Value {
        let evidence = self.judgement.mismatches.iter().map(|Mismatch { case, reason, trace }| {
            let ((name, number), trace) = (case.names(), trace.as_ref().map(|own| own.to_json()));
            json!({ "case": name, "number": number, "reason": reason, "trace": trace })
        });
        let coverage = self.judgement.coverage.as_ref().map(|[states, transitions]| {
            json!({ "states": share_json(states), "transitions": share_json(transitions) })
        });
        json!({
            "cases": self.judgement.cases(),
            "evidence": evidence.collect::<Vec<_>>(),
            "scope": self.scope,
            "compatibility": {
                "runs": report::json(&self.answers[..1])[0],
                "targets": self.verdict_on(|own| matches!(own, Property::Possibly(_))).name(),
                "acceptor": self.verdict_on(|_| true).name(),
                "queries": report::json(&self.answers[1..]),
            },
            "coverage": coverage,
            "stats": stats,
        })
    }

    /// The worst verdict among some of the queries.
    fn verdict_on(&self, is_counted: fn(&Property) -> bool) -> Verdict {
        let answers = self.queries.iter().zip(&self.judgement.acceptor);
        let verdicts = answers.filter(|own| is_counted(&own.0.property)).map(|own| own.1.verdict);
        verdicts.max().unwrap_or(Verdict::Satisfied)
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

fn share_json(share: &Share) -> Value {
    let missed = share
        .missed
        .iter()
        .map(|(name, place)| json!({ "name": name, "place": place.to_string() }));
    json!({ "covered": share.covered(), "total": share.total, "missed": missed.collect::<Vec<_>>() })
}
