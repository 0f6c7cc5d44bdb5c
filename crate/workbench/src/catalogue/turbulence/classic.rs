use super::selection::{SELECTION_OUTPUTS, SelectionParams, numbered, spread};
use crate::catalogue::prelude::*;
use methods::turbulence::{self, BEFORE, Selection, Slope, onset_percent, slope};

/// On the mean tachogram, TO = 100·(RR₁ + RR₂ − RR₋₂ − RR₋₁)/(RR₋₂ + RR₋₁). TS is the steepest least-squares slope
/// through five successive intervals among the first 15.
///
/// Departures: The limits on intervals apply to the sinus ones only. In a file without labels, a single premature beat
/// with a full pause counts as ventricular.
///
/// Code: `turbulence::indices`, `turbulence::tachograms`
pub static METHOD: Method = Method {
    id: "hrt-classic",
    title: "Heart rate turbulence",
    question: "How does the sinus node answer a ventricular premature beat?",
    meaning: "The baroreflex briefly speeds the heart up, which makes the onset negative, and then slows it, which gives the slope. The customary limits are 0 % and 2.5 ms a beat.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Schmidt et al., Lancet 353:1390, 1999; Bauer et al., J Am Coll Cardiol 52:1353, 2008; Barquero Pérez, PhD thesis, 2014",
    includes: &[],
    example: &examples::TURBULENCE,
    outputs: &[SELECTION_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    TO: "to", "Turbulence onset", "%", decimals(2), headline;
    TS: "ts", "Turbulence slope", "ms/beat", decimals(2), headline;
    TIMING: "timing", "First interval of the slope", "", decimals(0);
    TS_NOISE: "ts_noise", "Slope expected of noise alone", "ms/beat", decimals(2);
    CATEGORY: "category", "Indices beyond the customary limits", "", decimals(0);
}}

const MOST_DRAWN: usize = 40;
/// The pause is interval 0 and the coupling interval −1.
const FIRST_NUMBER: f64 = -1.0 - BEFORE as f64;

parameters! { Params {
    ..selection: SelectionParams;
    /// How many sinus intervals must follow the pause. The slope is always sought in the first 15.
    "Intervals after the pause" after: usize = 15, in 15..=30;
    /// An average of fewer is not reported.
    "Fewest ventricular beats" fewest: usize = 5, in 1..=1000;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (selection, mut findings) = params.selection.select(input, params.after)?;
    let indices = turbulence::classic(&selection, params.fewest);
    let of = || indices.clone();
    findings.add(TO, of().map(|indices| indices.onset_percent));
    findings.add(TS, of().map(|indices| indices.slope.ms_per_beat));
    findings.add(TIMING, of().map(|indices| indices.slope.middle - 2));
    findings.add(TS_NOISE, of().map(|indices| indices.noise_slope));
    findings.add(CATEGORY, of().map(|indices| indices.category()));
    if let Some(used) = findings.values.get_mut("tachograms") {
        used.headline();
    }
    let singles = &selection.tachograms;
    findings
        .steps("tachograms")
        .numbers("time_s", singles.iter().map(|tachogram| tachogram.time_s))
        .numbers("cycle_ms", singles.iter().map(|tachogram| tachogram.reference_ms()))
        .numbers("coupling_ms", singles.iter().map(|tachogram| tachogram.coupling_ms))
        .numbers("pause_ms", singles.iter().map(|tachogram| tachogram.pause_ms))
        .numbers("to_percent", singles.iter().map(onset_percent))
        .numbers("ts_ms_per_beat", singles.iter().map(|tachogram| slope(&tachogram.after_ms).ms_per_beat));
    let average = selection.average().map(|average| average.intervals_ms()).unwrap_or_default();
    let numbers = numbered(FIRST_NUMBER, &average).map(|at| at.0);
    findings.table("average").numbers("interval", numbers).numbers("rr_ms", average.iter().copied());
    draw(&mut findings, &selection, &average, indices.ok().map(|indices| indices.slope));
    Ok(findings)
}

fn draw(findings: &mut Findings, selection: &Selection, average: &[f64], slope: Option<Slope>) {
    let panel = || Panel::new(Axis::linear("Interval from the pause", ""), Axis::linear("RR", "ms"));
    let line = slope.into_iter().flat_map(|Slope { ms_per_beat, middle, middle_ms }| {
        [-2.5, 2.5].map(|step| (middle as f64 + step, middle_ms + step * ms_per_beat))
    });
    let line = Layer::line("Slope", Colour::Red, line);
    let sinus =
        || numbered(FIRST_NUMBER, average).map(|(n, rr)| (n, if n == -1.0 || n == 0.0 { f64::NAN } else { rr }));
    let response = panel()
        .with(Layer::spans("Premature beat and pause", Colour::Grey, slope.map(|_| (-1.5, 0.5))))
        .with(Layer::line("Average", Colour::Blue, sinus()))
        .with(Layer::points("Onset", Colour::Orange, sinus().filter(|at| [-3.0, -2.0, 1.0, 2.0].contains(&at.0))))
        .with(line.clone());
    findings.figure(Figure::new("Average response", [response]));
    let singles = spread(&selection.tachograms, MOST_DRAWN)
        .flat_map(|tachogram| numbered(FIRST_NUMBER, &tachogram.intervals_ms()).chain([(0.0, f64::NAN)]));
    let overlay = panel()
        .with(Layer::line("Single beats", Colour::Sky, singles))
        .with(Layer::line("Average", Colour::Ink, numbered(FIRST_NUMBER, average)))
        .with(line);
    findings.figure(Figure::new("Tachograms", [overlay]));
}
