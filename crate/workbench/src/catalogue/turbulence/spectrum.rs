use super::selection::SELECTION_OUTPUTS;
use super::smoothing::{ComparisonParams, Variant};
use crate::catalogue::prelude::*;
use methods::turbulence::{MeanSpectrum, mean_spectrum};
use numerics::dsp::spectrum::Density;

/// The mean of the tachograms' periodograms, each without its mean and scaled to unit area.
///
/// Departures: Frequencies are in cycles a beat, which the thesis calls Hz.
///
/// Code: `turbulence::shape`
pub static METHOD: Method = Method {
    id: "hrt-spectrum",
    title: "Spectrum of turbulence",
    question: "At which frequencies does the answer to a ventricular beat lie?",
    meaning: "Each tachogram's spectrum has unit area. Turbulence lies below about 0.18 cycles a beat; what lies above is noise or breathing.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Barquero Pérez, PhD thesis, 2014, section 5.3.2",
    includes: &[],
    example: &examples::TURBULENCE,
    outputs: &[SELECTION_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    PEAK: "peak_*", "*: peak", "cycles/beat", decimals(3), headline;
    NOISE_SHARE: "noise_*", "*: share above 0.18", "%", decimals(1), headline;
}}

/// In cycles a beat.
const NOISE_FROM: f64 = 0.18;

fn run(input: &Input, params: &ComparisonParams) -> Result<Findings> {
    let (_, variants, mut findings) = params.variants(input)?;
    let mut panel = Panel::new(Axis::linear("Frequency", "cycles/beat"), Axis::linear("Density", "beats"));
    for Variant { key, name, colour, curves } in variants {
        let pooled = mean_spectrum(&curves);
        let of =
            |measure: fn(&Density) -> f64| pooled.as_ref().map(|mean| measure(&mean.density)).map_err(Clone::clone);
        let headline = matches!(key, "raw" | "svm");
        let peak = of(|mean| mean.peak(0.0..0.51).map_or(f64::NAN, |peak| peak.0));
        findings.add(PEAK.of(key, name), peak).headline = headline;
        let noise = of(|mean| 100.0 * mean.power(NOISE_FROM..0.5));
        findings.add(NOISE_SHARE.of(key, name), noise).headline = headline;
        let Ok(MeanSpectrum { density: mean, margins, tachograms }) = pooled else { continue };
        let frequencies = mean.frequencies_hz();
        if headline && tachograms > 1 {
            let band = pairs(&frequencies, &mean.values).zip(&margins);
            let band = band.map(|((frequency, mean), margin)| (frequency, (mean - margin).max(0.0), mean + margin));
            panel = panel.with(Layer::band("", colour, band));
        }
        panel = panel.with(Layer::line(name, colour, pairs(&frequencies, &mean.values)));
        let table = findings.table("spectrum").numbers("frequency_cycles_per_beat", frequencies);
        table.numbers(&format!("{key}_beats"), mean.values).numbers(&format!("{key}_margin_beats"), margins);
    }
    findings.note("A shaded band is the 95 % confidence interval of the mean spectrum.");
    findings.figure(Figure::new("Mean spectrum", [panel.with(Layer::vertical_rules("", Colour::Grey, [NOISE_FROM]))]));
    Ok(findings)
}
