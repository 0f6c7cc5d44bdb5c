//! Cancellation of the mother by chest leads (Baldazzi, PhD thesis, section 4.2).

use super::{Separation, Stretch};
use crate::{Error, Result};
use numerics::{Hertz, Span, dsp::iir::Filter, stats};
use recording::Channel;

/// Samples times squared coefficients: some ten seconds of work.
const MOST_WORK: f64 = 3e9;

/// Least squares with exponential forgetting, kept as a triangular factor that Givens rotations update.
struct Qrd {
    /// Row n holds the factor from its diagonal on, and then the rotated target.
    rows: Vec<Vec<f64>>,
    decay: f64,
}

impl Qrd {
    fn new(size: usize, forgetting: f64, start: f64) -> Self {
        Self {
            rows: (0..size).map(|n| [vec![start], vec![0.0; size - n]].concat()).collect(),
            decay: forgetting.sqrt(),
        }
    }

    /// Takes the inputs followed by the target, which it overwrites, and gives the a priori error.
    fn update(&mut self, sample: &mut [f64]) -> f64 {
        let mut conversion = 1.0;
        for (n, row) in self.rows.iter_mut().enumerate() {
            // The floor keeps a silent reference from decaying to nothing.
            let held = (self.decay * row[0]).max(1e-30);
            let size = (held * held + sample[n] * sample[n]).sqrt();
            let cosine = held / size;
            let sine = sample[n] / size;
            for (entry, new) in row.iter_mut().zip(&mut sample[n..]) {
                let old = self.decay * *entry;
                (*entry, *new) = (cosine * old + sine * *new, cosine * *new - sine * old);
            }
            conversion *= cosine;
        }
        sample[self.rows.len()] / conversion.max(1e-12)
    }
}

/// What the last `taps` samples of each reference fail to predict of `target`.
fn errors(target: &[f64], references: &[Vec<f64>], taps: usize, forgetting: f64) -> Vec<f64> {
    let mut filter = Qrd::new(references.len() * taps, forgetting, 0.01 * stats::rms(&references.concat()));
    let mut sample = Vec::new();
    let error = |n: usize| {
        sample.clear();
        sample.extend(
            references.iter().flat_map(|row| (0..taps).map(move |lag| n.checked_sub(lag).map_or(0.0, |n| row[n]))),
        );
        sample.push(target[n]);
        filter.update(&mut sample)
    };
    (0..target.len()).map(error).collect()
}

/// The high-pass at 1 Hz is a zero-phase Butterworth filter, where the thesis has an equiripple one.
pub fn qrd_rls(
    lead: &Channel,
    chest: &[Channel],
    span: Span,
    excluded: &[Span],
    taps: usize,
    forgetting: f64,
) -> Result<Separation> {
    let rate = Hertz(lead.rate.0.min(2048.0));
    let longest_s = (MOST_WORK / ((chest.len() * taps).max(30) as f64).powi(2) / rate.0).floor();
    if !(3.0..=longest_s).contains(&span.duration().0) {
        return Err(Error::Unsuitable(format!(
            "Takes 3 to {longest_s} s with these settings; select another span or fewer coefficients."
        )));
    }
    let read = |leads: &[Channel]| {
        Stretch::read(leads, span, rate, excluded)
            .map(|stretch| stretch.filtered(&Filter::high_pass(4, Hertz(1.0), rate)))
    };
    let abdominal = read(std::slice::from_ref(lead))?;
    let chest = read(chest)?;
    if chest.rows.iter().flatten().all(|&value| value == 0.0) {
        return Err(Error::Unsuitable("The chest leads are flat or missing; choose others.".into()));
    }
    let mut fetal = errors(&abdominal.rows[0], &chest.rows, taps, forgetting);
    // Until the filter has seen a maternal beat its predictions are wild.
    fetal.iter_mut().take(rate.0 as usize).for_each(|value| *value = 0.0);
    Ok(Separation::from_residual(abdominal, vec![fetal]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::{linalg::symmetric::Symmetric, random::Random};

    #[test]
    fn it_predicts_as_weighted_least_squares_does() {
        let mut random = Random::new(1);
        let inputs = [(); 3].map(|()| random.normals(801));
        let target = random.normals(801);
        let sum = |a: &[f64], b: &[f64]| (0..800).map(|n| 0.97_f64.powi(799 - n as i32) * a[n] * b[n]).sum::<f64>();
        let normal = Symmetric::from_fn(3, |row, column| sum(&inputs[row], &inputs[column]));
        let weights = normal.solve(inputs.iter().map(|row| sum(row, &target)).collect()).unwrap();
        let expected = target[800] - (0..3).map(|k| weights[k] * inputs[k][800]).sum::<f64>();
        assert!((errors(&target, &inputs, 1, 0.97)[800] - expected).abs() < 1e-6);
    }

    #[test]
    fn a_filtered_mix_of_the_references_falls_by_sixty_decibels() {
        let mut random = Random::new(2);
        let chest = [(); 3].map(|()| random.normals(2000));
        let mix = |n: usize| if n < 19 { 0.0 } else { chest[0][n] - 0.5 * chest[1][n - 7] + 0.2 * chest[2][n - 19] };
        let target: Vec<f64> = (0..2000).map(mix).collect();
        assert!(stats::rms(&errors(&target, &chest, 20, 0.99)[1500..]) < 1e-3 * stats::rms(&target));
    }
}
