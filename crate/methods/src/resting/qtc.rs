//! The QT interval, corrected for heart rate.
//!
//! After Rivolta M. W., *Non-blind Source Separation and Feature Extraction: Theory, Approach and Case Studies in
//! Cardiac Signals*, PhD thesis, Università degli Studi di Milano, chapter 4: QT and RR are averaged over beats with
//! like preceding intervals, and the averages are corrected. The thesis ends the T wave by the tangent; here that is
//! an option, because the wave limits can be seen and corrected, and are nearer to what electrocardiographs report.

use super::dominant_beats;
use crate::waves::BeatLimits;
use crate::{Error, Result};
use numerics::stats::{self, Line};
use numerics::{Seconds, Span};
use recording::{Beats, Channel};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Correction {
    Bazett,
    Fridericia,
    Framingham,
    Hodges,
}

impl Correction {
    pub const ALL: [Self; 4] = [Self::Bazett, Self::Fridericia, Self::Framingham, Self::Hodges];

    pub fn name(self) -> &'static str {
        ["Bazett", "Fridericia", "Framingham", "Hodges"][self as usize]
    }

    /// What QT would be at 60 bpm.
    pub fn corrected_ms(self, qt_ms: f64, rr: Seconds) -> f64 {
        match self {
            Self::Bazett => qt_ms / rr.0.sqrt(),
            Self::Fridericia => qt_ms / rr.0.cbrt(),
            Self::Framingham => qt_ms + 154.0 * (1.0 - rr.0),
            Self::Hodges => qt_ms + 1.75 * (60.0 / rr.0 - 60.0),
        }
    }
}

/// The positions of the beats that have the dominant label, as their neighbours do, and whose preceding interval lies
/// within the share `tolerance` of the median of such intervals.
fn stable_beats(beats: &Beats, tolerance: f64) -> Vec<usize> {
    let before = |beat: usize| Span::new(beats.times_s[beat - 1], beats.times_s[beat]);
    let has_hole = |span: Span| {
        let next = beats.holes.get(beats.holes.partition_point(|hole| hole.end <= span.start));
        next.is_some_and(|hole| hole.start < span.end)
    };
    let alike = dominant_beats(beats, &vec![0; beats.len()]);
    let inner = alike.windows(3).filter(|run| run[2] == run[0] + 2).map(|run| run[1]);
    let steady: Vec<usize> = inner.filter(|&beat| !has_hole(before(beat))).collect();
    let mut intervals: Vec<f64> = steady.iter().map(|&beat| before(beat).duration().0).collect();
    // An interval that occurs, so that an alternating rhythm keeps some beats.
    intervals.sort_by(f64::total_cmp);
    let Some(&usual) = intervals.get(intervals.len() / 2) else { return Vec::new() };
    steady.into_iter().filter(|&beat| (before(beat).duration().0 / usual - 1.0).abs() <= tolerance).collect()
}

/// QT and the interval before it, for each stable beat with a whole T wave.
pub struct StableQt {
    pub times_s: Vec<f64>,
    pub rr_ms: Vec<f64>,
    pub qt_ms: Vec<f64>,
    /// The limits that were used.
    pub waves: Vec<BeatLimits>,
}

impl StableQt {
    /// `waves` has the limits of each of `beats`, and `tolerance` is a share of the median interval. With a
    /// `tangent_lead`, which should be filtered, the T waves end by [`tangent_t_end`].
    pub fn of(beats: &Beats, waves: &[BeatLimits], tolerance: f64, tangent_lead: Option<&Channel>) -> Result<Self> {
        let mut stable = Self { times_s: Vec::new(), rr_ms: Vec::new(), qt_ms: Vec::new(), waves: Vec::new() };
        for beat in stable_beats(beats, tolerance) {
            let mut limits = waves[beat];
            if let Some(lead) = tangent_lead {
                limits.t_off_s = tangent_t_end(lead, &limits)?;
            }
            let Some(qt_ms) = limits.qt_ms() else { continue };
            stable.times_s.push(beats.times_s[beat]);
            stable.rr_ms.push(1e3 * (beats.times_s[beat] - beats.times_s[beat - 1]));
            stable.qt_ms.push(qt_ms);
            stable.waves.push(limits);
        }
        if stable.waves.is_empty() {
            return Err(Error::Unsuitable(
                "No beat with a whole T wave lies between two like beats; set the source to median-beat.".into(),
            ));
        }
        Ok(stable)
    }

    pub fn mean_qt_ms(&self) -> f64 {
        stats::mean(&self.qt_ms)
    }

    pub fn mean_rr(&self) -> Seconds {
        Seconds(stats::mean(&self.rr_ms) / 1e3)
    }
}

/// Slopes are those of lines fitted over this long.
const TANGENT_FIT: Seconds = Seconds(0.03);
const ZERO_LEVEL_S: f64 = 0.016;

/// Where the steepest tangent to the T wave's last limb meets the level before the QRS complex (Lepeschkin and
/// Surawicz). `None` if the wave lacks limits, or does not head for that level.
pub fn tangent_t_end(lead: &Channel, limits: &BeatLimits) -> Result<Option<f64>> {
    let (Some(onset), Some(peak), Some(end)) = (limits.qrs_on_s, limits.t_peak_s, limits.t_off_s) else {
        return Ok(None);
    };
    let (first, count) = lead.locate(Span::new(onset - ZERO_LEVEL_S, end + TANGENT_FIT.0 / 2.0));
    let samples = lead.read(first, count as usize)?;
    let times: Vec<f64> = (first.0..first.0 + count).map(|index| index as f64 / lead.rate.0).collect();
    let zero = stats::mean(&samples[..times.partition_point(|&time| time < onset).max(1).min(samples.len())]);
    let limb = times.partition_point(|&time| time < peak);
    let width = lead.rate.count(TANGENT_FIT).max(2);
    let Some(sign) = samples.get(limb).map(|top| (top - zero).signum()) else { return Ok(None) };
    let lines = times[limb..].windows(width).zip(samples[limb..].windows(width)).map(|(x, y)| Line::fit(x, y));
    let steepest = lines.filter(|line| sign * line.slope < 0.0).max_by(|a, b| a.slope.abs().total_cmp(&b.slope.abs()));
    let crossing = steepest.map(|line| (zero - line.intercept) / line.slope);
    Ok(crossing.filter(|&time| peak < time && time < end + (end - peak)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::Hertz;
    use recording::BeatLabel;

    #[test]
    fn corrections_match_their_closed_forms() {
        let corrected_ms = Correction::ALL.map(|correction| correction.corrected_ms(400.0, Seconds(0.64)));
        assert!(
            corrected_ms.iter().zip([500.0, 464.16, 455.44, 459.06]).all(|(a, b)| (a - b).abs() < 0.01),
            "{corrected_ms:?}"
        );
    }

    #[test]
    fn a_gaussians_tangent_ends_two_deviations_after_its_peak() {
        for height in [0.4, -0.2] {
            let wave = (0..500).map(|n| 1.0 + height * (-0.5 * ((f64::from(n) / 500.0 - 0.5) / 0.05).powi(2)).exp());
            let lead = Channel::from_samples("II", "mV", Hertz(500.0), wave.collect());
            let limits =
                BeatLimits { qrs_on_s: Some(0.1), t_peak_s: Some(0.5), t_off_s: Some(0.63), ..BeatLimits::bare(0.14) };
            assert!((tangent_t_end(&lead, &limits).unwrap().unwrap() - 0.6).abs() < 0.001);
        }
    }

    #[test]
    fn qt_is_the_mean_over_stable_beats_with_a_whole_t_wave() {
        let beats = Beats::unlabelled(vec![0.2, 1.0, 1.8, 2.6, 3.8, 4.6, 5.4]);
        let limits = |&r_s: &f64| BeatLimits {
            qrs_on_s: Some(r_s - 0.04),
            t_peak_s: Some(r_s + 0.25),
            t_off_s: Some(r_s + 0.38),
            ..BeatLimits::bare(r_s)
        };
        let mut waves: Vec<BeatLimits> = beats.times_s.iter().map(limits).collect();
        waves[2].t_off_s = None;
        // The beat after the pause has a long QT, and must not count.
        waves[4].t_off_s = Some(4.3);
        let by_limit = StableQt::of(&beats, &waves, 0.1, None).unwrap();
        assert_eq!(by_limit.times_s, [1.0, 2.6, 4.6]);
        assert!((by_limit.mean_qt_ms() - 420.0).abs() < 1e-6 && (by_limit.mean_rr().0 - 0.8).abs() < 1e-9);

        // A Gaussian's tangent ends two deviations after its peak: 40 + 250 + 2·50 ms after the QRS onset.
        let t_waves =
            |time_s: f64| beats.times_s.iter().map(|r_s| (-0.5 * ((time_s - r_s - 0.25) / 0.05).powi(2)).exp()).sum();
        let samples = (0..3000).map(|index| t_waves(f64::from(index) / 500.0)).collect();
        let lead = Channel::from_samples("II", "mV", Hertz(500.0), samples);
        let by_tangent = StableQt::of(&beats, &waves, 0.1, Some(&lead)).unwrap();
        assert!((by_tangent.mean_qt_ms() - 390.0).abs() < 1.0, "{}", by_tangent.mean_qt_ms());

        waves.iter_mut().for_each(|beat| beat.t_off_s = None);
        assert!(StableQt::of(&beats, &waves, 0.1, None).is_err_and(|error| error.is_unsuitable()));
    }

    #[test]
    fn stable_beats_avoid_ectopy_holes_and_odd_intervals() {
        let mut beats = Beats::from_intervals(&[800.0, 800.0, 800.0, 800.0, 800.0, 800.0, 1000.0, 800.0, 800.0, 800.0]);
        beats.labels[3] = BeatLabel::Ventricular;
        beats.holes.push(Span::new(6.0, 6.1));
        assert_eq!(stable_beats(&beats, 0.1), [1, 5, 6, 9]);
    }
}
