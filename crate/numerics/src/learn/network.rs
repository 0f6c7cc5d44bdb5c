//! A dense network with one output, the log odds, trained on cross-entropy by L-BFGS.

use super::product::product;
use super::{Rows, Sample, add_scaled, cross_entropy, lbfgs, probability};
use crate::linalg::symmetric::dot;
use crate::nn::elementwise::exp_of_pair;
use crate::random::Random;
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};
use wide::f64x2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Activation {
    Tanh,
    Relu,
}

impl Activation {
    fn of(self, sum: f64) -> f64 {
        match self {
            // Twice as quick as `tanh`.
            Self::Tanh => 2.0 * probability(2.0 * sum) - 1.0,
            Self::Relu => sum.max(0.0),
        }
    }

    /// Replaces each sum by the output for it and the bias, two at a time.
    fn apply(self, sums: &mut [f64], bias: f64) {
        let (pairs, rest) = if self == Self::Tanh { sums.as_chunks_mut::<2>() } else { (&mut [][..], sums) };
        for pair in pairs {
            *pair = (1.0 - 2.0 / (exp_of_pair((f64x2::from(*pair) + bias) * 2.0) + 1.0)).to_array();
        }
        rest.iter_mut().for_each(|sum| *sum = self.of(*sum + bias));
    }

    fn slope_at(self, output: f64) -> f64 {
        match self {
            Self::Tanh => 1.0 - output * output,
            Self::Relu => f64::from(u8::from(output > 0.0)),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Layer {
    /// A row for each unit.
    weights: Rows,
    biases: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Network {
    activation: Activation,
    layers: Vec<Layer>,
}

impl Network {
    /// Weights are Gaussian, with a variance of one over the number of inputs.
    pub fn untrained(inputs: usize, hidden: &[usize], activation: Activation, random: &mut Random) -> Self {
        let sizes = [&[inputs], hidden, &[1]].concat();
        let layer = |pair: &[usize]| Layer {
            weights: Rows::from_fn(pair[1], pair[0], |_, _| random.normal() / (pair[0] as f64).sqrt()),
            biases: vec![0.0; pair[1]],
        };
        Self { activation, layers: sizes.windows(2).map(layer).collect() }
    }

    /// Goes on from the present weights, to lower the summed cross-entropy plus `penalty`/2 times their squares.
    pub fn train(&mut self, sample: &Sample, penalty: f64, most_steps: usize) {
        let inputs = DMatrix::from_row_slice(sample.count(), sample.rows.width, &sample.rows.values);
        let transposed = inputs.transpose();
        let parts = self.layers.iter().flat_map(|layer| layer.weights.values.iter().chain(&layer.biases));
        let mut point: Vec<f64> = parts.copied().collect();
        let mut cost = |point: &[f64], gradient: &mut [f64]| {
            self.set(point);
            self.cost(sample, [&inputs, &transposed], penalty, gradient)
        };
        let count = sample.count() as f64;
        lbfgs::minimise(&mut cost, &mut point, 1.0 / (count + penalty), 2e-5 * count, most_steps);
        self.set(&point);
    }

    fn set(&mut self, point: &[f64]) {
        let parts = self.layers.iter_mut().flat_map(|layer| layer.weights.values.iter_mut().chain(&mut layer.biases));
        parts.zip(point).for_each(|(part, value)| *part = *value);
    }

    /// Back-propagation. Matrices have a row for each case, and `inputs` come with their transpose.
    fn cost(&self, sample: &Sample, inputs: [&DMatrix<f64>; 2], penalty: f64, mut gradient: &mut [f64]) -> f64 {
        let matrix =
            |layer: &Layer| DMatrix::from_vec(layer.weights.width, layer.biases.len(), layer.weights.values.clone());
        let mut outputs: Vec<DMatrix<f64>> = Vec::new();
        for (depth, layer) in self.layers.iter().enumerate() {
            let mut sums = product(outputs.last().unwrap_or(inputs[0]), &matrix(layer));
            let is_hidden = depth + 1 < self.layers.len();
            for (unit, bias) in sums.as_mut_slice().chunks_exact_mut(sample.count()).zip(&layer.biases) {
                if is_hidden {
                    self.activation.apply(unit, *bias);
                } else {
                    unit.iter_mut().for_each(|sum| *sum += bias);
                }
            }
            outputs.push(sums);
        }
        let mut errors = outputs.pop().unwrap_or_default();
        let mut loss = 0.0;
        for (output, &class) in errors.as_mut_slice().iter_mut().zip(&sample.classes) {
            loss += cross_entropy(*output, class > 0);
            *output = probability(*output) - f64::from(u8::from(class > 0));
        }
        for layer in self.layers.iter().rev() {
            let weights = &layer.weights.values;
            let below = outputs.pop();
            let (earlier, of_layer) = gradient.split_at_mut(gradient.len() - weights.len() - layer.biases.len());
            let (of_weights, of_biases) = of_layer.split_at_mut(weights.len());
            let transposed = below.as_ref().map(DMatrix::transpose);
            of_weights.copy_from_slice(product(transposed.as_ref().unwrap_or(inputs[1]), &errors).as_slice());
            add_scaled(of_weights, penalty, weights);
            loss += penalty / 2.0 * dot(weights, weights);
            for (part, unit) in of_biases.iter_mut().zip(errors.as_slice().chunks_exact(sample.count())) {
                *part = unit.iter().sum();
            }
            if let Some(below) = below {
                errors = product(&errors, &matrix(layer).transpose());
                let pairs = errors.as_mut_slice().iter_mut().zip(below.as_slice());
                pairs.for_each(|(error, &output)| *error *= self.activation.slope_at(output));
            }
            gradient = earlier;
        }
        loss
    }

    /// The log odds.
    pub fn score(&self, row: &[f64]) -> f64 {
        let mut values = row.to_vec();
        for (depth, layer) in self.layers.iter().enumerate() {
            if depth > 0 {
                values.iter_mut().for_each(|sum| *sum = self.activation.of(*sum));
            }
            values = layer.weights.iter().zip(&layer.biases).map(|(unit, bias)| bias + dot(unit, &values)).collect();
        }
        values[0]
    }

    pub fn takes(&self, width: usize) -> bool {
        let next =
            |width, layer: &Layer| layer.weights.has_shape(layer.biases.len(), width).then_some(layer.biases.len());
        !self.layers.is_empty() && self.layers.iter().try_fold(width, next) == Some(1)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_paired_activation_is_tanh() {
        let sums = [-1e9, -3.0, -0.5, -0.25, 0.0, 0.7, 4.0, 1e9, 1.0];
        let mut outputs = sums;
        super::Activation::Tanh.apply(&mut outputs, 0.25);
        assert!(sums.iter().zip(outputs).all(|(sum, output)| ((sum + 0.25).tanh() - output).abs() < 1e-14));
    }
}
