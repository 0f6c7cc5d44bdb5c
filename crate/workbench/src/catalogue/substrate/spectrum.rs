use super::view::{FREQUENCY_OUTPUTS, LIMIT_OUTPUTS, MAP_OUTPUTS, PointParams, View, finite};
use crate::catalogue::prelude::*;
use methods::substrate::features::{self, Feature};
use methods::substrate::spectrum::{BANDS, STEP_HZ, Spectrum};
use numerics::stats;
use std::collections::BTreeMap;

/// From PS = |X|²/N² up to 320 Hz: the power in bands of 20 Hz, the mean frequency Σf·PS/ΣPS, the mean power, and the
/// peak with the share within 4 Hz of it.
///
/// Code: `substrate::spectrum`
pub static METHOD: Method = Method {
    id: "egm-spectrum",
    title: "Electrogram spectrum",
    question: "Where does the power of each electrogram lie?",
    meaning: "Abnormal potentials move power above 40 Hz. The band below 20 Hz mostly shows the recorder's high-pass.",
    field: Field::Electrogram,
    needs: Needs::Map,
    reference: "Baldazzi, PhD thesis, chapter 9",
    includes: &[],
    example: &examples::SCARRED_VENTRICLE,
    outputs: &[FREQUENCY_OUTPUTS, LIMIT_OUTPUTS, MAP_OUTPUTS],
    run: &Typed(run),
};

fn run(input: &Input, params: &PointParams) -> Result<Findings> {
    let (view, mut findings) = View::open(input, params)?;
    let spectra = features::spectra(&view.map);
    let mut features = features::in_frequency(&spectra);
    let values = spectra.iter().map(|spectrum| spectrum.f_high).collect();
    features
        .insert(1, Feature { key: "f_high".into(), label: "Limit of 95 % of the power".into(), unit: "Hz", values });
    view.report(&mut findings, "points", &features, 2);
    let absolute: Vec<Vec<f64>> = spectra.iter().map(Spectrum::bands).collect();
    for band in 0..BANDS {
        findings
            .table("points")
            .numbers(&format!("band_{}_{}_mv2", 20 * band, 20 * band + 20), absolute.iter().map(|bands| bands[band]));
    }

    let axes = || Panel::new(Axis::linear("Frequency", "Hz"), Axis::linear("Share of the power", "%/Hz"));
    let shares = |spectrum: &Spectrum| {
        let scale = 100.0 / spectrum.total() / STEP_HZ;
        spectrum.powers.iter().map(|power| scale * power).collect::<Vec<f64>>()
    };
    let frequencies: Vec<f64> = (0..spectra[0].powers.len()).map(|bin| bin as f64 * STEP_HZ).collect();
    let picked = axes().titled(view.point_title()).with(Layer::line(
        "",
        Colour::Ink,
        pairs(&frequencies, &shares(&spectra[view.picked])),
    ));
    findings.figure(view.figure(&features[0], &[], picked));
    let mut classes: BTreeMap<&str, Vec<Vec<f64>>> = BTreeMap::new();
    view.map
        .points
        .iter()
        .zip(&spectra)
        .for_each(|(point, spectrum)| classes.entry(&point.label).or_default().push(shares(spectrum)));
    let mut panel = axes();
    for (n, (label, members)) in classes.into_iter().take(8).enumerate() {
        let quantiles = |bin: usize| {
            let mut values = finite(&members.iter().map(|shares| shares[bin]).collect::<Vec<_>>());
            [0.05, 0.5, 0.95].map(|share| stats::quantile_in_place(&mut values, share))
        };
        let rows: Vec<(f64, [f64; 3])> =
            frequencies.iter().enumerate().map(|(bin, &hz)| (hz, quantiles(bin))).collect();
        panel = panel
            .with(Layer::band("", Colour::nth(n), rows.iter().map(|(hz, at)| (*hz, at[0], at[2]))))
            .with(Layer::line(label, Colour::nth(n), rows.iter().map(|(hz, at)| (*hz, at[1]))));
    }
    findings.figure(Figure::new(view.title("Median and 5 to 95 % by label"), [panel]));
    Ok(findings)
}
