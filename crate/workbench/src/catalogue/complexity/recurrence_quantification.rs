use crate::catalogue::hrv::rr::RrParams;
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
    outputs: &[],
    run: &Typed(run),
};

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

const MEASURES: [(&str, &str, &str, Measure); 7] = [
    ("rec", "Recurrence rate", "%", |found, _| 100.0 * found.rate),
    ("det", "Determinism", "%", |found, shortest| 100.0 * found.diagonal.share(shortest)),
    ("lmean", "Mean line", "beats", |found, shortest| found.diagonal.mean_length(shortest)),
    ("lmax", "Longest line", "beats", |found, shortest| found.diagonal.longest(shortest)),
    ("shannon_entropy", "Entropy of line lengths", "", |found, shortest| found.diagonal.entropy(shortest)),
    ("lam", "Laminarity", "%", |found, shortest| 100.0 * found.vertical.share(shortest)),
    ("trapping_time", "Trapping time", "beats", |found, shortest| found.vertical.mean_length(shortest)),
];

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut found) = params.rr.series(input)?;
    let &Params { dimension, delay, radius, window, .. } = params;
    let settings = Settings { dimension, delay, radius, window };
    let windows = recurrence::by_window(&series.rr_ms, &settings, input.progress)?;
    let starts_s: Vec<f64> = windows.iter().map(|(positions, _)| series.times_s[positions.start]).collect();
    let ends_s = windows.iter().map(|(positions, _)| series.times_s[positions.end - 1]);
    found.table("windows").numbers("start_s", starts_s.clone()).numbers("end_s", ends_s);

    let mut trend = Panel::new(Axis::time(), Axis::linear("Share", "%"));
    for (index, (key, label, unit, measure)) in MEASURES.into_iter().enumerate() {
        let values: Vec<f64> = windows.iter().map(|(_, window)| measure(window, params.shortest_line)).collect();
        let defined: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
        let mean = (!defined.is_empty()).then(|| stats::mean(&defined));
        let mean = mean.ok_or_else(|| Error::Unsuitable("The plot has no such lines; widen the radius.".into()));
        found.value(key, label, unit, mean).headline = index < 3;
        if unit == "%" {
            let colour = Colour::nth(trend.layers.len());
            trend = trend.with(Layer::line(label, colour, pairs(&starts_s, &values)));
        }
        let suffix = match unit {
            "%" => "_percent",
            "beats" => "_beats",
            _ => "",
        };
        found.table("windows").numbers(&format!("{key}{suffix}"), values);
    }

    let (firsts, shares) = recurrence::plot(&series.rr_ms[windows[0].0.clone()], &settings, MOST_CELLS);
    let beats: Vec<f64> = firsts.into_iter().map(|first| first as f64 + 1.0).collect();
    let panel = Panel::new(Axis::linear("Beat", ""), Axis::linear("Beat", ""))
        .titled(if windows.len() > 1 { "The first window" } else { "" })
        .with(Layer::heat_map("Share that recurs", beats.clone(), beats, shares));
    found.figure(Figure::new("Recurrence plot", [panel]));
    if windows.len() > 1 {
        found.note(format!("Means over {} windows of about {} intervals.", windows.len(), windows[0].0.len()));
        found.figure(Figure::new("By window", [trend]));
    }
    Ok(found)
}
