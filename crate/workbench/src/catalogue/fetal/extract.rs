use super::show;
use crate::catalogue::prelude::*;
use methods::fetal::deshape::{self, Deshaped};
use methods::fetal::extract::{self, ExtractSettings, Extraction, QualityIndex, Singular};
use methods::fetal::{Stretch, energy};
use numerics::{Span, stats};
use recording::{Beats, Channel};

/// The mother's beats are rebuilt by optimal shrinkage of singular values and nonlocal medians, and subtracted. Leads
/// are kept where an energy detector and the de-shape tracker agree, and a quality index picks the component with the
/// foetal beats.
///
/// Departures: The shrinker's cut-off is 1 + √β, which the thesis misprints. The quality indices do not depend on the
/// unit.
///
/// Code: `fetal::extract`
pub static METHOD: Method = Method {
    id: "fecg-extract",
    title: "Foetal ECG by shrinkage and nonlocal medians",
    question: "What are the foetal rate and waveform on each lead?",
    meaning: "The final trace shows each beat as the median of those most like it, so a rare shape is erased.",
    field: Field::Fetal,
    needs: Needs::FetalEcg,
    reference: "Baldazzi, PhD thesis, University of Genova, 2022, chapter 3",
    includes: &["optimal-shrinkage", "nonlocal-median", "deshape-stft", "deshape-rpeaks", "fecg-sqi", "pt-fqrs"],
    example: &examples::PREGNANCY,
    outputs: &[show::RATE_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

/// Synthetic maternal leads are projected out, and the foetus is sought among the independent components of the rest.
///
/// Departures: It is an approximation, since the thesis gives no steps.
///
/// Code: `fetal::extract::lowrank::lowrank_bss`
pub static LOWRANK: Method = Method {
    id: "fecg-lowrank-bss",
    title: "Foetal ECG by source separation",
    question: "How does source separation with synthetic maternal leads fare on the same recording?",
    meaning: "A comparator, and only an approximation of the published method. It needs more leads than the others.",
    field: Field::Fetal,
    needs: Needs::FetalEcg,
    reference: "After Jamshidian-Tehrani and Sameni, Physiol Meas 39:125008, 2018",
    includes: &[],
    example: &examples::PREGNANCY,
    outputs: &[show::RATE_OUTPUTS],
    run: &Typed(run_lowrank),
};

/// The time-frequency maps show this much, with one frame in so many.
const MAPPED_S: f64 = 60.0;
const FRAME_STEP: usize = 4;

parameters! { Params {
    /// The noise level of the first shrinkage, in deviations of the maternal beats from their median.
    "First noise level" first_noise: f64 = ExtractSettings::default().first_noise, in 0.5..=50.0;
    /// That of the second, in deviations of the rough foetal trace. The thesis takes 20 for simulated leads.
    "Second noise level" second_noise: f64 = ExtractSettings::default().second_noise, in 0.5..=50.0;
    /// Each maternal beat becomes the median of this many.
    "Maternal neighbours" maternal_neighbours: usize = 60, in 3..=200, "beats";
    /// Each foetal beat becomes the median of this many.
    "Foetal neighbours" fetal_neighbours: usize = 80, in 3..=200, "beats";
    /// What chooses the component in which the foetal beats are found.
    "Quality index" index: QualityIndex = QualityIndex::default();
    /// Below this foetal rate one more component is tried.
    "Retry below" retry_below: f64 = ExtractSettings::default().retry_bpm, in 0.0..=160.0, "bpm";
}}

parameters! { LowrankParams {
    /// The lead whose separation is drawn. Auto takes the one with the clearest foetal beats.
    "Lead shown" lead: Option<String> = None;
}}

outputs! { OUTPUTS {
    KEPT_LEADS: "kept_leads", "Leads kept", "", decimals(0);
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let settings = ExtractSettings {
        first_noise: params.first_noise,
        second_noise: params.second_noise,
        maternal_neighbours: params.maternal_neighbours,
        fetal_neighbours: params.fetal_neighbours,
        index: params.index,
        retry_bpm: params.retry_below,
    };
    let leads = show::abdominal_leads(input)?;
    let (extraction, stages) = extract::extract(&leads, input.span, &input.excluded(), &settings, input.progress)?;
    let stretch = &extraction.parts.abdominal;
    let (lead, last) = &stages.kept[0];
    let mut findings = report(&extraction, &leads, *lead);
    if !extraction.fetal_s.is_empty() {
        let panel = show::panel("Final trace", &leads[*lead]).with(show::trace("", Colour::Blue, stretch, *lead, last));
        findings.figures[0].panels.push(panel);
    }
    findings.add(KEPT_LEADS, stages.kept.len());
    let is_kept = |lead: usize| if stages.kept.iter().any(|kept| kept.0 == lead) { "yes" } else { "no" };
    findings
        .table("leads")
        .text("lead", leads.iter().map(|lead| &lead.name))
        .numbers("detectors_f1_percent", stages.agreement.iter().map(|f1| 100.0 * f1))
        .numbers(
            "maternal_rank",
            stages.singular.iter().map(|singular| singular.after.iter().filter(|&&v| v > 0.0).count() as f64),
        )
        .text("kept", (0..leads.len()).map(is_kept));
    if stages.agreement.iter().all(|&f1| f1 <= 0.85) {
        findings.note(
            "The two foetal detectors agree on no lead, so these beats may be noise; compare them with fetal-beats.",
        );
    }
    if stages.retried {
        findings
            .note("The foetal rate came out low, so one more component was tried. That can hide a true bradycardia.");
    }
    findings.note(format!(
        "A shape seen in fewer than {} beats is erased from the final trace.",
        params.fetal_neighbours / 2
    ));
    if !stages.singular[*lead].before.is_empty() {
        findings.figure(shrinkage(&stages.singular[*lead], &leads[*lead]));
    }
    if let Some(chosen) = extraction.candidates.get(extraction.chosen) {
        findings.figure(deshaping(stretch, &chosen.trace));
    }
    let detected = energy::detect(&extraction.parts.fetal[*lead], stretch.rate);
    let panel = Panel::new(Axis::time(), Axis::linear("Slope energy", ""))
        .with(show::trace("", Colour::Ink, stretch, *lead, &detected.energy))
        .with(Layer::horizontal_rules("Threshold", Colour::Red, [detected.threshold]));
    findings.figure(Figure::new("Energy detector", [panel]));
    Ok(findings)
}

fn run_lowrank(input: &Input, params: &LowrankParams) -> Result<Findings> {
    let leads = show::abdominal_leads(input)?;
    let extraction = extract::lowrank_bss(&leads, input.span, &input.excluded())?;
    let lead = show::shown_lead(params.lead.as_deref(), &leads, &extraction.parts, &extraction.fetal_s)?;
    Ok(report(&extraction, &leads, lead))
}

fn report(extraction: &Extraction, leads: &[Channel], lead: usize) -> Findings {
    let Extraction { parts, maternal_s, fetal_s, candidates, chosen } = extraction;
    let stretch = &parts.abdominal;
    let mut findings = Findings::default();
    let holes: Vec<Span> = stretch.holes();
    let [foetus, mother] =
        [fetal_s, maternal_s].map(|times| Beats { holes: holes.clone(), ..Beats::unlabelled(times.clone()) });
    let rates = show::report_rates(&mut findings, &foetus, &mother);
    if foetus.is_empty() {
        findings.note("No foetal signal was found: the best train of beats is noise, or keeps step with the mother's.");
    }
    findings.figure(show::separation(parts, leads, lead, fetal_s));
    findings.figure(Figure::new("Rates", [rates]));
    show::report_leads(&mut findings, parts, leads, fetal_s);
    let name = |n: usize| format!("Component {}{}", n + 1, if n == *chosen { " (chosen)" } else { "" });
    findings
        .table("candidates")
        .text("candidate", (0..candidates.len()).map(name))
        .numbers("non_gaussianity", candidates.iter().map(|candidate| candidate.non_gaussianity))
        .numbers("pseudo_periodicity", candidates.iter().map(|candidate| candidate.pseudo_periodicity));
    let panels = candidates.iter().enumerate().map(|(n, candidate)| {
        let times_s: Vec<f64> = candidate.beats.iter().map(|&at| stretch.time_of(at)).collect();
        Panel::new(Axis::time(), Axis::linear("", "SD"))
            .titled(format!("{}: pseudo-periodicity {}", name(n), short(candidate.pseudo_periodicity)))
            .with(show::trace("", Colour::Ink, stretch, lead, &candidate.trace))
            .with(show::marks("", Colour::Blue, stretch, &candidate.trace, &times_s))
    });
    if !candidates.is_empty() {
        findings.figure(Figure::new("Candidates", panels));
    }
    findings
}

fn shrinkage(singular: &Singular, lead: &Channel) -> Figure {
    let numbered = |values: &[f64]| (1..).map(f64::from).zip(values.to_vec()).collect::<Vec<_>>();
    let panel = Panel::new(Axis::linear("Component", ""), Axis::linear("Singular value", "noise levels"))
        .titled(format!("Maternal beats of {}", lead.name))
        .with(Layer::bars("After", Colour::Blue, numbered(&singular.after)))
        .with(Layer::points("Before", Colour::Orange, numbered(&singular.before)))
        .with(Layer::horizontal_rules("Cut-off", Colour::Red, [singular.cutoff]));
    Figure::new("Shrinkage", [panel])
}

fn deshaping(stretch: &Stretch, trace: &[f64]) -> Figure {
    let trace = &trace[..trace.len().min((MAPPED_S * stretch.rate.0) as usize)];
    let map = Deshaped::of(trace, stretch.rate, 0.5..6.0);
    let band = Deshaped::of(trace, stretch.rate, deshape::FETAL_HZ);
    let times_s: Vec<f64> =
        (0..map.plain.len()).map(|frame| stretch.start.0 + Deshaped::FRAME.0 * frame as f64).collect();
    let panels = [("Plain", &map.plain), ("De-shaped", &map.deshaped)].map(|(title, frames)| {
        let sizes: Vec<f64> =
            frames.iter().step_by(FRAME_STEP).flat_map(|frame| frame.iter().step_by(2)).copied().collect();
        let top = stats::extent(sizes.iter().copied()).map_or(1.0, |(_, top)| top.max(1e-300));
        let x = times_s.iter().copied().step_by(FRAME_STEP).collect();
        let y = map.frequencies_hz.iter().copied().step_by(2).collect();
        let heat = Layer::heat_map("Share of the largest", x, y, sizes.iter().map(|size| size / top).collect());
        Panel::new(Axis::time(), Axis::linear("Frequency", "Hz")).titled(title).with(heat)
    });
    let [plain, deshaped] = panels;
    let ridge = Layer::dashed("Ridge", Colour::Red, pairs(&times_s, &band.ridge_hz()));
    Figure::new("De-shaping", [plain, deshaped.with(ridge)]).in_columns(2)
}
