//! Unusable spans, for each lead and for the recording.

use numerics::Span;
use serde::{Deserialize, Serialize};

/// Why a span cannot be used. Where the leads fail for different reasons, the recording takes the first listed here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Reason {
    Noisy,
    Clipped,
    Flat,
    Missing,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unusable {
    pub span: Span,
    pub reason: Reason,
}

/// The ordered, disjoint spans that at least `needed` of `spans` cover, each with the reason that `pick` prefers.
fn covered(spans: &[Unusable], needed: usize, pick: fn(Reason, Reason) -> Reason) -> Vec<Unusable> {
    let edges =
        spans.iter().flat_map(|&Unusable { span, reason }| [(span.start.0, reason, 1), (span.end.0, reason, -1)]);
    let mut edges: Vec<(f64, Reason, isize)> = edges.collect();
    edges.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut depths = [Reason::Noisy, Reason::Clipped, Reason::Flat, Reason::Missing].map(|reason| (reason, 0));
    let mut result: Vec<Unusable> = Vec::new();
    for pair in edges.windows(2) {
        depths[pair[0].1 as usize].1 += pair[0].2;
        let span = Span::new(pair[0].0, pair[1].0);
        if span.start == span.end || depths.iter().map(|depth| depth.1).sum::<isize>() < needed as isize {
            continue;
        }
        let Some(reason) = depths.iter().filter(|depth| depth.1 > 0).map(|depth| depth.0).reduce(pick) else {
            continue;
        };
        match result.last_mut() {
            Some(last) if last.reason == reason && last.span.end == span.start => last.span.end = span.end,
            _ => result.push(Unusable { span, reason }),
        }
    }
    result
}

/// One lead's spans in order and without overlap. A fault in the samples explains more than noise does.
pub fn tidy(spans: &[Unusable]) -> Vec<Unusable> {
    covered(spans, 1, Reason::max)
}

/// Where no lead is usable, from each lead's tidy spans.
pub fn in_every_lead(leads: &[Vec<Unusable>]) -> Vec<Unusable> {
    covered(&leads.concat(), leads.len(), Reason::min)
}
