use super::baseline::panel;
use super::drawing::{report_cuts, shading, with_spans};
use super::shared::TraceParams;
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
    outputs: &[],
    run: &Typed(run),
};

const SIZES: [(Size, &str, &str, Colour); 3] = [
    (Size::LargeAcceleration, "large_accelerations", "Large accelerations", Colour::Green),
    (Size::SmallAcceleration, "small_accelerations", "Small accelerations", Colour::Sky),
    (Size::Deceleration, "decelerations", "Decelerations", Colour::Orange),
];

pub fn report_rates(found: &mut Findings, mantel: &Result<Mantel>) {
    for (size, key, label, _) in SIZES {
        let rate = mantel.as_ref().map(|mantel| mantel.per_hour(size)).map_err(Clone::clone);
        found.value(&format!("{key}_per_hour"), &format!("{label}, by Mantel's rule"), "1/h", rate);
    }
}

fn run(input: &Input, params: &TraceParams) -> Result<Findings> {
    let (trace, mut found) = params.trace(input)?;
    let mantel = Mantel::of(&*params.quality(input)?)?;
    let span = |deviation: &Deviation| trace.span_of(deviation.positions.clone(), COARSE_RATE);
    let (all, mut panel) = (mantel.deviations.iter(), panel(&trace, &mantel));
    for (size, key, label, colour) in SIZES {
        found.value(key, label, "", mantel.count(size)).headline();
        panel = panel.with(shading(label, colour, all.clone().filter(|one| one.size == size).map(span), trace.span()));
    }
    let names = |deviation: &Deviation| match deviation.size {
        Size::LargeAcceleration => (EventKind::Acceleration.name(), "large"),
        Size::SmallAcceleration => (EventKind::Acceleration.name(), "small"),
        Size::Deceleration => (EventKind::Deceleration.name(), ""),
    };
    with_spans(found.steps("events").text("kind", all.clone().map(|one| names(one).0)), all.clone().map(span))
        .text("size", all.clone().map(|one| names(one).1))
        .numbers("amplitude_bpm", all.clone().map(|one| one.amplitude_bpm));
    report_cuts(&mut found, &all.map(|one| one.cut).collect::<Vec<_>>());
    report_rates(&mut found, &Ok(mantel));
    found.figure(Figure::new("Events", [panel]));
    Ok(found)
}
