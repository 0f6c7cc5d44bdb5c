use super::moment::moment;
use crate::Output;
use crate::catalogue::ecg::strip::label_style;
use crate::catalogue::prelude::*;
use methods::holter::{self, Run};
use numerics::Span;
use recording::BeatLabel;

/// Premature beats are counted as singles, couplets and runs of three or more. Bigeminy and trigeminy are three or more
/// cycles with every second or third beat premature.
///
/// Departures: No run or pattern continues across a hole.
///
/// Code: `holter::ectopy`
pub static METHOD: Method = Method {
    id: "ectopy",
    title: "Ectopic beats",
    question: "How many beats are premature, and do they come alone, in pairs or in runs?",
    meaning: "The counts follow the labels, so check the runs on the trace. A run is three or more in a row.",
    field: Field::Ecg,
    needs: Needs::Beats,
    reference: "Steinberg et al., ISHNE-HRS consensus on ambulatory ECG, Heart Rhythm 14:e55, 2017",
    includes: &[],
    example: &examples::RR_DAY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    VENTRICULAR: "ventricular", "Ventricular", "", decimals(0), headline;
    SUPRAVENTRICULAR: "supraventricular", "Supraventricular", "", decimals(0), headline;
    PERCENT: "*_percent", "* share", "%", significant(2), headline;
    PER_HOUR: "*_per_hour", "* an hour", "1/h", significant(3);
    SINGLES: "*_singles", "* singles", "", decimals(0);
    COUPLETS: "*_couplets", "* couplets", "", decimals(0);
    RUNS: "*_runs", "* runs", "", decimals(0), headline;
    LONGEST_RUN: "*_longest_run", "* beats in the longest run", "", decimals(0);
    BIGEMINY: "*_bigeminy", "* bigeminy episodes", "", decimals(0);
    TRIGEMINY: "*_trigeminy", "* trigeminy episodes", "", decimals(0);
}}

parameters! { Params {} }

fn run(input: &Input, _: &Params) -> Result<Findings> {
    let beats = input.beats()?;
    let mut findings = Findings::default();
    let hours = (input.span.duration().0 - beats.holes.iter().map(|hole| hole.duration().0).sum::<f64>()) / 3600.0;
    let (bin_s, per) = if input.span.duration().0 > 4.0 * 3600.0 { (3600.0, "an hour") } else { (60.0, "a minute") };
    let starts =
        (0..).map(|bin| input.span.start.0 + f64::from(bin) * bin_s).take_while(|&start| start < input.span.end.0);
    let mut panel = Panel::new(Axis::time(), Axis::linear("Premature", &format!("beats {per}")));
    let mut runs: Vec<(BeatLabel, Run)> = Vec::new();
    for (label, total) in [(BeatLabel::Ventricular, VENTRICULAR), (BeatLabel::Supraventricular, SUPRAVENTRICULAR)] {
        let (name, colour) = label_style(label);
        let counted = holter::ectopy(&beats, label);
        let of_label = |output: Output| output.of(&total.key, label.letter());
        findings.add(total.clone(), counted.total);
        findings.add(of_label(PERCENT), 100.0 * counted.total as f64 / beats.len() as f64);
        findings.add(of_label(PER_HOUR), counted.total as f64 / hours);
        findings.add(of_label(SINGLES), counted.singles);
        findings.add(of_label(COUPLETS), counted.couplets);
        findings.add(of_label(RUNS), counted.runs.len());
        findings.add(of_label(LONGEST_RUN), counted.runs.iter().map(|run| run.beats).max().unwrap_or(0));
        findings.add(of_label(BIGEMINY), counted.bigeminy);
        findings.add(of_label(TRIGEMINY), counted.trigeminy);
        runs.extend(counted.runs.into_iter().map(|run| (label, run)));
        let steps = starts.clone().flat_map(|start| {
            let labels = &beats.labels[Span::new(start, start + bin_s).positions_in(&beats.times_s)];
            let count = labels.iter().filter(|&&other| other == label).count() as f64;
            [(start, count), (input.span.end.0.min(start + bin_s), count)]
        });
        panel = panel.with(Layer::line(name, colour, steps));
    }
    runs.sort_by(|a, b| a.1.span.start.0.total_cmp(&b.1.span.start.0));
    findings
        .steps("runs")
        .numbers("start_s", runs.iter().map(|(_, run)| run.span.start.0))
        .numbers("end_s", runs.iter().map(|(_, run)| run.span.end.0))
        .text("label", runs.iter().map(|(label, _)| label.letter()))
        .numbers("beats", runs.iter().map(|(_, run)| run.beats as f64))
        .numbers("rate_bpm", runs.iter().map(|(_, run)| run.rate_bpm()));
    if !beats.labelled {
        findings.note("The file gives no labels, so premature beats were told by their timing alone.");
    }
    findings.figure(Figure::new("Over time", [panel]));
    if let Some((label, run)) = runs.iter().max_by_key(|(label, run)| (*label == BeatLabel::Ventricular, run.beats)) {
        findings.figure(Figure::new(
            "Longest run",
            [moment(input, &format!("{} {} beats", run.beats, label.letter()), run.span)?],
        ));
    }
    Ok(findings)
}
