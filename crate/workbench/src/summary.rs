//! A result without its tables and figures: one row of a batch.

use crate::{Input, MethodResult, Result, Settings, Value, Workflow, Workspace, catalogue};
use indexmap::IndexMap;
use numerics::{SampleIndex, Span};
use recording::Kind;
use serde::Serialize;

/// A list of intervals marks no gaps, but a longer interval than this is surely one.
const LONGEST_INTERVAL_S: f64 = 30.0;

#[derive(Debug, Serialize)]
pub struct Summary {
    /// By key; for a workflow, by `method.key`.
    pub values: IndexMap<String, Value>,
    pub usable_percent: Option<f64>,
    /// Why steps of a workflow gave nothing.
    pub refusals: Vec<String>,
}

impl Summary {
    /// Runs a method or a workflow.
    pub fn of(workspace: &Workspace, input: &Input, id: &str, settings: &Settings) -> Result<Self> {
        let (mut values, mut refusals) = (IndexMap::new(), Vec::new());
        if let Some(workflow) = Workflow::find(id) {
            for MethodResult { method, findings, error, .. } in workflow.apply(input, settings)?.results.into_values() {
                refusals.extend(error.map(|reason| format!("{method}: {reason}")));
                values.extend(findings.values.into_iter().map(|(key, value)| {
                    let headline = workflow.highlights.contains(&(method, &key));
                    (format!("{method}.{key}"), Value { headline, ..value })
                }));
            }
        } else {
            let (method, settings) = catalogue::resolve(id, settings)?;
            values = method.apply(input, &settings)?.findings.values;
        }
        Ok(Self { values, usable_percent: workspace.usable_percent(input.span), refusals })
    }
}

impl Workspace {
    /// The share of `span` in which beats are known, or in which a cardiotocogram has a heart rate.
    pub fn usable_percent(&self, span: Span) -> Option<f64> {
        let usable_s = if self.recording.kind == Kind::Ctg {
            let rates = self.recording.channels.iter().find(|channel| channel.unit.eq_ignore_ascii_case("bpm"));
            let rates = rates.or(self.recording.channels.first())?;
            let present = |(first, count): (SampleIndex, u64)| {
                Some(rates.read(first, count as usize).ok()?.iter().filter(|&&bpm| bpm > 0.0).count())
            };
            let parts = span.without(&self.excluded()).into_iter().map(|part| present(rates.locate(part)));
            parts.sum::<Option<usize>>()? as f64 / rates.rate.0
        } else {
            let detection = self.known_detection()?;
            let silences = detection.beats.times_s.windows(2).filter(|pair| pair[1] - pair[0] > LONGEST_INTERVAL_S);
            let unknown = silences.map(|pair| Span::new(pair[0], pair[1])).chain(detection.beats.holes.iter().copied());
            span.without(&Span::merged(unknown.collect())).iter().fold(0.0, |sum, part| sum + part.duration().0)
        };
        Some((100.0 * usable_s / span.duration().0).clamp(0.0, 100.0)).filter(|percent| percent.is_finite())
    }
}
