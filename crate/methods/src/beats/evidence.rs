//! What one lead shows at each candidate, as numbers that do not depend on its gain or polarity.

use super::candidates::Candidate;
use super::templates::{self, Fit};
use super::trace::{Band, SECOND, Trace};
use numerics::dsp::peaks::highest;

const PER_BAND: usize = 13;
pub const FEATURES: usize = 2 * PER_BAND + 16;

/// Compares two sizes on a scale from −1 to 1: the hyperbolic tangent of half their log ratio.
pub fn contrast(a: f32, b: f32) -> f32 {
    (a - b) / (a + b + f32::MIN_POSITIVE)
}

/// One lead's view of one candidate.
pub type Evidence = [f32; FEATURES];

/// Whether the candidate is a close copy of a shape that is common in the lead.
pub fn recurs(evidence: &Evidence) -> bool {
    let [.., fit, gain, share] = evidence[..2 * PER_BAND + 7] else { return false };
    fit > closeness(0.95) && gain.abs() < 0.2 && share > 0.2
}

/// One entry per candidate; `None` where the lead is unusable.
pub fn gather(trace: &Trace, candidates: &[Candidate]) -> Vec<Option<Evidence>> {
    let templates = templates::learn(trace, candidates);
    let fits_at = |candidate: &Candidate| {
        let mut fits =
            templates.iter().map(|template| (template.fit(&trace.broad.signal, candidate.at), template.share));
        let usual = fits.next().unwrap_or_default();
        [usual, fits.fold(usual, |best, other| if other.0.correlation > best.0.correlation { other } else { best })]
    };
    let fits: Vec<[(Fit, f32); 2]> = candidates.iter().map(fits_at).collect();

    // Running totals of how well the prominent peaks fit tell how clean the lead is around a candidate.
    let mut totals = vec![(0.0, 0.0)];
    for (candidate, [_, (best, _)]) in candidates.iter().zip(&fits) {
        let (sum, count) = totals[totals.len() - 1];
        let counts = candidate.prominent && trace.usable[candidate.at];
        totals.push(if counts { (sum + closeness(best.correlation), count + 1.0) } else { (sum, count) });
    }
    let (mut first, mut end) = (0, 0);
    let describe = |(candidate, &[(usual, usual_share), (best, best_share)]): (&Candidate, &[(Fit, f32); 2])| {
        let at = candidate.at;
        first += candidates[first..].iter().take_while(|other| other.at + 2 * SECOND < at).count();
        end += candidates[end..].iter().take_while(|other| other.at <= at + 2 * SECOND).count();
        if !trace.usable[at] {
            return None;
        }
        let [broad, sharp] = [&trace.broad, &trace.sharp].map(|band| highest(&band.envelope[at - 4..at + 4]));
        let wave = |offset: isize| trace.wave[at.wrapping_add_signed(offset)];
        let mut features = [0.0; FEATURES];
        features[..PER_BAND].copy_from_slice(&profile(&trace.broad, at, broad));
        features[PER_BAND..2 * PER_BAND].copy_from_slice(&profile(&trace.sharp, at, sharp));
        features[2 * PER_BAND..].copy_from_slice(&[
            contrast(2.0 * sharp, broad),
            closeness(usual.correlation),
            contrast(usual.gain, 1.0),
            usual_share,
            closeness(best.correlation),
            contrast(best.gain, 1.0),
            best_share,
            (totals[end].0 - totals[first].0) / (totals[end].1 - totals[first].1 + 0.5),
            contrast((wave(12) - wave(-12)).abs(), broad),
            contrast((wave(48) + wave(56) - wave(-32) - wave(-40)).abs(), 2.0 * broad),
            contrast((2.0 * wave(0) - wave(12) - wave(-12)).abs(), 6.0 * broad),
            contrast(broad / trace.expected_peak(at / SECOND), candidate.height),
            contrast(candidate.height, 1.0),
            contrast((2.0 * wave(0) - wave(20) - wave(-16)).abs(), 6.0 * trace.expected_peak(at / SECOND)),
            contrast((2.0 * wave(30) - wave(14) - wave(48)).abs(), 2.0 * trace.expected_peak(at / SECOND)),
            f32::from(!(trace.usable[at - 10] && trace.usable[at + 10])),
        ]);
        Some(features)
    };
    candidates.iter().zip(&fits).map(describe).collect()
}

/// Spreads the correlations near 1, where the differences matter.
pub fn closeness(correlation: f32) -> f32 {
    1.0 - (1.0 - correlation * correlation).max(0.0).sqrt()
}

/// The peak against the levels around it, and against the envelope up to half a second either way.
fn profile(band: &Band, at: usize, peak: f32) -> [f32; PER_BAND] {
    let level = band.levels[at / SECOND];
    let around = &band.envelope[at - 60..at + 60];
    let others = [
        level.before,
        level.after,
        band.usual_peak,
        4.0 * level.floor,
        highest(&around[..24]),
        highest(&around[24..36]),
        highest(&around[36..48]),
        2.0 * around[51],
        2.0 * around[69],
        highest(&around[72..84]),
        highest(&around[84..96]),
        highest(&around[96..]),
    ];
    let mut features = [contrast(level.peak(), 6.0 * level.floor); PER_BAND];
    features.iter_mut().zip(others).for_each(|(feature, other)| *feature = contrast(peak, other));
    features
}
