use super::intervals::{QT, edit_remark, from_onset_ms, median_panel, of_median_beat};
use super::strip::chosen_lead;
use crate::Output;
use crate::catalogue::prelude::*;
use methods::ecg_filter::{FilterSettings, filtered};
use methods::resting::{Correction, StableQt, tangent_t_end};

use methods::{Error, leads};
use numerics::Seconds;
use std::rc::Rc;

/// With QT in ms and RR in s: Bazett QT/√RR, Fridericia QT/∛RR, Framingham QT + 154·(1 − RR), Hodges QT + 1.75·(60/RR −
/// 60).
///
/// Code: `resting::qtc`
pub static METHOD: Method = Method {
    id: "qtc",
    title: "Corrected QT",
    question: "How long would the QT interval be at 60 beats a minute?",
    meaning: "Bazett's formula overcorrects at fast rates, where Fridericia's holds better. A wide QRS complex \
              lengthens QT by itself.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Rivolta, PhD thesis, Università degli Studi di Milano, chapter 4",
    includes: &[],
    example: &examples::TWELVE_LEADS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Source {
    Auto,
    MedianBeat,
    StableBeats,
}

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum TEnd {
    Limit,
    Tangent,
}

parameters! { Params {
    /// Auto takes the median beat of a selection up to a minute long, and the mean over stable beats of a longer one.
    "Measured on" source: Source = Source::Auto;
    /// The wave limit across leads, or where the steepest tangent meets the baseline in one lead, which is earlier.
    "End of T" t_end: TEnd = TEnd::Limit;
    /// Where the tangent is drawn. Lead II or the first one, if left open.
    "Lead" lead: Option<String> = None;
    /// How far the interval before a stable beat may lie from the median interval.
    "RR tolerance" rr_tolerance: f64 = 10.0, in 1.0..=100.0, "%";
}}

outputs! { OUTPUTS {
    UNCORRECTED: "qt", "QT", "ms", decimals(0), headline;
    BAZETT: "qtc_bazett", "QTc, Bazett", "ms", decimals(0), headline;
    FRIDERICIA: "qtc_fridericia", "QTc, Fridericia", "ms", decimals(0), headline;
    FRAMINGHAM: "qtc_framingham", "QTc, Framingham", "ms", decimals(0);
    HODGES: "qtc_hodges", "QTc, Hodges", "ms", decimals(0);
    RR: "rr", "RR", "ms", decimals(0);
    BEATS: "beats", "Beats used", "", decimals(0);
}}

impl TEnd {
    fn output(self) -> Output {
        if self == Self::Tangent { Output { label: "QT by tangent".into(), ..UNCORRECTED } } else { UNCORRECTED }
    }
}

struct Measure {
    qt_ms: Result<f64>,
    rr: Seconds,
    beats: usize,
    /// Its label says which beats QT is measured on, unless it is the median beat of the whole selection.
    output: Output,
    remark: Option<&'static str>,
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let mut findings = Findings::default();
    let Measure { qt_ms, rr, beats, output, remark } = match params.source {
        Source::Auto if input.span.duration().0 <= MEDIAN_BEAT_S => on_median_beat(input, params, &mut findings)?,
        Source::MedianBeat => on_median_beat(input, params, &mut findings)?,
        _ => on_stable_beats(input, params, &mut findings)?,
    };
    findings.add(output, qt_ms.clone()).remark(remark);
    for (output, correction) in [BAZETT, FRIDERICIA, FRAMINGHAM, HODGES].into_iter().zip(Correction::ALL) {
        findings.add(output, qt_ms.clone().map(|qt_ms| correction.corrected_ms(qt_ms, rr))).remark(remark);
    }
    findings.add(RR, 1e3 * rr.0);
    findings.add(BEATS, beats);
    Ok(findings)
}

fn on_median_beat(input: &Input, params: &Params, findings: &mut Findings) -> Result<Measure> {
    let name = chosen_lead(input, params.lead.as_deref())?.name;
    let mut beat = Rc::unwrap_or_clone(input.get(CorrectedMedianBeat)?);
    let mut shown = beat.leads.clone();
    if params.t_end == TEnd::Tangent {
        let unusable = |_| Error::Unsuitable(format!("Lead {name} holds no usable beat; choose another lead."));
        let lead = &beat.leads[leads::position(&beat.leads, &name).map_err(unusable)?];
        beat.limits.t_off_s = tangent_t_end(lead, &beat.limits)?;
        shown = vec![lead.clone()];
        findings.note(format!("The T wave ends by the tangent in lead {name}."));
    }
    let covered = short(median_beat_span(input.span).duration().0);
    findings
        .note(format!("QT is that of the median beat of {covered} s, and RR the mean over all beats in that time."));
    let ends = [beat.limits.qrs_on_s, beat.limits.t_off_s].into_iter().flatten().map(|at| from_onset_ms(&beat, at));
    let panel = median_panel(&beat, &shown)?.with(Layer::vertical_rules("QT", Colour::Blue, ends));
    findings.figure(Figure::new("QT of the median beat", [panel]));
    Ok(Measure {
        qt_ms: QT.of(&beat.limits),
        rr: beat.rr,
        beats: beat.members_s.len(),
        output: of_median_beat(input, params.t_end.output()),
        remark: edit_remark([&beat.limits], &QT.ends),
    })
}

fn on_stable_beats(input: &Input, params: &Params, findings: &mut Findings) -> Result<Measure> {
    let lead = chosen_lead(input, params.lead.as_deref())?;
    let beats = input.beats()?;
    let mut tangent_lead = None;
    if params.t_end == TEnd::Tangent {
        let lead = tangent_lead.insert(filtered(&lead, &FilterSettings::default())?);
        findings.note(format!("The T wave ends by the tangent in lead {}.", lead.name));
    }
    let stable = StableQt::of(&beats, &input.get(Waves)?, params.rr_tolerance / 100.0, tangent_lead.as_ref())?;
    let StableQt { times_s, rr_ms, qt_ms, waves } = &stable;
    findings.note(format!("QT and RR are means over the {} stable beats of {}.", waves.len(), beats.len()));
    findings
        .table("beats")
        .numbers("time_s", times_s.iter().copied())
        .numbers("rr_ms", rr_ms.iter().copied())
        .numbers("qt_ms", qt_ms.iter().copied());
    let panels = [(Axis::time(), times_s), (Axis::linear("Preceding RR", "ms"), rr_ms)].map(|(axis, x)| {
        Panel::new(axis, Axis::linear("QT", "ms")).with(Layer::points("", Colour::Blue, pairs(x, qt_ms)))
    });
    findings.figure(Figure::new("QT of the stable beats", panels).in_columns(2));
    Ok(Measure {
        qt_ms: Ok(stable.mean_qt_ms()),
        rr: stable.mean_rr(),
        beats: waves.len(),
        output: Output {
            label: format!("{}, mean of stable beats", params.t_end.output().label).into(),
            ..UNCORRECTED
        },
        remark: edit_remark(waves, &QT.ends),
    })
}
