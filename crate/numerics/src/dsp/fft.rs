//! Fourier transforms of real signals, with their plans kept between calls.

pub use realfft::num_complex::Complex64;

use realfft::RealFftPlanner;
use std::cell::RefCell;

thread_local! {
    static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::new(RealFftPlanner::new());
}

/// The unscaled bins 0 to `length` / 2 of `signal`, cut or padded with zeros to `length`.
pub fn forward(signal: &[f64], length: usize) -> Vec<Complex64> {
    if length == 0 {
        return Vec::new();
    }
    let plan = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(length));
    let mut padded = signal.to_vec();
    padded.resize(length, 0.0);
    let mut spectrum = plan.make_output_vec();
    plan.process(&mut padded, &mut spectrum).expect("the buffers have the plan's lengths");
    spectrum
}

/// The signal of `length` samples whose [`forward`] transform is `spectrum`.
pub fn inverse(mut spectrum: Vec<Complex64>, length: usize) -> Vec<f64> {
    if length == 0 {
        return Vec::new();
    }
    let plan = PLANNER.with_borrow_mut(|planner| planner.plan_fft_inverse(length));
    spectrum.resize(length / 2 + 1, Complex64::default());
    spectrum[0].im = 0.0;
    if length.is_multiple_of(2) {
        spectrum[length / 2].im = 0.0;
    }
    let mut signal = plan.make_output_vec();
    plan.process(&mut spectrum, &mut signal).expect("the buffers fit the plan and the end bins are real");
    signal.iter_mut().for_each(|value| *value /= length as f64);
    signal
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn inverse_undoes_forward_at_any_length() {
        for length in [1, 2, 7, 64, 101] {
            let signal = Random::new(1).normals(length);
            let back = inverse(forward(&signal, length), length);
            assert!(signal.iter().zip(&back).all(|(a, b)| (a - b).abs() < 1e-12));
        }
    }
}
