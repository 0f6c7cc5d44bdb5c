use super::strip::{label_style, strip};
use crate::catalogue::prelude::*;
use methods::beats::Detection;
use numerics::Span;
use recording::{BeatLabel, Beats};

/// Peaks of the leads' envelopes are candidates. Small networks give each its odds, dynamic programming chooses the
/// beats from those and the rhythm, and further networks label them by shape and timing.
///
/// Departures: The detector is the project's own.
///
/// Code: `beats`
pub static METHOD: Method = Method {
    id: "beats",
    title: "Beats",
    question: "Where are the heartbeats, and of what kind is each?",
    meaning: "Every other result rests on these marks, so compare them with the trace.",
    field: Field::Ecg,
    needs: Needs::Beats,
    reference: "Heartbench's own multilead detector; classes after ANSI/AAMI EC57",
    includes: &[],
    example: &examples::ECTOPY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {} }

outputs! { OUTPUTS {
    BEATS: "beats", "Beats", "", decimals(0), headline;
    NORMAL: "normal", "Normal", "", decimals(0);
    SUPRAVENTRICULAR: "supraventricular", "Supraventricular", "", decimals(0), headline;
    VENTRICULAR: "ventricular", "Ventricular", "", decimals(0), headline;
    PACED: "paced", "Paced", "", decimals(0);
    UNKNOWN: "unknown", "Unknown", "", decimals(0);
    DOUBTFUL: "doubtful", "Doubtful", "", decimals(0);
    UNUSABLE: "unusable", "Unusable", "s", decimals(1), headline;
}}

const STRIP_S: f64 = 10.0;

fn run(input: &Input, _: &Params) -> Result<Findings> {
    let detection = input.get(BeatsInUse)?;
    let beats = input.beats()?;
    let inside = input.beat_span().positions_in(&detection.beats.times_s);
    let mut findings = Findings::default();
    findings.add(BEATS, beats.len());
    for label in BeatLabel::ALL {
        let output = match label {
            BeatLabel::Normal => NORMAL,
            BeatLabel::Supraventricular => SUPRAVENTRICULAR,
            BeatLabel::Ventricular => VENTRICULAR,
            BeatLabel::Paced => PACED,
            BeatLabel::Unknown => UNKNOWN,
        };
        findings.add(output, beats.labels.iter().filter(|other| **other == label).count());
    }
    findings.add(DOUBTFUL, detection.doubtful().filter(|beat| inside.contains(beat)).count());
    let lost_s = beats.holes.iter().fold(0.0, |sum, hole| sum + hole.duration().0);
    findings.add(UNUSABLE, lost_s);
    findings
        .table("beats")
        .numbers("time_s", beats.times_s.iter().copied())
        .text("label", beats.labels.iter().map(|label| label.letter()))
        .numbers(
            "confidence",
            detection.confidence[inside.clone()].iter().map(|&sure| (f64::from(sure) * 1e3).round() / 1e3),
        )
        .numbers("cluster", detection.clusters[inside].iter().map(|&cluster| f64::from(cluster)));
    describe_leads(&mut findings, &detection);
    if beats.is_empty() {
        findings.note("No beats were found. Check that the channels are ECG leads and that the rate is right.");
    }

    let panel = match input.leads() {
        Ok(leads) => {
            let start = beats.times_s.first().map_or(input.span.start.0, |first| input.span.start.0.max(first - 1.0));
            let is_usable = |index: &usize| detection.leads.get(*index).is_none_or(|lead| lead.usable_fraction > 0.5);
            let lead = &leads[(0..leads.len()).find(is_usable).unwrap_or(0)];
            strip(lead, &beats, Span::new(start, input.span.end.0.min(start + STRIP_S)))?
        }
        Err(_) => intervals_by_label(&beats),
    };
    findings.figure(Figure::new("Beats", [panel]));
    Ok(findings)
}

fn describe_leads(findings: &mut Findings, detection: &Detection) {
    let leads = &detection.leads;
    if leads.is_empty() {
        findings
            .note("The beats are those of the file. Where it gives no labels, premature beats are labelled by timing.");
        return;
    }
    findings
        .table("leads")
        .text("lead", leads.iter().map(|lead| &lead.name))
        .text("polarity", leads.iter().map(|lead| if lead.inverted { "down" } else { "up" }))
        .numbers("usable_percent", leads.iter().map(|lead| 100.0 * lead.usable_fraction));
    let names = |wanted: fn(&methods::beats::LeadReport) -> bool| {
        leads.iter().filter(|lead| wanted(lead)).map(|lead| lead.name.as_str()).collect::<Vec<_>>().join(", ")
    };
    for (start, names) in [
        ("Leads used:", names(|lead| lead.usable_fraction > 0.0)),
        ("The QRS complex points down in", names(|lead| lead.inverted && lead.usable_fraction > 0.0)),
        ("No usable signal in", names(|lead| lead.usable_fraction == 0.0)),
    ] {
        if !names.is_empty() {
            findings.note(format!("{start} {names}."));
        }
    }
}

fn intervals_by_label(beats: &Beats) -> Panel {
    let intervals = beats.intervals_ms();
    let layers = BeatLabel::ALL.map(|label| {
        let (name, colour) = label_style(label);
        let ends = (1..beats.len()).filter(|&index| beats.labels[index] == label);
        Layer::points(name, colour, ends.map(|index| (beats.times_s[index], intervals[index - 1])))
    });
    Panel::new(Axis::time(), Axis::linear("Interval before the beat", "ms")).with_all(layers)
}
