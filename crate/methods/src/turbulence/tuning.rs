//! The smoother's four parameters, chosen by the bootstrap (Barquero Pérez, PhD thesis, section 5.2.2).

use super::Smoother;
use crate::{Error, Progress, Result};
use numerics::random::Random;

const ROUNDS: usize = 2;
/// Tachograms times resamples: auto tunes one by one up to the first, and nothing does beyond the second.
const QUICK_DRAWS: usize = 3000;
const MOST_DRAWS: usize = 20_000;
/// Shared tuning draws this many times as many resamples, since they spread over many tachograms.
const SHARED_FACTOR: usize = 3;

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Tuning {
    Auto,
    Each,
    Shared,
    Fixed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Knob {
    Width,
    C,
    Gamma,
    Epsilon,
}

impl Knob {
    pub const ALL: [Self; 4] = [Self::Width, Self::C, Self::Gamma, Self::Epsilon];

    /// The thesis's ranges.
    fn candidates(self) -> Vec<f64> {
        let (low, high): (f64, f64) = match self {
            Self::Width => (1.5, 6.0),
            Self::C => (1.0, 600.0),
            Self::Gamma => (0.001, 0.32),
            Self::Epsilon => return vec![0.0, 0.05, 0.1],
        };
        (0..6).map(|step| low * (high / low).powf(f64::from(step) / 5.0)).collect()
    }

    fn set(self, smoother: Smoother, value: f64) -> Smoother {
        match self {
            Self::Width => Smoother { width: value, ..smoother },
            Self::C => Smoother { c: value, ..smoother },
            Self::Gamma => Smoother { gamma: value, ..smoother },
            Self::Epsilon => Smoother { epsilon_share: value, ..smoother },
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tuned {
    pub smoother: Smoother,
    /// For each of [`Knob::ALL`], its values and their mean squared errors in ms², in the last round.
    pub errors: [Vec<(f64, f64)>; 4],
}

/// Searches one parameter at a time, from mid-range, for the least error on the intervals that a resample left out.
///
/// All candidates meet the same resamples. Given several tachograms, which must be equally long, the resamples are
/// spread over them, so one smoother is found for all at the cost of one.
fn tune(tachograms: &[&[f64]], resamples: usize, seed: u64) -> Result<Tuned> {
    let size = tachograms.first().map_or(0, |first| first.len());
    Error::require(5, size, "intervals after the pause")?;
    let mut random = Random::new(seed);
    let draws = std::iter::repeat_with(|| {
        let mut counts = vec![0.0; size];
        (0..size).for_each(|_| counts[random.below(size)] += 1.0);
        counts
    });
    let draws: Vec<Vec<f64>> = draws.filter(|counts| counts.contains(&0.0)).take(resamples.max(1)).collect();

    let mut smoother = Smoother { width: 3.0, c: 24.5, gamma: 0.018, epsilon_share: 0.0 };
    let mut tried = Vec::<(Smoother, f64)>::new();
    let mut errors = <[Vec<(f64, f64)>; 4]>::default();
    for (index, knob) in (0..ROUNDS).flat_map(|_| Knob::ALL.into_iter().enumerate()) {
        errors[index].clear();
        for value in knob.candidates() {
            let candidate = knob.set(smoother, value);
            let known = tried.iter().find(|(other, _)| *other == candidate);
            let error = known.map_or_else(|| left_out_error(candidate, tachograms, &draws), |known| Ok(known.1))?;
            tried.push((candidate, error));
            errors[index].push((value, error));
        }
        let best = errors[index].iter().min_by(|a, b| a.1.total_cmp(&b.1));
        smoother = best.map_or(smoother, |best| knob.set(smoother, best.0));
    }
    Ok(Tuned { smoother, errors })
}

fn left_out_error(smoother: Smoother, tachograms: &[&[f64]], draws: &[Vec<f64>]) -> Result<f64> {
    let gram = smoother.gram(tachograms[0].len());
    let mut sum = 0.0;
    for (draw, counts) in draws.iter().enumerate() {
        let rr_ms = tachograms[draw * tachograms.len() / draws.len()];
        let curve = smoother.trained_on(&gram, rr_ms, counts)?;
        let left_out = || (0..rr_ms.len()).filter(|&n| counts[n] == 0.0);
        sum += left_out().map(|n| (rr_ms[n] - curve[n]).powi(2)).sum::<f64>() / left_out().count() as f64;
    }
    Ok(sum / draws.len() as f64)
}

pub struct Denoised {
    /// As it was done, so never auto.
    pub tuning: Tuning,
    /// In ms.
    pub curves: Vec<Vec<f64>>,
    pub smoothers: Vec<Smoother>,
    /// The search for each tachogram, or the one for all, or none.
    pub searches: Vec<Tuned>,
}

/// Smooths each of the equally long tachograms, in ms. `fixed` serves only where nothing is tuned.
pub fn denoise(
    raw: &[Vec<f64>],
    tuning: Tuning,
    fixed: Smoother,
    resamples: usize,
    seed: u64,
    progress: Progress,
) -> Result<Denoised> {
    let tachograms: Vec<&[f64]> = raw.iter().map(Vec::as_slice).collect();
    let count = raw.len();
    let tuning = match tuning {
        Tuning::Auto if count * resamples <= QUICK_DRAWS => Tuning::Each,
        Tuning::Auto => Tuning::Shared,
        chosen => chosen,
    };
    let searches = match tuning {
        Tuning::Fixed => Vec::new(),
        Tuning::Each if count * resamples > MOST_DRAWS => {
            let most = MOST_DRAWS / resamples;
            return Err(Error::Setting(format!(
                "At most {most} tachograms can be tuned one by one, and there are {count}; \
                 choose shared tuning, fewer resamples or a shorter span."
            )));
        }
        Tuning::Each => {
            let search = |index: usize| {
                progress(index as f64 / count as f64);
                tune(&[tachograms[index]], resamples, seed)
            };
            (0..count).map(search).collect::<Result<_>>()?
        }
        Tuning::Auto | Tuning::Shared => vec![tune(&tachograms, SHARED_FACTOR * resamples, seed)?],
    };
    let smoother = |index: usize| searches.get(index).or(searches.first()).map_or(fixed, |search| search.smoother);
    let smoothers: Vec<Smoother> = (0..count).map(smoother).collect();
    let curves = smoothers.iter().zip(raw).map(|(smoother, rr_ms)| smoother.apply(rr_ms)).collect::<Result<_>>()?;
    Ok(Denoised { tuning, curves, smoothers, searches })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::turbulence_response;
    use crate::turbulence::slope;
    use numerics::stats;

    /// The RMS error and mean slope of 60 noisy tachograms: raw, tuned one by one, and tuned together.
    fn trial(amplitude_ms: f64) -> [(f64, f64); 3] {
        let truth: Vec<f64> = (1..=20).map(|n| 800.0 + amplitude_ms * turbulence_response(n)).collect();
        let mut random = Random::new(1);
        let raw: Vec<Vec<f64>> =
            (0..60).map(|_| truth.iter().map(|rr| rr + 20.0 * random.normal()).collect()).collect();
        let unused = Smoother { width: 1.0, c: 1.0, gamma: 1.0, epsilon_share: 0.0 };
        let by_auto = |resamples| denoise(&raw, Tuning::Auto, unused, resamples, 1, &|_| ()).unwrap();
        let [each, together] = [30, 200].map(by_auto);
        assert_eq!((each.searches.len(), together.searches.len()), (60, 1));
        [raw, each.curves, together.curves].map(|curves: Vec<Vec<f64>>| {
            let errors: Vec<f64> = curves.iter().flat_map(|one| one.iter().zip(&truth).map(|(a, b)| a - b)).collect();
            (stats::rms(&errors), curves.iter().map(|one| slope(one).ms_per_beat).sum::<f64>() / 60.0)
        })
    }

    #[test]
    fn denoising_cuts_the_error_by_three_tenths() {
        let scores @ [raw, each, together] = trial(40.0);
        println!("RMS error and slope: {scores:.1?}");
        assert!(each.0 < 0.7 * raw.0 && together.0 < 0.7 * raw.0);
    }

    #[test]
    fn denoising_takes_the_false_slope_out_of_noise() {
        let scores @ [raw, each, together] = trial(0.0);
        println!("RMS error and slope: {scores:.1?}");
        assert!(raw.1 > 8.0 && each.1 < 2.5 && together.1 < 2.5);
    }
}
