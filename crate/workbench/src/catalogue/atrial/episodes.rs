use crate::catalogue::holter::moment::moment;
use crate::catalogue::prelude::*;
use methods::Error;
use numerics::Span;

/// Each interval has a likelihood under fibrillation and under six organised rhythms, and a P wave counts against
/// fibrillation. Viterbi's algorithm gives the episodes. The burden is their share of the usable time.
///
/// Departures: The model is the project's own.
///
/// Code: `atrial::episodes`
pub static METHOD: Method = Method {
    id: "af-episodes",
    title: "Atrial fibrillation episodes",
    question: "When is the rhythm as irregular as in atrial fibrillation, and for what share of the time?",
    meaning: "Frequent premature beats can pass for fibrillation, and flutter or pacing can hide it, so check each \
              episode on the trace.",
    field: Field::Ecg,
    needs: Needs::Beats,
    reference: "A hidden Markov model of fibrillation and six organised rhythms, helped by P waves",
    includes: &[],
    example: &examples::PAROXYSMAL_AF,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { RhythmParams in "rhythm" {
    /// Where there is an ECG, P waves count against an episode and their absence for it.
    "Use P waves" p_waves: bool = true;
}}

outputs! { OUTPUTS {
    BURDEN: "burden", "AF burden", "%", decimals(1), headline;
    EPISODES: "episodes", "AF episodes", "", decimals(0), headline;
    SUSTAINED: "episodes_30_s", "Episodes of 30 s or more", "", decimals(0);
    LONGEST: "longest", "Longest episode", "s", decimals(0), headline;
    TIME_IN_AF: "time_in_af", "Time in AF", "s", decimals(0);
    TIME_JUDGED: "time_judged", "Time judged", "s", decimals(0);
    VENTRICULAR_RATE: "ventricular_rate", "Heart rate in AF", "bpm", decimals(0);
}}

impl RhythmParams {
    pub fn request(&self) -> Fibrillation {
        Fibrillation { use_p_waves: self.p_waves }
    }
}

/// The one sentence by which every card, and the page, warns of fibrillation.
pub fn fibrillation_caveat(input: &Input) -> Result<Option<String>> {
    let percent = input.get(FibrillationCaveat(shared::<RhythmParams>(input).request()))?;
    Ok(percent.map(|percent| {
        format!(
            "For {} % of this span the rhythm is as irregular as in atrial fibrillation. There the intervals do not \
             describe the sinus node; the atrial-fibrillation workflow shows where.",
            short(percent)
        )
    }))
}

const FEWEST_BEATS: usize = 6;
/// The usual least length of a clinical episode.
const SUSTAINED_S: f64 = 30.0;
const MOST_POINTS: usize = 20_000;

fn run(input: &Input, params: &RhythmParams) -> Result<Findings> {
    let beats = input.beats()?;
    Error::require(FEWEST_BEATS, beats.len(), "beats")?;
    let episodes = input.get(params.request())?;
    Error::require(2, episodes.judged_s as usize, "seconds of successive beats")?;
    let spans = &episodes.spans;
    let mut findings = Findings::default();
    findings.add(BURDEN, 100.0 * episodes.burden());
    findings.add(EPISODES, spans.len());
    let sustained = spans.iter().filter(|span| span.duration().0 >= SUSTAINED_S);
    findings.add(SUSTAINED, sustained.count());
    findings.add(LONGEST, episodes.longest().map_or(0.0, |span| span.duration().0));
    findings.add(TIME_IN_AF, episodes.fibrillating_s);
    findings.add(TIME_JUDGED, episodes.judged_s);
    let rate =
        Error::require(1, spans.len(), "episode").map(|()| 60.0 * episodes.intervals as f64 / episodes.fibrillating_s);
    findings.add(VENTRICULAR_RATE, rate);
    findings
        .steps("episodes")
        .numbers("start_s", spans.iter().map(|span| span.start.0))
        .numbers("end_s", spans.iter().map(|span| span.end.0))
        .numbers("duration_s", spans.iter().map(|span| span.duration().0));
    findings.note(match params.p_waves && has_ecg(input) {
        true => "Judged by the intervals and the P waves.",
        false => "Judged by the intervals alone.",
    });

    let intervals = beats.times_s.iter().copied().skip(1).zip(beats.intervals_ms());
    // An odd step keeps both kinds of interval of a bigeminy.
    let shown = intervals.step_by(beats.len().div_ceil(MOST_POINTS) | 1).filter(|point| point.1 < 2500.0);
    let panel = Panel::new(Axis::time().between(input.span.start.0, input.span.end.0), Axis::linear("RR", "ms"))
        .with(Layer::spans("Episode", Colour::Orange, spans.iter().map(|span| (span.start.0, span.end.0))))
        .with(Layer::points("Interval", Colour::Blue, shown));
    findings.figure(Figure::new("Intervals and episodes", [panel]));
    if let Some(longest) = episodes.longest() {
        let onset = Span::new(longest.start.0, longest.end.0.min(longest.start.0 + 6.0));
        findings.figure(Figure::new("Longest episode", [moment(input, "Its start", onset)?]));
    }
    Ok(findings)
}
