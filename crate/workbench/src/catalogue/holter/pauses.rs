use super::moment::moment;
use crate::catalogue::prelude::*;
use methods::{Error, holter};
use numerics::Seconds;

/// The intervals between beats of any label that last at least the limit.
///
/// Departures: One that holds an artefact mark or lasts over a minute is listed as a gap, and unusable signal is no
/// pause.
///
/// Code: `holter::pauses`
pub static METHOD: Method = Method {
    id: "pauses",
    title: "Pauses",
    question: "Where does the heart wait longest between two beats?",
    meaning: "A missed beat looks like a pause, so check each on the trace. Time without a usable signal is not counted.",
    field: Field::Ecg,
    needs: Needs::Beats,
    reference: "Steinberg et al., ISHNE-HRS consensus on ambulatory ECG, Heart Rhythm 14:e55, 2017",
    includes: &[],
    example: &examples::RR_DAY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    PAUSES: "pauses", "Pauses", "", decimals(0), headline;
    LONGEST: "longest", "Longest interval", "s", decimals(2), headline;
    GAPS: "gaps", "Gaps in the beats", "", decimals(0);
}}

parameters! { Params {
    /// An interval at least this long is a pause.
    "Shortest pause" shortest_pause: f64 = 2.0, in 1.0..=30.0, "s";
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let beats = input.beats()?;
    let artefacts = input.recording().annotations.iter().filter(|note| note.text == "Artefact");
    let artefacts_s: Vec<f64> = artefacts.map(|note| note.time_s).collect();
    let holter::Pauses { pauses, gaps, longest } = holter::pauses(&beats, Seconds(params.shortest_pause), &artefacts_s);
    let longest =
        longest.ok_or_else(|| Error::Unsuitable("Needs two successive beats; this selection has none.".into()))?;
    let mut findings = Findings::default();
    findings.add(PAUSES, pauses.len());
    findings.add(LONGEST, longest.duration().0);
    findings.add(GAPS, gaps.len());
    if !gaps.is_empty() {
        findings.note(format!(
            "Long intervals set apart as gaps, since the file marks artefacts in them or they last over a minute: {}.",
            gaps.len()
        ));
    }
    findings
        .table("gaps")
        .numbers("start_s", gaps.iter().map(|gap| gap.start.0))
        .numbers("duration_s", gaps.iter().map(|gap| gap.duration().0));
    findings
        .steps("pauses")
        .numbers("start_s", pauses.iter().map(|pause| pause.start.0))
        .numbers("duration_s", pauses.iter().map(|pause| pause.duration().0));
    findings
        .figure(Figure::new("Longest interval", [moment(input, &format!("{:.2} s", longest.duration().0), longest)?]));
    if pauses.len() > 1 {
        let points = Layer::points("", Colour::Red, pauses.iter().map(|pause| (pause.start.0, pause.duration().0)));
        let time = Axis::time().between(input.span.start.0, input.span.end.0);
        findings.figure(Figure::new("Over time", [Panel::new(time, Axis::linear("Pause", "s")).with(points)]));
    }
    Ok(findings)
}
