//! The network's input channels.
//!
//! Beside the trace it sees the usual beat: the mean of the like beats nearby, at the same distance from their marks.
//! A P or T wave stands out of noise in that mean, and the waves of atrial fibrillation fade from it.

use numerics::nn::convolution::Features;
use numerics::{dsp::fir, nn::elementwise, stats};
use std::ops::Range;

pub(super) const COUNT: usize = 7;

/// On either side of a beat.
const NEIGHBOURS: usize = 6;
/// The correlation above which two QRS complexes are alike.
const LEAST_LIKENESS: f32 = 0.7;
/// A beat's stretch begins this share of the preceding interval before its mark.
const LEAD_IN_SHARE: f64 = 0.45;
// The rest are in samples.
const LONGEST_LEAD_IN: f64 = 56.0;
const QRS_REACH: usize = 10;
const MARK_REACH: f64 = 4.0;

/// For a trace in units of the usual QRS height, with its beats' positions in samples.
pub(super) fn inputs(trace: &[f32], marks: &[f64]) -> Features {
    let stretches = stretches(marks, trace.len());
    let usual = usual_beats(trace, marks, &stretches);
    let slope = |values: &[f32], index: usize| 40.0 * (values[index] - values[index.saturating_sub(1)]);
    let sizes = |index: usize| {
        let unusual = 30.0 * (trace[index] - usual[index]);
        [8.0 * trace[index], slope(trace, index), 8.0 * usual[index], slope(&usual, index), unusual]
    };
    let mut sizes: Vec<[f32; 5]> = (0..trace.len()).map(sizes).collect();
    // Compression lets the small waves count.
    elementwise::asinh(sizes.as_flattened_mut());
    let row = |[level, slope, usual_level, usual_slope, unusual]: [f32; 5]| {
        [level, slope / 2.0, usual_level, usual_slope / 2.0, unusual / 2.0, 0.0, 0.0]
    };
    let mut rows: Vec<[f32; COUNT]> = sizes.into_iter().map(row).collect();
    for (beat, (mark, stretch)) in marks.iter().zip(stretches).enumerate() {
        for index in (mark - MARK_REACH).ceil() as usize..((mark + MARK_REACH).ceil() as usize).min(rows.len()) {
            rows[index][5] += (1.0 - (index as f64 - mark).abs() / MARK_REACH) as f32;
        }
        let irregularity = irregularity(&marks[around(beat, marks.len())]);
        rows[stretch].iter_mut().for_each(|row| row[6] = irregularity);
    }
    Features { values: rows.into_flattened(), width: COUNT }
}

fn around(beat: usize, count: usize) -> Range<usize> {
    beat.saturating_sub(NEIGHBOURS)..count.min(beat + NEIGHBOURS + 1)
}

/// The samples that belong to each beat.
fn stretches(marks: &[f64], length: usize) -> Vec<Range<usize>> {
    let start = |pair: &[f64]| pair[1] - (LEAD_IN_SHARE * (pair[1] - pair[0])).min(LONGEST_LEAD_IN);
    let inner = marks.windows(2).map(|pair| (start(pair).ceil() as usize).min(length));
    let cuts: Vec<usize> = [0].into_iter().chain(inner).chain([length]).collect();
    cuts.windows(2).take(marks.len()).map(|pair| pair[0]..pair[1]).collect()
}

/// From 0 in a steady rhythm to 1 where intervals usually change by a fifth.
fn irregularity(marks: &[f64]) -> f32 {
    let changes: Vec<f64> = marks.windows(3).map(|m| (m[2] - 2.0 * m[1] + m[0]).abs() / (m[2] - m[0])).collect();
    if changes.is_empty() { 0.0 } else { (10.0 * stats::median(&changes)).min(1.0) as f32 }
}

fn interpolated(trace: &[f32], position: f64) -> f32 {
    let [below, above] = [0, 1].map(|step| trace.get(position as usize + step).or(trace.last()).map_or(0.0, |at| *at));
    below + (position.max(0.0) - (position as usize) as f64) as f32 * (above - below)
}

fn usual_beats(trace: &[f32], marks: &[f64], stretches: &[Range<usize>]) -> Vec<f32> {
    let shape = |mark: &f64| {
        let shape: [f32; 2 * QRS_REACH + 1] =
            std::array::from_fn(|index| interpolated(trace, mark + index as f64 - QRS_REACH as f64));
        let level = shape.iter().sum::<f32>() / shape.len() as f32;
        let centred = shape.map(|value| value - level);
        let size = fir::dot(&centred, &centred).sqrt() + 1e-9;
        centred.map(|value| value / size)
    };
    let shapes: Vec<_> = marks.iter().map(shape).collect();
    let mut sums = trace.to_vec();
    let mut counts = vec![1.0; trace.len()];
    for (beat, stretch) in stretches.iter().enumerate() {
        let is_alike = |other: &usize| *other != beat && fir::dot(&shapes[beat], &shapes[*other]) > LEAST_LIKENESS;
        for other in around(beat, marks.len()).filter(is_alike) {
            let shift = marks[other] - marks[beat];
            let theirs = &stretches[other];
            let [first, end] = [theirs.start, theirs.end].map(|cut| (cut as f64 - shift).ceil() as usize);
            let whole = shift.floor() as isize;
            let share = (shift - shift.floor()) as f32;
            let sample = |index: usize| trace[index.saturating_add_signed(whole).min(trace.len() - 1)];
            for index in stretch.start.max(first)..stretch.end.min(end) {
                sums[index] += sample(index) + share * (sample(index + 1) - sample(index));
                counts[index] += 1.0;
            }
        }
    }
    sums.iter().zip(counts).map(|(sum, count)| sum / count).collect()
}
