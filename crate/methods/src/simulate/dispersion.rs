//! T waves from patches of ventricle that repolarise at different times.

use super::Wave;
use super::leads::{Lead, dot};
use numerics::{dsp::noise::standardised, linalg::symmetric, random::Random};

const NODES: usize = 64;
/// The time constant of a patch's downstroke.
const DOWNSTROKE_MS: f64 = 25.0;
/// The area of the mean T wave along each axis, in mV·ms.
const MEAN_AREA: [f64; 3] = [42.0, 22.0, -22.0];
/// The size of the part of a patch's weight that differs from lead to lead, in mV.
const SCATTER_MV: f64 = 0.12;
/// The wave is faded out over this long before its end, which lies `TAIL_S` after its centre.
const FADE_S: f64 = 0.05;
const TAIL_S: f64 = 0.19;

/// The equivalent surface model of van Oosterom: each lead weighs the patches' downstrokes, with weights that sum
/// to zero. Breathing does not move these T waves, and ventricular beats keep their own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dispersion {
    /// The standard deviation of the patches' mean repolarisation times.
    pub spread_ms: f64,
    /// The standard deviation of each patch's time from beat to beat.
    pub jitter_ms: f64,
}

/// The patches as one lead sees them.
pub(super) struct Patches {
    dispersion: Dispersion,
    /// Standardised.
    delays: Vec<f64>,
    weights_mv: Vec<f64>,
    seed: u64,
}

impl Dispersion {
    /// The wave with room for its tail. Its peak is the mean repolarisation time.
    pub(super) fn extended(wave: Wave) -> Wave {
        Wave { end_s: wave.peak_s + TAIL_S, ..wave }
    }

    pub(super) fn seen_by(self, lead: &Lead, seed: u64) -> Patches {
        // In opposite pairs, so that the signs sum to zero.
        let half = Random::new(seed).normals(NODES / 2);
        let delays = standardised(&half.iter().flat_map(|&delay| [delay, -delay]).collect::<Vec<_>>());
        let mut scatter = vec![0.0; NODES];
        for &(source, weight) in &lead.noise {
            let deviation = standardised(&Random::new(seed ^ ((source + 1) << 40)).normals(NODES));
            scatter.iter_mut().zip(deviation).for_each(|(sum, deviation)| *sum += SCATTER_MV * weight * deviation);
        }
        // A weight whose size grew with its patch's delay would favour the extreme patches.
        let missing_area = dot(MEAN_AREA, lead.axis) / self.spread_ms - symmetric::dot(&scatter, &delays);
        let step = missing_area / delays.iter().map(|delay| delay.abs()).sum::<f64>();
        let weights_mv = scatter.iter().zip(&delays).map(|(scatter, delay)| scatter + step * delay.signum()).collect();
        Patches { dispersion: self, delays, weights_mv, seed }
    }
}

impl Patches {
    /// The T wave of the beat with this number, in mV against time.
    pub(super) fn t_wave(&self, beat: usize, wave: Wave) -> impl Fn(f64) -> f64 {
        let Dispersion { spread_ms, jitter_ms } = self.dispersion;
        let mut random = Random::new(self.seed ^ ((beat as u64 + 1) << 8));
        let head_start = |delay: &f64| (-(spread_ms * delay + jitter_ms * random.normal()) / DOWNSTROKE_MS).exp();
        let head_starts: Vec<f64> = self.delays.iter().map(head_start).collect();
        move |time_s| {
            let fade = ((time_s - wave.onset_s).min(wave.end_s - time_s) / FADE_S).min(1.0);
            if fade <= 0.0 {
                return 0.0;
            }
            let growth = (1e3 * (time_s - wave.peak_s) / DOWNSTROKE_MS).exp();
            let parts = self
                .weights_mv
                .iter()
                .zip(&head_starts)
                .map(|(weight, head_start)| weight / (1.0 + growth * head_start));
            fade * parts.sum::<f64>()
        }
    }
}
