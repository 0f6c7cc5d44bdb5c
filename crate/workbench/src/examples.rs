//! Simulated recordings, to try the product and each method on.

use crate::{Error, Result};
use methods::simulate::{self, Dispersion, EcgSettings, Fibrillation};
use numerics::{Hertz, Seconds};
use recording::{Kind, Recording};
use serde::{Serialize, Serializer};

#[derive(Serialize, schemars::JsonSchema)]
pub struct Example {
    pub id: &'static str,
    pub title: &'static str,
    pub description: &'static str,
    #[serde(skip)]
    simulate: fn() -> methods::Result<Recording>,
}

pub static EXAMPLES: &[&Example] = &[
    &REST,
    &ECTOPY,
    &LOOSE_ELECTRODES,
    &TWELVE_LEADS,
    &RR_HOUR,
    &TURBULENCE,
    &RR_NIGHT,
    &RR_DAY,
    &PREGNANCY,
    &OCCLUSIONS,
    &PAROXYSMAL_AF,
    &PERSISTENT_AF,
    &DISPERSED_T_WAVES,
    &ATRIAL_ELECTROGRAMS,
    &TWO_WAVEFRONTS,
    &SCARRED_VENTRICLE,
    &PILOT_STUDY,
    &LEAD_AMPLITUDES,
    &RHYTHM_MOMENTS,
    &LABELLED_MAPS,
    &LABOUR,
    &ABLATION_STUDY,
];

pub static REST: Example = Example {
    id: "rest",
    title: "Five minutes at rest",
    description: "Two ECG leads, with the rhythms of breathing and the baroreflex.",
    simulate: || ecg(EcgSettings { leads: 2, duration: Seconds(310.0), ..EcgSettings::default() }),
};

pub static ECTOPY: Example = Example {
    id: "ectopy",
    title: "Ectopic beats and noise",
    description: "Twelve minutes with premature beats, muscle noise and a wandering baseline.",
    simulate: || {
        ecg(EcgSettings {
            leads: 2,
            duration: Seconds(720.0),
            rate: Hertz(250.0),
            heart_rate_bpm: 76.0,
            ventricular_fraction: 0.03,
            supraventricular_fraction: 0.01,
            muscle_noise_mv: 0.03,
            baseline_mv: 0.25,
            ..EcgSettings::default()
        })
    },
};

pub static LOOSE_ELECTRODES: Example = Example {
    id: "loose-electrodes",
    title: "Loose electrodes",
    description: "Two leads that go flat, clip and drown in noise, in turn and together.",
    simulate: || {
        use methods::beats::{Reason::*, Unusable};
        let mut recording = ecg(EcgSettings { leads: 2, duration: Seconds(180.0), ..EcgSettings::default() })?;
        let faults = [
            [(20.0, 38.0, Flat), (90.0, 104.0, Noisy), (140.0, 147.0, Clipped)],
            [(52.0, 70.0, Noisy), (94.0, 102.0, Noisy), (141.0, 160.0, Flat)],
        ];
        for ((lead, faults), seed) in recording.channels.iter_mut().zip(faults).zip(1..) {
            let faults = faults.map(|(start, end, reason)| Unusable { span: numerics::Span::new(start, end), reason });
            *lead = simulate::with_faults(lead, &faults, seed)?;
        }
        Ok(recording)
    },
};

pub static TWELVE_LEADS: Example = Example {
    id: "twelve-leads",
    title: "Resting 12-lead ECG",
    description: "The usual ten seconds.",
    simulate: || ecg(EcgSettings { leads: 12, duration: Seconds(10.0), ..EcgSettings::default() }),
};

pub static PREGNANCY: Example = Example {
    id: "pregnancy",
    title: "A mother and her foetus",
    description: "Two minutes of four abdominal leads and three chest leads.",
    simulate: || {
        use simulate::abdomen::{AbdomenSettings, abdomen};
        let rates = AbdomenSettings { maternal_bpm: 82.0, fetal_bpm: 141.0, ..AbdomenSettings::default() };
        Ok(abdomen(&AbdomenSettings { duration: Seconds(125.0), rate: Hertz(500.0), ..rates })?.recording())
    },
};

pub static OCCLUSIONS: Example = Example {
    id: "occlusions",
    title: "Foetal intervals under cord occlusions",
    description: "Half an hour in which the cord is occluded for one minute in every two and a half.",
    simulate: || Ok(simulate::occluded_rhythm(1)),
};

pub static TURBULENCE: Example = Example {
    id: "turbulence",
    title: "Turbulence after ventricular beats",
    description: "RR intervals with 80 isolated ventricular beats, while the heart rate drifts.",
    simulate: || {
        Ok(Recording { kind: Kind::Rr, beats: Some(simulate::turbulent_rhythm(80, 15.0, 1)), ..Recording::default() })
    },
};

pub static PAROXYSMAL_AF: Example = Example {
    id: "paroxysmal-af",
    title: "Paroxysmal atrial fibrillation",
    description: "Five minutes of two leads, in which sinus rhythm twice gives way to fibrillation.",
    simulate: || {
        let episodes = vec![numerics::Span::new(50.0, 95.0), numerics::Span::new(160.0, 260.0)];
        let fibrillation = Some(Fibrillation { episodes, ventricular_rate_bpm: 100.0, ..Fibrillation::default() });
        ecg(EcgSettings { leads: 2, rate: Hertz(250.0), fibrillation, ..EcgSettings::default() })
    },
};

pub static PERSISTENT_AF: Example = Example {
    id: "persistent-af",
    title: "Atrial fibrillation in 12 leads",
    description: "A minute with fibrillatory waves of 6 Hz and 0.12 mV in V1, from three sources.",
    simulate: || {
        let fibrillation = Some(Fibrillation::default());
        ecg(EcgSettings { leads: 12, duration: Seconds(60.0), fibrillation, ..EcgSettings::default() })
    },
};

pub static DISPERSED_T_WAVES: Example = Example {
    id: "dispersed-t-waves",
    title: "T waves of known dispersion",
    description: "Two minutes of 12 leads, from ventricles whose repolarisation times spread by 20 ms.",
    simulate: || {
        ecg(EcgSettings {
            leads: 12,
            duration: Seconds(120.0),
            rate: Hertz(250.0),
            respiratory_ms: 15.0,
            baroreflex_ms: 15.0,
            fractal_ms: 12.0,
            muscle_noise_mv: 0.002,
            dispersion: Some(Dispersion { spread_ms: 20.0, jitter_ms: 2.0 }),
            ..EcgSettings::default()
        })
    },
};

pub static LABOUR: Example = Example {
    id: "labour",
    title: "An hour of labour",
    description: "A cardiotocogram with contractions, accelerations, early and late decelerations, and signal loss.",
    simulate: || Ok(simulate::ctg(&simulate::CtgSettings::default())?.recording),
};

pub static RR_HOUR: Example = Example {
    id: "rr-hour",
    title: "An hour of RR intervals",
    description: "Beats without a signal, as a chest strap records them.",
    simulate: || {
        let settings = EcgSettings {
            duration: Seconds(3600.0),
            fractal_ms: 45.0,
            ventricular_fraction: 0.005,
            ..EcgSettings::default()
        };
        Ok(Recording { kind: Kind::Rr, beats: Some(simulate::rhythm(&settings)?), ..Recording::default() })
    },
};

pub static RR_NIGHT: Example = Example {
    id: "rr-night",
    title: "Six hours of RR intervals",
    description: "A night's beats with 1/f variation, timed at 250 Hz: long enough for scaling exponents.",
    simulate: || {
        let settings = EcgSettings {
            duration: Seconds(21_600.0),
            respiratory_ms: 18.0,
            baroreflex_ms: 15.0,
            fractal_ms: 70.0,
            ventricular_fraction: 0.001,
            ..EcgSettings::default()
        };
        let mut beats = simulate::rhythm(&settings)?;
        beats.times_s.iter_mut().for_each(|time| *time = (*time * 250.0).round() / 250.0);
        Ok(Recording { kind: Kind::Rr, beats: Some(beats), start_clock: Some(Seconds(0.0)), ..Recording::default() })
    },
};

pub static RR_DAY: Example = Example {
    id: "rr-day",
    title: "A day of beats",
    description: "A Holter's intervals from 09:00, with sleep, premature beats and a pause.",
    simulate: || {
        let start = Seconds(9.0 * 3600.0);
        let settings = EcgSettings {
            duration: Seconds(86_400.0),
            fractal_ms: 70.0,
            turbulence_ms: 30.0,
            ventricular_fraction: 0.003,
            supraventricular_fraction: 0.001,
            ..EcgSettings::default()
        };
        let beats = Some(simulate::day_of_beats(&settings, start)?);
        Ok(Recording { kind: Kind::Rr, beats, start_clock: Some(start), ..Recording::default() })
    },
};

pub static ATRIAL_ELECTROGRAMS: Example = Example {
    id: "atrial-electrograms",
    title: "Electrograms in atrial fibrillation",
    description: "A minute of lead II and five bipoles, with ventricular far field that varies from beat to beat.",
    simulate: || {
        use methods::egm::simulate::atrial::{Rhythm, Settings, simulate};
        Ok(simulate(&Settings { bipoles: 5, ..Settings::of(Rhythm::Wells2) })?.recording())
    },
};

pub static TWO_WAVEFRONTS: Example = Example {
    id: "two-wavefronts",
    title: "Two wavefronts under one bipole",
    description: "Spikes at 5 Hz and at 8.5 Hz in one electrogram.",
    simulate: || {
        use methods::egm::simulate::spike_train::SpikeTrain;
        let train = SpikeTrain { rates_hz: vec![5.0, 8.5], snr_db: Some(20.0), ..SpikeTrain::at(5.0) };
        let samples = train.samples(&mut numerics::random::Random::new(1));
        let channels = vec![recording::Channel::from_samples("EGM", "mV", train.rate, samples)];
        Ok(Recording::of_channels(Kind::Egm, channels))
    },
};

pub static SCARRED_VENTRICLE: Example = Example {
    id: "scarred-ventricle",
    title: "Simulated map of a scarred ventricle",
    description: "1,500 points with normal, late and fractionated potentials.",
    simulate: || Ok(methods::substrate::simulate::scarred_ventricle(&Default::default()).recording),
};

pub static PILOT_STUDY: Example = Example {
    id: "pilot-study",
    title: "Simulated pilot study",
    description: "A table of 40 cases and 40 controls, with heart rate indices and three years of follow-up.",
    simulate: || Ok(methods::cohort::simulate::pilot(1)),
};

pub static LEAD_AMPLITUDES: Example = Example {
    id: "lead-amplitudes",
    title: "Simulated f-wave amplitudes by lead",
    description: "A table of eight leads in 54 subjects, with the outcome of ablation.",
    simulate: || Ok(methods::learning::simulate::lead_amplitudes(1)),
};

pub static RHYTHM_MOMENTS: Example = Example {
    id: "rhythm-moments",
    title: "Simulated moments of 117 rhythms",
    description: "A table of the skewness and spread of a minute's intervals, in fibrillation and in sinus rhythm.",
    simulate: || methods::learning::simulate::rhythm_moments(1),
};

pub static LABELLED_MAPS: Example = Example {
    id: "labelled-maps",
    title: "Simulated maps of five patients",
    description: "Sixty labelled points from each of five scarred ventricles, to train a classifier on.",
    simulate: || {
        use methods::substrate::simulate::{Settings, scarred_ventricle};
        let settings =
            Settings { points: 60, patients: 5, scar_radius_mm: 35.0, noise_mv: 0.02, ..Settings::default() };
        Ok(scarred_ventricle(&settings).recording)
    },
};

pub static ABLATION_STUDY: Example = Example {
    id: "ablation-study",
    title: "Simulated ablation study",
    description: "A table of 48 patients, with fibrillatory amplitudes by lead and at the start and end of ablation.",
    simulate: || Ok(methods::cohort::simulate_ablation::ablation(1)),
};

fn ecg(settings: EcgSettings) -> methods::Result<Recording> {
    Ok(simulate::ecg(&settings)?.recording)
}

impl Example {
    pub fn find(id: &str) -> Result<&'static Self> {
        EXAMPLES.iter().copied().find(|example| example.id == id).ok_or_else(|| {
            let ids: Vec<_> = EXAMPLES.iter().map(|example| example.id).collect();
            Error::Usage(format!("There is no example \"{id}\"; choose one of {}.", ids.join(", ")))
        })
    }

    pub(crate) fn serialize_id<S: Serializer>(example: &&Self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        example.id.serialize(serializer)
    }

    pub fn recording(&self) -> Result<Recording> {
        Ok(Recording { name: self.title.into(), format: "Simulated".into(), ..(self.simulate)()? })
    }
}
