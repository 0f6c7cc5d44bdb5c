use super::drawing::with_spans;
use super::shared::{SegmentParams, TRACE_OUTPUTS, TraceParams};
use crate::catalogue::prelude::*;
use methods::ctg::thesis::{BANDS, RATE, Spectra};

/// Each usable three minutes gets an autoregressive model of order 8 to 20: that with the lowest AIC among those with
/// white residuals. Band powers are averaged over the segments.
///
/// Departures: Frequencies are true hertz; `hz_equivalent` gives the thesis's axis.
pub static METHOD: Method = Method {
    id: "fhr-spectrum",
    title: "Spectrum of the foetal heart rate",
    question: "How much power lies in the autonomic, movement and breathing bands?",
    meaning: "LF is 0.03 to 0.15 Hz; MF, to 0.5 Hz, goes with movement; HF, above that, with breathing movements. A Doppler monitor smooths the rate, which lowers HF.",
    field: Field::Ctg,
    needs: Needs::Ctg,
    reference: "Sassi, PhD thesis, section 4.5.2",
    includes: &[],
    example: &examples::LABOUR,
    outputs: &[TRACE_OUTPUTS, POWER_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..trace: TraceParams;
    ..segments: SegmentParams;
    /// Counts each half-second sample as one beat, as the thesis does, in place of true hertz.
    "Hertz-equivalent" hz_equivalent: bool = false;
}}

outputs! { POWER_OUTPUTS {
    VLF: "vlf", "VLF power", "ms²", significant(3);
    LF: "lf", "LF power", "ms²", significant(3);
    MF: "mf", "MF power", "ms²", significant(3);
    HF: "hf", "HF power", "ms²", significant(3);
    LF_MF_HF: "lf_mf_hf", "LF/(MF + HF)", "", decimals(2);
}}

outputs! { OUTPUTS {
    SEGMENTS: "segments", "Segments used", "", decimals(0);
}}

pub fn report(findings: &mut Findings, spectra: &Result<Spectra>) {
    let known = || spectra.as_ref().map_err(Clone::clone);
    for (band, output) in [VLF, LF, MF, HF].into_iter().enumerate() {
        let power = known().and_then(|spectra| spectra.power_ms2(band));
        findings.add(output, power);
    }
    findings.add(LF_MF_HF, known().and_then(Spectra::ratio));
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (trace, mut findings) = params.trace.trace(input)?;
    let spectra = Spectra::of(&*params.trace.quality(input)?, params.segments.fewest_segments, params.hz_equivalent);
    report(&mut findings, &spectra);
    ["lf", "mf", "hf", "lf_mf_hf"].into_iter().for_each(|key| findings.values[key].headline());
    let spectra = spectra.unwrap_or_else(|reason| {
        findings.note(reason.to_string());
        Spectra(Vec::new())
    });
    let segments = spectra.0.iter();
    findings.add(SEGMENTS, segments.len());
    let table = with_spans(
        findings.table("segments"),
        segments.clone().map(|segment| trace.span_of(segment.positions.clone(), RATE)),
    );
    table.numbers("order", segments.clone().map(|segment| segment.order() as f64));

    let curve = spectra.curve();
    let unit = if params.hz_equivalent { "Hz-eq" } else { "Hz" };
    let top = curve.last().map_or(1.0, |point| point.0);
    let mut panel = Panel::new(Axis::linear("Frequency", unit).between(0.0, top), Axis::log("Density", "ms²/Hz"));
    for (band, (name, low)) in BANDS.into_iter().enumerate() {
        table
            .numbers(&format!("{}_ms2", name.to_lowercase()), segments.clone().map(|segment| segment.powers_ms2[band]));
        panel =
            panel.with(Layer::spans(name, Colour::nth(band), [(low, BANDS.get(band + 1).map_or(top, |next| next.1))]));
    }
    findings.figure(Figure::new("Mean spectrum", [panel.with(Layer::line("", Colour::Ink, curve))]));
    Ok(findings)
}
