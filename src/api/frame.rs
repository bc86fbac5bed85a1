//! Judging an experimental frame against a model.

pub use crate::frame::{Mismatch, Scope, Share};

use std::path::PathBuf;

use serde_json::{Value, json};

use super::verify::system::load_queries;
use super::verify::{Answer, Effort, Limits, Verdict, answer, limits};
use super::{Builder, Error, Handle, Status};
use crate::frame::{Judgement, Product};
use crate::input::Diagnostic;
use crate::load;
use crate::verify::{Property, Query};

const DEADLINES: &str = "ask `p --> q within T` here, or `deadlines` of `cdpp verify`";

pub struct Frame {
    /// The builder's parameters apply to this one only.
    pub model: PathBuf,
    pub frame: PathBuf,
    /// The acceptor.
    pub queries: Vec<String>,
    pub limits: Limits,
}

pub struct FrameReport {
    pub scope: Scope,
    pub judgement: Judgement,
    /// That the product runs, and then the queries.
    pub answers: Vec<Answer>,
    pub effort: Effort,
    pub status: Status,
    queries: Vec<Query>,
}

pub fn frame(builder: &Builder, options: &Frame, handle: &Handle) -> Result<FrameReport, Error> {
    let (product, queries) = handle.reporting(|diagnostics| {
        let mut loading = load::Options { keep_origins: true, ..builder.options.clone() };
        let model = builder.load_file(&options.model, &loading, None, handle, diagnostics);
        loading.overrides.clear();
        let frame = builder.load_file(&options.frame, &loading, None, handle, diagnostics);
        let (model, frame) = (model?, frame?);
        let product = Product::new(&model, &frame, diagnostics)?;
        if !model.top.deadlines.is_empty() {
            let warning = Diagnostic::warning("a frame does not judge the model's `deadline` keys");
            diagnostics.add(warning.with_help(DEADLINES));
        }
        let network = &product.system.network;
        let queries =
            load_queries(&options.queries, builder, network, &mut Vec::new(), diagnostics)?;
        if let Some(query) = queries.iter().find(|own| matches!(own.property, Property::Deadlines))
        {
            let error =
                Diagnostic::error("a frame does not judge deadlines").at(query.place.clone());
            return Err(diagnostics.fail(error.with_help(DEADLINES)));
        }
        Ok((product, queries))
    })?;
    let (judgement, effort) =
        options.limits.searching(handle, |budget, found| product.judge(&queries, budget, found));
    let questions = ["the product runs"].into_iter().chain(queries.iter().map(|own| &*own.text));
    let findings = [&judgement.runs].into_iter().chain(&judgement.acceptor).cloned();
    let answers: Vec<_> = questions
        .zip(findings)
        .map(|(question, finding)| Answer { question: question.to_owned(), finding })
        .collect();
    let status =
        limits::status(answers.iter().map(Answer::verdict).chain([judgement.inclusion()]), handle);
    Ok(FrameReport { scope: product.scope, judgement, answers, effort, status, queries })
}

impl FrameReport {
    pub fn to_json(&self) -> Value {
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
                "runs": answer::to_json(&self.answers[..1])[0],
                "targets": self.verdict_on(|own| matches!(own, Property::Possibly(_))).name(),
                "acceptor": self.verdict_on(|_| true).name(),
                "queries": answer::to_json(&self.answers[1..]),
            },
            "coverage": coverage,
            "stats": self.effort,
        })
    }

    /// The worst verdict among some of the queries.
    fn verdict_on(&self, is_counted: fn(&Property) -> bool) -> Verdict {
        let answers = self.queries.iter().zip(&self.judgement.acceptor);
        let verdicts = answers.filter(|own| is_counted(&own.0.property)).map(|own| own.1.verdict);
        verdicts.max().unwrap_or(Verdict::Satisfied)
    }
}

fn share_json(share: &Share) -> Value {
    let missed = share
        .missed
        .iter()
        .map(|(name, place)| json!({ "name": name, "place": place.to_string() }));
    json!({ "covered": share.covered(), "total": share.total, "missed": missed.collect::<Vec<_>>() })
}
