//! The parameters, values and figure that all spectra of RR share.

use crate::catalogue::prelude::*;
use methods::hrv::{self, BandLimits, Detrend, Spectrum, SpectrumSettings};
use numerics::{Hertz, Seconds};
use serde::Serialize;

outputs! { BAND_OUTPUTS {
    ULF: "ulf", "ULF power", "ms²", significant(3);
    VLF: "vlf", "VLF power", "ms²", significant(3);
    LF: "lf", "LF power", "ms²", significant(3), headline;
    HF: "hf", "HF power", "ms²", significant(3), headline;
    TOTAL_POWER: "total_power", "Total power", "ms²", significant(3);
    LF_HF: "lf_hf", "LF/HF", "", significant(3), headline;
    LF_NU: "lf_nu", "LF, normalised", "n.u.", decimals(1), headline;
    HF_NU: "hf_nu", "HF, normalised", "n.u.", decimals(1), headline;
    VLF_PERCENT: "vlf_percent", "VLF share", "%", decimals(1);
    VLF_PEAK: "vlf_peak", "VLF peak", "Hz", decimals(3);
    VLF_CENTROID: "vlf_centroid", "VLF centroid", "Hz", decimals(3);
    LF_PERCENT: "lf_percent", "LF share", "%", decimals(1);
    LF_PEAK: "lf_peak", "LF peak", "Hz", decimals(3);
    LF_CENTROID: "lf_centroid", "LF centroid", "Hz", decimals(3);
    HF_PERCENT: "hf_percent", "HF share", "%", decimals(1);
    HF_PEAK: "hf_peak", "HF peak", "Hz", decimals(3);
    HF_CENTROID: "hf_centroid", "HF centroid", "Hz", decimals(3);
}}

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
pub fn report(findings: &mut Findings, spectrum: Result<&Spectrum>, settings: &SpectrumSettings) -> Result<Panel> {
    if let Some(error) = spectrum.as_ref().err().filter(|error| !error.is_unsuitable()) {
        return Err(error.clone());
    }
    let unit = frequency_unit(settings.axis);
    let top = settings.bands.hf.0 * 1.25;
    let of = |pick: &dyn Fn(&Spectrum) -> &Result<f64>| spectrum.clone().and_then(|spectrum| pick(spectrum).clone());
    for (band, output) in [ULF, VLF, LF, HF].into_iter().enumerate() {
        findings.add(output, of(&|spectrum| &spectrum.bands()[band].power_ms2));
    }
    findings.add(TOTAL_POWER, of(&|spectrum| &spectrum.total_ms2));
    findings.add(LF_HF, of(&|spectrum| &spectrum.lf_hf));
    findings.add(LF_NU, of(&|spectrum| &spectrum.lf_nu));
    findings.add(HF_NU, of(&|spectrum| &spectrum.hf_nu));
    let shapes =
        [[VLF_PERCENT, VLF_PEAK, VLF_CENTROID], [LF_PERCENT, LF_PEAK, LF_CENTROID], [HF_PERCENT, HF_PEAK, HF_CENTROID]];
    for (band, [share, peak, centroid]) in (1..).zip(shapes) {
        findings.add(share, of(&|spectrum| &spectrum.bands()[band].percent));
        findings.add(peak.in_unit(unit), of(&|spectrum| &spectrum.bands()[band].peak_hz));
        findings.add(centroid.in_unit(unit), of(&|spectrum| &spectrum.bands()[band].centroid_hz));
    }

    let density_unit = if unit == "Hz" { "ms²/Hz" } else { "ms²·beat" };
    let panel = Panel::new(Axis::linear("Frequency", unit).between(0.0, top), Axis::linear("Power", density_unit));
    let spectrum = match spectrum {
        Ok(spectrum) => spectrum,
        Err(reason) => {
            findings.note(reason.to_string());
            return Ok(panel);
        }
    };
    if spectrum.stretches > 1 || spectrum.bridged_s > 0.0 {
        let used = short(spectrum.used_s.round());
        let bridged = short(spectrum.bridged_s.round());
        let stretches =
            if spectrum.stretches > 1 { format!(" in {} stretches", spectrum.stretches) } else { String::new() };
        findings.note(format!("{used} s used{stretches}, of which {bridged} s bridge short holes."));
    }
    let curve: Vec<_> =
        pairs(&spectrum.frequencies_hz, &spectrum.density_ms2_per_hz).filter(|at| at.0 <= top).collect();
    findings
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
