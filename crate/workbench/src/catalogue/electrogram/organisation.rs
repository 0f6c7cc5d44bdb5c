use super::activation::{Detected, DetectorParams};
use super::selection::{bar_panel, from_start_of, held_span, read_band_passed};
use crate::catalogue::prelude::*;
use methods::Error;

use methods::egm::organisation::{CLUSTERS, Organisation};
use methods::egm::triplets::along_catheter;
use numerics::stats;

use std::collections::BTreeMap;

/// OD = 1 − H/H₀. H is the entropy of words that hold each wavefront's order of arrival on three bipoles and the shape
/// cluster on each, and H₀ that of random words. `od-at` keeps the order alone, and `od-shape` the shapes.
///
/// Code: `egm::organisation`, `egm::triplets`
pub static METHOD: Method = Method {
    id: "organization-degree",
    title: "Organisation degree",
    question: "Do waves cross the catheter in a repeating order and shape?",
    meaning: "1 is one pattern repeated and 0 is chance. Four clusters are always formed, so even sinus rhythm stays \
              below 1.",
    field: Field::Electrogram,
    needs: Needs::Egm,
    reference: "Rivolta, PhD thesis, section 3.3",
    includes: &["od-at", "od-shape"],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..detector: DetectorParams;
    /// The same seed gives the same clusterings.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

outputs! { OUTPUTS {
    DEGREE: "od", "Organisation degree", "", decimals(3), headline;
    ARRIVAL_DEGREE: "od_at", "Order of arrival alone", "", decimals(3), headline;
    SHAPE_DEGREE: "od_shape", "Shape alone", "", decimals(3), headline;
    DEGREE_SD: "od_sd", "SD of the degree over clusterings", "", significant(2), headline;
    SHAPE_DEGREE_SD: "od_shape_sd", "SD for shape alone over clusterings", "", significant(2);
    EVENTS: "events", "Wavefronts", "", decimals(0);
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let mut findings = Findings::default();
    let selection = params.detector.selection(input)?;
    Error::require(3, selection.channels.len(), "adjacent bipoles")?;
    let input = &input.over(held_span(input, selection.main().rate, 300.0, &mut findings));
    let Detected { selection, signals, marks } = params.detector.detect(input, selection, &mut findings)?;
    // The values are medians over the catheter, not those of one channel.
    findings.notes.retain(|note| !note.starts_with("The values are"));
    let signals = signals.iter().map(|signal| read_band_passed(input, signal)).collect::<Result<Vec<_>>>()?;
    let activations_s: Vec<Vec<f64>> =
        signals.iter().zip(&marks).map(|(signal, marks)| from_start_of(signal, &marks.times_s)).collect();
    let all = along_catheter(&selection.channels, &signals, &activations_s, params.seed)?;
    let (first, shown) = all.iter().min_by_key(|(first, _)| (first + 1).abs_diff(selection.main)).unwrap_or(&all[0]);
    let names: Vec<&str> = selection.names().collect();
    findings.table("triplets").text("channels", all.iter().map(|(first, _)| names[*first..first + 3].join(", ")));
    for (which, output) in [DEGREE, ARRIVAL_DEGREE, SHAPE_DEGREE].into_iter().enumerate() {
        let degrees: Vec<f64> = all.iter().map(|(_, triplet)| triplet.degrees[which]).collect();
        findings.table("triplets").numbers(&output.key, degrees.iter().copied());
        findings.add(output, stats::median(&degrees));
    }
    // The order of arrival does not depend on the clustering, so it has no SD.
    for (which, output) in [(0, DEGREE_SD), (2, SHAPE_DEGREE_SD)] {
        let spreads: Vec<f64> = all.iter().map(|(_, triplet)| triplet.spreads[which]).collect();
        findings.table("triplets").numbers(&output.key, spreads.iter().copied());
        findings.add(output, stats::median(&spreads));
    }
    findings.add(EVENTS, shown.words.len());
    if shown.words.len() < 50 {
        findings.note("With fewer than 50 wavefronts, the degree is a rough figure.");
    }
    figures(&mut findings, shown, &names[*first..first + 3], signals[*first].start.0);
    Ok(findings)
}

fn figures(findings: &mut Findings, shown: &Organisation, names: &[&str], start_s: f64) {
    let mut raster = Panel::new(Axis::time(), Axis::categories("", names.iter().copied()));
    let mut scatter = Panel::new(Axis::linear("First component", ""), Axis::linear("Second component", ""));
    for cluster in 0..CLUSTERS {
        let name = format!("Shape {}", cluster + 1);
        let colour = Colour::nth(cluster);
        let early = shown.waves.iter().take(75).filter(|wave| wave.cluster == cluster);
        raster =
            raster.with(Layer::points(&name, colour, early.map(|wave| (start_s + wave.time_s, wave.bipole as f64))));
        let all = shown.waves.iter().filter(|wave| wave.cluster == cluster);
        scatter = scatter.with(Layer::points(&name, colour, all.map(|wave| wave.scores.into())));
    }
    let mut counts = BTreeMap::new();
    shown.words.iter().for_each(|word| *counts.entry(word).or_insert(0.0) += 100.0 / shown.words.len() as f64);
    let mut commonest: Vec<_> = counts.into_iter().collect();
    commonest.sort_by(|a, b| b.1.total_cmp(&a.1));
    let spelt = |word: &[u8; 6]| format!("{}{}{} {}{}{}", word[0], word[1], word[2], word[3], word[4], word[5]);
    let (words, shares): (Vec<String>, Vec<f64>) =
        commonest.into_iter().take(8).map(|(word, share)| (spelt(word), share)).unzip();
    let bars = bar_panel(
        "Order of arrival, and shape on each bipole",
        words.iter().map(String::as_str),
        Axis::linear("Wavefronts", "%"),
        &shares,
    );
    for (title, panel) in [("Wavefronts", raster), ("Shapes", scatter), ("Commonest words", bars)] {
        findings.figure(Figure::new(title, [panel]));
    }
}
