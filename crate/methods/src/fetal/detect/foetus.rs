//! The beats of the heart that is left once the mother's is cancelled.

use super::coupling::{is_tied, locking};
use super::matched::Matcher;
use super::mother::summit;
use super::track::{Rhythm, Track, track};
use super::{band, thinned};
use crate::fetal::cancel;
use crate::fetal::leads::Stretch;
use crate::fetal::sources;
use numerics::dsp::rolling::moving_mean;
use numerics::{Hertz, Seconds, stats};

const THINNING: usize = 2;
/// This many of the best distinct trains are refined.
const SEEDS: usize = 4;
const RHYTHM: Rhythm = Rhythm {
    shortest: Seconds(0.24),
    longest: Seconds(1.1),
    jitter: Seconds(0.012),
    stiffness: 1.5,
    restart: 20.0,
    resolution: Seconds(0.02),
};

#[derive(Clone, Default)]
pub struct Foetus {
    /// Positions in the stretch, between samples.
    pub beats: Vec<f64>,
    /// The evidence for each beat, less the cost of its interval.
    pub gains: Vec<f64>,
    /// Whether the train is tied to the mother's, as a remnant of her beats or her ectopic beats are.
    pub is_maternal: bool,
}

/// The leads after maternal cancellation, with the maternal beats.
struct Residual {
    rate: Hertz,
    rows: Vec<Vec<f64>>,
    mother: Vec<usize>,
    matcher: Matcher,
}

pub fn find(stretch: &Stretch, mother: &[f64]) -> Foetus {
    let residual = Residual::new(stretch, mother, &[]);
    let mut seeds: Vec<Track> = Vec::new();
    for source in sources::independent(&residual.rows, residual.rows.len()).iter().chain(&residual.rows) {
        seeds.extend(residual.seeds(source));
    }
    seeds.sort_by(|a, b| residual.worth(b).total_cmp(&residual.worth(a)));
    let mut distinct: Vec<Track> = Vec::new();
    for seed in seeds {
        if distinct.len() < SEEDS && distinct.iter().all(|other| shared(&seed.beats, &other.beats) < 0.7) {
            distinct.push(seed);
        }
    }
    let refined = distinct.iter().map(|seed| residual.refined(&residual.refined(seed).0));
    let Some((mut best, mut output)) = refined.max_by(|a, b| residual.worth(&a.0).total_cmp(&residual.worth(&b.0)))
    else {
        return Foetus::default();
    };
    let positions = |track: &Track, output: &[f64]| -> Vec<f64> {
        track.beats.iter().map(|&at| THINNING as f64 * summit(output, at)).collect()
    };
    // With the foetus known, the maternal fit no longer removes foetal beats that coincide with maternal ones.
    let residual = Residual::new(stretch, mother, &positions(&best, &output));
    for _ in 0..2 {
        (best, output) = residual.refined(&best);
    }
    let beats = positions(&best, &output);
    Foetus { is_maternal: is_tied(&beats, mother, stretch.rate, stretch.len()), beats, gains: best.gains }
}

/// The share of `beats` that have one of `others` within a few samples.
fn shared(beats: &[usize], others: &[usize]) -> f64 {
    let is_shared =
        |&&at: &&usize| others.get(others.partition_point(|&other| other + 8 < at)).is_some_and(|&next| next <= at + 8);
    beats.iter().filter(is_shared).count() as f64 / beats.len().max(1) as f64
}

impl Residual {
    fn new(stretch: &Stretch, mother: &[f64], foetus: &[f64]) -> Self {
        let mut rest = stretch.clone();
        rest.rows = cancel::without_mother(stretch, mother, foetus);
        rest.blank();
        let rate = Hertz(stretch.rate.0 / THINNING as f64);
        let rows = thinned(&band(&rest, 12.0, 70.0), THINNING);
        let matcher = Matcher::new(&rows, rate.count(Seconds(1.0)));
        Self { rate, rows, mother: mother.iter().map(|at| (at / THINNING as f64).round() as usize).collect(), matcher }
    }

    /// The trains of upward and of downward peaks in one trace.
    fn seeds(&self, source: &[f64]) -> [Track; 2] {
        let power: Vec<f64> = source.iter().map(|value| value * value).collect();
        let local = moving_mean(&power, self.rate.count(Seconds(0.4)));
        let mut scores: Vec<f64> =
            source.iter().zip(local).map(|(value, power)| value / power.max(1e-9).sqrt()).collect();
        self.discount_mother(&mut scores);
        [1.0, -1.0].map(|sign| {
            let evidence: Vec<f64> = scores.iter().map(|score| 3.0 * (sign * score - 1.5)).collect();
            track(&evidence, self.rate, &RHYTHM)
        })
    }

    fn refined(&self, seed: &Track) -> (Track, Vec<f64>) {
        let mut response = self.matcher.respond(&seed.beats);
        self.discount_mother(&mut response.output).into_iter().for_each(|(n, excess)| response.expected[n] /= excess);
        (track(&response.evidence(), self.rate, &RHYTHM), response.output)
    }

    /// Divides the samples around the mother's beats by how much noisier than usual they are, and lists the divisors.
    fn discount_mother(&self, scores: &mut [f64]) -> Vec<(usize, f64)> {
        let reach = self.rate.count(Seconds(0.08));
        let size = |values: Vec<f64>| stats::quantile(&values, 0.6);
        let usual = size(scores.iter().step_by(5).map(|score| score.abs()).collect());
        let length = scores.len();
        let places = |offset: usize| {
            self.mother.iter().filter_map(move |at| (at + offset).checked_sub(reach).filter(|&n| n < length))
        };
        let sizes: Vec<f64> =
            (0..=2 * reach).map(|offset| size(places(offset).map(|n| scores[n].abs()).collect())).collect();
        let mut divisors = Vec::new();
        for (offset, size) in moving_mean(&sizes, 2).into_iter().enumerate() {
            if size > usual && usual > 0.0 {
                divisors.extend(places(offset).map(|n| (n, size / usual)));
            }
        }
        divisors.iter().for_each(|&(n, excess)| scores[n] /= excess);
        divisors
    }

    /// A train's score, reduced by its phase locking to the mother's beats.
    fn worth(&self, train: &Track) -> f64 {
        let [beats, mother] =
            [&train.beats, &self.mother].map(|beats| beats.iter().map(|&at| at as f64).collect::<Vec<f64>>());
        train.merit() - train.merit().abs() * ((locking(&beats, &mother, self.rate) - 0.35) / 0.25).clamp(0.0, 2.0)
    }
}
