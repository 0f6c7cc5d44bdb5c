use crate::Output;
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::hrv::complexity::recurrence::{self, Settings};
use numerics::{complexity::recurrence::Recurrences, stats};

/// Two states of successive intervals recur if their Euclidean distance is within the radius. REC is the percentage of
/// pairs that recur; DET and LAM are the percentages of recurrences in diagonal and in vertical lines.
///
/// Code: `hrv::complexity::recurrence`
pub static METHOD: Method = Method {
    id: "recurrence-quantification",
    title: "Recurrence quantification",
    question: "How often does the rhythm return to an earlier pattern, and for how long?",
    meaning: "Diagonal lines are stretches that repeat, and blocks are steady states. Determinism is the share of returns that lie in diagonals.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Webber and Zbilut, J Appl Physiol 76:965, 1994; Marwan et al., Phys Rep 438:237, 2007",
    includes: &["rqa"],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    REC: "rec", "Recurrence rate", "%", significant(3), headline;
    DET: "det", "Determinism", "%", decimals(1), headline;
    LMEAN: "lmean", "Mean line", "beats", decimals(2), headline;
    LMAX: "lmax", "Longest line", "beats", decimals(0);
    SHANNON_ENTROPY: "shannon_entropy", "Entropy of line lengths", "", decimals(2);
    LAM: "lam", "Laminarity", "%", decimals(1);
    TRAPPING_TIME: "trapping_time", "Trapping time", "beats", decimals(2);
}}

const MOST_CELLS: usize = 180;

parameters! { Params {
    ..rr: RrParams;
    /// How many intervals make up a state.
    "Embedding dimension" dimension: usize = 10, in 1..=20;
    /// The step between the intervals of a state.
    "Delay" delay: usize = 1, in 1..=20, "beats";
    /// States recur within this Euclidean distance. Auto is the square root of the dimension.
    "Radius" radius: Option<f64> = None, in 0.01..=20.0, "SD";
    /// Shorter runs of points are not lines.
    "Shortest line" shortest_line: usize = 2, in 2..=50, "beats";
    /// A longer series is cut into equal windows, whose values are averaged.
    "Longest window" window: usize = 1000, in 100..=5000, "beats";
}}

type Measure = fn(&Recurrences, usize) -> f64;

const MEASURES: [(Output, Measure); 7] = [
    (REC, |plot, _| 100.0 * plot.rate),
    (DET, |plot, shortest| 100.0 * plot.diagonal.share(shortest)),
    (LMEAN, |plot, shortest| plot.diagonal.mean_length(shortest)),
    (LMAX, |plot, shortest| plot.diagonal.longest(shortest)),
    (SHANNON_ENTROPY, |plot, shortest| plot.diagonal.entropy(shortest)),
    (LAM, |plot, shortest| 100.0 * plot.vertical.share(shortest)),
    (TRAPPING_TIME, |plot, shortest| plot.vertical.mean_length(shortest)),
];

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let &Params { dimension, delay, radius, window, .. } = params;
    let settings = Settings { dimension, delay, radius, window };
    let windows = recurrence::by_window(&series.rr_ms, &settings, input.progress)?;
    let starts_s: Vec<f64> = windows.iter().map(|(positions, _)| series.times_s[positions.start]).collect();
    let ends_s = windows.iter().map(|(positions, _)| series.times_s[positions.end - 1]);
    findings.table("windows").numbers("start_s", starts_s.clone()).numbers("end_s", ends_s);

    let mut trend = Panel::new(Axis::time(), Axis::linear("Share", "%"));
    for (output, measure) in MEASURES {
        let values: Vec<f64> = windows.iter().map(|(_, window)| measure(window, params.shortest_line)).collect();
        let defined: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
        let mean = (!defined.is_empty()).then(|| stats::mean(&defined));
        let mean = mean.ok_or_else(|| Error::Unsuitable("The plot has no such lines; widen the radius.".into()));
        findings.add(output.clone(), mean);
        if output.unit == "%" {
            let colour = Colour::nth(trend.layers.len());
            trend = trend.with(Layer::line(&output.label, colour, pairs(&starts_s, &values)));
        }
        let suffix = match &*output.unit {
            "%" => "_percent",
            "beats" => "_beats",
            _ => "",
        };
        findings.table("windows").numbers(&format!("{}{suffix}", output.key), values);
    }

    let (firsts, shares) = recurrence::plot(&series.rr_ms[windows[0].0.clone()], &settings, MOST_CELLS);
    let beats: Vec<f64> = firsts.into_iter().map(|first| first as f64 + 1.0).collect();
    let panel = Panel::new(Axis::linear("Beat", ""), Axis::linear("Beat", ""))
        .titled(if windows.len() > 1 { "The first window" } else { "" })
        .with(Layer::heat_map("Share that recurs", beats.clone(), beats, shares));
    findings.figure(Figure::new("Recurrence plot", [panel]));
    if windows.len() > 1 {
        findings.note(format!("Means over {} windows of about {} intervals.", windows.len(), windows[0].0.len()));
        findings.figure(Figure::new("By window", [trend]));
    }
    Ok(findings)
}
