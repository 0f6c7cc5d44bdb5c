use super::shared::{MODEL_OUTPUTS, MOMENT_OUTPUTS, ModelParams, report_moments, thinned};
use crate::catalogue::hrv::rr::SERIES_OUTPUTS;
use crate::catalogue::prelude::*;
use methods::point_process::{self, Instant, LocalSettings, Moments, Tracker};
use numerics::Seconds;

/// The model of `hdig-stationary`, refitted at each moment t to the waits in a window before it. They weigh
/// exp(−α·age), and the wait under way counts by its log-survival.
///
/// Departures: The thesis gives no α, and its window is nearly the whole record. The step grows beyond 5 ms where that
/// would take over 20,000 fits.
///
/// Code: `point_process::local`
pub static METHOD: Method = Method {
    id: "hdig-local",
    title: "Instantaneous rate and variability",
    question: "How do the mean and the spread of the next interval move from moment to moment?",
    meaning: "The point process model is refitted at every step to the beats just before it, with no interpolation. The values are means over time.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Barbieri et al., Am J Physiol 288:H424, 2005; Meo, PhD thesis, section 8.2.1",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, MODEL_OUTPUTS, MOMENT_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    FITS: "fits", "Fits", "", decimals(0);
    FAILED_FITS: "failed_fits", "Failed fits", "", decimals(0);
    WINDOW: "window", "Window", "s", decimals(0);
    STEP: "step", "Step", "s", significant(3);
}}

type Feature = fn(Moments) -> f64;

const MOST_DRAWN: usize = 4000;
/// The hazard rises and falls within each beat, so it is drawn for this long only, at its own step.
const HAZARD_S: f64 = 6.0;

parameters! { LocalParams {
    /// How far back each fit looks. Auto is 60 s, or 60 % of the selection if that is less.
    "Window" window: Option<f64> = None, in 5.0..=3600.0, "s";
    /// An interval that ended t seconds ago weighs exp(−α·t).
    "Forgetting α" alpha: f64 = LocalSettings::default().forgetting_per_s, in 0.0..=0.2, "1/s";
}}

impl LocalParams {
    pub fn settings(&self, censoring: bool) -> LocalSettings {
        LocalSettings { window: self.window.map(Seconds), forgetting_per_s: self.alpha, censoring }
    }
}

parameters! { Params {
    ..model: ModelParams;
    ..local: LocalParams;
    /// The time between fits. Auto is 5 ms, or longer so as to make 20,000 fits.
    "Step" step: Option<f64> = None, in 0.001..=60.0, "s";
    /// Whether a beat that is overdue already counts as evidence of a longer interval.
    "Count the open interval" censoring: bool = true;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, waits, mut findings) = params.model.waits(input)?;
    // A rhythm that no law fits as a whole would fail thousands of times over.
    point_process::stationary(&waits)?;
    let mut tracker = Tracker::new(&waits, params.local.settings(params.censoring));
    let instants = tracker.track(params.step.map(Seconds), input.progress)?;
    let moments: Vec<Option<Moments>> = instants.iter().map(|at| at.wait.map(|(law, _)| law.moments())).collect();
    report_moments(
        &mut findings,
        &series,
        Ok(Moments::average(&moments.iter().flatten().copied().collect::<Vec<_>>())),
    );
    let fitted = moments.iter().flatten().count();
    let failed = instants.iter().filter(|at| at.failed).count();
    findings.add(FITS, fitted);
    findings.add(FAILED_FITS, failed);
    findings.add(WINDOW, tracker.window_s);
    if let [first, second, ..] = instants[..] {
        findings.add(STEP, second.time_s - first.time_s);
    }
    if fitted < instants.len() {
        let all = instants.len();
        let holes = instants.len() - fitted - failed;
        findings.note(format!("Of {all} moments, {holes} lie in or after a hole, and at {failed} no law fitted."));
    }

    let features: [(&str, &str, &str, Feature); 4] = [
        ("mean_rr_ms", "Mean RR", "ms", |at| 1000.0 * at.mean_rr_s),
        ("sd_rr_ms", "SD of RR", "ms", |at| 1000.0 * at.sd_rr_s),
        ("mean_hr_bpm", "Mean rate", "bpm", |at| 60.0 / at.mean_rr_s),
        ("sd_hr_bpm", "SD of rate", "bpm", |at| at.sd_hr_bpm),
    ];
    let hazard = |at: &Instant| at.wait.map_or(f64::NAN, |(law, waited)| law.hazard(waited));
    let table = findings.table("instants").numbers("time_s", instants.iter().map(|at| at.time_s));
    let panels = features.map(|(column, name, unit, pick)| {
        table.numbers(column, moments.iter().map(|at| at.map_or(f64::NAN, pick)));
        let points =
            thinned(instants.len(), MOST_DRAWN).map(|n| (instants[n].time_s, moments[n].map_or(f64::NAN, pick)));
        Panel::new(Axis::time(), Axis::linear(name, unit)).with(Layer::line("", Colour::Blue, points))
    });
    table.numbers("mean_instant_hr_bpm", moments.iter().map(|at| at.map_or(f64::NAN, |at| at.mean_instant_hr_bpm)));
    table.numbers("hazard_per_s", instants.iter().map(hazard));
    findings.figure(Figure::new("Over time", panels).in_columns(2));

    let start = instants.iter().find(|at| at.wait.is_some()).map_or(0.0, |at| at.time_s);
    let shown = numerics::Span::new(start, start + HAZARD_S);
    let beats = waits.times_s[shown.positions_in(&waits.times_s)].iter().copied();
    let panel = Panel::new(Axis::time(), Axis::linear("Hazard", "1/s"))
        .with(Layer::vertical_rules("Beats", Colour::Grey, beats))
        .with(Layer::line("", Colour::Blue, tracker.closely(shown).iter().map(|at| (at.time_s, hazard(at)))));
    findings.figure(Figure::new("Hazard of the next beat", [panel]));
    Ok(findings)
}
