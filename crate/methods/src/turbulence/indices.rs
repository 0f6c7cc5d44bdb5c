//! Turbulence onset and slope (Schmidt et al., Lancet 353:1390, 1999).

use super::{BEFORE, Selection, Tachogram};
use crate::Result;
use numerics::stats;

/// The slope is sought among this many intervals after the pause.
const SEARCHED: usize = 15;
const SLOPE_WEIGHTS: [f64; 5] = [-0.2, -0.1, 0.0, 0.1, 0.2];
/// The mean slope that white noise of unit standard deviation gives.
const NOISE_SLOPE: f64 = 0.495;
const LOWEST_USUAL_SLOPE: f64 = 2.5;

/// The steepest least-squares line through five successive intervals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slope {
    pub ms_per_beat: f64,
    /// The number of the middle interval, counting from 1 after the pause, and the line's height there.
    pub middle: usize,
    pub middle_ms: f64,
}

/// `after_ms` holds at least five intervals.
pub fn slope(after_ms: &[f64]) -> Slope {
    let lines = after_ms[..after_ms.len().min(SEARCHED)].windows(5).enumerate().map(|(first, five)| Slope {
        ms_per_beat: five.iter().zip(SLOPE_WEIGHTS).map(|(rr, weight)| (rr - five[2]) * weight).sum(),
        middle: first + 3,
        middle_ms: stats::mean(five),
    });
    let none = Slope { ms_per_beat: f64::NAN, middle: 0, middle_ms: f64::NAN };
    lines.reduce(|best, line| if line.ms_per_beat > best.ms_per_beat { line } else { best }).unwrap_or(none)
}

/// How much longer the two intervals after the pause are than the two before the premature beat.
pub fn onset_percent(tachogram: &Tachogram) -> f64 {
    100.0 * (stats::mean(&tachogram.after_ms[..2]) / stats::mean(&tachogram.before_ms[BEFORE - 2..]) - 1.0)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Turbulence {
    pub onset_percent: f64,
    pub slope: Slope,
    /// The slope expected of no turbulence at all, were the scatter about the average white. NaN for one tachogram.
    pub noise_slope: f64,
}

impl Turbulence {
    /// How many of the two indices fail the customary limits: an onset under 0 and a slope over 2.5 ms a beat.
    pub fn category(&self) -> usize {
        usize::from(self.onset_percent >= 0.0) + usize::from(self.slope.ms_per_beat <= LOWEST_USUAL_SLOPE)
    }
}

/// Both indices of the average of at least `fewest` tachograms.
pub fn classic(selection: &Selection, fewest: usize) -> Result<Turbulence> {
    selection.require(fewest)?;
    let average = selection.average().expect("there is a tachogram");
    let scatter = |tachogram: &Tachogram| {
        let differences: Vec<f64> = tachogram.after_ms.iter().zip(&average.after_ms).map(|(a, b)| a - b).collect();
        stats::variance(&differences)
    };
    let count = selection.tachograms.len() as f64;
    let variance = selection.tachograms.iter().map(scatter).sum::<f64>() / (count - 1.0);
    Ok(Turbulence {
        onset_percent: onset_percent(&average),
        slope: slope(&average.after_ms),
        noise_slope: NOISE_SLOPE * (variance / count).sqrt(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::{EcgSettings, rhythm};
    use crate::turbulence::{Rules, select};
    use numerics::{Seconds, random::Random};

    #[test]
    fn a_ramp_gives_its_slope_and_later_intervals_do_not_count() {
        let mut ramp: Vec<f64> = (0..20).map(|n| 800.0 + 3.5 * f64::from(n)).collect();
        ramp[15..].fill(2000.0);
        assert!((slope(&ramp).ms_per_beat - 3.5).abs() < 1e-12);
    }

    #[test]
    fn white_noise_alone_has_a_slope() {
        let mut random = Random::new(1);
        let slopes: Vec<f64> = (0..20_000).map(|_| slope(&random.normals(15)).ms_per_beat).collect();
        assert!((stats::mean(&slopes) - NOISE_SLOPE).abs() < 0.005);
    }

    fn selected(turbulence_ms: f64, background: EcgSettings) -> Selection {
        let duration = Seconds(40_000.0);
        let heart_rate_bpm = 75.0;
        let settings =
            EcgSettings { duration, heart_rate_bpm, ventricular_fraction: 0.01, turbulence_ms, ..background };
        select(&rhythm(&settings).unwrap(), &Rules::default()).unwrap()
    }

    #[test]
    fn simulated_turbulence_on_a_steady_rhythm_is_recovered_exactly() {
        let steady = EcgSettings { respiratory_ms: 0.0, baroreflex_ms: 0.0, fractal_ms: 0.0, ..Default::default() };
        let mut selection = selected(40.0, steady);
        // An earlier response can reach into the reference intervals.
        selection.tachograms.retain(|one| one.before_ms.iter().all(|rr| (rr - 800.0).abs() < 0.01));
        let indices = classic(&selection, 5).unwrap();
        assert!((indices.slope.ms_per_beat - 15.3).abs() < 0.05, "{indices:?}");
        assert!((indices.onset_percent + 3.6).abs() < 0.1 && indices.category() == 0, "{indices:?}");
    }

    #[test]
    fn averaging_finds_turbulence_amid_variability_and_invents_none() {
        let selection = selected(40.0, EcgSettings::default());
        let indices = classic(&selection, 5).unwrap();
        assert!((indices.slope.ms_per_beat - 15.3).abs() < 3.0 * indices.noise_slope && indices.noise_slope < 1.0);
        let singles: Vec<f64> = selection.tachograms.iter().map(|one| slope(&one.after_ms).ms_per_beat).collect();
        assert!(indices.slope.ms_per_beat <= stats::mean(&singles));
        let flat = classic(&selected(0.0, EcgSettings::default()), 5).unwrap();
        assert!(flat.slope.ms_per_beat < 2.0 && flat.onset_percent.abs() < 0.6, "{flat:?}");
    }

    #[test]
    fn too_few_beats_give_the_reason() {
        assert_eq!(
            classic(&Selection::default(), 5).unwrap_err().to_string(),
            "Needs 5 ventricular beats amid steady sinus rhythm; this selection has no ventricular beat."
        );
    }
}
