use super::survey::{SURVEY_OUTPUTS, SurveyParams, relative, series_line, series_name, spectrum_panel};
use crate::catalogue::prelude::*;
use methods::egm::prepare::Source;
use methods::egm::rate::Band;
use methods::egm::rate::spectral;
use methods::egm::survey::Window;

/// The frequency of the tallest spectral peak in the band, of the signal (`f_d`) and of its envelope (`f_dfa`). The
/// result is the median over windows.
///
/// Departures: The thesis gives no filter orders or padding; the filters have no phase shift, and the transform is
/// padded eight times.
///
/// Code: `egm::rate::spectral`, `egm::prepare`, `egm::survey`
pub static DOMINANT: Method = Method {
    id: "dominant-frequency",
    title: "Dominant frequency",
    question: "How fast is the activation?",
    meaning: "The tallest spectral peak, as the median over windows. It can be a harmonic of the rate: check it against \
              the cycle length.",
    field: Field::Electrogram,
    needs: Needs::EgmOrEcg,
    reference: "Barquero Pérez, PhD thesis, section 2.2",
    includes: &[],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[DOMINANT_OUTPUTS, SURVEY_OUTPUTS],
    run: &Typed(dominant),
};

/// The regularity index is the share of the band's power about the dominant frequency. The organisation index is that
/// about its first five multiples.
///
/// Departures: The bands have a fixed half-width, since the thesis's width at 75 % of the peak cannot give the indices
/// that it reports.
///
/// Code: `egm::rate::spectral`
pub static INDICES: Method = Method {
    id: "oa-indices",
    title: "Regularity and organisation indices",
    question: "How much of the power lies at the dominant frequency and its harmonics?",
    meaning: "Regularity counts the dominant peak, and organisation four harmonics too. Sharp regular waves have a low \
              regularity and a high organisation.",
    field: Field::Electrogram,
    needs: Needs::EgmOrEcg,
    reference: "Barquero Pérez, PhD thesis, section 2.2",
    includes: &[],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[INDEX_OUTPUTS, SURVEY_OUTPUTS],
    run: &Typed(indices),
};

/// The share of the power from 2.5 to 20 Hz that lies within 0.75 Hz of the dominant frequency and its harmonics.
///
/// Departures: The thesis only cites the index, so the bands are the project's choice.
///
/// Code: `egm::rate::spectral`
pub static CONCENTRATION: Method = Method {
    id: "spectral-concentration",
    title: "Spectral concentration",
    question: "How regular is the timing of the waves?",
    meaning: "The share of the envelope's power near the dominant frequency and its harmonics. It falls from Wells type \
              I to type III.",
    field: Field::Electrogram,
    needs: Needs::EgmOrEcg,
    reference: "Rivolta, PhD thesis, section 2.4",
    includes: &[],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[CONCENTRATION_OUTPUTS, SURVEY_OUTPUTS],
    run: &Typed(concentration),
};

fn dominant(input: &Input, params: &SurveyParams) -> Result<Findings> {
    let (findings, typical) = params.survey(input, DOMINANT_OUTPUTS, &|window| {
        let peaks = window.peaks()?;
        let [signal, envelope] = &peaks;
        Ok(vec![window.dominant_hz(&peaks), signal.frequency, envelope.frequency, signal.bandwidth])
    })?;
    let mut spectra = spectrum_panel();
    for (peak, (name, colour)) in
        typical.window.peaks()?.iter().zip([("Signal", Colour::Grey), ("Envelope", Colour::Blue)])
    {
        spectra = spectra
            .with(Layer::line(name, colour, relative(&peak.spectrum, &peak.spectrum.values, params.highest.max(20.0))))
            .with(Layer::vertical_rules("", colour, [peak.frequency]));
    }
    let mut trace = typical.trace.clone();
    if typical.window.source == Source::Envelope {
        trace = trace.with(series_line(&typical.window, "Envelope", Colour::Blue, &typical.window.series));
    }
    typical.finish(findings, [Figure::new("A typical window", [trace, spectra])])
}

parameters! { IndexParams {
    ..survey: SurveyParams;
    /// How far either side of a peak its power is counted.
    "Half-width" half_width: f64 = 0.5, in 0.1..=2.0, "Hz";
    /// The top of the band of reference. The thesis takes 30 Hz for the atria and 15 Hz for the ventricles.
    "Top of the band" top: f64 = 30.0, in 10.0..=50.0, "Hz";
}}

outputs! { DOMINANT_OUTPUTS {
    DOMINANT_FREQUENCY: "dominant_frequency", "Dominant frequency", "Hz", decimals(2), headline;
    SIGNAL_PEAK: "f_d", "Peak of the signal", "Hz", decimals(2);
    ENVELOPE_PEAK: "f_dfa", "Peak of the envelope", "Hz", decimals(2);
    BANDWIDTH: "bandwidth", "Width of the signal's peak", "Hz", decimals(2);
}}

outputs! { INDEX_OUTPUTS {
    ORGANISATION: "oi", "Organisation index", "", decimals(3), headline;
    REGULARITY: "ri", "Regularity index", "", decimals(3), headline;
    INDEX_FREQUENCY: "dominant_frequency", "Dominant frequency", "Hz", decimals(2), headline;
}}

outputs! { CONCENTRATION_OUTPUTS {
    CONCENTRATED_SHARE: "concentration", "Spectral concentration", "", decimals(3), headline;
    CONCENTRATION_FREQUENCY: "dominant_frequency", "Dominant frequency", "Hz", decimals(2), headline;
}}

fn indices(input: &Input, params: &IndexParams) -> Result<Findings> {
    let within = Band::new(params.survey.lowest, params.top.max(params.survey.highest))?;

    let (findings, typical) = params.survey.survey(input, INDEX_OUTPUTS, &|window| {
        let peaks = window.peaks()?;
        let anchor = window.dominant_hz(&peaks);
        let [ri, oi] = spectral::regularity_and_organisation(&peaks[0].spectrum, anchor, params.half_width, within);
        Ok(vec![oi, ri, anchor])
    })?;
    let peaks = typical.window.peaks()?;
    let anchor = typical.window.dominant_hz(&peaks);
    let spectrum = &peaks[0].spectrum;
    let bands = spectral::harmonic_bands(anchor, 5, params.half_width, within);
    let panel = spectrum_panel()
        .with(Layer::spans("Dominant peak", Colour::Orange, bands.iter().copied().take(1)))
        .with(Layer::spans("Harmonics", Colour::Sky, bands.iter().copied().skip(1)))
        .with(Layer::line("", Colour::Ink, relative(spectrum, &spectrum.values, within.high)));
    let figure = Figure::new("A typical window", [typical.trace.clone(), panel]);
    typical.finish(findings, [figure])
}

fn concentration(input: &Input, params: &SurveyParams) -> Result<Findings> {
    let of = |window: &Window| spectral::concentration(&window.series, window.rate, window.band);

    let (findings, typical) = params.survey(input, CONCENTRATION_OUTPUTS, &|window| {
        of(window).map(|concentration| vec![concentration.index, concentration.dominant.frequency])
    })?;
    let concentration = of(&typical.window)?;
    let line =
        relative(&concentration.dominant.spectrum, &concentration.dominant.spectrum.values, params.highest.max(20.0));
    let panel = spectrum_panel().with(Layer::spans("Counted", Colour::Sky, concentration.bands)).with(Layer::line(
        series_name(&typical.window),
        Colour::Ink,
        line,
    ));
    let figure = Figure::new("A typical window", [typical.trace.clone(), panel]);
    typical.finish(findings, [figure])
}
