//! Evaluation of small trained networks: dense layers with rectifiers between them.

use wide::f32x4;

/// Outputs computed at once. Layers are padded to a multiple of it.
const GROUP: usize = 8;
/// The most outputs a layer may have.
const WIDEST: usize = 64;

#[derive(Clone, Debug)]
struct Layer {
    inputs: usize,
    outputs: usize,
    /// For each group of outputs, its weights on each input and then its biases.
    weights: Vec<[f32x4; 2]>,
}

impl Layer {
    fn parse(text: &str) -> Option<Self> {
        let numbers = |line: &str| line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<f32>>>();
        let rows: Vec<Vec<f32>> = text.lines().map(numbers).collect::<Option<_>>()?;
        let outputs = rows.first()?.len();
        if outputs > WIDEST || rows.iter().any(|row| row.len() != outputs) {
            return None;
        }
        let four = |row: &[f32], first: usize| {
            f32x4::from(std::array::from_fn::<_, 4, _>(|n| row.get(first + n).copied().unwrap_or(0.0)))
        };
        let group = |first: usize| rows.iter().map(move |row| [four(row, first), four(row, first + 4)]);
        Some(Self { inputs: rows.len() - 1, outputs, weights: (0..outputs).step_by(GROUP).flat_map(group).collect() })
    }

    /// Outputs below `floor` are raised to it.
    fn apply(&self, input: &[f32], floor: f32, output: &mut [f32; WIDEST]) {
        let input = &input[..self.inputs];
        for (weights, output) in self.weights.chunks_exact(self.inputs + 1).zip(output.as_chunks_mut::<GROUP>().0) {
            // Even and odd inputs have their own sums, so that the additions overlap.
            let mut sums = [weights[self.inputs], [f32x4::ZERO; 2]];
            let add = |sums: &mut [f32x4; 2], weights: [f32x4; 2], value: f32| {
                *sums = [sums[0] + weights[0] * value, sums[1] + weights[1] * value];
            };
            let (pairs, odd) = input.as_chunks::<2>();
            for (values, weights) in pairs.iter().zip(weights.as_chunks::<2>().0) {
                add(&mut sums[0], weights[0], values[0]);
                add(&mut sums[1], weights[1], values[1]);
            }
            if let [last] = odd {
                add(&mut sums[0], weights[self.inputs - 1], *last);
            }
            let totals = [0, 1].map(|half| (sums[0][half] + sums[1][half]).fast_max(f32x4::splat(floor)).to_array());
            output.copy_from_slice(totals.as_flattened());
        }
    }
}

#[derive(Clone, Debug)]
pub struct Perceptron<const INPUTS: usize, const OUTPUTS: usize>(Vec<Layer>);

impl<const INPUTS: usize, const OUTPUTS: usize> Perceptron<INPUTS, OUTPUTS> {
    /// Reads layers separated by blank lines. Each has a line of weights per input, then a line of biases.
    ///
    /// Gives `None` unless the layers fit each other and the stated sizes.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.replace('\r', "");
        let layers: Vec<Layer> = text.trim().split("\n\n").map(Layer::parse).collect::<Option<_>>()?;
        let width = layers.iter().try_fold(INPUTS, |width, layer| (layer.inputs == width).then_some(layer.outputs))?;
        (width == OUTPUTS).then_some(Self(layers))
    }

    /// The last layer is linear.
    pub fn apply(&self, input: &[f32; INPUTS]) -> [f32; OUTPUTS] {
        let (mut current, mut next) = (&mut [0.0; WIDEST], &mut [0.0; WIDEST]);
        for (index, layer) in self.0.iter().enumerate() {
            let floor = if index + 1 == self.0.len() { f32::MIN } else { 0.0 };
            layer.apply(if index == 0 { input } else { current.as_slice() }, floor, next);
            std::mem::swap(&mut current, &mut next);
        }
        std::array::from_fn(|index| current[index])
    }
}

/// The probability that has these log odds.
pub fn logistic(log_odds: f32) -> f32 {
    1.0 / (1.0 + (-log_odds).exp())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// |x − y + 2z| − 10, from two rectifiers.
    const DISTANCE: &str = "1 -1\n-1 1\n2 -2\n0 0\n\n1\n1\n-10\n";

    #[test]
    fn hidden_layers_rectify_and_the_last_does_not() {
        let network = Perceptron::<3, 1>::parse(&DISTANCE.replace('\n', "\r\n")).unwrap();
        assert_eq!((network.apply(&[1.0, 7.0, 1.0]), network.apply(&[7.0, 1.0, 0.5])), ([-6.0], [-3.0]));
    }

    #[test]
    fn a_layer_may_span_several_groups() {
        let network = Perceptron::<1, 10>::parse("0 1 2 3 4 5 6 7 8 9\n1 1 1 1 1 1 1 1 1 1").unwrap();
        assert_eq!(network.apply(&[2.0]), std::array::from_fn(|n| 2.0 * n as f32 + 1.0));
    }

    #[test]
    fn layers_that_do_not_fit_are_refused() {
        assert!(Perceptron::<2, 1>::parse(DISTANCE).is_none() && Perceptron::<3, 2>::parse(DISTANCE).is_none());
        assert!(Perceptron::<1, 1>::parse("1\nx").is_none() && Perceptron::<1, 1>::parse("").is_none());
    }
}
