//! When the beats fall.

use super::{EcgSettings, turbulence_response};
use crate::Result;
use numerics::{dsp::noise, random::Random};
use recording::{BeatLabel, Beats};
use std::f64::consts::{PI, TAU};
use std::ops::Range;

const BAROREFLEX_HZ: f64 = 0.1;
/// No beat follows another sooner than this.
const REFRACTORY_S: f64 = 0.22;
/// Leaves room for the first P wave and the last QRS.
const START_S: f64 = 0.4;
const END_MARGIN_S: f64 = 0.15;

/// The labelled beats of [`super::ecg`], without the signal.
///
/// A sinus interval is the sum of a constant, two sinusoids and 1/f noise, all taken at the time it ends. A
/// ventricular beat hides one sinus beat and leaves the node's timing alone, so its pause is fully compensatory. An
/// atrial beat resets the node, so its pause is shorter. Turbulence adds to the intervals after the latest pause.
pub fn rhythm(settings: &EcgSettings) -> Result<Beats> {
    settings.check()?;
    let mut random = Random::new(settings.seed);
    let node = SinusNode::new(settings, &mut random);
    let mut beats = Beats { labelled: true, ..Beats::default() };
    let end = settings.duration.0 - END_MARGIN_S;
    let mut add = |time: f64, label| {
        if time < end {
            beats.times_s.push(time);
            beats.labels.push(label);
        }
    };
    let (mut time, mut since_pause) = (START_S, None);
    while time < end {
        add(time, BeatLabel::Normal);
        if let Some(fibrillation) = settings.fibrillation_at(time) {
            if premature_beat(settings, &mut random) == Some(BeatLabel::Ventricular) {
                time += (0.62 * 60.0 / fibrillation.ventricular_rate_bpm).max(REFRACTORY_S);
                add(time, BeatLabel::Ventricular);
                time += REFRACTORY_S;
            }
            time += fibrillation.interval_s(&mut random).max(REFRACTORY_S + 0.06);
            continue;
        }
        since_pause = since_pause.map(|count| count + 1);
        let turbulence_s = settings.turbulence_ms / 1000.0 * since_pause.map_or(0.0, turbulence_response);
        let cycle = (node.cycle_from(time) + turbulence_s).max(REFRACTORY_S + 0.02);
        time = match premature_beat(settings, &mut random) {
            Some(BeatLabel::Ventricular) => {
                add(time + (cycle * random.between(0.58, 0.66)).max(REFRACTORY_S), BeatLabel::Ventricular);
                since_pause = Some(0);
                time + cycle + node.cycle_from(time + cycle)
            }
            Some(label) => {
                let early = time + (cycle * random.between(0.62, 0.74)).max(REFRACTORY_S);
                add(early, label);
                // The impulse takes a while to reach the node and to leave it.
                early + 1.08 * node.cycle_from(early)
            }
            None => time + cycle,
        };
    }
    Ok(beats)
}

/// The power, in ms², that the two sinusoids of [`rhythm`] put into a band.
///
/// Each has A²/2. A recording of length T resolves no finer than 1/T. So sinusoids closer than that add by their
/// phases, as one wave does, and one closer than that to a band's edge is shared with the band beyond.
pub fn sinusoid_power(settings: &EcgSettings, band_hz: Range<f64>) -> f64 {
    let node = SinusNode::new(settings, &mut Random::new(settings.seed));
    let duration_s = settings.duration.0;
    let share_above = |edge_hz: f64, hz: f64| (0.5 + (hz - edge_hz) * duration_s / 2.0).clamp(0.0, 1.0);
    let share = |hz: f64| share_above(band_hz.start, hz) - share_above(band_hz.end, hz);
    let [baroreflex, breathing] = [settings.baroreflex_ms, settings.respiratory_ms].map(|ms| ms * node.damping());

    // The mean cosine of their difference in phase, which drifts by this many cycles over the recording.
    let drift = (BAROREFLEX_HZ - settings.breathing.0) * duration_s;
    let sinc = if drift == 0.0 { 1.0 } else { (PI * drift).sin() / (PI * drift) };
    let alignment = if drift.abs() < 1.0 { sinc * (node.baroreflex_phase + PI * drift).cos() } else { 0.0 };
    // Breathing in shortens the intervals, hence the sign.
    let interference = -baroreflex * breathing * alignment;
    share(BAROREFLEX_HZ) * (baroreflex.powi(2) / 2.0 + interference)
        + share(settings.breathing.0) * breathing.powi(2) / 2.0
}

/// Draws what follows a sinus beat, if not another.
fn premature_beat(settings: &EcgSettings, random: &mut Random) -> Option<BeatLabel> {
    let premature = settings.ventricular_fraction + settings.supraventricular_fraction;
    let draw = random.uniform() * (1.0 - premature);
    if settings.bigeminy || draw < settings.ventricular_fraction {
        Some(BeatLabel::Ventricular)
    } else {
        (draw < premature).then_some(BeatLabel::Supraventricular)
    }
}

struct SinusNode<'a> {
    settings: &'a EcgSettings,
    baroreflex_phase: f64,
    /// A value a second.
    fractal: Vec<f64>,
}

impl<'a> SinusNode<'a> {
    fn new(settings: &'a EcgSettings, random: &mut Random) -> Self {
        let seconds = (settings.duration.0 as usize + 2).max(64);
        Self { settings, baroreflex_phase: random.between(0.0, TAU), fractal: noise::power_law(seconds, 1.0, random) }
    }

    /// Above 100 bpm, variation shrinks with the square of the interval.
    fn damping(&self) -> f64 {
        (60.0 / self.settings.heart_rate_bpm / 0.6).min(1.0).powi(2)
    }

    fn cycle_ending_at(&self, time: f64) -> f64 {
        let settings = self.settings;
        let mean = 60.0 / settings.heart_rate_bpm;
        let [before, after] = [0, 1].map(|step| self.fractal[(time as usize + step) % self.fractal.len()]);
        let variation_ms = settings.baroreflex_ms * (TAU * BAROREFLEX_HZ * time + self.baroreflex_phase).sin()
            - settings.respiratory_ms * inspiration(settings, time)
            + settings.fractal_ms * (before + time.fract() * (after - before));
        (mean + variation_ms / 1000.0 * self.damping()).max(REFRACTORY_S + 0.02)
    }

    fn cycle_from(&self, start: f64) -> f64 {
        (0..8).fold(60.0 / self.settings.heart_rate_bpm, |cycle, _| self.cycle_ending_at(start + cycle))
    }
}

/// How full the lungs are, from −1 to 1.
pub(super) fn inspiration(settings: &EcgSettings, time_s: f64) -> f64 {
    (TAU * settings.breathing.0 * time_s).sin()
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::{Seconds, stats};

    #[test]
    fn the_mean_rate_is_the_one_asked_for() {
        for heart_rate_bpm in [30.0, 68.0, 140.0, 220.0] {
            let beats = rhythm(&EcgSettings { heart_rate_bpm, ..EcgSettings::default() }).unwrap();
            assert!((60_000.0 / stats::mean(&beats.intervals_ms()) / heart_rate_bpm - 1.0).abs() < 0.01);
        }
    }

    #[test]
    fn premature_beats_have_their_share_and_only_ventricular_ones_a_full_pause() {
        let beats = rhythm(&EcgSettings {
            duration: Seconds(10_000.0),
            heart_rate_bpm: 60.0,
            respiratory_ms: 0.0,
            baroreflex_ms: 0.0,
            fractal_ms: 0.0,
            ventricular_fraction: 0.1,
            supraventricular_fraction: 0.2,
            ..EcgSettings::default()
        })
        .unwrap();
        let around = |label| -> Vec<f64> {
            let inner = (1..beats.len() - 1).filter(|&beat| beats.labels[beat] == label);
            inner.map(|beat| beats.times_s[beat + 1] - beats.times_s[beat - 1]).collect()
        };
        let ventricular = around(BeatLabel::Ventricular);
        let atrial = around(BeatLabel::Supraventricular);
        assert!(ventricular.iter().all(|pair| (pair - 2.0).abs() < 1e-9) && atrial.iter().all(|&pair| pair < 1.9));
        assert!((ventricular.len() as f64 / beats.len() as f64 - 0.1).abs() < 0.01);
        assert!((atrial.len() as f64 / beats.len() as f64 - 0.2).abs() < 0.01);
    }

    #[test]
    fn a_setting_out_of_range_is_named() {
        let error = rhythm(&EcgSettings { heart_rate_bpm: f64::NAN, ..EcgSettings::default() }).unwrap_err();
        assert!(
            matches!(error, crate::Error::OutOfRange { name, low: 30.0, high: 220.0, .. } if name == "heart rate in bpm")
        );
    }
}
