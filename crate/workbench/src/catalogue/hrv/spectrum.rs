//! The parameters, values and figure that all spectra of RR share.

use crate::catalogue::prelude::*;
use methods::hrv::{self, BandLimits, Detrend, Spectrum, SpectrumSettings};
use numerics::{Hertz, Seconds};
use serde::Serialize;

parameters! { BandParams for profile in "bands" {
    /// Where the ultra-low band ends and the very low band starts.
    "Top of ULF" ulf_limit: f64 = BandLimits::of(profile).ulf.0, in 0.0..=1.0, "Hz";
    /// Where the very low band ends and the low band starts.
    "Top of VLF" vlf_limit: f64 = BandLimits::of(profile).vlf.0, in 0.001..=2.0, "Hz";
    /// Where the low band ends and the high band starts.
    "Top of LF" lf_limit: f64 = BandLimits::of(profile).lf.0, in 0.01..=3.0, "Hz";
    /// Raise it for children and for exercise, where breathing is faster.
    "Top of HF" hf_limit: f64 = BandLimits::of(profile).hf.0, in 0.05..=5.0, "Hz";
}}

impl BandParams {
    pub fn limits(&self) -> BandLimits {
        let [ulf, vlf, lf, hf] = [self.ulf_limit, self.vlf_limit, self.lf_limit, self.hf_limit].map(Hertz);
        BandLimits { ulf, vlf, lf, hf }
    }
}

parameters! { SpectrumParams in "spectrum" {
    ..bands: BandParams;
    /// The slow trend that is removed first. Smoothness priors also remove most of VLF.
    "Detrending" detrend: Detrend = SpectrumSettings::default().detrend;
    /// For smoothness priors, at 4 Hz. Lower values remove faster trends.
    "Smoothing λ" lambda: f64 = SpectrumSettings::default().lambda, in 1.0..=10000.0;
    /// The rate at which a cubic spline resamples the intervals on the time axis.
    "Resampling rate" resampling: f64 = SpectrumSettings::default().resampling.0, in 0.5..=50.0, "Hz";
    /// A longer hole splits the series, so that no rhythm is invented.
    "Longest bridged hole" longest_bridge: f64 = SpectrumSettings::default().longest_bridge.0, in 0.0..=3600.0, "s";
}}

impl SpectrumParams {
    pub fn settings(&self, axis: hrv::Axis) -> SpectrumSettings {
        SpectrumSettings {
            axis,
            resampling: Hertz(self.resampling),
            detrend: self.detrend,
            lambda: self.lambda,
            longest_bridge: Seconds(self.longest_bridge),
            bands: self.bands.limits(),
        }
    }

    /// The preparation of the series, in words.
    pub fn describe(&self, axis: hrv::Axis) -> String {
        let sampling = match axis {
            hrv::Axis::Time => format!("resampled at {} Hz", short(self.resampling)),
            _ => "one sample a beat".into(),
        };
        format!("detrending: {}; {sampling}", in_words(&self.detrend))
    }
}

/// The name by which users choose an option.
pub fn in_words(choice: &impl Serialize) -> String {
    serde_json::to_value(choice).unwrap_or_default().as_str().unwrap_or_default().replace('-', " ")
}

pub fn frequency_unit(axis: hrv::Axis) -> &'static str {
    if axis == hrv::Axis::CyclesPerBeat { "cycles/beat" } else { "Hz" }
}

/// Adds the band powers and gives the panel. A series too short for a spectrum leaves each value with the reason.
pub fn report(found: &mut Findings, spectrum: Result<&Spectrum>, settings: &SpectrumSettings) -> Result<Panel> {
    if let Some(error) = spectrum.as_ref().err().filter(|error| !error.is_unsuitable()) {
        return Err(error.clone());
    }
    let (unit, top) = (frequency_unit(settings.axis), settings.bands.hf.0 * 1.25);
    let of = |pick: &dyn Fn(&Spectrum) -> &Result<f64>| spectrum.clone().and_then(|spectrum| pick(spectrum).clone());
    let bands = ["ULF", "VLF", "LF", "HF"].into_iter().enumerate();
    for (band, name) in bands.clone() {
        let power = of(&|spectrum| &spectrum.bands()[band].power_ms2);
        found.value(&name.to_lowercase(), &format!("{name} power"), "ms²", power).headline = band >= 2;
    }
    found.value("total_power", "Total power", "ms²", of(&|spectrum| &spectrum.total_ms2));
    found.value("lf_hf", "LF/HF", "", of(&|spectrum| &spectrum.lf_hf)).headline();
    found.value("lf_nu", "LF, normalised", "n.u.", of(&|spectrum| &spectrum.lf_nu)).headline();
    found.value("hf_nu", "HF, normalised", "n.u.", of(&|spectrum| &spectrum.hf_nu)).headline();
    for (band, name) in bands.skip(1) {
        let key = name.to_lowercase();
        let share = of(&|spectrum| &spectrum.bands()[band].percent);
        found.value(&format!("{key}_percent"), &format!("{name} share"), "%", share);
        let peak = of(&|spectrum| &spectrum.bands()[band].peak_hz);
        found.value(&format!("{key}_peak"), &format!("{name} peak"), unit, peak);
        let centroid = of(&|spectrum| &spectrum.bands()[band].centroid_hz);
        found.value(&format!("{key}_centroid"), &format!("{name} centroid"), unit, centroid);
    }

    let density_unit = if unit == "Hz" { "ms²/Hz" } else { "ms²·beat" };
    let panel = Panel::new(Axis::linear("Frequency", unit).between(0.0, top), Axis::linear("Power", density_unit));
    let spectrum = match spectrum {
        Ok(spectrum) => spectrum,
        Err(reason) => {
            found.note(reason.to_string());
            return Ok(panel);
        }
    };
    if spectrum.stretches > 1 || spectrum.bridged_s > 0.0 {
        let (used, bridged) = (short(spectrum.used_s.round()), short(spectrum.bridged_s.round()));
        let stretches =
            if spectrum.stretches > 1 { format!(" in {} stretches", spectrum.stretches) } else { String::new() };
        found.note(format!("{used} s used{stretches}, of which {bridged} s bridge short holes."));
    }
    let curve: Vec<_> =
        pairs(&spectrum.frequencies_hz, &spectrum.density_ms2_per_hz).filter(|at| at.0 <= top).collect();
    found
        .table("spectrum")
        .numbers("frequency_hz", curve.iter().map(|at| at.0))
        .numbers("density_ms2_per_hz", curve.iter().map(|at| at.1));
    Ok(shaded(panel, &curve, spectrum))
}

/// The curve with its bands filled in.
fn shaded(mut panel: Panel, curve: &[(f64, f64)], spectrum: &Spectrum) -> Panel {
    let fills = [(&spectrum.vlf, Colour::Grey), (&spectrum.lf, Colour::Orange), (&spectrum.hf, Colour::Blue)];
    let fills = fills.map(|(band, colour)| {
        let [first, last] =
            [band.range_hz.start, band.range_hz.end].map(|edge| curve.partition_point(|at| at.0 < edge));
        Layer::band(band.name, colour, curve.iter().take(last + 1).skip(first).map(|&(x, y)| (x, 0.0, y)))
    });
    // Slow trends often dwarf the two bands that readers came for.
    let peak_from = |lowest: f64| curve.iter().filter(|at| at.0 >= lowest).map(|at| at.1).fold(0.0, f64::max);
    let ceiling = peak_from(0.0).min(2.5 * peak_from(spectrum.lf.range_hz.start));
    panel.y = panel.y.between(0.0, 1.07 * ceiling);
    panel.with_all(fills).with(Layer::line("", Colour::Ink, curve.iter().copied()))
}
