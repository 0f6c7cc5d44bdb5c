use super::unless_misset;
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::hrv::complexity::dfa::{ALPHA1, ALPHA2, Fluctuation, NU1, NU2};
use std::ops::RangeInclusive;

/// F(n) is the root mean square of the running sum of RR − mean about a line fitted in each box of n beats. Each
/// exponent is the slope of ln F on ln n over a range of n.
///
/// Departures: Boxes are disjoint, and sizes over 64 are spaced logarithmically. Sassi's ranges are given beside
/// Peng's, as ν1 and ν2.
///
/// Code: `hrv::complexity::dfa`, `hrv::complexity`
pub static METHOD: Method = Method {
    id: "dfa",
    title: "Detrended fluctuation analysis",
    question: "How do the fluctuations grow with the number of beats over which they are measured?",
    meaning: "An exponent of 0.5 is white noise, 1 is 1/f noise and 1.5 a random walk. α1 is short-term, α2 longer-term.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Peng, Havlin, Stanley and Goldberger, Chaos 5:82, 1995; Sassi, PhD thesis, 2000, section 2.3.2",
    includes: &[],
    example: &examples::RR_NIGHT,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    ALPHA1_EXPONENT: "alpha1", "α1 (* beats)", "", decimals(2), headline;
    ALPHA2_EXPONENT: "alpha2", "α2 (* beats)", "", decimals(2), headline;
    NU1_EXPONENT: "nu1", "ν1 (* beats)", "", decimals(2);
    NU2_EXPONENT: "nu2", "ν2 (* beats)", "", decimals(2);
    IMPLIED_ALPHA: "implied_alpha", "Spectral exponent, 2·ν2 − 1", "", decimals(2);
}}

parameters! { Params {
    ..rr: RrParams;
    /// Where the short-term fit starts.
    "Smallest box of α1" alpha1_from: usize = *ALPHA1.start(), in 3..=1000, "beats";
    /// Where the short-term fit ends.
    "Largest box of α1" alpha1_to: usize = *ALPHA1.end(), in 4..=1000, "beats";
    /// Where the longer-term fit starts.
    "Smallest box of α2" alpha2_from: usize = *ALPHA2.start(), in 3..=100000, "beats";
    /// Where the longer-term fit ends. The series must hold three such boxes.
    "Largest box of α2" alpha2_to: usize = *ALPHA2.end(), in 4..=100000, "beats";
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let ranges = [params.alpha1_from..=params.alpha1_to, params.alpha2_from..=params.alpha2_to];
    let panel = report(&mut findings, &series.rr_ms, ranges)?;
    findings.figure(Figure::new("Fluctuation", [panel]));
    Ok(findings)
}

/// Adds the exponents, α1 and α2 over the given ranges, and gives the panel.
pub fn report(findings: &mut Findings, rr_ms: &[f64], [short, long]: [RangeInclusive<usize>; 2]) -> Result<Panel> {
    let ranges = [short, long, NU1, NU2];
    let fluctuation = Fluctuation::new(rr_ms, &ranges);
    let fit = |range| fluctuation.as_ref().map_err(Clone::clone).and_then(|fluctuation| fluctuation.fit(range));
    let mut panel = Panel::new(Axis::log("Box size", "beats"), Axis::log("Fluctuation", "ms"));
    if let Ok(Fluctuation { sizes, rms_ms, .. }) = &fluctuation {
        findings.table("fluctuation").numbers("box_beats", sizes.clone()).numbers("rms_ms", rms_ms.clone());
        panel = panel.with(Layer::points("", Colour::Grey, pairs(sizes, rms_ms)));
    }
    let exponents = [(ALPHA1_EXPONENT, "α1"), (ALPHA2_EXPONENT, "α2"), (NU1_EXPONENT, "ν1"), (NU2_EXPONENT, "ν2")];
    for (index, ((output, name), range)) in exponents.into_iter().zip(&ranges).enumerate() {
        let law = unless_misset(fit(range))?;
        if let Ok(law) = &law {
            let draw = if index < 2 { Layer::line } else { Layer::dashed };
            panel = panel.with(draw(&format!("{name} = {:.2}", law.exponent), Colour::nth(index), law.ends()));
        }
        let boxes = format!("{} to {}", range.start(), range.end());
        findings.add(output.naming(boxes), law.map(|law| law.exponent));
    }
    findings.add(IMPLIED_ALPHA, fit(&NU2).map(|law| 2.0 * law.exponent - 1.0));
    Ok(panel)
}
