use super::windows::StableParams;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::repolarisation::windows::{FEWEST_LEADS, Summary, Window};

/// A beat is stable if its last two intervals lie within tolerances of the reference that keeps most beats. A lead is
/// good if those beats' QRS complexes correlate well with their mean.
///
/// Departures: The filter has no phase shift. The beat after a stable one must share its label too, since a premature
/// one would fall on the T wave.
///
/// Code: `repolarisation::stable`, `repolarisation::preparation`, `repolarisation::windows`
pub static METHOD: Method = Method {
    id: "stable-beats",
    title: "Stable beats",
    question: "Which beats and leads are steady enough to measure repolarisation on?",
    meaning: "A stable beat follows two intervals near a common reference, so the heart rate does not move its T wave.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Rivolta, PhD thesis, sections 4.3.2 and 4.3.3",
    includes: &[],
    example: &examples::DISPERSED_T_WAVES,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    STABLE_BEATS: "stable_beats", "Stable beats", "", decimals(0), headline;
    STABLE_SHARE: "stable_share", "Share of all beats", "%", decimals(1);
    REFERENCE_RR: "reference_rr", "Reference RR", "ms", decimals(0), headline;
    GOOD_LEADS: "good_leads", "Good leads", "", decimals(0), headline;
    USABLE_WINDOWS: "usable_windows", "Windows fit for a V-index", "", decimals(0);
}}

const MOST_POINTS: usize = 10_000;

fn run(input: &Input, params: &StableParams) -> Result<Findings> {
    let beats = input.beats()?;
    Error::require(3, beats.len(), "beats")?;
    let LeadSelection { leads, notes } = &*input.get(UsableLeads(params.leads))?;
    let names: Vec<&str> = leads.iter().map(|lead| &*lead.channel.name).collect();

    let is_recorded = |span: &numerics::Span| !leads.iter().all(|lead| lead.channel.is_gap(*span));
    let spans = params.spans(input).into_iter().filter(is_recorded);
    let windows = spans.map(|span| params.stable_beats(input, span)).collect::<Result<Vec<_>>>()?;
    let windows: Vec<&Window> = windows.iter().map(AsRef::as_ref).collect();
    let stable: Vec<(f64, f64)> = windows.iter().flat_map(|window| pairs(&window.times_s, &window.rr_ms)).collect();
    let Summary { reference_ms, correlations, good_leads, usable_windows } =
        Summary::of(&windows, leads.len(), &params.criteria());
    let with_beats = |value: f64| Error::require(1, stable.len(), "stable beat").map(|()| value);

    let mut findings = Findings { notes: notes.clone(), ..Findings::default() };
    findings.add(STABLE_BEATS, stable.len());
    findings.add(STABLE_SHARE, 100.0 * stable.len() as f64 / beats.len() as f64);
    findings.add(REFERENCE_RR, with_beats(reference_ms));
    findings.add(GOOD_LEADS, with_beats(good_leads as f64));
    findings.add(USABLE_WINDOWS, usable_windows);
    if usable_windows < windows.len() {
        findings.note(format!(
            "A V-index needs {} stable beats and {FEWEST_LEADS} good leads in a window; {usable_windows} of {} have them.",
            params.fewest_beats,
            windows.len()
        ));
    }
    for (name, correlation) in
        names.iter().zip(&correlations).filter(|(_, correlation)| **correlation <= params.least_correlation)
    {
        findings.note(format!("Lead {name} is not good: its QRS complexes correlate by {correlation:.2}."));
    }
    findings
        .steps("beats")
        .numbers("time_s", stable.iter().map(|beat| beat.0))
        .numbers("rr_ms", stable.iter().map(|beat| beat.1));
    findings
        .table("leads")
        .text("lead", names.iter().copied())
        .numbers("qrs_correlation", correlations.iter().copied());
    findings
        .table("windows")
        .numbers("start_s", windows.iter().map(|window| window.span.start.0))
        .numbers("end_s", windows.iter().map(|window| window.span.end.0))
        .numbers("reference_rr_ms", windows.iter().map(|window| window.stable.reference_ms))
        .numbers("tolerance_ms", windows.iter().map(|window| window.stable.tolerance_ms))
        .numbers("stable_beats", windows.iter().map(|window| window.times_s.len() as f64))
        .numbers("good_leads", windows.iter().map(|window| window.good.len() as f64));

    let step = beats.len().div_ceil(MOST_POINTS);
    let all = beats.times_s.iter().copied().skip(1).zip(beats.intervals_ms()).filter(|point| point.1 < 2500.0);
    let references = windows
        .iter()
        .flat_map(|window| [window.span.start.0, window.span.end.0].map(|at| (at, window.stable.reference_ms)));
    let tachogram = Panel::new(Axis::time(), Axis::linear("RR", "ms"))
        .with(Layer::line("All beats", Colour::Grey, all.step_by(step)))
        .with(Layer::dashed("Reference", Colour::Red, references))
        .with(Layer::points("Stable", Colour::Blue, stable.into_iter().step_by(step)));
    findings.figure(Figure::new("Tachogram", [tachogram]));
    let quality = Panel::new(Axis::categories("Lead", names), Axis::linear("QRS correlation", ""))
        .with(Layer::bars("", Colour::Blue, (0..).map(f64::from).zip(correlations)))
        .with(Layer::horizontal_rules("Least", Colour::Red, [params.least_correlation]));
    findings.figure(Figure::new("Lead quality", [quality]));
    Ok(findings)
}
