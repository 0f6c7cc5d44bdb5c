//! A small U-Net that says which wave each instant of a lead belongs to.
//!
//! `scripts/training/waves` holds its twin and fits the weights, to the Lobachevsky University Database (Kalyakulina
//! et al., IEEE Access 8:186181, 2020) with noise from the MIT-BIH Noise Stress Test Database (Moody, Muldrow and
//! Mark, Comput Cardiol 11:381, 1984). Both are from PhysioNet, under the Open Data Commons Attribution License.

use super::inputs::{self, inputs};
use numerics::nn::convolution::{Convolution, Features};
use numerics::{Hertz, nn::elementwise};

pub(super) const RATE: Hertz = Hertz(125.0);
/// An input's length is a multiple of this.
pub(super) const GRAIN: usize = 8;
pub(super) const SHIPPED: &[u8] = include_bytes!("network.weights");

/// Channels at the full rate and at each halving of it.
const WIDTHS: [usize; 4] = [16, 24, 32, 32];
const DILATIONS: [usize; 4] = [1, 2, 4, 8];
const WEIGHT_STEP: f32 = 1.0 / 4096.0;

/// The probability that a sample lies in each wave. They add up to less than 1: the rest is the baseline's.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct WaveProbabilities {
    pub p: f32,
    pub qrs: f32,
    /// From the end of the QRS complex to the T wave's peak.
    pub t_rise: f32,
    pub t_fall: f32,
}

pub(super) struct Network {
    first: Convolution,
    down: Vec<[Convolution; 2]>,
    context: Vec<Convolution>,
    up: Vec<[Convolution; 3]>,
    last: Convolution,
}

impl Network {
    pub fn new(bytes: &[u8]) -> Option<Self> {
        let mut weights = bytes.as_chunks().0.iter().map(|&pair| i16::from_le_bytes(pair));
        let mut layer = |taps, inputs, outputs| Convolution::take(&mut weights, WEIGHT_STEP, [taps, inputs, outputs]);
        let levels = || WIDTHS.windows(2).map(|pair| (pair[0], pair[1]));
        let network = Self {
            first: layer(3, inputs::COUNT, WIDTHS[0])?,
            down: levels()
                .map(|(fine, coarse)| Some([layer(3, fine, fine)?, layer(4, fine, coarse)?]))
                .collect::<Option<_>>()?,
            context: DILATIONS.iter().map(|_| layer(3, WIDTHS[3], WIDTHS[3])).collect::<Option<_>>()?,
            up: levels()
                .rev()
                .map(|(fine, coarse)| Some([layer(1, coarse, fine)?, layer(3, fine, fine)?, layer(3, fine, fine)?]))
                .collect::<Option<_>>()?,
            last: layer(1, WIDTHS[0], 8)?,
        };
        weights.next().is_none().then_some(network)
    }

    /// For a trace in units of the usual QRS height, with its beats' positions in samples.
    pub fn probabilities(&self, trace: &[f32], marks: &[f64]) -> Vec<WaveProbabilities> {
        let refine = |x: Features, layer: &Convolution, dilation| layer.apply(&x, dilation, 1).rectified().plus(&x, 1);
        let mut x = self.first.apply(&inputs(trace, marks), 1, 1).rectified();
        let mut skipped = Vec::new();
        for [same, halving] in &self.down {
            let fine = refine(x, same, 1);
            x = halving.apply(&fine, 1, 2).rectified();
            skipped.push(fine);
        }
        x = self.context.iter().zip(DILATIONS).fold(x, |x, (layer, dilation)| refine(x, layer, dilation));
        for ([narrowing, near, far], fine) in self.up.iter().zip(skipped.into_iter().rev()) {
            x = refine(refine(fine.plus(&narrowing.apply(&x, 1, 1), 2), near, 1), far, 2);
        }
        self.last.apply(&x, 1, 1).rows().map(softmax).collect()
    }
}

fn softmax(logits: &[f32]) -> WaveProbabilities {
    let mut odds = [1, 2, 3, 4].map(|class| logits[class] - logits[0]);
    elementwise::exp(&mut odds);
    let [p, qrs, t_rise, t_fall] = odds;
    let total = 1.0 + p + qrs + t_rise + t_fall;
    WaveProbabilities { p: p / total, qrs: qrs / total, t_rise: t_rise / total, t_fall: t_fall / total }
}
