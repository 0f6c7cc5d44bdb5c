//! Wavelet denoising of an extracted foetal lead (Baldazzi, PhD thesis, chapters 4 and 5).

mod presets;
mod review;

pub use presets::{PRESET_RATE, PRESETS, Preset};
pub use review::{METRICS, Ranking, Review, Trial, simulated_trials};

use crate::{Error, Result};
use numerics::dsp::wavelet::{self, Band, Wavelet, threshold};
use numerics::{Hertz, dsp::pchip::Pchip, stats};
use serde::{Deserialize, Serialize};

/// The noise is measured further than this from every known beat.
const BEAT_REACH_S: f64 = 0.06;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    /// The universal threshold, lowered level by level (Han et al., 2007).
    #[default]
    Han,
    Universal,
    Minimax,
    /// The least risk by Stein's unbiased estimate.
    Sure,
    HeuristicSure,
}

/// How the packets between Han's levels get their thresholds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Spread {
    #[default]
    Linear,
    Cubic,
    /// That of the level which holds the packet.
    Stepped,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transform {
    Decimated(&'static str),
    Stationary(&'static str),
    Packets(&'static str, Spread),
    /// Undecimated, with analytic Meyer wavelets.
    Analytic,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Threshold {
    Rule(Rule),
    /// Every detail goes.
    All,
    /// The finer levels go, this one is cut by SURE, and the coarser ones stay.
    SureAt(usize),
    /// A multiple of the deviation in each window of so many samples: the robust deviation, or else the plain one.
    Windowed {
        factor: f64,
        samples: usize,
        robust: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Recipe {
    pub transform: Transform,
    pub levels: usize,
    pub threshold: Threshold,
    pub soft: bool,
}

/// A band of details as it was before thresholding.
pub struct Cut<'a> {
    pub level: usize,
    pub order: usize,
    pub noise: f64,
    pub threshold: f64,
    /// Those of the signal's own samples, without the padding.
    pub coefficients: &'a [f64],
}

/// The depth at which the approximation ends near 16 Hz.
pub fn usual_levels(rate: Hertz) -> usize {
    (rate.0 / 32.0).log2().round().max(1.0) as usize
}

fn han(level: usize, levels: usize, count: usize) -> f64 {
    threshold::universal(count)
        / match level {
            1 => 1.0,
            _ if level == levels => (levels as f64).sqrt(),
            _ => (level as f64 + 1.0).ln(),
        }
}

/// Each level's factor lies on the highest leaf that the level holds.
fn han_of_leaf(leaf: usize, levels: usize, count: usize, spread: Spread) -> f64 {
    let level = levels - leaf.ilog2() as usize;
    let anchor = |level: usize| (((2 << (levels - level)) - 1) as f64, han(level, levels, count));
    let (x, y): (Vec<f64>, Vec<f64>) = (1..=levels).rev().map(anchor).unzip();
    match spread {
        Spread::Linear if leaf > 1 => {
            let (left, low) = anchor(level + 1);
            let (right, high) = anchor(level);
            low + (high - low) * (leaf as f64 - left) / (right - left)
        }
        Spread::Cubic if leaf > 1 => Pchip::new(&x, &y).at(leaf as f64),
        _ => anchor(level).1,
    }
}

impl Recipe {
    /// Measures the noise away from `beats`, which are positions, or everywhere if there are none.
    pub fn apply(&self, row: &[f64], beats: &[f64], rate: Hertz, watch: &mut dyn FnMut(Cut)) -> Result<Vec<f64>> {
        Error::require(64, row.len(), "samples")?;
        let named =
            |name: &str| Wavelet::named(name).ok_or_else(|| Error::Setting(format!("There is no wavelet {name}.")));
        let padding = match self.transform {
            Transform::Decimated(_) => 0,
            Transform::Stationary(name) | Transform::Packets(name, _) => named(name)?.reach(self.levels),
            Transform::Analytic => 16 << self.levels,
        };
        // The Fourier transform of the analytic one is quickest at a round length.
        let rounding = if self.transform == Transform::Analytic { 4096 - (row.len() + 2 * padding) % 4096 } else { 0 };
        let padded = wavelet::mirrored(row, padding, padding + rounding);
        let mut is_quiet = vec![true; row.len()];
        for at in beats {
            let from = (at - BEAT_REACH_S * rate.0) as usize;
            let to = (at + BEAT_REACH_S * rate.0) as usize;
            is_quiet[from.min(row.len())..to.min(row.len())].fill(false);
        }
        let edit = &mut |band: Band| {
            let unpadded =
                if padding == 0 { &band.coefficients[..] } else { &band.coefficients[padding..][..row.len()] };
            let mut quiet = Vec::with_capacity(unpadded.len());
            let first = band.first.floor() as isize;
            for (n, &coefficient) in unpadded.iter().enumerate() {
                if is_quiet.get((n * band.step).saturating_add_signed(first)) != Some(&false) {
                    quiet.push(coefficient);
                }
            }
            let quiet = if quiet.len() < 16 { unpadded } else { &quiet };
            // The median modulus of complex Gaussian noise is √(2 ln 2) deviations.
            let noise = if self.transform == Transform::Analytic {
                stats::median(quiet) / 1.1774
            } else {
                stats::robust_std_dev(quiet)
            };
            let limit = self.limit(&band, unpadded, noise, row.len());
            watch(Cut { level: band.level, order: band.order, noise, threshold: limit, coefficients: unpadded });
            let cut = if self.soft { threshold::soft } else { threshold::hard };
            let Threshold::Windowed { factor, samples, robust } = self.threshold else {
                return cut(band.coefficients, limit);
            };
            for part in band.coefficients.chunks_mut((samples / band.step).max(4)) {
                let sizes: Vec<f64> = part.iter().map(|value| value.abs()).collect();
                let deviation =
                    if robust { 1.4826 * stats::median(&sizes) } else { stats::population_variance(part).sqrt() };
                cut(part, factor * deviation);
            }
        };
        let rebuilt = match self.transform {
            Transform::Decimated(name) => named(name)?.edit_decimated(&padded, self.levels, edit),
            Transform::Stationary(name) => named(name)?.edit_stationary(&padded, self.levels, edit),
            Transform::Packets(name, _) => named(name)?.edit_packets(&padded, self.levels, edit),
            Transform::Analytic => wavelet::edit_analytic(&padded, self.levels, edit),
        };
        Ok(rebuilt[padding..][..row.len()].to_vec())
    }

    fn limit(&self, band: &Band, unpadded: &[f64], noise: f64, count: usize) -> f64 {
        let factor = match (self.threshold, self.transform) {
            (Threshold::All, _) => return f64::INFINITY,
            (Threshold::SureAt(level), _) if band.level < level => return f64::INFINITY,
            (Threshold::SureAt(level), _) if band.level > level => 0.0,
            _ if noise == 0.0 => 0.0,
            (Threshold::SureAt(_) | Threshold::Rule(Rule::Sure), _) => threshold::sure(unpadded, noise),
            (Threshold::Rule(Rule::HeuristicSure), _) => threshold::heuristic_sure(unpadded, noise),
            (Threshold::Rule(Rule::Universal), _) => threshold::universal(count),
            (Threshold::Rule(Rule::Minimax), _) => threshold::minimax(count),
            (Threshold::Rule(Rule::Han), Transform::Packets(_, spread)) => {
                han_of_leaf(band.order, self.levels, count, spread)
            }
            (Threshold::Rule(Rule::Han), _) => han(band.level, self.levels, count),
            (Threshold::Windowed { factor, .. }, _) => factor,
        };
        factor * noise
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn han_factors_of_levels_and_leaves() {
        for (level, expected) in (1..).zip([4.456, 4.056, 3.214, 2.769, 2.487, 1.819]) {
            assert!((han(level, 6, 20_480) - expected).abs() < 1e-3);
            for spread in [Spread::Linear, Spread::Cubic, Spread::Stepped] {
                assert!((han_of_leaf((2 << (6 - level)) - 1, 6, 20_480, spread) - expected).abs() < 1e-3);
            }
        }
        let of = |leaf, spread| han_of_leaf(leaf, 6, 20_480, spread);
        assert!((1..64).all(|leaf| of(leaf, Spread::Stepped) >= of(leaf, Spread::Linear) - 1e-12));
    }

    #[test]
    fn the_universal_threshold_leaves_only_the_approximation_of_white_noise() {
        let noise = numerics::random::Random::new(1).normals(20_480);
        let recipe = Recipe { threshold: Threshold::Rule(Rule::Universal), ..PRESETS[16].recipe };
        let left = stats::rms(&recipe.apply(&noise, &[], PRESET_RATE, &mut |_| ()).unwrap());
        assert!((left - 0.102).abs() < 0.015, "{left}");
    }

    /// The samples are those of the same recipes written with `wavedec` and `waverec` of PyWavelets.
    #[test]
    fn the_windowed_and_the_approximation_only_presets_match_pywavelets() {
        let sample = |n: f64| (0.001 * n * n).sin() + 8.0 * (-((n % 900.0 - 450.0) / 12.0).powi(2)).exp();
        let row: Vec<f64> = (0..4096).map(|n| sample(f64::from(n))).collect();
        for (id, expected) in
            [("wd-martinek", [8.71414, 4.018359, 0.481081]), ("wd-swarnalatha", [8.248736, 3.410928, 0.028556])]
        {
            let preset = PRESETS.iter().find(|preset| preset.id == id).unwrap();
            let clean = preset.recipe.apply(&row, &[], PRESET_RATE, &mut |_| ()).unwrap();
            for (at, expected) in [450, 1360, 3000].into_iter().zip(expected) {
                assert!((clean[at] - expected).abs() < 1e-5, "{id} at {at}: {}", clean[at]);
            }
        }
    }

    #[test]
    fn both_transforms_bring_a_noisy_lead_closer_to_the_clean_one() {
        let trial = &simulated_trials(2, 1).unwrap()[1];
        let before = trial.metrics(&trial.noisy);
        for transform in [Transform::Stationary("haar"), Transform::Packets("haar", Spread::Linear)] {
            let recipe = Recipe { transform, ..PRESETS[16].recipe };
            let after = trial.metrics(&recipe.apply(&trial.noisy, &trial.beats, PRESET_RATE, &mut |_| ()).unwrap());
            assert!(after[0] > before[0] && after[3] > before[3] + 0.1, "{before:?} {after:?}");
        }
    }
}
