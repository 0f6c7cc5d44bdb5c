use super::activation::{Detected, DetectorParams};
use super::selection::{bar_panel, from_start_of, held_span, read_band_passed};
use crate::catalogue::prelude::*;
use methods::egm::similarity::{WAVE, similarity};

/// The share of pairs of waves, each 90 ms long and of unit length, whose angle arccos(a·b) is under the limit.
///
/// Departures: A long record gives an even sample of 400 waves.
///
/// Code: `egm::similarity`
pub static METHOD: Method = Method {
    id: "wave-similarity",
    title: "Wave similarity",
    question: "Do the waves of an electrogram keep their shape?",
    meaning: "The share of pairs of waves that are alike: near 1 in flutter and Wells type I, and near 0 in type III.",
    field: Field::Electrogram,
    needs: Needs::EgmOrEcg,
    reference: "Faes et al., IEEE Trans Biomed Eng 49:1504, 2002",
    includes: &[],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..detector: DetectorParams;
    /// Two waves, taken as vectors, are alike within this angle.
    "Angle" angle: f64 = 60.0, in 5.0..=90.0, "°";
}}

outputs! { OUTPUTS {
    SIMILARITY: "similarity", "Wave similarity", "", decimals(3), headline;
    WAVES: "waves", "Waves compared", "", decimals(0);
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let mut findings = Findings::default();
    let selection = params.detector.selection(input)?;
    let input = &input.over(held_span(input, selection.main().rate, 600.0, &mut findings));
    let Detected { selection, signals, marks } = params.detector.detect(input, selection, &mut findings)?;
    let mut all = Vec::new();
    for (signal, marks) in signals.iter().zip(&marks) {
        let signal = read_band_passed(input, signal)?;
        let activations_s = from_start_of(&signal, &marks.times_s);
        all.push(similarity(&signal.samples, signal.rate, &activations_s, params.angle.to_radians()));
    }
    let indices: Vec<f64> =
        all.iter().map(|similarity| similarity.as_ref().map_or(f64::NAN, |similarity| similarity.index)).collect();
    let main = all.swap_remove(selection.main)?;
    findings.add(SIMILARITY, main.index);
    findings.add(WAVES, main.waves.len());
    findings.table("channels").text("channel", selection.names()).numbers("similarity", indices.iter().copied());

    let length = main.waves[0].len();
    let time_ms = |n: usize| 1000.0 * WAVE.0 * (n as f64 / length as f64 - 0.5);
    let drawn = main
        .waves
        .iter()
        .take(60)
        .flat_map(|wave| (0..length).map(|n| (time_ms(n), wave[n])).chain([(f64::NAN, f64::NAN)]));
    let mean =
        (0..length).map(|n| (time_ms(n), main.waves.iter().map(|wave| wave[n]).sum::<f64>() / main.waves.len() as f64));
    let overlay = Panel::new(Axis::linear("Time from the activation", "ms"), Axis::linear("Wave of unit length", ""))
        .with(Layer::line("Waves", Colour::Sky, drawn))
        .with(Layer::line("Mean", Colour::Ink, mean));
    findings.figure(Figure::new("Overlaid waves", [overlay]));
    if indices.len() > 1 {
        let bars = bar_panel("Channel", selection.names(), Axis::linear("Similarity", "").between(0.0, 1.0), &indices);
        findings.figure(Figure::new("Across channels", [bars]));
    }
    Ok(findings)
}
