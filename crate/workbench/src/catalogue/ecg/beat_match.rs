use crate::catalogue::prelude::*;
use methods::beats::{self, Comparison};
use methods::{Error, fetal};
use numerics::Seconds;
use recording::{Beats, Kind};

/// Marks pair one to one within a tolerance. Sensitivity = TP/(TP + FN), precision = TP/(TP + FP) and F1 = 2TP/(2TP +
/// FN + FP).
///
/// Departures: Baldazzi matches foetal beats within 20 ms; the foetal default here is 50 ms.
///
/// Code: `beats::compare::compare`
pub static METHOD: Method = Method {
    id: "beat-match",
    title: "Compare beat marks",
    question: "How well do two sets of beat marks agree, and where do they differ?",
    meaning: "Sensitivity is the share of reference beats that were found; precision, of found beats that are real.",
    field: Field::Ecg,
    needs: Needs::Beats,
    reference: "ANSI/AAMI EC57; Baldazzi, PhD thesis, University of Genova, 2022",
    includes: &[],
    example: &examples::ECTOPY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params for profile {
    /// Two marks this close are the same beat. EC57 takes 150 ms for adults, and foetal studies 50 or 20 ms.
    "Tolerance" tolerance: f64 = 1e3 * profile.beat_tolerance().0, in 1.0..=500.0, "ms";
    /// Tests the detector on this lead alone, counting from 1. Auto tests it on all, or on the first if the beats in use are its own.
    "Lead under test" lead: Option<usize> = None, in 1..=256;
}}

outputs! { OUTPUTS {
    SENSITIVITY: "sensitivity", "Sensitivity", "%", decimals(2), headline;
    PRECISION: "precision", "Precision", "%", decimals(2), headline;
    F1: "f1", "F1", "%", decimals(2), headline;
    ACCURACY: "accuracy", "Accuracy", "%", decimals(2);
    MATCHED: "matched", "Matched", "", decimals(0);
    MISSED: "missed", "Missed", "", decimals(0), headline;
    EXTRA: "extra", "Extra", "", decimals(0), headline;
    RELABELLED: "relabelled", "Labelled differently", "", decimals(0);
    TIMING_BIAS: "timing_bias", "Mean time difference", "ms", decimals(1);
    TIMING_SD: "timing_sd", "SD of the time difference", "ms", decimals(1);
}}

/// The marks under test, and what they are.
fn tested(input: &Input, lead: Option<usize>) -> Result<(Beats, String)> {
    if lead.is_none() && input.has_own_beats() {
        let source = if input.recording().beats.is_some() { "the recording's beats" } else { "the detector's beats" };
        return Ok((input.get(AutomaticBeats)?.beats.within(input.beat_span()), source.into()));
    }
    let alone = || Error::Unsuitable("There is only one set of marks; take the other from a beats file.".into());
    let is_fetal = input.recording().kind == Kind::FetalEcg;
    let leads = if is_fetal { fetal::abdominal_leads(input.recording()) } else { input.leads() };
    let leads = leads.map_err(|_| alone())?;
    if lead.is_none() && leads.len() == 1 {
        return Err(alone());
    }
    let lacking = || Error::Setting(format!("The recording has {} ECG leads; choose one of them.", leads.len()));
    let chosen = leads.get(lead.unwrap_or(1) - 1).ok_or_else(lacking)?;
    let detection = match std::slice::from_ref(chosen) {
        lead if is_fetal => fetal_detection(&fetal::detect(lead, input.progress)?),
        lead => beats::detect(lead, input.progress)?,
    };
    Ok((detection.beats.within(input.beat_span()), format!("the beats detected in {} alone", chosen.name)))
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let reference = input.beats()?;
    let (mut test, source) = tested(input, params.lead)?;
    let excluded = input.excluded();
    let counts = |(time_s, _): &(f64, _)| !excluded.iter().any(|span| span.contains(Seconds(*time_s)));
    (test.times_s, test.labels) = test.times_s.into_iter().zip(test.labels).filter(counts).unzip();
    let compared = beats::compare(&reference.times_s, &test.times_s, Seconds(params.tolerance / 1e3));
    let Comparison { pairs: matches, missed, extra, .. } = &compared;

    let mut findings = Findings::default();
    let known = |value: Option<f64>| value.ok_or(Error::Unsuitable("Too few marks match.".into()));
    let percent = |share: Option<f64>| known(share.map(|share| 100.0 * share));
    findings.add(SENSITIVITY, percent(compared.sensitivity));
    findings.add(PRECISION, percent(compared.precision));
    findings.add(F1, percent(compared.f1));
    findings.add(ACCURACY, percent(compared.f1.map(|f1| f1 / (2.0 - f1))));
    findings.add(MATCHED, matches.len());
    findings.add(MISSED, missed.len());
    findings.add(EXTRA, extra.len());
    let relabelled: Vec<_> = matches.iter().filter(|&&(a, b)| reference.labels[a] != test.labels[b]).collect();
    findings.add(RELABELLED, relabelled.len());
    findings.add(TIMING_BIAS, known(compared.timing_bias_ms));
    findings.add(TIMING_SD, known(compared.timing_sd_ms));
    findings.note(format!("The reference is the beats in use, with your edits. Under test are {source}."));

    let letter = |beats: &Beats, index: usize| beats.labels[index].letter();
    let mut rows: Vec<_> = (missed.iter().map(|&a| (reference.times_s[a], "missed", letter(&reference, a), "")))
        .chain(extra.iter().map(|&b| (test.times_s[b], "extra", "", letter(&test, b))))
        .chain(
            relabelled.iter().map(|&&(a, b)| (reference.times_s[a], "label", letter(&reference, a), letter(&test, b))),
        )
        .collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    findings
        .steps("disagreements")
        .numbers("time_s", rows.iter().map(|row| row.0))
        .text("kind", rows.iter().map(|row| row.1))
        .text("reference", rows.iter().map(|row| row.2))
        .text("test", rows.iter().map(|row| row.3));

    let lags = matches.iter().map(|&(a, b)| (reference.times_s[a], 1e3 * (test.times_s[b] - reference.times_s[a])));
    let marks = [
        ("missed", "Missed", Colour::Red),
        ("extra", "Extra", Colour::Orange),
        ("label", "Other label", Colour::Purple),
    ]
    .map(|(kind, name, colour)| {
        Layer::marks(name, colour, rows.iter().filter(|row| row.1 == kind).map(|row| (row.0, 0.0)))
    });
    let panel = Panel::new(Axis::time(), Axis::linear("Test minus reference", "ms"));
    findings
        .figure(Figure::new("Agreement", [panel.with(Layer::points("Matched", Colour::Blue, lags)).with_all(marks)]));
    Ok(findings)
}
