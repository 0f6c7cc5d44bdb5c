//! Layers of a one-dimensional convolutional network, for running weights that were fitted elsewhere.
//!
//! Weights and inputs are multiplied as 16-bit integers, eight at a time, which is twice as quick as single precision.
//! Each layer scales its input to the range that cannot overflow, so rounding stays near 10⁻⁴ of the largest input.

use crate::nn::elementwise::ROUNDER;
use wide::bytemuck::cast;
use wide::{f32x4, i16x8, i32x4};

/// Outputs are computed for this many instants and channels at once, which fills the vector registers.
const INSTANTS: usize = 4;
const CHANNELS: usize = 8;

/// `width` channels at each instant in turn.
#[derive(Clone, Debug, PartialEq)]
pub struct Features {
    pub values: Vec<f32>,
    pub width: usize,
}

impl Features {
    pub fn rows(&self) -> std::slice::ChunksExact<'_, f32> {
        self.values.chunks_exact(self.width)
    }

    pub fn rectified(mut self) -> Self {
        self.values.iter_mut().for_each(|value| *value = if *value > 0.0 { *value } else { 0.0 });
        self
    }

    /// Adds `other`, each of whose instants stands for `repeat` of these.
    pub fn plus(mut self, other: &Self, repeat: usize) -> Self {
        let stretch = if repeat == 1 { self.values.len().max(1) } else { self.width };
        for (rows, added) in self.values.chunks_mut(repeat * stretch).zip(other.values.chunks(stretch)) {
            for row in rows.chunks_mut(stretch) {
                row.iter_mut().zip(added).for_each(|(value, added)| *value += added);
            }
        }
        self
    }
}

/// Eight outputs.
struct Group {
    biases: [f32x4; 2],
    /// By tap and pair of inputs: each output's two weights in turn.
    weights: Vec<[i16x8; 2]>,
}

pub struct Convolution {
    taps: usize,
    groups: Vec<Group>,
    /// What a weight of 1 stands for.
    step: f32,
    /// The largest whole input with which no sum can overflow.
    headroom: f32,
}

impl Convolution {
    /// Takes the weights, ordered by tap, input and output, and then the biases, all in units of `step`.
    ///
    /// Gives `None` if there are too few, or if `outputs` is no multiple of 8.
    pub fn take(from: &mut impl Iterator<Item = i16>, step: f32, [taps, inputs, outputs]: [usize; 3]) -> Option<Self> {
        let count = taps * inputs * outputs;
        let values: Vec<i16> = from.take(count + outputs).collect();
        if values.len() < count + outputs || !outputs.is_multiple_of(CHANNELS) {
            return None;
        }
        let (weights, biases) = values.split_at(count);
        let pairs = inputs.div_ceil(2);
        let group = |first: usize| {
            let of_pair = |index: usize| -> [i16x8; 2] {
                let tap = index / pairs;
                let pair = index % pairs;
                cast(std::array::from_fn::<i16, { 2 * CHANNELS }, _>(|lane| match 2 * pair + lane % 2 {
                    input if input < inputs => weights[(tap * inputs + input) * outputs + first + lane / 2],
                    _ => 0,
                }))
            };
            let biases: [f32; CHANNELS] = std::array::from_fn(|output| step * f32::from(biases[first + output]));
            Group { biases: cast(biases), weights: (0..taps * pairs).map(of_pair).collect() }
        };
        let gain = |output: usize| weights[output..].iter().step_by(outputs).map(|&w| i64::from(w).abs()).sum::<i64>();
        let headroom = (i64::from(i32::MAX) / (0..outputs).map(gain).max()?.max(1)).min(i16::MAX.into()) as f32;
        Some(Self { taps, groups: (0..outputs).step_by(CHANNELS).map(group).collect(), step, headroom })
    }

    /// Appends the input as whole numbers, two channels to a word, and gives what 1 stands for.
    fn quantise(&self, input: &Features, words: &mut Vec<i32>) -> f32 {
        let (fours, rest) = input.values.as_chunks::<4>();
        let tops = fours.iter().fold(f32x4::splat(1e-20), |tops, &four| tops.fast_max(f32x4::from(four).abs()));
        let scale = self.headroom / rest.iter().fold(tops.fast_reduce_max(), |top, value| top.max(value.abs()));
        let whole = |value: f32| (value * scale + ROUNDER).to_bits();
        let word = |&[low, high]: &[f32; 2]| (whole(low) & 0xffff | whole(high) << 16) as i32;
        let stretch = if input.width.is_multiple_of(2) { input.values.len().max(1) } else { input.width };
        for (pairs, odd) in input.values.chunks(stretch).map(<[f32]>::as_chunks::<2>) {
            words.extend(pairs.iter().map(word));
            words.extend(odd.iter().map(|&last| word(&[last, 0.0])));
        }
        1.0 / scale
    }

    /// Correlates finite values with zeros beyond the ends, giving one instant for every `stride`.
    pub fn apply(&self, input: &Features, dilation: usize, stride: usize) -> Features {
        let pairs = input.width.div_ceil(2);
        let width = CHANNELS * self.groups.len();
        let instants = input.rows().len();
        let before = (self.taps - 1) / 2 * dilation;
        let after = self.taps * dilation + INSTANTS * stride;
        let mut words = Vec::with_capacity((before + instants + after) * pairs);
        words.resize(before * pairs, 0);
        let unit = f32x4::splat(self.step * self.quantise(input, &mut words));
        words.resize(words.len() + after * pairs, 0);
        let length = instants / stride;
        let mut values = vec![0.0; length.next_multiple_of(INSTANTS) * width];
        // Without dilation the taps' inputs follow each other.
        let (run, runs) = if dilation == 1 { (self.taps * pairs, 1) } else { (pairs, self.taps) };
        for (batch, output) in values.chunks_exact_mut(INSTANTS * width).enumerate() {
            for (index, group) in self.groups.iter().enumerate() {
                let mut sums = [[i32x4::ZERO; 2]; INSTANTS];
                for tap in 0..runs {
                    let row =
                        |instant| &words[((batch * INSTANTS + instant) * stride + tap * dilation) * pairs..][..run];
                    let weights = group.weights[tap * run..][..run].iter();
                    for ((((weight, a), b), c), d) in weights.zip(row(0)).zip(row(1)).zip(row(2)).zip(row(3)) {
                        let add = |sum: [i32x4; 2], word: i32| {
                            let pair: i16x8 = cast(i32x4::splat(word));
                            [sum[0] + weight[0].dot(pair), sum[1] + weight[1].dot(pair)]
                        };
                        sums = [add(sums[0], *a), add(sums[1], *b), add(sums[2], *c), add(sums[3], *d)];
                    }
                }
                for (instant, sum) in sums.iter().enumerate() {
                    let half = |half: usize| f32x4::from_i32x4(sum[half]) * unit + group.biases[half];
                    let row: [f32; CHANNELS] = cast([half(0), half(1)]);
                    output[instant * width + index * CHANNELS..][..CHANNELS].copy_from_slice(&row);
                }
            }
        }
        values.truncate(length * width);
        Features { values, width }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn a_layer_agrees_with_the_plain_sum() {
        let weights: Vec<i16> = Random::new(1).normals(300).into_iter().map(|value| (4096.0 * value) as i16).collect();
        let weight = |index: usize| f32::from(weights[index]) / 4096.0;
        for (width, taps, dilation, stride) in [(3, 1, 1, 1), (3, 3, 4, 1), (4, 3, 2, 1), (3, 4, 1, 2), (4, 4, 1, 2)] {
            let values = Random::new(2).normals(22 * width).into_iter().map(|value| value as f32).collect();
            let input = Features { values, width };
            let layer = Convolution::take(&mut weights.iter().copied(), 1.0 / 4096.0, [taps, width, 16]).unwrap();
            let output = layer.apply(&input, dilation, stride);
            assert_eq!(output.rows().len(), 22 / stride);
            for (index, actual) in output.values.iter().enumerate() {
                let term = |n: usize| {
                    let at = (index / 16 * stride + n / width * dilation).checked_sub((taps - 1) / 2 * dilation)?;
                    Some(weight(16 * n + index % 16) * input.values.get(width * at + n % width)?)
                };
                let bias = weight(16 * width * taps + index % 16);
                assert!((actual - bias - (0..width * taps).filter_map(term).sum::<f32>()).abs() < 1e-3);
            }
        }
    }

    #[test]
    fn the_largest_weights_on_the_largest_inputs_do_not_overflow() {
        let layer = Convolution::take(&mut std::iter::repeat(i16::MIN), 1.0 / 32_768.0, [1, 32, 8]).unwrap();
        for (value, expected) in [(-1e6, 32e6 - 1.0), (0.0, -1.0)] {
            let output = layer.apply(&Features { values: vec![value; 32], width: 32 }, 1, 1);
            assert!(output.values.iter().all(|actual| (actual / expected - 1.0).abs() < 1e-6));
        }
    }
}
