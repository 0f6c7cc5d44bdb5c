//! From intervals with holes to evenly sampled stretches.

use super::{Axis, Detrend, SpectrumSettings};
use crate::hrv::RrSeries;
use crate::{Error, Result};
use numerics::{
    Hertz,
    dsp::{detrend, spline::Spline},
    stats,
};
use std::ops::Range;

const FEWEST_INTERVALS: usize = 4;
/// A stretch that needs more bridging than this share of its time is left out.
const MOST_BRIDGED: f64 = 1.0 / 3.0;
/// A kept interval longer than this is a hole in time: nothing says what the rhythm was meanwhile.
const LONGEST_INTERVAL_S: f64 = 10.0;
const MOST_SAMPLES: f64 = 8e6;

pub(super) struct Sampled {
    /// In ms.
    pub stretches: Vec<Vec<f64>>,
    /// Samples a second.
    pub rate: Hertz,
    /// The rate in the units of the frequency axis.
    pub axis_rate: Hertz,
    pub bridged_s: f64,
}

struct Stretch<'a> {
    series: &'a RrSeries,
    positions: Range<usize>,
}

impl Sampled {
    /// Stretches too short for LF are used only if none is longer, so LF and HF describe the same time.
    pub fn new(series: &RrSeries, settings: &SpectrumSettings) -> Result<Self> {
        settings.check()?;
        let mut stretches = split(series, settings);
        stretches.retain(|stretch| stretch.positions.len() >= FEWEST_INTERVALS);
        let longest_s = |stretches: &[Stretch]| stretches.iter().map(Stretch::duration_s).fold(0.0, f64::max);
        let resolves_hf = |stretches: &[Stretch]| settings.bands.resolved_by(longest_s(stretches))[3];
        let (was_long_enough, longest_of_all_s) = (resolves_hf(&stretches), longest_s(&stretches));
        stretches.retain(|stretch| stretch.bridged_s() <= MOST_BRIDGED * stretch.duration_s());
        if was_long_enough && !resolves_hf(&stretches) {
            return Err(Error::Unsuitable(
                "Over a third of the time is ectopy or artefact; select a cleaner span.".into(),
            ));
        }
        if stretches.is_empty() {
            return Err(settings.bands.too_short_for_hf(longest_of_all_s));
        }
        let shortest_s = settings.bands.shortest_useful_s(longest_s(&stretches));
        stretches.retain(|stretch| stretch.duration_s() >= shortest_s);

        let used: Vec<f64> = stretches.iter().flat_map(Stretch::rr_ms).copied().collect();
        let rate = if settings.axis == Axis::Time { settings.resampling } else { Hertz(1000.0 / stats::mean(&used)) };
        if rate.0 * stretches.iter().map(Stretch::duration_s).sum::<f64>() > MOST_SAMPLES {
            let remedy = "lower the resampling rate or select a shorter span";
            return Err(Error::Limit(format!("The spectrum would take over {MOST_SAMPLES} samples; {remedy}.")));
        }
        let sample =
            |stretch: &Stretch| if settings.axis == Axis::Time { stretch.in_time(rate) } else { stretch.by_beat() };
        Ok(Self {
            stretches: stretches.iter().map(sample).collect(),
            rate,
            axis_rate: if settings.axis == Axis::CyclesPerBeat { Hertz(1.0) } else { rate },
            bridged_s: stretches.iter().map(Stretch::bridged_s).sum(),
        })
    }

    pub fn count(&self) -> usize {
        self.stretches.iter().map(Vec::len).sum()
    }

    pub fn longest(&self) -> usize {
        self.stretches.iter().map(Vec::len).max().unwrap_or(0)
    }

    pub fn seconds(&self, samples: usize) -> f64 {
        samples as f64 / self.rate.0
    }

    pub fn detrended(&self, values: &[f64], settings: &SpectrumSettings) -> Vec<f64> {
        let mut values = values.to_vec();
        match settings.detrend {
            Detrend::None => {}
            Detrend::Mean => detrend::remove_mean(&mut values),
            Detrend::Linear => detrend::remove_line(&mut values),
            Detrend::SmoothnessPriors => {
                detrend::remove_smooth_trend(&mut values, settings.lambda * (self.rate.0 / 4.0).powi(2));
            }
        }
        values
    }
}

/// The time between interval `n` and the one before it.
fn hole_before_s(series: &RrSeries, n: usize) -> f64 {
    if series.follows[n] { 0.0 } else { series.times_s[n] - series.rr_ms[n] / 1000.0 - series.times_s[n - 1] }
}

fn split<'a>(series: &'a RrSeries, settings: &SpectrumSettings) -> Vec<Stretch<'a>> {
    let endless = |n: usize| settings.axis == Axis::Time && series.rr_ms[n] > 1000.0 * LONGEST_INTERVAL_S;
    let breaks = |&n: &usize| hole_before_s(series, n) > settings.longest_bridge.0 || endless(n) || endless(n - 1);
    let ends = (1..series.len()).filter(breaks).chain([series.len()]);
    ends.scan(0, |start, end| Some(Stretch { series, positions: std::mem::replace(start, end)..end })).collect()
}

impl Stretch<'_> {
    fn times_s(&self) -> &[f64] {
        &self.series.times_s[self.positions.clone()]
    }

    fn rr_ms(&self) -> &[f64] {
        &self.series.rr_ms[self.positions.clone()]
    }

    fn duration_s(&self) -> f64 {
        self.series.times_s[self.positions.end - 1] - self.times_s()[0]
    }

    fn bridged_s(&self) -> f64 {
        self.positions.clone().skip(1).map(|n| hole_before_s(self.series, n)).sum()
    }

    fn in_time(&self, rate: Hertz) -> Vec<f64> {
        let spline = Spline::new(self.times_s(), self.rr_ms());
        let last = ((self.duration_s() * rate.0) as usize).max(1);
        let start_s = self.times_s()[0];
        spline.along((0..last + 1).map(|n| start_s + n as f64 / rate.0))
    }

    /// Fills each hole with as many beats as fit, so that rhythms keep their phase across it.
    fn by_beat(&self) -> Vec<f64> {
        let spline = Spline::new(self.times_s(), self.rr_ms());
        let mean_s = stats::mean(self.rr_ms()) / 1000.0;
        let RrSeries { times_s, rr_ms, .. } = self.series;
        let mut values = vec![self.rr_ms()[0]];
        for n in self.positions.clone().skip(1) {
            let hole_s = hole_before_s(self.series, n);
            let cycle_s = ((rr_ms[n - 1] + rr_ms[n]) / 2000.0).max(mean_s / 2.0);
            let missing = (hole_s / cycle_s).round();
            values
                .extend((1..=missing as usize).map(|beat| spline.at(times_s[n - 1] + hole_s * beat as f64 / missing)));
            values.push(rr_ms[n]);
        }
        values
    }
}
