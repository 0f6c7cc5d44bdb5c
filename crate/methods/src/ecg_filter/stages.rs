//! The three filters, on samples in memory.

use super::{FilterPlan, fits};
use numerics::dsp::fft::Complex64;
use numerics::dsp::gaps;
use numerics::dsp::iir::Filter;
use numerics::{Hertz, Seconds, stats};
use std::f64::consts::TAU;

/// Wide enough for the drift of a power grid, and narrow enough that a QRS complex hardly rings.
pub(super) const HUM_HALF_WIDTH: Hertz = Hertz(0.7);
/// A gap up to this long is bridged while filtering, so that the baseline does not jump across it.
const LONGEST_BRIDGE: Seconds = Seconds(0.1);

/// When the response of a second-order Butterworth filter has faded below 0.01 %.
pub(super) fn memory(corner: Hertz) -> Seconds {
    Seconds(2.2 / corner.0)
}

pub(super) fn run(plan: FilterPlan, rate: Hertz, samples: &mut [f64]) {
    let bridged = gaps::bridge_short(samples, rate.count(LONGEST_BRIDGE));
    for range in gaps::stretches(samples) {
        let stretch = &mut samples[range];
        if let Some(corner) = plan.baseline {
            let baseline = slow_part(stretch.to_vec(), corner, rate);
            stretch.iter_mut().zip(baseline).for_each(|(value, baseline)| *value -= baseline);
        }
        let harmonics = plan.mains.into_iter().flat_map(|mains| [1.0, 2.0, 3.0].map(|times| Hertz(times * mains.0)));
        let is_passed = |hum: &Hertz| plan.low_pass.is_none_or(|corner| hum.0 < 2.0 * corner.0);
        harmonics.filter(|hum| fits(*hum, rate)).filter(is_passed).for_each(|hum| subtract_hum(stretch, hum, rate));
        if let Some(corner) = plan.low_pass {
            Filter::low_pass(4, corner, rate).zero_phase(stretch, rate.count(Seconds(4.0 / corner.0)));
        }
    }
    bridged.into_iter().for_each(|gap| samples[gap].fill(f64::NAN));
}

fn slow_part(mut values: Vec<f64>, corner: Hertz, rate: Hertz) -> Vec<f64> {
    Filter::low_pass(2, corner, rate).zero_phase_mirrored(&mut values, rate.count(memory(corner)));
    values
}

/// Follows the hum's amplitude and phase, and subtracts it. This is a notch that does not ring at a record's ends.
fn subtract_hum(samples: &mut [f64], hum: Hertz, rate: Hertz) {
    let turn = Complex64::cis(TAU * hum.0 / rate.0);
    let carrier = || std::iter::successors(Some(Complex64::ONE), move |phase| Some(phase * turn));
    let level = stats::mean(samples);
    let (cosine, sine): (Vec<f64>, Vec<f64>) =
        samples.iter().zip(carrier()).map(|(value, phase)| phase * (value - level)).map(|at| (at.re, at.im)).unzip();
    let amplitudes = slow_part(cosine, HUM_HALF_WIDTH, rate).into_iter().zip(slow_part(sine, HUM_HALF_WIDTH, rate));
    for ((value, phase), (cosine, sine)) in samples.iter_mut().zip(carrier()).zip(amplitudes) {
        *value -= 2.0 * (cosine * phase.re + sine * phase.im);
    }
}
