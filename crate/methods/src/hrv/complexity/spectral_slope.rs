//! The exponent of a 1/f spectrum.

use super::{require_ascending, spread_ms, too_regular};
use crate::{Error, Result};
use numerics::{
    Hertz,
    complexity::scaling::PowerLaw,
    dsp::{detrend, spectrum::Density},
    stats,
};

const FEWEST_BINS: usize = 8;

/// A periodogram without its bin at zero, in equivalent Hz.
#[derive(Clone, Debug, PartialEq)]
pub struct RawSpectrum {
    pub frequencies_hz: Vec<f64>,
    pub density_ms2_per_hz: Vec<f64>,
}

impl RawSpectrum {
    /// Of the whole series less its mean, a sample a beat, with no taper and no padding.
    pub fn new(rr_ms: &[f64]) -> Result<Self> {
        spread_ms(rr_ms, 2 * FEWEST_BINS)?;
        let mut centred = rr_ms.to_vec();
        detrend::remove_mean(&mut centred);
        let rate = Hertz(1000.0 / stats::mean(rr_ms));
        let density = Density::periodogram(&centred, &vec![1.0; rr_ms.len()], rr_ms.len(), rate);
        Ok(Self {
            frequencies_hz: density.frequencies_hz()[1..].into(),
            density_ms2_per_hz: density.values[1..].into(),
        })
    }

    /// The power law through every bin of a band (Sassi, 2000, section 2.3.1). Its exponent is −α.
    pub fn fit(&self, lowest: Hertz, highest: Hertz) -> Result<PowerLaw> {
        require_ascending("frequencies", lowest.0, highest.0)?;
        let bins = self.frequencies_hz.iter().filter(|hz| (lowest.0..=highest.0).contains(*hz)).count();
        if bins < FEWEST_BINS {
            return Err(Error::Unsuitable(format!(
                "Needs {FEWEST_BINS} frequencies in the band and has {bins}; select a longer span or widen the band."
            )));
        }
        let law = PowerLaw::fit(&self.frequencies_hz, &self.density_ms2_per_hz, lowest.0, highest.0);
        // A strictly periodic series leaves only rounding errors between its lines.
        law.filter(|law| law.ends()[1].1 > 1e-9).ok_or_else(too_regular)
    }

    /// The mean frequency and density in each of `per_decade` bands a decade.
    pub fn averaged(&self, per_decade: f64) -> Vec<(f64, f64)> {
        let band = |hz: &f64| (hz.log10() * per_decade).floor();
        let mut rest = &self.density_ms2_per_hz[..];
        let bands = self.frequencies_hz.chunk_by(|a, b| band(a) == band(b));
        bands.filter_map(|hz| Some((stats::mean(hz), stats::mean(rest.split_off(..hz.len())?)))).collect()
    }
}

/// H = (α − 1) / 2, the exponent of a self-affine series. Its trail has the dimension 1 / H.
pub fn self_affinity(alpha: f64) -> Result<f64> {
    if 1.0 < alpha && alpha < 3.0 {
        return Ok((alpha - 1.0) / 2.0);
    }
    Err(Error::Unsuitable("Defined only for α between 1 and 3.".into()))
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    #[test]
    fn noises_have_their_slopes() {
        for (rr, expected) in [(white(100_000, 1), 0.0), (pink(100_000, 1), 1.0), (walk(100_000, 1), 2.0)] {
            assert_within(
                -RawSpectrum::new(&rr).unwrap().fit(Hertz(0.0), Hertz(0.04)).unwrap().exponent,
                expected,
                0.1,
            );
        }
        assert_eq!((self_affinity(2.0), self_affinity(0.9).is_err()), (Ok(0.5), true));
    }
}
