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
    outputs: &[],
    run: &Typed(run),
};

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
    let mut found = Findings::default();
    found.value("pauses", "Pauses", "", pauses.len()).headline();
    found.value("longest", "Longest interval", "s", longest.duration().0).headline();
    found.value("gaps", "Gaps in the beats", "", gaps.len());
    if !gaps.is_empty() {
        found.note(format!(
            "Long intervals set apart as gaps, since the file marks artefacts in them or they last over a minute: {}.",
            gaps.len()
        ));
    }
    found
        .table("gaps")
        .numbers("start_s", gaps.iter().map(|gap| gap.start.0))
        .numbers("duration_s", gaps.iter().map(|gap| gap.duration().0));
    found
        .steps("pauses")
        .numbers("start_s", pauses.iter().map(|pause| pause.start.0))
        .numbers("duration_s", pauses.iter().map(|pause| pause.duration().0));
    found.figure(Figure::new("Longest interval", [moment(input, &format!("{:.2} s", longest.duration().0), longest)?]));
    if pauses.len() > 1 {
        let points = Layer::points("", Colour::Red, pauses.iter().map(|pause| (pause.start.0, pause.duration().0)));
        let time = Axis::time().between(input.span.start.0, input.span.end.0);
        found.figure(Figure::new("Over time", [Panel::new(time, Axis::linear("Pause", "s")).with(points)]));
    }
    Ok(found)
}
