//! The V-index of Sassi and Mainardi: std(w₂) / std(w₁) over beats, which estimates the standard deviation of the
//! ventricles' repolarisation times, in ms.

use numerics::{random::Random, stats};

/// The thesis drops larger values as failed fits.
pub const LARGEST_MS: f64 = 100.0;

/// The two factors of each lead of one beat.
pub type Factors = Vec<[f64; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Pooling {
    Mean,
    Median,
}

impl Pooling {
    /// Of the leads whose index is at most [`LARGEST_MS`]; NaN if there is none.
    pub fn of(self, by_lead: &[f64]) -> f64 {
        let kept: Vec<f64> = by_lead.iter().copied().filter(|&index| index <= LARGEST_MS).collect();
        if self == Self::Mean { stats::mean(&kept) } else { stats::median(&kept) }
    }
}

/// Whether each beat's factors all lie within `limit` robust standard deviations of their medians.
///
/// The thesis keeps every beat, but one failed fit can outweigh all the others in a standard deviation.
pub fn are_typical(beats: &[Factors], limit: f64) -> Vec<bool> {
    let mut typical = vec![true; beats.len()];
    for (lead, order) in (0..beats.first().map_or(0, Vec::len)).flat_map(|lead| [(lead, 0), (lead, 1)]) {
        let factors: Vec<f64> = beats.iter().map(|beat| beat[lead][order]).collect();
        let centre = stats::median(&factors);
        let reach = limit * stats::robust_std_dev(&factors);
        typical.iter_mut().zip(factors).for_each(|(typical, factor)| *typical &= (factor - centre).abs() <= reach);
    }
    typical
}

/// NaN for a lead whose T wave does not vary.
pub fn by_lead<'a>(beats: impl Iterator<Item = &'a Factors> + Clone) -> Vec<f64> {
    let of_lead = |lead: usize| {
        let [first, second] = [0, 1].map(|order| beats.clone().map(|beat| beat[lead][order]).collect::<Vec<_>>());
        let varies = stats::std_dev(&first) > 1e-9 * stats::rms(&first);
        if varies { stats::std_dev(&second) / stats::std_dev(&first) } else { f64::NAN }
    };
    (0..beats.clone().next().map_or(0, Vec::len)).map(of_lead).collect()
}

/// The pooled index of each of `count` samples of the beats, drawn with replacement.
pub fn bootstrap(beats: &[Factors], pooling: Pooling, count: usize, random: &mut Random) -> Vec<f64> {
    let replicate = |_| {
        let drawn: Vec<&Factors> = beats.iter().map(|_| &beats[random.below(beats.len())]).collect();
        pooling.of(&by_lead(drawn.iter().copied()))
    };
    (0..count).map(replicate).collect()
}

#[cfg(test)]
mod tests {
    use super::super::dominant_wave::Fit;
    use super::*;
    use numerics::linalg::symmetric::dot;
    use numerics::{
        Hertz,
        dsp::{detrend, noise::standardised},
    };

    const NODES: usize = 257;

    /// Eight leads' weights, and the nodes' delays in each beat.
    fn ventricles(spread_ms: f64, beats: usize, seed: u64) -> (Vec<Vec<f64>>, Vec<Vec<f64>>) {
        let mut random = Random::new(seed);
        let mut weights: Vec<Vec<f64>> = (0..8).map(|_| random.normals(NODES)).collect();
        weights.iter_mut().for_each(|row| detrend::remove_mean(row));
        let means = standardised(&random.normals(NODES));
        (weights, (0..beats).map(|_| means.iter().map(|mean| spread_ms * mean + random.normal()).collect()).collect())
    }

    fn exact_factors(spread_ms: f64, seed: u64) -> Vec<Factors> {
        let (weights, beats) = ventricles(spread_ms, 200, seed);
        let factors = |delays: &Vec<f64>| {
            let halved_squares: Vec<f64> = delays.iter().map(|delay| delay * delay / 2.0).collect();
            weights.iter().map(|row| [-dot(row, delays), dot(row, &halved_squares)]).collect()
        };
        beats.iter().map(factors).collect()
    }

    /// The waves are sampled at 500 Hz and fitted as if at `rate`.
    fn fitted_index(spread_ms: f64, gain: f64, rate: f64) -> f64 {
        let (weights, beats) = ventricles(spread_ms, 100, 1);
        let factors = |delays: &Vec<f64>| {
            let at = |ms: f64| delays.iter().map(|delay| gain / (1.0 + ((ms - delay) / 25.0).exp())).collect();
            let potentials: Vec<Vec<f64>> = (-100..=100).map(|index| at(2.0 * f64::from(index))).collect();
            let leads: Vec<Vec<f64>> =
                weights.iter().map(|row| potentials.iter().map(|at| dot(row, at)).collect()).collect();
            Fit::of(&leads.iter().map(Vec::as_slice).collect::<Vec<_>>(), Hertz(rate), 10).map(|fit| fit.factors)
        };
        Pooling::Mean.of(&by_lead(beats.iter().filter_map(factors).collect::<Vec<_>>().iter()))
    }

    #[test]
    fn exact_factors_give_the_spread_and_the_bootstrap_their_scatter() {
        let indices: Vec<f64> =
            (0..20).map(|seed| Pooling::Mean.of(&by_lead(exact_factors(20.0, seed).iter()))).collect();
        assert!(indices.iter().all(|index| (index / 20.0 - 1.0).abs() < 0.1), "{indices:?}");
        // Each lead's ratio has a relative error of 1/√n, and the eight are independent.
        let scatter = stats::std_dev(&bootstrap(&exact_factors(20.0, 0), Pooling::Mean, 300, &mut Random::new(1)));
        assert!((scatter / (20.0 / 1600f64.sqrt()) - 1.0).abs() < 0.3, "{scatter}");
    }

    #[test]
    fn only_a_failed_fit_is_an_outlier() {
        let mut beats = exact_factors(20.0, 1);
        beats[7][3][1] += 5000.0;
        let typical = are_typical(&beats, 6.0);
        assert_eq!((0..beats.len()).filter(|&beat| !typical[beat]).collect::<Vec<_>>(), [7]);
    }

    #[test]
    fn the_fit_recovers_small_spreads_and_grows_with_large_ones() {
        let indices = [10.0, 20.0, 30.0, 50.0].map(|spread_ms| fitted_index(spread_ms, 1.0, 500.0));
        assert!((indices[0] / 10.0 - 1.0).abs() < 0.15 && (indices[1] / 20.0 - 1.0).abs() < 0.15, "{indices:?}");
        assert!(indices.is_sorted(), "{indices:?}");
        assert!((fitted_index(20.0, -1e3, 250.0) / indices[1] - 2.0).abs() < 1e-6);
    }
}
