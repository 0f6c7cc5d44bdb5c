use super::shared::{
    LeadParams, NO_PROGNOSIS, TQ_OUTPUTS, by_lead, in_order, in_unit, joined_panel, lead_table, shown,
};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::atrial::amplitude::{Envelopes, Interpolation, amplitudes};
use methods::atrial::cycle_length::wave_height;
use numerics::stats;

/// D = mean |upper − lower envelope| of the TQ signal, with the envelopes interpolated through its maxima and its
/// minima. The wave height is the median, over the cycles of `af-cycle-length`, of the height from trough to peak.
///
/// Departures: The thesis defines no peak. Every extremum counts here, except within 10 ms of a junction. The wave
/// height is an addition.
///
/// Code: `atrial::amplitude`
pub static ENVELOPE: Method = Method {
    id: "fwave-envelope-amplitude",
    title: "Fibrillatory amplitude",
    question: "How large are the fibrillatory waves in one lead?",
    meaning: "Waves over 0.1 mV high in V1 are usually called coarse. The thesis's envelopes pass through every notch, so \
              their distance is often half the height.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Meo, PhD thesis, section 4.3.2",
    includes: &[],
    example: &examples::PERSISTENT_AF,
    outputs: &[TQ_OUTPUTS, ENVELOPE_OUTPUTS],
    run: &Typed(envelope),
};

/// The amplitude D of `fwave-envelope-amplitude` for each lead as its first principal components make it up, with the
/// median and the mean over the leads.
///
/// Departures: The thesis does not say how to combine several components; here D is measured on each rebuilt lead.
///
/// Code: `atrial::amplitude`
pub static PCA: Method = Method {
    id: "fwave-pca-amplitude",
    title: "Multilead fibrillatory amplitude",
    question: "How large is the part of the fibrillatory waves that the leads share?",
    meaning: "Each lead is rebuilt from the first principal components and measured between its envelopes.",
    reference: "Meo, PhD thesis, section 4.3",
    outputs: &[TQ_OUTPUTS, PCA_OUTPUTS],
    run: &Typed(pca),
    ..ENVELOPE
};

/// √mean(y²) of one lead of the TQ signal, and of each lead as the first principal component makes it up.
///
/// Departures: Those of `aa-tq-extract`.
pub static RMS: Method = Method {
    id: "fwave-rms",
    title: "Fibrillatory RMS",
    question: "How much power has the atrial signal?",
    meaning: "A sine's peak-to-peak amplitude is 2.83 times its RMS. Slow drift and residues of T waves lower that ratio.",
    reference: "Meo, PhD thesis, section 4.4",
    outputs: &[TQ_OUTPUTS, RMS_OUTPUTS],
    run: &Typed(rms),
    ..ENVELOPE
};

parameters! { EnvelopeParams {
    ..lead: LeadParams;
    /// How the envelopes pass through the extrema. A spline can overshoot them.
    "Interpolation" interpolation: Interpolation = Interpolation::Pchip;
}}

parameters! { PcaParams {
    ..envelope: EnvelopeParams;
    /// How many principal components are kept. As many as there are leads leave the signal as it is.
    "Components" components: usize = 1, in 1..=12;
}}

outputs! { ENVELOPE_OUTPUTS {
    WAVE_HEIGHT: "wave_height", "Wave height, peak to peak", "mV", significant(3), headline;
    AMPLITUDE: "amplitude", "Distance between the envelopes", "mV", significant(3), headline;
}}

outputs! { PCA_OUTPUTS {
    MEDIAN_AMPLITUDE: "median_amplitude", "Envelope distance, median over the leads", "mV", significant(3), headline;
    MEAN_AMPLITUDE: "mean_amplitude", "Envelope distance, mean over the leads", "mV", significant(3), headline;
    EXPLAINED: "explained", "Variance kept", "%", decimals(1), headline;
}}

outputs! { RMS_OUTPUTS {
    LEAD_RMS: "rms", "RMS", "mV", significant(3), headline;
    MEDIAN_RMS: "median_rms", "Median over the leads, first component", "mV", significant(3), headline;
    MEAN_RMS: "mean_rms", "Mean over the leads, first component", "mV", significant(3);
}}

/// About half the ratio of amplitude to RMS that a sine has.
const RIPPLED: f64 = 1.4;

fn envelope(input: &Input, params: &EnvelopeParams) -> Result<Findings> {
    let (signal, lead, mut findings) = params.lead.signal(input)?;
    let envelopes = Envelopes::of(&signal.leads.rows[lead], &signal, params.interpolation)?;
    let unit = signal.leads.unit();
    findings.add(WAVE_HEIGHT.in_unit(unit), wave_height(&signal, lead));
    findings.add(AMPLITUDE.in_unit(unit), envelopes.amplitude());
    if envelopes.amplitude() < RIPPLED * stats::rms(&signal.leads.rows[lead]) {
        findings.note(
            "The envelopes are close for the lead's RMS: they follow ripple or ride on drift, and understate the waves.",
        );
    }
    let heights: Vec<f64> =
        (0..signal.leads.rows.len()).map(|lead| wave_height(&signal, lead).unwrap_or(f64::NAN)).collect();
    let all = amplitudes(&signal.leads.rows, &signal, params.interpolation);
    lead_table(&mut findings, &signal)
        .numbers(&in_unit(&signal, "amplitude"), all.iter().copied())
        .numbers(&in_unit(&signal, "wave_height"), heights.iter().copied());
    let line = |name, colour, row: &[f64]| Layer::line(name, colour, shown(&signal, row, envelopes.first));
    let panel = joined_panel(&signal, lead)
        .with(line("Upper", Colour::Orange, &envelopes.upper))
        .with(line("Lower", Colour::Blue, &envelopes.lower))
        .with(line("Distance", Colour::Green, &envelopes.distances()));
    findings.figure(Figure::new("Envelopes", [panel]));
    let sizes = by_lead(&signal, "Size", unit)
        .with(Layer::bars("Distance between the envelopes", Colour::Blue, in_order(&all)))
        .with(Layer::marks("Wave height", Colour::Ink, in_order(&heights)));
    findings.figure(Figure::new("By lead", [sizes]));
    Ok(findings)
}

fn pca(input: &Input, params: &PcaParams) -> Result<Findings> {
    let (signal, lead, mut findings) = params.envelope.lead.signal(input)?;
    Error::require(params.components, signal.leads.rows.len(), "usable leads for that many components")?;
    let reduced = signal.reduced(params.components);
    let unit = signal.leads.unit();
    let [recorded, shared] =
        [&signal.leads.rows, &reduced].map(|rows| amplitudes(rows, &signal, params.envelope.interpolation));
    let known: Vec<f64> = shared.iter().copied().filter(|amplitude| amplitude.is_finite()).collect();
    Error::require(1, known.len(), "lead with atrial waves")?;
    let powers = signal.principal().powers;
    let explained: Vec<f64> = powers.iter().map(|power| 100.0 * power / powers.iter().sum::<f64>()).collect();
    findings.add(MEDIAN_AMPLITUDE.in_unit(unit), stats::median(&known));
    findings.add(MEAN_AMPLITUDE.in_unit(unit), stats::mean(&known));
    findings.add(EXPLAINED, explained[..params.components].iter().sum::<f64>());
    findings.note(NO_PROGNOSIS);
    lead_table(&mut findings, &signal)
        .numbers(&in_unit(&signal, "amplitude"), shared.iter().copied())
        .numbers(&in_unit(&signal, "without_pca"), recorded.iter().copied());
    let sizes = by_lead(&signal, "Envelope distance", unit)
        .with(Layer::bars("Rebuilt", Colour::Blue, in_order(&shared)))
        .with(Layer::marks("As recorded", Colour::Ink, in_order(&recorded)));
    let components = Axis::categories("Component", (1..=powers.len()).map(|number| number.to_string()));
    let variance = Panel::new(components, Axis::linear("Variance", "%")).with(Layer::bars(
        "",
        Colour::Green,
        in_order(&explained),
    ));
    findings.figure(Figure::new("Amplitudes and components", [sizes, variance]).in_columns(2));
    let rebuilt = Layer::line("Rebuilt", Colour::Orange, shown(&signal, &reduced[lead], 0));
    findings.figure(Figure::new("Rebuilt lead", [joined_panel(&signal, lead).with(rebuilt)]));
    Ok(findings)
}

fn rms(input: &Input, params: &LeadParams) -> Result<Findings> {
    let (signal, lead, mut findings) = params.signal(input)?;
    let reduced = signal.reduced(1);
    let unit = signal.leads.unit();
    let [recorded, shared]: [Vec<f64>; 2] =
        [&signal.leads.rows, &reduced].map(|rows| rows.iter().map(|row| stats::rms(row)).collect());
    findings.add(LEAD_RMS.in_unit(unit), recorded[lead]);
    findings.add(MEDIAN_RMS.in_unit(unit), stats::median(&shared));
    findings.add(MEAN_RMS.in_unit(unit), stats::mean(&shared));
    lead_table(&mut findings, &signal)
        .numbers(&in_unit(&signal, "rms"), recorded.iter().copied())
        .numbers(&in_unit(&signal, "first_component_rms"), shared.iter().copied());
    let panel = by_lead(&signal, "Size", unit)
        .with(Layer::bars("RMS, first component", Colour::Blue, in_order(&shared)))
        .with(Layer::marks("RMS, as recorded", Colour::Ink, in_order(&recorded)))
        .with(Layer::points(
            "Envelope distance, first component",
            Colour::Orange,
            in_order(&amplitudes(&reduced, &signal, Interpolation::Pchip)),
        ));
    findings.figure(Figure::new("By lead", [panel]));
    Ok(findings)
}
