//! A series of intervals resampled in segments of about five minutes (Barquero Pérez, PhD thesis, section 4.4.5).

use super::{Autocorrelation, Interpolator};
use crate::hrv::{BandLimits, RrSeries, Spectrum};
use crate::{Error, Progress, Result};
use numerics::dsp::spectrum::{Density, Window};
use numerics::{
    Hertz, Seconds, Span,
    dsp::detrend,
    stats::{self, Line},
};

const SEGMENT_S: f64 = 300.0;
/// A segment is fitted with the intervals this near to it too, so that it has no edge.
const MARGIN_S: f64 = 10.0;
const MOST_SEGMENTS: f64 = 9000.0;
const FEWEST_INTERVALS: usize = 8;
/// In a segment, which lasts up to ten minutes, and in the result.
const MOST_INTERVALS: usize = 3000;
const MOST_SAMPLES: f64 = 2e6;
/// In robust standard deviations. Values beyond it count against a segment, and are left out of the kernel.
const OUTLIER: f64 = 3.5;
const CANDIDATE_GAMMAS: [f64; 7] = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0];

#[derive(Clone, Debug)]
pub struct Segment {
    pub span: Span,
    /// The share of its time that no usable interval fills.
    pub invalid: f64,
    pub times_s: Vec<f64>,
    /// The intervals less their line, over their robust standard deviation.
    pub values: Vec<f64>,
    line: Line,
    scale_ms: f64,
}

impl Segment {
    fn new(series: &RrSeries, span: Span, most_invalid: f64) -> Option<Self> {
        let near = Span::new(span.start.0 - MARGIN_S, span.end.0 + MARGIN_S).positions_in(&series.times_s);
        let times_s = &series.times_s[near.clone()];
        let rr_ms = &series.rr_ms[near];
        let within = |(&end, rr): (&f64, &f64)| Span::new(end - rr / 1000.0, end).intersection(span);
        let filled_s: f64 = times_s.iter().zip(rr_ms).filter_map(within).map(|part| part.duration().0).sum();
        let invalid = (1.0 - filled_s / span.duration().0).max(0.0);
        if invalid > most_invalid + 1e-6 || !(FEWEST_INTERVALS..=MOST_INTERVALS).contains(&rr_ms.len()) {
            return None;
        }
        let line = Line::fit(times_s, rr_ms);
        let mut values: Vec<f64> = times_s.iter().zip(rr_ms).map(|(&time, rr)| rr - line.at(time)).collect();
        // Where most intervals are alike, as coarse timing makes them, the robust scale collapses.
        let scale_ms = stats::robust_std_dev(&values).max(0.1 * stats::rms(&values)).max(1e-3);
        values.iter_mut().for_each(|value| *value /= scale_ms);
        Some(Self { span, invalid, times_s: times_s.to_vec(), values, line, scale_ms })
    }

    fn faults(&self) -> usize {
        let missing = (self.invalid * self.values.len() as f64).round() as usize;
        missing + self.values.iter().filter(|value| value.abs() > OUTLIER).count()
    }

    /// The typical step between intervals, which LF and HF make and slower rhythms do not.
    fn liveliness_ms(&self) -> f64 {
        self.scale_ms
            * stats::median(&self.values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect::<Vec<f64>>())
    }
}

#[derive(Clone, Debug)]
pub struct Segments {
    /// Never empty.
    pub used: Vec<Segment>,
    pub dropped: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Resampled {
    pub span: Span,
    /// Multiples of the step, from the start of the recording.
    pub times_s: Vec<f64>,
    pub rr_ms: Vec<f64>,
    /// A Hann periodogram, after the line is removed. All segments share their frequencies.
    pub density: Density,
}

impl Segments {
    /// Cuts the series into as many equal segments of five minutes or more as fit, and at least one. Those with over
    /// the share `most_invalid` of their time unusable are dropped.
    pub fn new(series: &RrSeries, most_invalid: f64) -> Result<Self> {
        Error::require(FEWEST_INTERVALS, series.len(), "intervals")?;
        let start = series.times_s[0];
        let duration = series.span.end.0 - series.times_s[0];
        let count = (duration / SEGMENT_S).floor().max(1.0);
        if count > MOST_SEGMENTS {
            return Err(Error::Unsuitable("The selection lasts over a month; select a shorter span.".into()));
        }
        let edge = |n: usize| start + duration * n as f64 / count;
        let segment = |n: usize| Segment::new(series, Span::new(edge(n), edge(n + 1)), most_invalid);
        let used: Vec<Segment> = (0..count as usize).filter_map(segment).collect();
        if used.is_empty() {
            return Err(Error::Unsuitable(format!(
                "No segment has a heart's pace with at most {} % of its time unusable; raise that limit or keep the artefacts.",
                (100.0 * most_invalid).round()
            )));
        }
        Ok(Self { dropped: count as usize - used.len(), used })
    }

    /// Those with the fewest holes and outliers, and among equals those that vary most from beat to beat.
    fn cleanest(&self, count: usize) -> Vec<&Segment> {
        let mut ranked: Vec<_> = self.used.iter().map(|one| (one.faults(), one.liveliness_ms(), one)).collect();
        ranked.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        ranked.into_iter().take(count).map(|ranked| ranked.2).collect()
    }

    /// The mean autocorrelation of the `count` cleanest segments.
    pub fn autocorrelation(&self, count: usize, longest_lag: Seconds) -> Result<Autocorrelation> {
        let inliers = |one: &Segment| {
            let samples = one.times_s.iter().zip(&one.values).filter(|(_, value)| value.abs() <= OUTLIER);
            let (times_s, mut values): (Vec<f64>, Vec<f64>) = samples.unzip();
            detrend::remove_mean(&mut values);
            (times_s, values)
        };
        let kept: Vec<_> = self.cleanest(count).into_iter().map(inliers).collect();
        let samples: Vec<_> = kept.iter().map(|(times_s, values)| (&times_s[..], &values[..])).collect();
        Autocorrelation::by_lomb(&samples, Some(longest_lag))
    }

    /// The regularisation, from 0.001 to 1, whose interpolator best predicts held-out intervals: every fifth in
    /// turn, in up to four segments. The error is the absolute one, so that outliers have little say.
    pub fn cross_validated(&self, with: impl Fn(f64) -> Interpolator) -> Result<f64> {
        let mut best = (f64::INFINITY, CANDIDATE_GAMMAS[0]);
        for gamma in CANDIDATE_GAMMAS {
            let interpolator = with(gamma);
            let mut error = 0.0;
            for segment in self.used.iter().step_by(self.used.len().div_ceil(4)) {
                for fold in 0..5 {
                    let part = |held_out: bool| -> (Vec<f64>, Vec<f64>) {
                        let members = (0..segment.values.len()).filter(|n| (n % 5 == fold) == held_out);
                        members.map(|n| (segment.times_s[n], segment.values[n])).unzip()
                    };
                    let ((times_s, values), (at, expected)) = (part(false), part(true));
                    let predicted = interpolator.apply(&times_s, &values, &at)?;
                    error += predicted.iter().zip(expected).map(|(a, b)| (a - b).abs()).sum::<f64>();
                }
            }
            best = if error < best.0 { (error, gamma) } else { best };
        }
        Ok(best.1)
    }

    pub fn resample(&self, interpolator: &Interpolator, rate: Hertz, progress: Progress) -> Result<Vec<Resampled>> {
        let samples = self.used[0].span.duration().0 * rate.0;
        if samples * self.used.len() as f64 > MOST_SAMPLES {
            let remedy = "lower the rate or select a shorter span";
            return Err(Error::Limit(format!("The result would have over {MOST_SAMPLES} samples; {remedy}.")));
        }
        Error::require(4, samples as usize, "samples at this rate")?;
        let length = (2 * (samples as usize + 2)).next_power_of_two();
        let resample = |(done, one): (usize, &Segment)| {
            progress(done as f64 / self.used.len() as f64);
            let [first, end] = [one.span.start, one.span.end].map(|time| (time.0 * rate.0).ceil() as i64);
            let times_s: Vec<f64> = (first..end).map(|n| n as f64 / rate.0).collect();
            let curve = interpolator.apply(&one.times_s, &one.values, &times_s)?;
            let rr_ms: Vec<f64> =
                times_s.iter().zip(curve).map(|(&time, value)| one.line.at(time) + one.scale_ms * value).collect();
            let mut level = rr_ms.clone();
            detrend::remove_line(&mut level);
            let density = Density::periodogram(&level, &Window::Hann.weights(level.len()), length, rate);
            Ok(Resampled { span: one.span, times_s, rr_ms, density })
        };
        self.used.iter().enumerate().map(resample).collect()
    }
}

impl Resampled {
    /// The mean spectrum of the parts.
    pub fn spectrum(parts: &[Self], rate: Hertz, limits: &BandLimits) -> Result<Spectrum> {
        Error::require(1, parts.len(), "segment")?;
        let mut mean = parts[0].density.clone();
        for (bin, value) in mean.values.iter_mut().enumerate() {
            *value = parts.iter().map(|part| part.density.values[bin]).sum::<f64>() / parts.len() as f64;
        }
        Spectrum::of_segments(&mean, rate, parts[0].span.duration(), parts.len(), limits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::Artefacts;
    use crate::resampling::{Loss, Shape};
    use crate::simulate::{EcgSettings, rhythm};

    /// 450 ms² of LF and 200 ms² of HF.
    fn two_tones(ventricular_fraction: f64, artefacts: Artefacts) -> RrSeries {
        let duration = Seconds(920.0);
        let respiratory_ms = 20.0;
        let settings =
            EcgSettings { duration, respiratory_ms, fractal_ms: 0.0, ventricular_fraction, ..Default::default() };
        RrSeries::new(&rhythm(&settings).unwrap(), artefacts)
    }

    fn lf_and_hf(segments: &Segments, interpolator: &Interpolator) -> [f64; 2] {
        let parts = segments.resample(interpolator, Hertz(2.0), &|_| ()).unwrap();
        let times_s: Vec<f64> = parts.iter().flat_map(|part| part.times_s.clone()).collect();
        assert!(times_s.windows(2).all(|pair| pair[1] - pair[0] == 0.5));
        let spectrum = Resampled::spectrum(&parts, Hertz(2.0), &BandLimits::default()).unwrap();
        [spectrum.lf.power_ms2.unwrap(), spectrum.hf.power_ms2.unwrap()]
    }

    fn with_own_kernel(segments: &Segments, loss: Loss) -> Interpolator {
        let kernel = Shape::Autocorrelation(segments.autocorrelation(20, Seconds(60.0)).unwrap()).into();
        Interpolator::Regression { kernel, loss }
    }

    #[test]
    fn every_interpolator_keeps_the_band_powers_of_a_clean_rhythm() {
        let segments = Segments::new(&two_tones(0.0, Artefacts::Exclude), 0.1).unwrap();
        let plain = |shape: Shape| Interpolator::Regression { kernel: shape.into(), loss: Loss::squares(0.01) };
        let fitted_kernel = with_own_kernel(&segments, Loss::squares(0.1));
        let others = [Interpolator::Yen { delta: 0.01 }, Interpolator::Lagrange { nodes: 16 }];
        for (n, interpolator) in
            [fitted_kernel, plain(Shape::Gaussian), plain(Shape::Sinc)].iter().chain(&others).enumerate()
        {
            let [lf, hf] = lf_and_hf(&segments, interpolator);
            assert!((lf / 450.0 - 1.0).abs() < 0.05 && (hf / 200.0 - 1.0).abs() < 0.05, "{n}: {lf} {hf}");
        }
        let gamma = segments.cross_validated(|gamma| with_own_kernel(&segments, Loss::squares(gamma))).unwrap();
        assert!(gamma < 0.1, "{gamma} for a rhythm without noise");
    }

    #[test]
    fn the_robust_loss_sees_through_ectopic_beats_that_were_left_in() {
        let segments = Segments::new(&two_tones(0.02, Artefacts::Keep), 0.1).unwrap();
        let [lf, hf] = lf_and_hf(&segments, &with_own_kernel(&segments, Loss { epsilon: 0.0, gamma: 0.1, c: 3.0 }));
        let [_, wiener_hf] = lf_and_hf(&segments, &with_own_kernel(&segments, Loss::squares(0.1)));
        println!("LF {lf:.0}, HF {hf:.0}; Wiener's HF {wiener_hf:.0}");
        assert!((lf / 450.0 - 1.0).abs() < 0.15 && (hf / 200.0 - 1.0).abs() < 0.3 && wiener_hf > 2.0 * hf);
    }

    #[test]
    fn lagrange_does_not_swing_in_a_hole() {
        let segments = Segments::new(&two_tones(0.08, Artefacts::Exclude), 0.5).unwrap();
        let parts = segments.resample(&Interpolator::Lagrange { nodes: 16 }, Hertz(2.0), &|_| ()).unwrap();
        // The rhythm stays within 50 ms of 882 ms.
        assert!(parts.iter().flat_map(|part| &part.rr_ms).all(|rr| (rr - 882.0).abs() < 70.0));
    }

    #[test]
    fn a_segment_with_too_many_holes_is_dropped() {
        let series = two_tones(0.15, Artefacts::Exclude);
        assert!(Segments::new(&series, 0.1).unwrap_err().to_string().starts_with("No segment"));
        assert_eq!(Segments::new(&series, 0.5).unwrap().used.len(), 3);
    }
}
