//! The atrial signal as the TQ intervals, joined end to end.
//!
//! After section 4.3.1 of the thesis, with three departures. The limits are the delineator's. The QRST complexes are
//! bridged before filtering, because they would ring into the TQ intervals. Junctions are kept as indices, so that
//! methods can avoid them, and no sample is removed by a threshold.

use crate::lead_set::LeadSet;
use crate::waves::BeatLimits;
use crate::{Error, Result};
use numerics::dsp::iir::Filter;
use numerics::linalg::pca::{self, Matrix, Principal};
use numerics::{Hertz, Seconds, Span, dsp::detrend, stats};
use std::ops::Range;

const SHORTEST: Seconds = Seconds(0.08);
/// Longer than any pause that is likelier than a missed beat.
const LONGEST: Seconds = Seconds(3.0);
const LEAST_TOTAL: Seconds = Seconds(1.0);
/// Fibrillatory waves move the end of T back and forth. An end is never put earlier than this before the usual one.
const EARLY_T_S: f64 = 0.03;
/// A bridge rests on the mean of this much signal, which holds no mains hum.
const ABUTMENT: Seconds = Seconds(0.02);

/// The thesis's band of 0.5 to 30 Hz.
pub fn band_pass(rate: Hertz) -> Filter {
    Filter::inverse_chebyshev_band(4, 40.0, [Hertz(0.5), Hertz(30.0)], rate)
}

#[derive(Clone, Debug)]
pub struct TqSignal {
    /// The joined pieces, each with a mean of zero. They hold no NaN, and their time counts from 0.
    pub leads: LeadSet,
    pub pieces: Vec<Range<usize>>,
    /// Where each piece lies in the recording.
    pub spans: Vec<Span>,
}

/// From each T wave's end to the next QRS onset. A beat that lacks a limit takes the usual one.
pub fn intervals(waves: &[BeatLimits]) -> Vec<Span> {
    let usual = |offset: fn(&BeatLimits) -> Option<f64>, otherwise: f64| {
        let offsets: Vec<f64> = waves.iter().filter_map(offset).collect();
        if offsets.is_empty() { otherwise } else { stats::median(&offsets) }
    };
    let t_end = usual(|beat| Some(beat.t_off_s? - beat.r_s), 0.4);
    let onset = usual(|beat| Some(beat.qrs_on_s? - beat.r_s), -0.06);
    let between = |pair: &[BeatLimits]| {
        let usual_end = pair[0].r_s + t_end;
        let start = pair[0].t_off_s.unwrap_or(usual_end).max(usual_end - EARLY_T_S);
        Span::new(start, pair[1].qrs_on_s.unwrap_or(pair[1].r_s + onset))
    };
    waves.windows(2).map(between).filter(|span| SHORTEST <= span.duration() && span.duration() <= LONGEST).collect()
}

impl TqSignal {
    /// From unfiltered leads. An interval in which any lead has a gap is left out.
    pub fn extract(mut ecg: LeadSet, intervals: &[Span]) -> Result<Self> {
        let mut spans = Vec::new();
        let mut ranges = Vec::<Range<usize>>::new();
        for &span in intervals {
            let range = ecg.range(span);
            let is_in_order = range.len() > 2 && ranges.last().is_none_or(|last| last.end <= range.start);
            if is_in_order && ecg.rows.iter().all(|row| row[range.clone()].iter().all(|value| value.is_finite())) {
                spans.push(span);
                ranges.push(range);
            }
        }
        require_seconds(LEAST_TOTAL, ranges.iter().map(Range::len).sum(), ecg.rate)?;
        let abutment = ecg.rate.count(ABUTMENT).max(1);
        ecg.rows.iter_mut().for_each(|row| bridge(row, &ranges, abutment));
        ecg.filter(&band_pass(ecg.rate));

        let mut pieces: Vec<Range<usize>> = Vec::new();
        for range in &ranges {
            let start = pieces.last().map_or(0, |last| last.end);
            pieces.push(start..start + range.len());
        }
        for row in &mut ecg.rows {
            *row = ranges.iter().flat_map(|range| &row[range.clone()]).copied().collect();
            pieces.iter().for_each(|piece| detrend::remove_mean(&mut row[piece.clone()]));
        }
        Ok(Self { leads: LeadSet { start_s: 0.0, ..ecg }, pieces, spans })
    }

    pub fn duration(&self) -> Seconds {
        Seconds(self.leads.samples() as f64 / self.leads.rate.0)
    }

    /// The mean products of the leads over some samples.
    pub fn moments(&self, samples: Range<usize>) -> Matrix {
        pca::second_moments(&self.leads.rows.iter().map(|row| &row[samples.clone()]).collect::<Vec<_>>())
    }

    pub fn principal(&self) -> Principal {
        Principal::of(&self.moments(0..self.leads.samples()))
    }

    /// Each lead as the first `rank` principal components make it up. The leads are not scaled.
    pub fn reduced(&self, rank: usize) -> Vec<Vec<f64>> {
        pca::mixed(&pca::projector(&self.principal().leading(rank)), &self.leads.rows)
    }
}

pub(super) fn require_seconds(needed: Seconds, samples: usize, rate: Hertz) -> Result<()> {
    if samples >= rate.count(needed) {
        return Ok(());
    }
    Err(Error::Unsuitable(format!(
        "Needs {} s of TQ intervals; this selection has {:.1} s. Choose a longer span, or one with a slower heart rate.",
        needed.0,
        (10.0 * samples as f64 / rate.0).floor() / 10.0
    )))
}

/// Replaces all that lies outside the `kept` ranges by straight lines.
fn bridge(row: &mut [f64], kept: &[Range<usize>], abutment: usize) {
    let mut previous: Option<(usize, f64)> = None;
    for range in kept {
        let piece = &row[range.clone()];
        let width = abutment.min(range.len());
        let head = stats::mean(&piece[..width]);
        let tail = stats::mean(&piece[piece.len() - width..]);
        let (from, level) = previous.replace((range.end, tail)).unwrap_or((0, head));
        let slope = (head - level) / (range.start - from) as f64;
        row[from..range.start].iter_mut().enumerate().for_each(|(step, value)| *value = level + slope * step as f64);
    }
    if let Some((from, level)) = previous {
        row[from..].fill(level);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::atrial::testing::{signal, sine};

    #[test]
    fn pieces_have_no_mean_no_gap_and_nothing_of_the_complexes_between_them() {
        let spans: Vec<Span> =
            (0..10).map(|second| Span::new(f64::from(second) + 0.4, f64::from(second) + 0.9)).collect();
        let mut row = sine(6.0, 0.05);
        row[2500] = f64::NAN;
        let clean = TqSignal::extract(signal(vec![row.clone()]).leads, &spans).unwrap();
        (0..10).for_each(|second| row[1000 * second + 910..][..60].fill(3.0));
        let extracted = TqSignal::extract(signal(vec![row]).leads, &spans).unwrap();
        assert_eq!((extracted.pieces.len(), &extracted.leads.rows), (9, &clean.leads.rows));
        assert!(
            extracted.pieces.iter().all(|piece| stats::mean(&extracted.leads.rows[0][piece.clone()]).abs() < 1e-12)
        );
        assert!((stats::rms(&extracted.leads.rows[0]) * 2f64.sqrt() / 0.05 - 1.0).abs() < 0.02);
    }

    #[test]
    fn too_little_signal_says_how_much_is_needed() {
        let error = TqSignal::extract(signal(vec![sine(6.0, 0.05)]).leads, &[Span::new(1.0, 1.45)]).unwrap_err();
        assert!(error.to_string().starts_with("Needs 1 s of TQ intervals; this selection has 0.4 s."), "{error}");
    }
}
