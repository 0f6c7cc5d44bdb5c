use super::selection::{
    SHOWN_S, explain, from_start_of, held_span, named, opening, read, select, voltage_axis, warn_of_erased_waves,
};
use crate::catalogue::prelude::*;
use methods::egm::cancel::{self, BEST_FITNESS, Cancelled, Canceller, Settings};
use methods::egm::scores;
use numerics::{Seconds, Signal, Span, stats};
use recording::Channel;
use serde::{Deserialize, Serialize};

/// In a window z about each far-field complex the residue is r = z − t. The template then follows as t ← t + γ·(z − t).
///
/// Departures: The thesis updates first, which shrinks the atrial signal by 1 − γ; `update_first` gives that.
///
/// Code: `egm::cancel`
pub static TMS: Method = Method {
    id: "tms",
    title: "Ventricular template subtraction",
    question: "What is left of an atrial electrogram without the average ventricular complex?",
    meaning: "The residue should look like the signal between beats. Atrial waves that keep step with the QRS are \
              removed too.",
    field: Field::Electrogram,
    needs: Needs::Egm,
    reference: "Rivolta, PhD thesis, section 1.2",
    includes: &[],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[OUTPUTS],
    run: &Typed(plain),
};

/// As `tms`, with a weight on each sample of the template. The weights maximise a fitness that rewards a residue whose
/// power and slope stay within the background's, and a template that turns little.
///
/// Departures: The default solver is a closed form that reaches the fitness that the thesis's particle swarms (`mpso`)
/// search for. The thesis gives no constants for those.
///
/// Code: `egm::cancel`
pub static MTMS: Method = Method {
    id: "mtms",
    title: "Modulated template subtraction",
    question: "Can ventricular far field that changes from beat to beat be removed?",
    meaning: "Each beat's residue is held to the power of the signal around it. That also shrinks an atrial wave that \
              falls on the QRS.",
    field: Field::Electrogram,
    needs: Needs::Egm,
    reference: "Rivolta, PhD thesis, sections 2.1 and 2.3",
    includes: &["mpso"],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[OUTPUTS, MODULATED_OUTPUTS],
    run: &Typed(modulated),
};

parameters! { TemplateParams in "template" {
    ..main: super::selection::MainChannelParams;
    /// The length of the template. Paced and aberrant beats need more.
    "Template length" template: f64 = 100.0, in 40.0..=250.0, "ms";
    /// The share of each beat that enters the template.
    "Adaptation γ" adaptation: f64 = 0.1, in 0.0..=1.0;
    /// Updates the template before subtracting it, as the thesis does. That shrinks the atrial signal by 1 − γ.
    "Update first" update_first: bool = false;
    /// A channel that holds the true atrial signal of a simulation, against which the NMSE is measured.
    "True signal" truth: Option<String> = None;
}}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Solver {
    Exact,
    Mpso,
}

parameters! { ModulatedParams {
    ..shared: TemplateParams;
    /// The closed-form optimum, or the thesis's particle swarms, which are slow and treat the chosen channel only.
    "Solver" solver: Solver = Solver::Exact;
    /// The same seed gives the same swarms.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

outputs! { OUTPUTS {
    VDR: "vdr", "Ventricular peak reduction", "dB", decimals(1), headline;
    PP_ABOVE: "pp_above", "Beats with excess power left", "%", decimals(1), headline;
    BEATS: "beats", "Beats cancelled", "", decimals(0), headline;
    NMSE: "nmse", "NMSE", "", significant(3), headline;
}}

outputs! { MODULATED_OUTPUTS {
    FITNESS: "fitness", "Mean fitness, of *", "", decimals(2);
}}

fn plain(input: &Input, params: &TemplateParams) -> Result<Findings> {
    run(input, params, Settings::of(Canceller::Tms))
}

fn modulated(input: &Input, params: &ModulatedParams) -> Result<Findings> {
    let canceller = if params.solver == Solver::Mpso { Canceller::Mpso } else { Canceller::Mtms };
    run(input, &params.shared, Settings { seed: params.seed, ..Settings::of(canceller) })
}

impl TemplateParams {
    pub(super) fn cancel(
        &self,
        input: &Input,
        channel: &Channel,
        span: Span,
        base: Settings,
    ) -> Result<(Signal, Cancelled)> {
        let raw = read(input, channel, span)?;
        let qrs_s = from_start_of(&raw, &input.beats()?.times_s);
        let window = Seconds(self.template / 1000.0);
        let delay = cancel::delay(&raw.samples, raw.rate, &qrs_s);
        let settings = Settings { window, delay, adaptation: self.adaptation, update_first: self.update_first, ..base };
        let done = cancel::cancel(&raw.samples, raw.rate, &qrs_s, &settings)?;
        Ok((raw, done))
    }

    /// The NMSE of each beat, if a channel holds the truth.
    pub(super) fn errors(&self, input: &Input, span: Span, done: &Cancelled) -> Result<Option<Vec<f64>>> {
        let Some(name) = &self.truth else { return Ok(None) };
        let truth = read(input, &named(input, name)?, span)?.samples;
        if truth.len() != done.signal.len() {
            return Err(methods::Error::Setting(format!(
                "{name} has another rate or length than the electrogram; resample it."
            )));
        }
        Ok(Some(scores::nmse(&truth, done)))
    }
}

fn run(input: &Input, params: &TemplateParams, settings: Settings) -> Result<Findings> {
    let mut findings = Findings::default();
    let mut selection = select(input, &params.main)?;
    let by_swarms = settings.canceller == Canceller::Mpso;
    if by_swarms {
        selection.channels = vec![selection.main().clone()];
        selection.main = 0;
    }
    let main = selection.main();
    let span = held_span(input, main.rate, if by_swarms { 120_000.0 / main.rate.0 } else { 600.0 }, &mut findings);
    let (raw, done) = params.cancel(input, main, span, settings)?;
    explain(&selection, &mut findings);
    warn_of_erased_waves(&selection, input, &selection.channels, &mut findings);
    let scored = |raw: &Signal, done: &Cancelled| {
        let above = scores::residue_power(done).map_or(f64::NAN, |power| power.outside[1]);
        [stats::median(&scores::depolarisation_reduction_db(&raw.samples, done)), above]
    };
    let mut rows = Vec::new();
    for (index, channel) in selection.channels.iter().enumerate() {
        (input.progress)(index as f64 / selection.channels.len() as f64);
        let other =
            || params.cancel(input, channel, span, settings).map_or([f64::NAN; 2], |(raw, done)| scored(&raw, &done));
        rows.push(if index == selection.main { scored(&raw, &done) } else { other() });
    }
    findings.add(VDR, rows[selection.main][0]);
    findings.add(PP_ABOVE, rows[selection.main][1]);
    findings.add(BEATS, done.windows.len());
    if let Some(errors) = params.errors(input, span, &done)? {
        findings.add(NMSE, stats::mean(&errors));
    }
    if !done.fitness.is_empty() {
        findings.add(FITNESS.naming(BEST_FITNESS), stats::mean(&done.fitness));
    }
    if done.windows.len() < 20 {
        findings.note("With fewer than 20 beats, the template holds a good part of the atrial signal.");
    }
    findings
        .table("channels")
        .text("channel", selection.names())
        .numbers("vdr_db", rows.iter().map(|row| row[0]))
        .numbers("pp_above_percent", rows.iter().map(|row| row[1]));
    let time_of = |n: usize| raw.start.0 + n as f64 / raw.rate.0;
    let listed = raw.samples.len().min(60_000);
    findings
        .table("signal")
        .numbers("time_s", (0..listed).map(time_of))
        .numbers("raw", raw.samples[..listed].iter().copied())
        .numbers("cleaned", done.signal[..listed].iter().copied());

    let windows = done.windows.iter().map(|at| (time_of(at.start), time_of(at.end)));
    let windows: Vec<_> = windows.take_while(|window| window.1 <= raw.start.0 + SHOWN_S).collect();
    let (low, high) =
        stats::extent(opening(&raw.samples, 0.0, raw.rate).iter().map(|point| point.1)).unwrap_or((-1.0, 1.0));
    let panels = [("As recorded", Colour::Ink, &raw.samples), ("Cleaned", Colour::Blue, &done.signal)].map(
        |(title, colour, samples)| {
            Panel::new(Axis::time(), voltage_axis(main).between(low, high))
                .titled(title)
                .with(Layer::spans("", Colour::Orange, windows.clone()))
                .with(Layer::line("", colour, opening(samples, raw.start.0, raw.rate)))
        },
    );
    findings.figure(Figure::new("Before and after", panels));
    if by_swarms {
        let shortfall =
            done.longest_search.iter().enumerate().map(|(n, best)| (n as f64, (BEST_FITNESS - best).max(1e-3)));
        let panel = Panel::new(Axis::linear("Iteration", ""), Axis::log("Best J below its maximum", ""));
        findings.figure(Figure::new("The longest search", [panel.with(Layer::line("", Colour::Blue, shortfall))]));
    }
    Ok(findings)
}
