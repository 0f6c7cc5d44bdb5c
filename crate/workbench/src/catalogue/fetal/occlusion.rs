use crate::catalogue::prelude::*;
use methods::Error;
use methods::fetal::intervals::{self, CleanSettings, Flag};
use methods::fetal::occlusion::{Approach, pooled, recoveries};
use numerics::{Span, stats};

/// RR = a + b·exp(−t/τ) is fitted to the pooled occlusions, and again to the pooled recoveries.
///
/// Departures: τ alone is searched, with a and b fitted linearly, where the thesis uses Levenberg-Marquardt.
///
/// Code: `fetal::occlusion`
pub static METHOD: Method = Method {
    id: "uco-time-constants",
    title: "Response to cord occlusion",
    question: "How fast do the foetal intervals react to an occlusion of the cord, and recover from it?",
    meaning: "After one time constant the intervals have gone 63 % of the way to their new level.",
    field: Field::Fetal,
    needs: Needs::Beats,
    reference: "Rivolta, PhD thesis, Università degli Studi di Milano, section 5.3",
    includes: &[],
    example: &examples::OCCLUSIONS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

const BINS: usize = 30;

parameters! { OcclusionParams in "occlusions" {
    /// When each occlusion starts. Auto takes the named spans, or else the recording's marks of occlusions.
    "Occlusion starts" starts: Option<Vec<f64>> = None, in 0.0..=604800.0, "s";
    /// How long each of those lasts.
    "Occlusion length" length: f64 = 60.0, in 1.0..=1800.0, "s";
}}

outputs! { OUTPUTS {
    TAU_STIM: "tau_stim", "Time constant of occlusion", "s", decimals(1), headline;
    CHANGE_STIM: "change_stim", "Change of RR in occlusion", "ms", decimals(0);
    R_SQUARED_STIM: "r_squared_stim", "R² of occlusion", "", decimals(2);
    TAU_REC: "tau_rec", "Time constant of recovery", "s", decimals(1), headline;
    CHANGE_REC: "change_rec", "Change of RR in recovery", "ms", decimals(0);
    R_SQUARED_REC: "r_squared_rec", "R² of recovery", "", decimals(2);
    OCCLUSIONS: "occlusions", "Occlusions", "", decimals(0);
}}

impl OcclusionParams {
    /// Ordered and disjoint.
    pub fn spans(&self, input: &Input) -> Result<Vec<Span>> {
        let given = self.starts.iter().flatten().map(|&start| Span::new(start, start + self.length));
        let named = input.named_spans().iter().map(|named| named.span);
        let marked = input.recording().annotations.iter().filter(|mark| {
            mark.duration_s > 0.0 && ["occlu", "uco"].iter().any(|word| mark.text.to_lowercase().contains(word))
        });
        let marked = marked.map(|mark| Span::new(mark.time_s, mark.time_s + mark.duration_s));
        let sources: [Vec<Span>; 3] = [given.collect(), named.collect(), marked.collect()];
        let none = || {
            Error::Unsuitable("Needs the times of the occlusions; give their starts, or name a span for each.".into())
        };
        sources.into_iter().find(|spans| !spans.is_empty()).map(Span::merged).ok_or_else(none)
    }
}

fn run(input: &Input, params: &OcclusionParams) -> Result<Findings> {
    let occlusions = params.spans(input)?;
    let series =
        intervals::clean(&input.beats()?, &CleanSettings { longest_ms: 1500.0, largest_step: 0.2, symmetric: false });
    let measured = pairs(&series.times_s, &series.rr_ms).zip(&series.flags).filter(|(_, flag)| **flag == Flag::Sound);
    let (times_s, rr_ms): (Vec<f64>, Vec<f64>) = measured.map(|(point, _)| point).unzip();
    Error::require(10, pooled(&times_s, &rr_ms, &occlusions).len(), "intervals during occlusions")?;
    let mut findings = Findings::default();
    let mut panels = Vec::new();
    let phases = [
        ("occlusion", occlusions.clone(), [TAU_STIM, CHANGE_STIM, R_SQUARED_STIM]),
        ("recovery", recoveries(&occlusions), [TAU_REC, CHANGE_REC, R_SQUARED_REC]),
    ];
    for (phase, spans, [tau, change, r_squared]) in phases {
        let points = pooled(&times_s, &rr_ms, &spans);
        let fit = Approach::fit(&points);
        let of = |pick: fn(Approach) -> f64| fit.clone().map(pick);
        findings.add(tau, of(|fit| fit.tau_s));
        findings.add(change, of(|fit| -fit.excess_ms));
        findings.add(r_squared, of(|fit| fit.r_squared));
        panels.push(phase_panel(phase, &points, fit.ok()));
    }
    findings.add(OCCLUSIONS, occlusions.iter().filter(|span| span.intersection(input.span).is_some()).count());
    findings.figure(Figure::new("Pooled cycles", panels).in_columns(2));
    let tachogram = Panel::new(Axis::time(), Axis::linear("RR", "ms"))
        .with(Layer::spans("Occlusion", Colour::Grey, occlusions.iter().map(|span| (span.start.0, span.end.0))))
        .with(Layer::line("", Colour::Blue, pairs(&times_s, &rr_ms)));
    findings.figure(Figure::new("Tachogram", [tachogram]));
    Ok(findings)
}

fn phase_panel(phase: &str, points: &[(f64, f64)], fit: Option<Approach>) -> Panel {
    let width = points.iter().map(|point| point.0).fold(0.0, f64::max).next_up() / BINS as f64;
    let quartiles = |bin: usize| {
        let inside: Vec<f64> =
            points.iter().filter(|point| (point.0 / width) as usize == bin).map(|point| point.1).collect();
        (!inside.is_empty())
            .then(|| ((bin as f64 + 0.5) * width, [0.25, 0.5, 0.75].map(|share| stats::quantile(&inside, share))))
    };
    let bins: Vec<(f64, [f64; 3])> = (0..BINS).filter_map(quartiles).collect();
    let curve = (0..=4 * BINS).map(|n| n as f64 * width / 4.0).filter_map(|time| Some((time, fit?.at(time))));
    Panel::new(Axis::linear(&format!("Into the {phase}"), "s"), Axis::linear("RR", "ms"))
        .with(Layer::band("Quartiles", Colour::Sky, bins.iter().map(|&(time, [low, _, high])| (time, low, high))))
        .with(Layer::points("Median", Colour::Blue, bins.iter().map(|&(time, [_, median, _])| (time, median))))
        .with(Layer::line("Fit", Colour::Red, curve))
}
