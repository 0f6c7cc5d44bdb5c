//! The 32 features by which Baldazzi's chapter 10 tells abnormal potentials from physiological ones, group by group.

use super::cwt::Cwt;
use super::points::Map;
use super::space::{Position, length};
use super::spectrum::{BANDS, Spectrum};
use super::velocity::{self, Conduction};
use super::{fragmentation, voltage};

#[derive(Clone, Debug)]
pub struct Feature {
    pub key: String,
    pub label: String,
    pub unit: &'static str,
    /// One for each point. NaN where it is undefined.
    pub values: Vec<f64>,
}

fn columns<const N: usize>(names: [(&str, &str, &'static str); N], rows: &[[f64; N]]) -> Vec<Feature> {
    let column = |(n, (key, label, unit)): (usize, (&str, &str, &'static str))| Feature {
        key: key.into(),
        label: label.into(),
        unit,
        values: rows.iter().map(|row| row[n]).collect(),
    };
    names.into_iter().enumerate().map(column).collect()
}

/// Applies a measure of neighbourhoods to each patient's points, given by their positions in the map and in space.
fn by_patient<T>(map: &Map, measure: impl Fn(&[usize], &[Position]) -> Vec<T>) -> Vec<T> {
    let mut all = Vec::new();
    for members in map.patients() {
        let positions: Vec<Position> = members.iter().map(|&at| map.points[at].position).collect();
        all.extend(members.iter().copied().zip(measure(&members, &positions)));
    }
    all.sort_by_key(|entry| entry.0);
    all.into_iter().map(|entry| entry.1).collect()
}

pub fn in_time(map: &Map) -> Vec<Feature> {
    let row = |signal: &[f64]| [fragmentation::peak_to_peak(signal), fragmentation::peaks(signal).1.len() as f64];
    let rows: Vec<_> = map.points.iter().map(|point| row(point.near_field())).collect();
    columns([("amplitude", "Peak-to-peak amplitude", "mV"), ("peaks", "Peaks", "")], &rows)
}

pub fn in_scale(map: &Map, cwt: &Cwt) -> Vec<Feature> {
    let rows: Vec<_> = map.points.iter().map(|point| cwt.features(point.near_field())).collect();
    columns(
        [
            ("cwt_sum", "Power of the five strongest scales", "mV²"),
            ("cwt_sd", "Spread of the five strongest scales", "mV²"),
        ],
        &rows,
    )
}

pub fn spectra(map: &Map) -> Vec<Spectrum> {
    map.points.iter().map(|point| Spectrum::of(&point.electrogram)).collect()
}

/// Four summaries, then the sixteen relative bands.
pub fn in_frequency(spectra: &[Spectrum]) -> Vec<Feature> {
    let names = [
        ("mean_frequency", "Mean frequency", "Hz"),
        ("mean_power", "Mean power", "mV²"),
        ("peak_frequency", "Peak frequency", "Hz"),
        ("peak_share", "Power within 4 Hz of the peak", "%"),
    ];
    let mut features = columns(names, &spectra.iter().map(Spectrum::summary).collect::<Vec<_>>());
    let bands: Vec<Vec<f64>> = spectra.iter().map(Spectrum::relative_bands).collect();
    features.extend((0..BANDS).map(|band| {
        let low = 20 * band;
        let high = 20 * band + 20;
        let values = bands.iter().map(|energies| energies[band]).collect();
        Feature {
            key: format!("band_{low}_{high}"),
            label: format!("Power from {low} to {high} Hz"),
            unit: "%",
            values,
        }
    }));
    features
}

pub fn of_voltage(map: &Map, radius_mm: f64) -> Vec<Feature> {
    let rows = by_patient(map, |members, positions| {
        let amplitudes: Vec<f64> =
            members.iter().map(|&at| fragmentation::peak_to_peak(map.points[at].near_field())).collect();
        voltage::surroundings(positions, &amplitudes, radius_mm)
    });
    let names = [
        ("voltage_mean", "Mean voltage nearby", "mV"),
        ("voltage_weighted", "Weighted mean voltage nearby", "mV"),
        ("voltage_sd", "Spread of the voltage nearby", "mV"),
        ("scar_share", "Share of scar nearby", ""),
        ("border_share", "Share of border zone nearby", ""),
        ("healthy_share", "Share of healthy tissue nearby", ""),
    ];
    columns(names, &rows)
}

pub fn conduction(map: &Map, radius_mm: f64, smoothing: f64) -> Vec<Conduction> {
    by_patient(map, |members, positions| {
        let lats: Vec<f64> = members.iter().map(|&at| map.points[at].lat_ms).collect();
        velocity::conduction(positions, &lats, radius_mm, smoothing)
    })
}

pub fn of_activation(conduction: &[Conduction]) -> Vec<Feature> {
    let rows: Vec<_> = conduction
        .iter()
        .map(|point| [point.lat_ms, point.velocity.map_or(f64::NAN, length), point.disorder])
        .collect();
    columns(
        [
            ("lat", "Activation time", "ms"),
            ("speed", "Conduction velocity", "m/s"),
            ("direction_sd", "Spread of directions", "°"),
        ],
        &rows,
    )
}

/// The band from 20 to 40 Hz is left out, as the bands add up to 100 %.
pub fn all(map: &Map, conduction: &[Conduction], radius_mm: f64) -> Vec<Feature> {
    let groups = [
        in_time(map),
        in_scale(map, &Cwt::new(true)),
        in_frequency(&spectra(map)),
        of_voltage(map, radius_mm),
        of_activation(conduction),
    ];
    groups.into_iter().flatten().filter(|feature| feature.key != "band_20_40").collect()
}
