//! The surface ECG of a simulated heart.

use super::leads::{Lead, Vector, leads};
use super::rhythm::{inspiration, rhythm};
use super::{BeatWaves, EcgSettings, waves};
use crate::Result;
use numerics::{SampleIndex, random::Random};
use recording::{BeatLabel, Beats, Channel, Kind, Recording, SampleSource};
use std::f64::consts::TAU;
use std::rc::Rc;

/// No wave lies further than this from its beat's time.
const REACH_S: f64 = 1.0;
/// Noise is seeded afresh for each block of samples, so any span reads the same however it is asked for.
const NOISE_BLOCK: u64 = 512;

pub struct SimulatedEcg {
    pub recording: Recording,
    /// The true beats, timed at the R peak of lead II.
    pub beats: Beats,
    /// One per beat. The last T wave may outlast the recording.
    pub waves: Vec<BeatWaves>,
}

/// An ECG in mV: one moving dipole, turned and scaled by breathing, projected on the standard leads, plus noise.
///
/// Samples are computed when they are read, so a long recording takes memory for its beats only.
pub fn ecg(settings: &EcgSettings) -> Result<SimulatedEcg> {
    let beats = rhythm(settings)?;
    let waves = waves::place(&beats, settings);
    let heart = Rc::new(Heart { settings: settings.clone(), beats: beats.clone(), waves: waves.clone() });
    let length = settings.rate.index_at(settings.duration).0;
    let channel =
        |lead: Lead| Channel::new(lead.name, "mV", settings.rate, length, Trace { heart: heart.clone(), lead });
    let recording = Recording {
        name: "Simulated ECG".into(),
        format: "Simulation".into(),
        kind: Kind::Ecg,
        channels: leads(settings.leads).into_iter().map(channel).collect(),
        ..Recording::default()
    };
    Ok(SimulatedEcg { recording, beats, waves })
}

struct Heart {
    settings: EcgSettings,
    beats: Beats,
    waves: Vec<BeatWaves>,
}

struct Trace {
    heart: Rc<Heart>,
    lead: Lead,
}

impl SampleSource for Trace {
    fn read(&self, start: SampleIndex, samples: &mut [f64]) -> recording::Result<()> {
        samples.fill(0.0);
        self.add_beats(start.0, samples);
        if let Some(fibrillation) = &self.heart.settings.fibrillation {
            fibrillation.add_waves(&self.lead, samples, |index| self.time_of(start.0 + index as u64));
        }
        for &(source, weight) in &self.lead.noise {
            self.add_wander_and_hum(source, weight, start.0, samples);
            self.add_muscle_noise(source, weight, start.0, samples);
        }
        Ok(())
    }
}

impl Trace {
    fn time_of(&self, index: u64) -> f64 {
        self.heart.settings.rate.time_of(SampleIndex(index)).0
    }

    /// Breathing in turns the heart towards the vertical and puts more air between it and the electrodes.
    fn axis_at(&self, time_s: f64) -> Vector {
        let breath = inspiration(&self.heart.settings, time_s);
        let (sine, cosine) = (2.0_f64.to_radians() * breath).sin_cos();
        let [left, feet, back] = self.lead.axis;
        [cosine * left + sine * feet, cosine * feet - sine * left, back].map(|part| part * (1.0 - 0.07 * breath))
    }

    fn add_beats(&self, start: u64, samples: &mut [f64]) {
        let Heart { settings, beats, waves } = &*self.heart;
        let end = start + samples.len() as u64;
        let near = numerics::Span::new(self.time_of(start) - REACH_S, self.time_of(end) + REACH_S);
        let patches = settings.dispersion.map(|dispersion| dispersion.seen_by(&self.lead, settings.seed));
        for beat in near.positions_in(&beats.times_s) {
            let waves = &waves[beat];
            let axis = self.axis_at(beats.times_s[beat]);
            let [first, last] = [waves.onset_s(), waves.t.end_s].map(|time| (time * settings.rate.0).ceil() as u64);
            let label = beats.labels[beat];
            let dispersed = patches.as_ref().filter(|_| label != BeatLabel::Ventricular);
            let dispersed = dispersed.map(|patches| patches.t_wave(beat, waves.t));
            for index in first.max(start)..last.min(end) {
                let time_s = self.time_of(index);
                let scale = settings.t_wave_scale;
                samples[(index - start) as usize] += match &dispersed {
                    Some(t_wave) => waves.voltage_mv(label, 0.0, axis, time_s) + scale * t_wave(time_s),
                    None => waves.voltage_mv(label, scale, axis, time_s),
                };
            }
        }
    }

    /// Block 0 of a source sets its phases; the later ones hold its muscle noise.
    fn random(&self, source: u64, block: u64) -> Random {
        Random::new(self.heart.settings.seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ ((source + 1) << 56) ^ block)
    }

    fn add_wander_and_hum(&self, source: u64, weight: f64, start: u64, samples: &mut [f64]) {
        let settings = &self.heart.settings;
        let mut random = self.random(source, 0);
        let tones = [
            (settings.breathing.0, 0.4 * settings.baseline_mv),
            (random.between(0.03, 0.07), 0.35 * settings.baseline_mv),
            (random.between(0.1, 0.2), 0.25 * settings.baseline_mv),
            (settings.mains.0, settings.mains_mv),
        ];
        for (frequency, amplitude) in tones {
            let phase = random.between(0.0, TAU);
            if amplitude > 0.0 {
                for (index, sample) in (start..).zip(samples.iter_mut()) {
                    *sample += weight * amplitude * (TAU * (frequency * self.time_of(index)).fract() + phase).sin();
                }
            }
        }
    }

    fn add_muscle_noise(&self, source: u64, weight: f64, start: u64, samples: &mut [f64]) {
        let size = weight * self.heart.settings.muscle_noise_mv;
        let blocks = (start / NOISE_BLOCK..).map(|block| self.random(source, block + 1));
        let noise = blocks.flat_map(|mut random| (0..NOISE_BLOCK).map(move |_| random.normal()));
        for (sample, noise) in samples.iter_mut().zip(noise.skip((start % NOISE_BLOCK) as usize)) {
            *sample += size * noise;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::{Hertz, Seconds, stats};

    fn short() -> EcgSettings {
        EcgSettings { duration: Seconds(20.0), rate: Hertz(1000.0), ..EcgSettings::default() }
    }

    fn clean() -> EcgSettings {
        EcgSettings { muscle_noise_mv: 0.0, baseline_mv: 0.0, ..short() }
    }

    fn samples(simulated: &SimulatedEcg, lead: usize) -> Vec<f64> {
        simulated.recording.channels[lead].read(SampleIndex(0), usize::MAX).unwrap()
    }

    #[test]
    fn the_limb_leads_obey_einthoven_and_goldberger_noise_included() {
        let simulated = ecg(&EcgSettings { leads: 12, mains_mv: 0.1, bigeminy: true, ..short() }).unwrap();
        let [i, ii, iii, avr, avl, avf] = std::array::from_fn(|lead| samples(&simulated, lead));
        assert!((0..i.len()).all(|n| (i[n] + iii[n] - ii[n]).abs() + (avr[n] + avl[n] + avf[n]).abs() < 1e-12));
    }

    #[test]
    fn a_span_reads_the_same_alone_and_in_any_set_of_leads() {
        let whole = samples(&ecg(&EcgSettings { leads: 12, ..short() }).unwrap(), 1);
        let alone = &ecg(&short()).unwrap().recording.channels[0];
        assert_eq!(alone.name, "II");
        assert_eq!(alone.read(SampleIndex(4321), 3000).unwrap(), whole[4321..7321]);
    }

    #[test]
    fn the_truth_describes_the_signal() {
        let simulated = ecg(&EcgSettings { ventricular_fraction: 0.2, ..clean() }).unwrap();
        let signal = samples(&simulated, 0);
        let index = |time_s: f64| (time_s * 1000.0).ceil() as usize;
        for (pair, label) in simulated.waves.windows(2).zip(&simulated.beats.labels) {
            let BeatWaves { p, qrs, t } = pair[0];
            let tallest = (index(qrs.onset_s)..index(qrs.end_s)).max_by(|&a, &b| signal[a].total_cmp(&signal[b]));
            assert!(tallest.unwrap().abs_diff(index(qrs.peak_s)) <= 1);
            assert!((index(t.end_s)..index(pair[1].onset_s())).all(|n| signal[n] == 0.0));
            let ventricular = *label == BeatLabel::Ventricular;
            assert_eq!((p.is_none(), qrs.end_s - qrs.onset_s > 0.12), (ventricular, ventricular));
            assert_eq!(signal[index(t.peak_s)] < 0.0, ventricular);
        }
    }

    #[test]
    fn the_corrected_qt_is_normal_at_every_rate() {
        for heart_rate_bpm in [45.0, 70.0, 120.0, 220.0] {
            let waves = ecg(&EcgSettings { heart_rate_bpm, ..clean() }).unwrap().waves[5];
            let corrected = (waves.t.end_s - waves.qrs.onset_s) / (60.0 / heart_rate_bpm).sqrt();
            assert!((0.36..0.44).contains(&corrected), "{corrected} at {heart_rate_bpm} bpm");
        }
    }

    #[test]
    fn muscle_noise_has_the_size_asked_for() {
        let noisy = samples(&ecg(&EcgSettings { muscle_noise_mv: 0.1, ..clean() }).unwrap(), 0);
        let noise: Vec<f64> = noisy.iter().zip(samples(&ecg(&clean()).unwrap(), 0)).map(|(a, b)| a - b).collect();
        assert!((stats::rms(&noise) - 0.1).abs() < 0.002);
    }
}
