use super::baseline::panel;
use super::drawing::{CUT_OUTPUTS, report_cuts, shading, with_spans};
use super::shared::{TRACE_OUTPUTS, TraceParams};
use crate::Output;
use crate::catalogue::prelude::*;
use methods::ctg::EventKind;
use methods::ctg::thesis::{COARSE_RATE, Deviation, Mantel, Size};

/// An event is a run over 5 bpm from Mantel's baseline that peaks beyond 10 bpm. Dips of up to 12.5 s are bridged, and
/// signal loss splits it.
///
/// Departures: Rates count the time with an accepted signal only.
pub static METHOD: Method = Method {
    id: "fhr-accel-decel",
    title: "Mantel's accelerations and decelerations",
    question: "How reactive is the foetus, by the classical antepartum method?",
    meaning: "Accelerations last 15 s or more, and are large above 15 bpm and small above 10. Decelerations last 30 s or more. Rates are per hour of signal.",
    field: Field::Ctg,
    needs: Needs::Ctg,
    reference: "Mantel et al., 1990, as in Sassi, PhD thesis, section 4.3.3",
    includes: &[],
    example: &examples::LABOUR,
    outputs: &[TRACE_OUTPUTS, OUTPUTS, CUT_OUTPUTS, RATE_OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    LARGE_ACCELERATIONS: "large_accelerations", "Large accelerations", "", decimals(0), headline;
    SMALL_ACCELERATIONS: "small_accelerations", "Small accelerations", "", decimals(0), headline;
    DECELERATIONS: "decelerations", "Decelerations", "", decimals(0), headline;
}}

outputs! { RATE_OUTPUTS {
    LARGE_ACCELERATIONS_PER_HOUR: "large_accelerations_per_hour", "Large accelerations, by Mantel's rule", "1/h", decimals(1);
    SMALL_ACCELERATIONS_PER_HOUR: "small_accelerations_per_hour", "Small accelerations, by Mantel's rule", "1/h", decimals(1);
    DECELERATIONS_PER_HOUR: "decelerations_per_hour", "Decelerations, by Mantel's rule", "1/h", decimals(1);
}}

/// Each size with its count, its rate and its colour.
const SIZES: [(Size, Output, Output, Colour); 3] = [
    (Size::LargeAcceleration, LARGE_ACCELERATIONS, LARGE_ACCELERATIONS_PER_HOUR, Colour::Green),
    (Size::SmallAcceleration, SMALL_ACCELERATIONS, SMALL_ACCELERATIONS_PER_HOUR, Colour::Sky),
    (Size::Deceleration, DECELERATIONS, DECELERATIONS_PER_HOUR, Colour::Orange),
];

pub fn report_rates(findings: &mut Findings, mantel: &Result<Mantel>) {
    for (size, _, output, _) in SIZES {
        let rate = mantel.as_ref().map(|mantel| mantel.per_hour(size)).map_err(Clone::clone);
        findings.add(output, rate);
    }
}

fn run(input: &Input, params: &TraceParams) -> Result<Findings> {
    let (trace, mut findings) = params.trace(input)?;
    let mantel = Mantel::of(&*params.quality(input)?)?;
    let span = |deviation: &Deviation| trace.span_of(deviation.positions.clone(), COARSE_RATE);
    let all = mantel.deviations.iter();
    let mut panel = panel(&trace, &mantel);
    for (size, output, _, colour) in SIZES {
        findings.add(output.clone(), mantel.count(size));
        panel = panel.with(shading(
            &output.label,
            colour,
            all.clone().filter(|deviation| deviation.size == size).map(span),
            trace.span(),
        ));
    }
    let names = |deviation: &Deviation| match deviation.size {
        Size::LargeAcceleration => (EventKind::Acceleration.name(), "large"),
        Size::SmallAcceleration => (EventKind::Acceleration.name(), "small"),
        Size::Deceleration => (EventKind::Deceleration.name(), ""),
    };
    with_spans(
        findings.steps("events").text("kind", all.clone().map(|deviation| names(deviation).0)),
        all.clone().map(span),
    )
    .text("size", all.clone().map(|deviation| names(deviation).1))
    .numbers("amplitude_bpm", all.clone().map(|deviation| deviation.amplitude_bpm));
    report_cuts(&mut findings, &all.map(|deviation| deviation.cut).collect::<Vec<_>>());
    report_rates(&mut findings, &Ok(mantel));
    findings.figure(Figure::new("Events", [panel]));
    Ok(findings)
}
