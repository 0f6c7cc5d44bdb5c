use super::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;

/// SD1 = SD(RRₙ₊₁ − RRₙ)/√2 and SD2 = SD(RRₙ₊₁ + RRₙ)/√2. The ellipse's area is π·SD1·SD2.
///
/// Code: `hrv::poincare::poincare`
pub static METHOD: Method = Method {
    id: "poincare",
    title: "Poincaré plot",
    question: "How does each interval depend on the one before it?",
    meaning: "SD1, the cloud's width, is beat-to-beat variability. SD2, its length, is slower variability.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Brennan, Palaniswami and Kamen, IEEE Trans Biomed Eng 48:1342, 2001",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    SD1: "sd1", "SD1", "ms", decimals(1), headline;
    SD2: "sd2", "SD2", "ms", decimals(1), headline;
    RATIO: "sd1_sd2", "SD1/SD2", "", decimals(2), headline;
    AREA: "area", "Area of the ellipse", "ms²", significant(3);
}}

fn run(input: &Input, params: &RrParams) -> Result<Findings> {
    let (series, mut findings) = params.series(input)?;
    let plot = methods::hrv::poincare(&series);
    let plot = || plot.as_ref().map_err(Clone::clone);
    findings.add(SD1, plot().map(|plot| plot.sd1_ms));
    findings.add(SD2, plot().map(|plot| plot.sd2_ms));
    findings.add(RATIO, plot().and_then(|plot| plot.ratio.clone()));
    findings.add(AREA, plot().map(|plot| plot.area_ms2));

    let mut panel = Panel::new(Axis::linear("RR", "ms"), Axis::linear("Next RR", "ms")).with_equal_scales();
    panel = panel.with(Layer::points("", Colour::Blue, series.pairs_ms()));
    if let Ok(plot) = plot() {
        let [across, along] = plot.axis_ends_ms();
        panel = panel
            .with(Layer::line("", Colour::Ink, plot.ellipse_ms()))
            .with(Layer::line("SD1", Colour::Red, [plot.centre_ms, across]))
            .with(Layer::line("SD2", Colour::Orange, [plot.centre_ms, along]));
    }
    findings.figure(Figure::new("Poincaré plot", [panel]));
    Ok(findings)
}
