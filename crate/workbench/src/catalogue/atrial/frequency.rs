use super::shared::{SourceParams, cancelled, position};
use crate::catalogue::prelude::*;
use methods::atrial::dominant::{Dominant, spectra_by_block};
use methods::atrial::frequency::Peak;

/// The highest spectral peak in the band of the signal of `aa-qrst-cancellation`, in the lead where it is sharpest.
/// A lead whose peak may be left by the T waves serves only if there is no other.
///
/// Code: `atrial::frequency`, `atrial::dominant`
pub static METHOD: Method = Method {
    id: "fwave-frequency",
    title: "Fibrillatory frequency",
    question: "How fast are the fibrillatory waves, and how does that change?",
    meaning: "The highest peak in the spectrum of the ECG without its QRST complexes. It is doubtful where the peak holds \
              under a quarter of the power.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Welch's spectrum after average beat subtraction",
    includes: &[],
    example: &examples::PERSISTENT_AF,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..source: SourceParams;
    /// If left open, the lead with the sharpest peak that is clear of the T waves.
    "Lead" lead: Option<String> = None;
    /// The peak is sought above this.
    "Lowest frequency" lowest: f64 = 3.0, in 2.0..=6.0, "Hz";
    /// The peak is sought below this.
    "Highest frequency" highest: f64 = 12.0, in 7.0..=20.0, "Hz";
}}

outputs! { OUTPUTS {
    FREQUENCY: "frequency", "Dominant frequency", "Hz", decimals(2), headline;
    RATE: "rate", "Fibrillatory rate", "per minute", decimals(0), headline;
    CONCENTRATION: "concentration", "Power within 0.5 Hz of the peak", "%", decimals(1), headline;
    FREQUENCY_IQR: "frequency_iqr", "Interquartile range over time", "Hz", decimals(2);
}}

fn warn_if_doubtful(findings: &mut Findings, peak: &Peak) {
    let warning = if !peak.is_clear {
        "Doubtful: this peak does not stand clear of what is left of the T waves, so it may not be atrial."
    } else if peak.is_weak() {
        "Doubtful: this peak holds under a quarter of the power, so it may be noise or what is left of the QRS and T waves."
    } else {
        return;
    };
    findings.note(warning);
    findings.qualifier = Some("doubtful".into());
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let mut findings = Findings::default();
    let spans = params.source.spans(input, &mut findings)?;
    let leads = params.source.leads(input, input.span, &mut findings)?;
    let names: Vec<String> = leads.iter().map(|lead| lead.channel.name.clone()).collect();
    let asked = params.lead.as_deref().map(|name| position(input, &names, Some(name))).transpose()?;
    let cancel = |ecg| cancelled(input, ecg);
    let spectra = spectra_by_block(&leads, input.span, &spans, params.lowest..params.highest, cancel, input.progress)?;
    let dominant = Dominant::of(&spectra, asked)?;
    let iqr_hz = dominant.iqr_hz();
    let Dominant { peaks, lead, peak, columns, trend } = dominant;

    let hertz = |peak: &Option<Peak>| peak.map_or(f64::NAN, |peak| peak.frequency.0);
    let percent = |peak: &Option<Peak>| peak.map_or(f64::NAN, |peak| 100.0 * peak.concentration);
    let times_s = spectra.times_s();
    let frequencies = spectra.frequencies_hz();
    warn_if_doubtful(&mut findings, &peak);

    findings.add(FREQUENCY, peak.frequency.0);
    findings.add(RATE, 60.0 * peak.frequency.0);
    findings.add(CONCENTRATION, 100.0 * peak.concentration);

    findings.add(FREQUENCY_IQR, iqr_hz);
    findings.note(format!("The lead is {}.", names[lead]));
    if spans != [input.span] {
        findings.note("Only the episodes of fibrillation were measured.");
    }
    findings
        .table("leads")
        .text("lead", &names)
        .numbers("frequency_hz", peaks.iter().map(hertz))
        .numbers("concentration_percent", peaks.iter().map(percent))
        .text(
            "clear_of_t_waves",
            peaks.iter().map(|peak| if peak.is_some_and(|peak| peak.is_clear) { "yes" } else { "no" }),
        );
    findings
        .table("trend")
        .numbers("time_s", times_s.iter().copied())
        .numbers("frequency_hz", trend.iter().map(hertz))
        .numbers("concentration_percent", trend.iter().map(percent));

    let line = |lead: usize, name: &str, colour| {
        Layer::line(name, colour, pairs(&frequencies, &spectra.overall(lead).density))
    };
    let others = (0..leads.len()).filter(|&other| other != lead).enumerate();
    let spectrum = Panel::new(Axis::linear("Frequency", "Hz"), Axis::linear("Share of power", "1/Hz"))
        .with_all(others.map(|(count, other)| line(other, if count == 0 { "Other leads" } else { "" }, Colour::Grey)))
        .with(line(lead, &names[lead], Colour::Blue))
        .with(Layer::vertical_rules("", Colour::Red, [peak.frequency.0]));
    findings.figure(Figure::new("Spectrum", [spectrum]));
    let rows = || (0..frequencies.len()).step_by(2);
    let shares =
        columns.iter().flat_map(|column| rows().map(|row| column.density.get(row).copied().unwrap_or(f64::NAN)));
    let map = Layer::heat_map(
        "Share of power (1/Hz)",
        times_s.clone(),
        rows().map(|row| frequencies[row]).collect(),
        shares.collect(),
    );
    let course = Layer::points("Peak", Colour::Red, times_s.iter().copied().zip(trend.iter().map(hertz)));
    findings.figure(Figure::new(
        "Over time",
        [Panel::new(Axis::time(), Axis::linear("Frequency", "Hz")).with(map).with(course)],
    ));
    Ok(findings)
}
