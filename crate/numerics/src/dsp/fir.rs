//! Finite-impulse-response filters in single precision, for passes over very long signals.

use crate::nn::elementwise::lanes;
use crate::{Hertz, dsp::peaks};
use std::f64::consts::PI;
use wide::f32x4;

/// Four partial sums of the products of all whole groups of eight.
#[inline(always)]
fn lane_sums(a: &[f32], b: &[f32]) -> f32x4 {
    let mut sums = f32x4::ZERO;
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        sums += lanes(a) * lanes(b) + lanes(&a[4..]) * lanes(&b[4..]);
    }
    sums
}

/// The sum of products, over the shorter of the two slices.
#[inline]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let grouped = a.len().min(b.len()) / 8 * 8;
    a[grouped..].iter().zip(&b[grouped..]).fold(lane_sums(a, b).reduce_add(), |sum, (a, b)| sum + a * b)
}

/// Sets `output[n]` to the sum of `taps[k]` · `signal[n + k]`. The signal must reach that far.
#[inline]
pub fn correlate(signal: &[f32], taps: &[f32], output: &mut [f32]) {
    let (groups, rest) = output.as_chunks_mut::<16>();
    for (index, group) in groups.iter_mut().enumerate() {
        let mut sums = [f32x4::ZERO; 4];
        for (window, &tap) in signal[16 * index..][..taps.len() + 15].windows(16).zip(taps) {
            let tap = f32x4::splat(tap);
            for (quarter, sum) in sums.iter_mut().enumerate() {
                *sum += tap * lanes(&window[4 * quarter..]);
            }
        }
        group.copy_from_slice(sums.map(f32x4::to_array).as_flattened());
    }
    for (index, value) in rest.iter_mut().enumerate() {
        *value = dot(&signal[16 * groups.len() + index..][..taps.len()], taps);
    }
}

/// Filters with an odd number of symmetric taps, without delay. Where the taps overhang an end the output is 0.
pub fn centred(signal: &[f32], taps: &[f32], output: &mut Vec<f32>) {
    let length = signal.len();
    let half = taps.len() / 2;
    output.resize(length, 0.0);
    if length < taps.len() {
        return output.fill(0.0);
    }
    output[..half].fill(0.0);
    output[length - half..].fill(0.0);
    let (groups, rest) = output[half..length - half].as_chunks_mut::<16>();
    for (index, group) in groups.iter_mut().enumerate() {
        let stretch = &signal[16 * index..][..2 * half + 16];
        let mut sums: [f32x4; 4] = std::array::from_fn(|quarter| taps[half] * lanes(&stretch[half + 4 * quarter..]));
        // Samples that share a tap are added first, which halves the multiplications.
        for ((early, late), &tap) in stretch.windows(16).zip(stretch.windows(16).rev()).zip(&taps[..half]) {
            for (quarter, sum) in sums.iter_mut().enumerate() {
                *sum += tap * (lanes(&early[4 * quarter..]) + lanes(&late[4 * quarter..]));
            }
        }
        group.copy_from_slice(sums.map(f32x4::to_array).as_flattened());
    }
    correlate(&signal[16 * groups.len()..], taps, rest);
}

/// A Hann-windowed sinc with a gain of 1 at 0 Hz, sampled at `offsets`. All three are in samples.
fn windowed_sinc(offsets: impl Iterator<Item = f64>, corner: f64, half_width: f64) -> Vec<f32> {
    let tap = |offset: f64| {
        let angle = 2.0 * PI * corner * offset;
        let window = (0.5 * PI * (offset / half_width).clamp(-1.0, 1.0)).cos().powi(2);
        if angle.abs() < 1e-9 { window } else { window * angle.sin() / angle }
    };
    let taps: Vec<f64> = offsets.map(tap).collect();
    let sum: f64 = taps.iter().sum();
    taps.iter().map(|tap| (tap / sum) as f32).collect()
}

/// The 2 · `half` + 1 taps of a windowed-sinc low-pass. A corner of 0 gives a Hann-weighted mean.
pub fn low_pass(half: usize, corner: Hertz, rate: Hertz) -> Vec<f32> {
    windowed_sinc((0..=2 * half).map(|index| index as f64 - half as f64), corner.0 / rate.0, half as f64 + 1.0)
}

/// What [`low_pass`] removes.
pub fn high_pass(half: usize, corner: Hertz, rate: Hertz) -> Vec<f32> {
    let mut taps: Vec<f32> = low_pass(half, corner, rate).iter().map(|tap| -tap).collect();
    taps[half] += 1.0;
    taps
}

/// Low-passes a signal and reads it at any even spacing, through a table of fractional delays.
pub struct Resampler {
    /// A row of `width` taps for each phase.
    table: Vec<f32>,
    width: usize,
}

impl Resampler {
    const PHASE_BITS: u32 = 6;

    /// For a signal sampled at `rate`, with a kernel that reaches `reach` samples either way.
    pub fn new(corner: Hertz, reach: f64, rate: Hertz) -> Self {
        let reach = reach.max(2.0);
        let width = ((2.0 * reach).ceil() as usize).next_multiple_of(8);
        let phases = 1 << Self::PHASE_BITS;
        let row = |phase: i32| {
            let centre = (width / 2 - 1) as f64 + f64::from(phase) / f64::from(phases);
            windowed_sinc((0..width).map(|index| index as f64 - centre), (corner.0 / rate.0).min(0.45), reach)
        };
        Self { table: (0..phases).flat_map(row).collect(), width }
    }

    /// Sets `output[n]` to the signal at position `first` + n · `step`, in samples. The end values are held outside.
    pub fn read(&self, signal: &[f32], first: f64, step: f64, output: &mut [f32]) {
        // The widths of the usual rates get unrolled loops.
        match self.width {
            16 => self.read_with(16, signal, first, step, output),
            24 => self.read_with(24, signal, first, step, output),
            40 => self.read_with(40, signal, first, step, output),
            width => self.read_with(width, signal, first, step, output),
        }
    }

    #[inline(always)]
    fn read_with(&self, width: usize, signal: &[f32], first: f64, step: f64, output: &mut [f32]) {
        let Some(last) = signal.len().checked_sub(1) else { return output.fill(0.0) };
        // Positions have 32 fractional bits, and start half a phase late so that truncation rounds.
        let fixed = |samples: f64| (samples * 2f64.powi(32)).round() as i64;
        let mut position = fixed(first - (width / 2 - 1) as f64) + (1 << (31 - Self::PHASE_BITS));
        let step = fixed(step);
        let table = &self.table[..width << Self::PHASE_BITS];
        let taps = |position: i64| &table[(position as u32 >> (32 - Self::PHASE_BITS)) as usize * width..][..width];
        for group in output.chunks_mut(4) {
            let is_inside = position >= 0 && ((position + 3 * step) >> 32) + width as i64 <= signal.len() as i64;
            if let (true, Some(group)) = (is_inside, group.first_chunk_mut::<4>()) {
                let mut sums = [f32x4::ZERO; 4];
                for sum in &mut sums {
                    *sum = lane_sums(&signal[(position >> 32) as usize..][..width], taps(position));
                    position += step;
                }
                // One transposition adds up the lanes of four outputs.
                let [a, b, c, d] = f32x4::transpose(sums);
                *group = ((a + b) + (c + d)).to_array();
                continue;
            }
            for value in group {
                let held = |(tap, index): (&f32, i64)| tap * signal[index.clamp(0, last as i64) as usize];
                *value = taps(position).iter().zip(position >> 32..).map(held).sum();
                position += step;
            }
        }
    }
}

/// Fills `output` with the signal from the fractional position `start` on, by Catmull-Rom interpolation.
///
/// The signal must have one sample before that stretch and two after it.
#[inline]
pub fn delayed(signal: &[f32], start: f32, output: &mut [f32]) {
    let whole = start as usize;
    let t = start - whole as f32;
    let u = 1.0 - t;
    let taps = [-0.5 * t * u * u, 1.0 + t * t * (1.5 * t - 2.5), 1.0 + u * u * (1.5 * u - 2.5), -0.5 * u * t * t];
    correlate(&signal[whole - 1..], &taps, output);
}

/// The position and height of the highest value, refined by a parabola through its neighbours.
#[inline]
pub fn summit(values: &[f32]) -> (f32, f32) {
    let top = peaks::highest(values);
    let index = peaks::first_reaching(values, top);
    if index == 0 || index + 1 >= values.len() {
        return (index as f32, top);
    }
    let rise = top - values[index - 1];
    let fall = top - values[index + 1];
    let offset = 0.5 * (rise - fall) / (rise + fall);
    (index as f32 + offset, top + 0.25 * (rise - fall) * offset)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    fn sine(cycles_per_sample: f64, position: f64) -> f32 {
        (2.0 * PI * cycles_per_sample * position).sin() as f32
    }

    #[test]
    fn correlation_equals_the_plain_sums() {
        let values: Vec<f32> = Random::new(1).normals(80).iter().map(|&value| value as f32).collect();
        let (taps, signal) = values.split_at(21);
        let mut output = [0.0; 39];
        correlate(signal, taps, &mut output);
        for (start, value) in output.iter().enumerate() {
            let plain: f32 = taps.iter().zip(&signal[start..]).map(|(a, b)| a * b).sum();
            assert!((value - plain).abs() < 1e-4);
        }
    }

    #[test]
    fn a_high_pass_drops_an_offset_and_keeps_a_fast_wave_in_place() {
        let signal: Vec<f32> = (0..200).map(|n| 5.0 + sine(0.25, f64::from(n))).collect();
        let mut output = Vec::new();
        centred(&signal, &high_pass(16, Hertz(5.0), Hertz(100.0)), &mut output);
        assert!((16..184).all(|n| (output[n] - (signal[n] - 5.0)).abs() < 0.01));
    }

    #[test]
    fn resampling_keeps_a_slow_wave_and_drops_one_that_would_alias() {
        for rate in [230.0, 257.3, 360.0, 500.0, 10_000.0] {
            let at = |n: f64| sine(7.0 / rate, n) + sine(100.0 / rate, n);
            let signal: Vec<f32> = (0..2 * rate as u32).map(|n| at(f64::from(n))).collect();
            let mut output = [0.0; 120];
            Resampler::new(Hertz(40.0), rate / 30.0, Hertz(rate)).read(&signal, 0.5 * rate, rate / 120.0, &mut output);
            assert!((0..120).all(|n| (output[n] - sine(7.0, 0.5 + n as f64 / 120.0)).abs() < 0.02));
        }
    }

    #[test]
    fn interpolation_is_exact_on_a_parabola() {
        let parabola = |x: f32| 3.0 - (x - 4.3).powi(2);
        let values: Vec<f32> = (0..10).map(|n| parabola(n as f32)).collect();
        let (position, height) = summit(&values);
        assert!((position - 4.3).abs() < 1e-5 && (height - 3.0).abs() < 1e-5);
        let mut output = [0.0; 4];
        delayed(&values, 2.25, &mut output);
        assert!((0..4).all(|n| (output[n] - parabola(2.25 + n as f32)).abs() < 1e-5));
    }
}
