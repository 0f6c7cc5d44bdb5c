use super::entropy::EntropyParams;
use crate::catalogue::hrv::rr::SERIES_OUTPUTS;
use crate::catalogue::prelude::*;
use methods::hrv::complexity::entropy;

/// The sample entropy of the means of 1, 2 and more successive intervals, all with the tolerance of scale 1. The
/// complexity index is their sum.
///
/// Code: `hrv::complexity::entropy`, `hrv::complexity`
pub static METHOD: Method = Method {
    id: "multiscale-entropy",
    title: "Multiscale entropy",
    question: "Do the intervals stay unpredictable when they are averaged over more and more beats?",
    meaning: "White noise loses its entropy with scale; 1/f noise keeps it. The complexity index is the sum over scales.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Costa, Goldberger and Peng, Phys Rev Lett 89:068102, 2002",
    includes: &[],
    example: &examples::RR_HOUR,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    COMPLEXITY_INDEX: "complexity_index", "Complexity index", "", decimals(2), headline;
    COMPLEXITY_INDEX_SHORT: "complexity_index_short", "Complexity index, scales 1 to 5", "", decimals(2), headline;
    TOLERANCE: "tolerance", "Tolerance", "ms", decimals(1);
}}

const SHORT_SCALES: usize = 5;
/// Sample entropy of fewer values is too noisy to read.
const RELIABLE_LENGTH: usize = 100;

parameters! { Params {
    ..entropy: EntropyParams;
    /// The most intervals that are averaged into one value.
    "Largest scale" scales: usize = 20, in 5..=100, "beats";
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.entropy.rr.series(input)?;
    let templates = params.entropy.templates();
    let entropies = entropy::multiscale(&series.rr_ms, templates, params.scales);
    let sum = |scales: usize| entropies.iter().take(scales).cloned().sum::<Result<f64>>();
    findings.add(COMPLEXITY_INDEX, sum(params.scales));
    findings.add(COMPLEXITY_INDEX_SHORT, sum(SHORT_SCALES));
    findings.add(TOLERANCE, templates.tolerance_ms(&series.rr_ms));
    let reliable = series.len() / RELIABLE_LENGTH;
    if reliable < params.scales {
        findings
            .note(format!("From scale {} on, under {RELIABLE_LENGTH} values remain, so expect noise.", reliable + 1));
    }

    let scales: Vec<f64> = (1..=params.scales).map(|scale| scale as f64).collect();
    let curve: Vec<f64> = entropies.into_iter().map(|entropy| entropy.unwrap_or(f64::NAN)).collect();
    let panel = Panel::new(Axis::linear("Scale", "beats"), Axis::linear("SampEn", ""))
        .with(Layer::line("", Colour::Blue, pairs(&scales, &curve)))
        .with(Layer::points("", Colour::Blue, pairs(&scales, &curve)));
    findings.table("scales").numbers("scale_beats", scales).numbers("sampen", curve);
    findings.figure(Figure::new("Entropy by scale", [panel]));
    Ok(findings)
}
