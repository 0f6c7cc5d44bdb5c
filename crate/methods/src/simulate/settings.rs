use super::{Dispersion, Fibrillation};
use crate::{Error, Result};
use numerics::{Hertz, Seconds};

/// What to simulate. The default is five minutes of lead II from a resting adult, with slight noise and no ectopy.
///
/// The three sizes of sinus variation apply as given up to 100 bpm. Above it they shrink with the square of the
/// interval, as they do in exercise.
#[derive(Clone, Debug, PartialEq)]
pub struct EcgSettings {
    pub duration: Seconds,
    pub rate: Hertz,
    /// From 1 to 12. Twelve come in the standard order; fewer start with II, V1, V5.
    pub leads: usize,
    pub heart_rate_bpm: f64,
    pub breathing: Hertz,
    /// Amplitude of the sinusoid that breathing adds to the intervals.
    pub respiratory_ms: f64,
    /// Amplitude of the 0.1 Hz sinusoid in the intervals.
    pub baroreflex_ms: f64,
    /// Standard deviation of the 1/f noise in the intervals.
    pub fractal_ms: f64,
    /// Expected share of all beats. Premature beats come singly, so the two shares add up to at most a half.
    pub ventricular_fraction: f64,
    pub supraventricular_fraction: f64,
    /// Makes every second beat ventricular, whatever the two shares.
    pub bigeminy: bool,
    /// Amplitude of the turbulence after a ventricular beat. At 75 bpm, 40 gives an onset of −3.6 % and a slope of
    /// 15.3 ms a beat.
    pub turbulence_ms: f64,
    /// Standard deviation of the white noise.
    pub muscle_noise_mv: f64,
    /// Largest excursion of the baseline.
    pub baseline_mv: f64,
    /// Amplitude of the mains hum in lead II.
    pub mains_mv: f64,
    pub mains: Hertz,
    /// Multiplies the T wave of conducted beats. At 4 it is about as tall as R in lead II; below 0 it is inverted.
    pub t_wave_scale: f64,
    /// Multiplies the 92 ms that a conducted QRS lasts.
    pub qrs_width_scale: f64,
    pub fibrillation: Option<Fibrillation>,
    /// Gives conducted beats T waves of known dispersion.
    pub dispersion: Option<Dispersion>,
    pub seed: u64,
}

impl Default for EcgSettings {
    fn default() -> Self {
        Self {
            duration: Seconds(300.0),
            rate: Hertz(500.0),
            leads: 1,
            heart_rate_bpm: 68.0,
            breathing: Hertz(0.25),
            respiratory_ms: 28.0,
            baroreflex_ms: 30.0,
            fractal_ms: 25.0,
            ventricular_fraction: 0.0,
            supraventricular_fraction: 0.0,
            bigeminy: false,
            turbulence_ms: 0.0,
            muscle_noise_mv: 0.008,
            baseline_mv: 0.06,
            mains_mv: 0.0,
            mains: Hertz(50.0),
            t_wave_scale: 1.0,
            qrs_width_scale: 1.0,
            fibrillation: None,
            dispersion: None,
            seed: 1,
        }
    }
}

impl EcgSettings {
    /// The fibrillation, if an episode of it is under way.
    pub(super) fn fibrillation_at(&self, time_s: f64) -> Option<&Fibrillation> {
        self.fibrillation.as_ref().filter(|fibrillation| fibrillation.presence(time_s) > 0.0)
    }

    pub(super) fn check(&self) -> Result<()> {
        self.fibrillation.iter().try_for_each(Fibrillation::check)?;
        let premature = self.ventricular_fraction + self.supraventricular_fraction;
        [
            ("duration in seconds", self.duration.0, 1.0, 604_800.0),
            ("sampling rate in Hz", self.rate.0, 50.0, 20_000.0),
            ("number of leads", self.leads as f64, 1.0, 12.0),
            ("heart rate in bpm", self.heart_rate_bpm, 30.0, 220.0),
            ("breathing rate in Hz", self.breathing.0, 0.03, 1.5),
            ("respiratory variation in ms", self.respiratory_ms, 0.0, 300.0),
            ("baroreflex variation in ms", self.baroreflex_ms, 0.0, 300.0),
            ("fractal variation in ms", self.fractal_ms, 0.0, 300.0),
            ("ventricular fraction", self.ventricular_fraction, 0.0, 0.5),
            ("supraventricular fraction", self.supraventricular_fraction, 0.0, 0.5),
            ("sum of the two premature fractions", premature, 0.0, 0.5),
            ("turbulence in ms", self.turbulence_ms, 0.0, 100.0),
            ("muscle noise in mV", self.muscle_noise_mv, 0.0, 10.0),
            ("baseline wander in mV", self.baseline_mv, 0.0, 10.0),
            ("mains hum in mV", self.mains_mv, 0.0, 10.0),
            ("mains frequency in Hz", self.mains.0, 10.0, 400.0),
            ("T wave scale", self.t_wave_scale, -10.0, 10.0),
            ("QRS width scale", self.qrs_width_scale, 0.4, 2.5),
        ]
        .into_iter()
        .try_for_each(|(name, value, low, high)| Error::require_within(name, value, low, high))
    }
}
