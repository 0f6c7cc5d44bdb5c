//! The atrial signal without gaps: what is left once each beat's QRST complex has been subtracted.
//!
//! Average beat subtraction, with a median template for each shape of beat. Templates are fitted together, so T waves
//! that run into the next beat are shared out correctly. Each QRS is then fitted in size and timing.

use super::tq::band_pass;
use crate::lead_set::LeadSet;
use crate::{Error, Result};
use numerics::dsp::iir::Filter;
use numerics::linalg::symmetric::dot;
use numerics::{Hertz, Seconds, Span, stats};
use recording::{BeatLabel, Beats};
use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;

/// A template's extent around its mark, and that of its QRS on either side.
const BEFORE: Seconds = Seconds(0.12);
const AFTER: Seconds = Seconds(0.56);
const QRS: Seconds = Seconds(0.1);
const TAPER: Seconds = Seconds(0.04);
/// Templates are refined this much at a time. No two beats are closer, so the refinement cannot overshoot.
const PART: Seconds = Seconds(0.2);
const LARGEST_SHIFT: Seconds = Seconds(0.02);
const FEWEST_BEATS: usize = 5;
/// A conducted shape with fewer beats takes the usual template, since its own would hold too much of the atria.
const OWN_TEMPLATE_BEATS: usize = 12;
/// What remains of a QRS is scaled down to this many times the size of the signal around it.
const LARGEST_RESIDUE: f64 = 1.5;

/// From unfiltered leads, and the beats in them with their shape clusters. Gaps stay gaps, and a shape of beat too
/// rare for a template is faded to zero.
pub fn cancel(mut ecg: LeadSet, beats: &Beats, clusters: &[u16]) -> Result<LeadSet> {
    ecg.filter(&band_pass(ecg.rate));
    let (groups, rare_s) = grouped(beats, clusters);
    Error::require(FEWEST_BEATS, groups.first().map_or(0, Vec::len), "beats of one shape")?;
    let [before, after, qrs, taper, part] = [BEFORE, AFTER, QRS, TAPER, PART].map(|length| ecg.rate.count(length));
    let marks: Vec<Vec<f64>> = groups.iter().map(|times_s| aligned(&ecg, times_s)).collect();
    let rare: Vec<_> = rare_s.iter().map(|time_s| ecg.range(Span::new(time_s - BEFORE.0, time_s + AFTER.0))).collect();
    let rate = ecg.rate;
    for row in &mut ecg.rows {
        let mut templates = vec![vec![0.0; before + after]; marks.len()];
        for start in (0..3).flat_map(|_| (0..before + after).step_by(part)) {
            for (marks, template) in marks.iter().zip(&mut templates) {
                let offset = start as f64 - before as f64;
                let mut step = median_around(row, marks, offset, part.min(template.len() - start));
                for (value, index) in step.iter_mut().zip(start..) {
                    *value *= plateau(index, before + after, taper);
                    template[index] += *value;
                }
                marks.iter().for_each(|mark| subtract(row, mark + offset, &step));
            }
        }
        for range in &rare {
            let fade = |(index, value): (usize, &mut f64)| *value *= 1.0 - plateau(index, range.len(), taper);
            row[range.clone()].iter_mut().enumerate().for_each(fade);
        }
        let background = atrial_size(row, rate);
        for (marks, template) in marks.iter().zip(&templates) {
            fit_complexes(row, marks, &template[before - qrs..before + qrs], background, rate);
        }
    }
    // What the T waves leave is slower than any fibrillation.
    ecg.filter(&Filter::high_pass(3, Hertz(2.0), rate));
    for row in &mut ecg.rows {
        marks.iter().for_each(|marks| damp_residues(row, marks, rate));
    }
    Ok(ecg)
}

/// The times of the beats that share each template, the usual one first, and of those that have none.
fn grouped(beats: &Beats, clusters: &[u16]) -> (Vec<Vec<f64>>, Vec<f64>) {
    let mut shapes: BTreeMap<(Option<usize>, u16), Vec<f64>> = BTreeMap::new();
    for ((&time_s, &label), &cluster) in beats.times_s.iter().zip(&beats.labels).zip(clusters) {
        let focus = [BeatLabel::Ventricular, BeatLabel::Paced].iter().position(|&other| other == label);
        shapes.entry((focus, cluster)).or_default().push(time_s);
    }
    let mut shapes: Vec<_> = shapes.into_iter().collect();
    shapes.sort_by_key(|(_, times_s)| std::cmp::Reverse(times_s.len()));
    let is_usual_conducted = shapes.first().is_some_and(|((focus, _), _)| focus.is_none());
    let mut groups = Vec::<Vec<f64>>::new();
    let mut rare = Vec::new();
    for ((focus, _), times_s) in shapes {
        let is_like_usual = is_usual_conducted && focus.is_none();
        if groups.is_empty() || times_s.len() >= if is_like_usual { OWN_TEMPLATE_BEATS } else { FEWEST_BEATS } {
            groups.push(times_s);
        } else if is_like_usual {
            groups[0].extend(times_s);
        } else {
            rare.extend(times_s);
        }
    }
    (groups, rare)
}

/// 1 in the middle of `length` samples, falling to 0 over `taper` at each end.
fn plateau(index: usize, length: usize, taper: usize) -> f64 {
    let depth = (index + 1).min(length - index);
    if depth >= taper { 1.0 } else { (FRAC_PI_2 * depth as f64 / taper as f64).sin().powi(2) }
}

/// By cubic interpolation, with `outside` beyond the ends.
fn value_at(values: &[f64], position: f64, outside: f64) -> f64 {
    let whole = position.floor() as isize;
    let t = position - position.floor();
    let at = |offset: isize| values.get((whole + offset) as usize).copied().unwrap_or(outside);
    let a = at(-1);
    let b = at(0);
    let c = at(1);
    let d = at(2);
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

fn excerpt(row: &[f64], start: f64, length: usize) -> Vec<f64> {
    (0..length).map(|index| value_at(row, start + index as f64, f64::NAN)).collect()
}

fn subtract(row: &mut [f64], start: f64, wave: &[f64]) {
    let end = ((start + wave.len() as f64 + 2.0) as usize).min(row.len());
    for (index, value) in row[..end].iter_mut().enumerate().skip((start - 1.0) as usize) {
        *value -= value_at(wave, index as f64 - start, 0.0);
    }
}

/// The median over the marks of `length` samples that start `offset` after each; 0 where under three are known.
fn median_around(row: &[f64], marks: &[f64], offset: f64, length: usize) -> Vec<f64> {
    let mut known = Vec::with_capacity(marks.len());
    let median = |index: usize| {
        known.clear();
        known.extend(marks.iter().map(|mark| value_at(row, mark + offset + index as f64, f64::NAN)));
        known.retain(|value| value.is_finite());
        if known.len() < 3 { 0.0 } else { stats::quantile_in_place(&mut known, 0.5) }
    };
    (0..length).map(median).collect()
}

/// The position of each beat at which its QRS best matches the median one, over all leads.
fn aligned(ecg: &LeadSet, times_s: &[f64]) -> Vec<f64> {
    let half = ecg.rate.count(QRS);
    let reach = ecg.rate.count(LARGEST_SHIFT);
    let marks: Vec<f64> = times_s.iter().map(|&time_s| ecg.position(time_s)).collect();
    let mut scores = vec![vec![0.0; 2 * reach + 1]; marks.len()];
    for row in &ecg.rows {
        let mut usual = median_around(row, &marks, -(half as f64), 2 * half);
        usual.iter_mut().enumerate().for_each(|(index, value)| *value *= plateau(index, 2 * half, half / 2));
        for (mark, scores) in marks.iter().zip(&mut scores) {
            let beat = excerpt(row, mark.round() - (half + reach) as f64, 2 * (half + reach));
            if beat.iter().all(|value| value.is_finite()) {
                scores.iter_mut().enumerate().for_each(|(shift, score)| *score += dot(&beat[shift..], &usual));
            }
        }
    }
    let best = |(mark, scores): (&f64, &Vec<f64>)| {
        let top = scores.iter().copied().fold(0.0, f64::max);
        let relative: Vec<f32> = scores.iter().map(|score| (score / top) as f32).collect();
        if top > 0.0 { mark.round() - reach as f64 + f64::from(numerics::dsp::fir::summit(&relative).0) } else { *mark }
    };
    marks.iter().zip(&scores).map(best).collect()
}

/// The usual standard deviation over a fifth of a second, which slow residues hardly raise.
fn atrial_size(row: &[f64], rate: Hertz) -> f64 {
    let sizes: Vec<f64> =
        row.chunks_exact(rate.count(PART)).map(stats::std_dev).filter(|size| size.is_finite()).collect();
    if sizes.is_empty() { 0.0 } else { stats::median(&sizes) }
}

/// Removes from each QRS the multiples of the template and of its slope that breathing has left there.
///
/// Both are shrunk towards zero by how much of the atrial waves, of size `background`, they would otherwise take.
fn fit_complexes(row: &mut [f64], marks: &[f64], template: &[f64], background: f64, rate: Hertz) {
    /// The changes expected from beat to beat.
    const GAIN: f64 = 0.1;
    const DELAY_S: f64 = 0.001;
    /// How long the atrial signal stays correlated with itself.
    const COHERENCE_S: f64 = 0.05;
    let length = template.len();
    let window: Vec<f64> = (0..length).map(|index| plateau(index, length, length / 4)).collect();
    let size: Vec<f64> = template.iter().zip(&window).map(|(value, weight)| GAIN * value * weight).collect();
    let slope = |index: usize| (size[(index + 1).min(length - 1)] - size[index.saturating_sub(1)]) * rate.0 / 2.0;
    let delay: Vec<f64> = (0..length).map(|index| slope(index) * DELAY_S / GAIN).collect();
    let ridge = background.powi(2) * COHERENCE_S * rate.0 + f64::MIN_POSITIVE;
    for mark in marks {
        let start = mark - (length / 2) as f64;
        let mut beat = excerpt(row, start, length);
        beat.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 0.0);
        numerics::dsp::detrend::remove_mean(&mut beat);
        let [gain, lag] = [&size, &delay].map(|basis| dot(&beat, basis) / (dot(basis, basis) + ridge));
        let mut removed: Vec<f64> = size.iter().zip(&delay).map(|(size, delay)| gain * size + lag * delay).collect();
        let residue: Vec<f64> = (0..length).map(|index| (beat[index] - removed[index]) * window[index]).collect();
        let excess = (1.0 - LARGEST_RESIDUE * background * stats::rms(&window) / stats::rms(&residue)).max(0.0);
        removed.iter_mut().zip(residue).for_each(|(removed, residue)| *removed += excess * residue);
        subtract(row, start, &removed);
    }
}

/// Turns down each part of the beat in which more power is left than in its quiet parts, as a Wiener filter would.
///
/// The atria know nothing of the beats' times, so such an excess comes from complexes that vary.
fn damp_residues(row: &mut [f64], marks: &[f64], rate: Hertz) {
    /// An excess up to this ratio may be chance.
    const TOLERATED: f64 = 1.4;
    let [before, after, taper] = [BEFORE, AFTER, TAPER].map(|length| rate.count(length));
    let length = before + after;
    let at = |mark: &f64, lag: usize| (mark.round() as isize + lag as isize - before as isize) as usize;
    let squares = |lag: usize| {
        let known = marks.iter().filter_map(|mark| row.get(at(mark, lag))).filter(|value| value.is_finite());
        known.fold((0.0, 0.0), |(sum, count), value| (sum + value * value, count + 1.0))
    };
    let sums: Vec<(f64, f64)> = (0..length).map(squares).collect();
    let smoothed = |lag: usize| {
        let near = sums[lag.saturating_sub(taper)..(lag + taper + 1).min(length)].iter();
        near.clone().map(|neighbour| neighbour.0).sum::<f64>() / near.map(|neighbour| neighbour.1).sum::<f64>().max(1.0)
    };
    let powers: Vec<f64> = (0..length).map(smoothed).collect();
    let allowed = TOLERATED * stats::quantile(&powers, 0.25);
    for (lag, power) in powers.into_iter().enumerate().filter(|(_, power)| *power > allowed) {
        let gain = 1.0 - (1.0 - allowed / power) * plateau(lag, length, taper);
        marks.iter().for_each(|mark| row.get_mut(at(mark, lag)).into_iter().for_each(|value| *value *= gain));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::{EcgSettings, Fibrillation, ecg};
    use crate::waves::Lead;
    use numerics::stats::Line;

    #[test]
    fn what_is_left_is_the_simulated_waves() {
        for (ventricular_rate_bpm, ventricular_fraction) in [(70.0, 0.0), (140.0, 0.0), (80.0, 0.15)] {
            let [(with, beats), (without, _)] = [0.12, 0.0].map(|amplitude_mv| {
                let fibrillation = Some(Fibrillation { amplitude_mv, ventricular_rate_bpm, ..Fibrillation::default() });
                let plain = EcgSettings { leads: 2, duration: Seconds(40.0), ..EcgSettings::default() };
                let heart = ecg(&EcgSettings { fibrillation, ventricular_fraction, ..plain }).unwrap();
                let leads: Vec<Lead> = heart.recording.channels.into_iter().map(Lead::from).collect();
                (LeadSet::read(&leads, Span::new(0.0, 40.0), Seconds(0.0), Hertz(250.0)).unwrap(), heart.beats)
            });
            let truth: Vec<f64> = with.rows[1].iter().zip(&without.rows[1]).map(|(a, b)| a - b).collect();
            let line = Line::fit(&truth, &cancel(with, &beats, &vec![0; beats.len()]).unwrap().rows[1]);
            assert!(line.correlation > 0.85 && line.slope > 0.8, "{line:?} at {ventricular_rate_bpm} bpm");
        }
    }
}
