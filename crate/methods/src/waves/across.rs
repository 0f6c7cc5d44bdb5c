//! One set of limits from those of several leads.

use super::{BeatLimits, Limit, Reading};
use std::ops::Range;

/// Added to each uncertainty, so that no lead outweighs all the others.
const LEAST_UNCERTAINTY_S: f64 = 0.002;

/// A wave begins when the first lead shows it and ends with the last. The very first or last is too often wrong, so
/// each limit is the mean over these quantiles of the leads' limits, weighted by their inverse variances.
fn quantiles(limit: Limit) -> Range<f64> {
    match limit {
        Limit::POn | Limit::QrsOn => 0.05..0.35,
        Limit::PPeak | Limit::TPeak => 0.35..0.65,
        Limit::POff | Limit::QrsOff | Limit::TOff => 0.65..0.95,
    }
}

/// Combines one beat's readings, one per lead. A single lead's limits are returned unchanged.
pub fn across_leads(readings: &[Reading]) -> BeatLimits {
    let mut limits = match readings {
        [] => return BeatLimits::default(),
        [only] => return only.limits,
        [first, ..] => BeatLimits::bare(first.limits.r_s),
    };
    let confidences = readings.iter().filter_map(|reading| reading.p_confidence);
    let has_p = confidences.clone().sum::<f32>() >= 0.4 * confidences.count() as f32;
    for limit in Limit::ALL.into_iter().skip(if has_p { 0 } else { 3 }) {
        let vote = |reading: &Reading| {
            Some((reading.limits.get(limit)?, (reading.uncertainty_s[limit as usize] + LEAST_UNCERTAINTY_S).powi(-2)))
        };
        *limits.slot(limit) = weighted_mean(readings.iter().filter_map(vote).collect(), quantiles(limit));
    }
    // Limits from different leads may cross. The QRS onset is the most reliable, so it stays and the others move.
    let (atrial, ventricular) = Limit::ALL.split_at(Limit::QrsOn as usize);
    let mut latest = limits.qrs_on_s.unwrap_or(f64::INFINITY);
    for &limit in atrial.iter().rev() {
        *limits.slot(limit) = limits.get(limit).map(|time_s| time_s.min(latest));
        latest = limits.get(limit).unwrap_or(latest);
    }
    let mut earliest = f64::NEG_INFINITY;
    for &limit in ventricular {
        *limits.slot(limit) = limits.get(limit).map(|time_s| time_s.max(earliest));
        earliest = limits.get(limit).unwrap_or(earliest);
    }
    limits
}

/// The mean of the (value, weight) pairs that lie between two quantiles.
fn weighted_mean(mut votes: Vec<(f64, f64)>, quantiles: Range<f64>) -> Option<f64> {
    votes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let origin = votes.first()?.0;
    let total = votes.iter().map(|vote| vote.1).sum::<f64>();
    let (mut below, mut sum) = (0.0, 0.0);
    for (value, weight) in votes {
        let above = below + weight / total;
        sum += (value - origin) * (above.min(quantiles.end) - below.max(quantiles.start)).max(0.0);
        below = above;
    }
    Some(origin + sum / (quantiles.end - quantiles.start))
}
