//! Small U-Nets that say how likely each 4 s is to lie at rest, in an acceleration or in a deceleration.
//!
//! `scripts/training/ctg` holds their twin and fits the weights, to simulated labours alone.

use super::analysis::{STEP_S, Secondly};
use super::baseline::running_median;
use super::series::{group_means, smoothed};
use numerics::nn::convolution::{Convolution, Features};

const WEIGHTS: &[u8] = include_bytes!("weights/networks.bin");
const WEIGHT_STEP: f32 = 1.0 / 4096.0;
const INPUTS: usize = 8;
const WIDTH: usize = 16;
const HALVINGS: usize = 3;
const DILATIONS: [usize; 4] = [2, 4, 8, 16];

struct Network {
    first: Convolution,
    down: Vec<Convolution>,
    context: Vec<Convolution>,
    up: Vec<Convolution>,
    last: Convolution,
}

impl Network {
    fn take(weights: &mut impl Iterator<Item = i16>) -> Option<Self> {
        let mut layer = |shape| Convolution::take(weights, WEIGHT_STEP, shape);
        let first = layer([3, INPUTS, WIDTH])?;
        let mut layers = |count| (0..count).map(|_| layer([3, WIDTH, WIDTH])).collect::<Option<_>>();
        let down = layers(HALVINGS)?;
        let context = layers(DILATIONS.len())?;
        let up = layers(HALVINGS)?;
        Some(Self { first, down, context, up, last: layer([1, WIDTH, 8])? })
    }

    fn logits(&self, inputs: &Features) -> Features {
        let refine = |x: Features, layer: &Convolution, dilation| layer.apply(&x, dilation, 1).rectified().plus(&x, 1);
        let mut x = self.first.apply(inputs, 1, 1).rectified();
        let mut skipped = Vec::new();
        for layer in &self.down {
            let pairs = x.values.chunks_exact(2 * WIDTH);
            let values = pairs.flat_map(|pair| (0..WIDTH).map(|at| (pair[at] + pair[WIDTH + at]) / 2.0)).collect();
            skipped.push(x);
            x = layer.apply(&Features { values, width: WIDTH }, 1, 1).rectified();
        }
        x = self.context.iter().zip(DILATIONS).fold(x, |x, (layer, dilation)| refine(x, layer, dilation));
        for (layer, fine) in self.up.iter().zip(skipped.into_iter().rev()) {
            x = refine(fine.plus(&x, 2), layer, 1);
        }
        self.last.apply(&x, 1, 1)
    }
}

fn combined(a: &[f64], b: &[f64], combine: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    a.iter().zip(b).map(|(&a, &b)| combine(a, b)).collect()
}

/// The rate against ever wider references, its level and roughness, signal loss, and the swing of uterine activity.
fn inputs(seconds: &Secondly) -> [Vec<f64>; INPUTS] {
    let Secondly { bpm, presence, roughness, toco, .. } = seconds;
    let [bpm, presence, roughness, toco] = [bpm, presence, roughness, toco].map(|values| group_means(values, STEP_S));
    let unrest = smoothed(&combined(&bpm, &smoothed(&bpm, 3), |bpm, mean| (bpm - mean).abs()), 4);
    let calm = combined(&presence, &unrest, |presence, unrest| presence / (1.0 + (unrest / 2.0).powi(2)));
    let against = |levels: Vec<f64>| combined(&bpm, &levels, |bpm, level| ((bpm - level) / 10.0).asinh());
    let swing = combined(&toco, &smoothed(&toco, 30), |toco, mean| toco - mean);
    let power = smoothed(&combined(&swing, &swing, |a, b| a * b), 100);
    [
        against(smoothed(&bpm, 4)),
        against(running_median(&bpm, &presence, 100, None)),
        against(running_median(&bpm, &calm, 400, None)),
        against(running_median(&bpm, &calm, 1200, None)),
        bpm.iter().map(|bpm| (bpm - 140.0) / 30.0).collect(),
        roughness.iter().map(|roughness| (roughness + 0.3).ln()).collect(),
        presence.iter().map(|presence| 1.0 - presence).collect(),
        combined(&swing, &power, |swing, power| swing / (power.max(0.0) + 9.0).sqrt()),
    ]
}

fn networks() -> Vec<Network> {
    let mut weights = WEIGHTS.as_chunks().0.iter().map(|&pair| i16::from_le_bytes(pair));
    std::iter::from_fn(|| Network::take(&mut weights)).collect()
}

/// The three probabilities at each step, as the mean over the networks.
pub(super) fn shares(seconds: &Secondly) -> [Vec<f64>; 3] {
    let columns = inputs(seconds);
    let networks = networks();
    let steps = columns[0].len();
    let mut values: Vec<f32> = (0..steps).flat_map(|at| columns.iter().map(move |column| column[at] as f32)).collect();
    values.resize(steps.next_multiple_of(1 << HALVINGS) * INPUTS, 0.0);
    let inputs = Features { values, width: INPUTS };
    let mut shares = [(); 3].map(|()| vec![0.0; steps]);
    for network in &networks {
        for (step, logits) in network.logits(&inputs).rows().take(steps).enumerate() {
            let odds = [0, 1, 2].map(|class| f64::from(logits[class] - logits[0]).min(60.0).exp());
            let total = odds.iter().sum::<f64>() * networks.len() as f64;
            shares.iter_mut().zip(odds).for_each(|(shares, odds)| shares[step] += odds / total);
        }
    }
    shares
}
