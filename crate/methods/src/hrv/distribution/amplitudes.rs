//! Cumulative variation amplitude analysis (Ivanov et al., Nature 383:323, 1996; Sassi, 2000, section 2.1.4).

use crate::Result;
use crate::hrv::complexity::{ROUNDING_MS, spread_ms, too_regular};
use numerics::dsp::gaussian_wavelets::{Derivative, REACH, Transform};
use numerics::dsp::hilbert;
use numerics::stats::gamma::GammaLaw;

/// The series must be this many scales long, besides its two dropped ends.
const FEWEST_SCALES: f64 = 30.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Amplitudes {
    /// The intervals dropped at each end, where the wavelet overhangs.
    pub margin: usize,
    pub variation_ms: Vec<f64>,
    pub envelope_ms: Vec<f64>,
    /// Of the envelope. Ivanov's ν is its shape less 1, and b its rate.
    pub law: GammaLaw,
}

/// `scale` is the Mexican hat's, in beats.
pub fn amplitudes(rr_ms: &[f64], scale: f64) -> Result<Amplitudes> {
    let margin = (REACH * scale).ceil() as usize;
    spread_ms(rr_ms, 2 * margin + (FEWEST_SCALES * scale) as usize)?;
    let variation_ms = Transform::new(rr_ms).at(scale, Derivative::Second)[margin..rr_ms.len() - margin].to_vec();
    let envelope_ms = hilbert::envelope(&variation_ms);
    let law = GammaLaw::fit(&envelope_ms).filter(|law| law.shape / law.rate > ROUNDING_MS).ok_or_else(too_regular)?;
    Ok(Amplitudes { margin, variation_ms, envelope_ms, law })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::complexity::testing::*;

    #[test]
    fn gaussian_noise_has_a_rayleigh_envelope_whatever_its_gain_and_trend() {
        let rr = white(22_000, 1);
        let changed: Vec<f64> = rr.iter().enumerate().map(|(n, rr)| 3.0 * rr + 0.02 * n as f64).collect();
        let [plain, changed] = [&rr, &changed].map(|rr| amplitudes(rr, 8.0).unwrap().law);
        assert_within(plain.shape - 1.0, 2.14, 0.3);
        assert_within(changed.shape, plain.shape, 1e-6);
        assert_within(changed.rate, plain.rate / 3.0, 1e-6);
    }
}
