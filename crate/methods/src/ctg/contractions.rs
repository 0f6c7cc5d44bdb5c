//! Uterine contractions, by their prominence or after Sassi (2000, section 4.4).
//!
//! The thesis's rule is for the rare contractions before labour. In labour they fill half the time, which lifts its
//! median until few of them last long enough above it.
//!
//! The median's window shrinks at the ends, where the thesis pads it with zeros that pull it down. The thesis prints
//! its 15-tap filter without the numerator: it is a triangle.

use super::series::{excursions, group_means, present, smoothed, summit};
use super::{Trace, thesis::RATE};
use crate::{Error, Result};
use numerics::dsp::gaps::{filled, runs};
use numerics::{Seconds, Span, dsp::rolling};
use std::ops::{Range, RangeInclusive};

const MEDIAN_REACH: usize = 480;
const EDGE: f64 = 5.0;
const LONGEST_DIP: usize = 24;
/// Heights, each with the samples to be spent at or above it.
const CRITERIA: [(f64, usize); 2] = [(7.5, 120), (10.0, 60)];
/// The peak is read from a curve smoothed over about this many samples each side, since pushing makes it ragged.
const PEAK_REACH: usize = 10;
/// The resting tone is this quantile of the eight minutes around.
const RESTING_QUANTILE: f64 = 0.15;
/// A peak is the highest point within this many samples.
const PEAK_SPACING: usize = 60;
/// Its feet are sought within this many samples.
const LONGEST_FLANK: usize = 180;
/// The least rise from the higher foot: in the monitor's units, and as a share of the swing in the minutes around.
const LEAST_PROMINENCE: (f64, f64) = (7.5, 0.25);
/// A flank ends at this share of the height above its foot.
const FOOT_SHARE: f64 = 0.1;
const LENGTHS_S: RangeInclusive<f64> = 30.0..=180.0;
const UTERINE_SECONDS: &str = "seconds of uterine activity that is neither flat nor lost";

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Criteria {
    Both,
    Either,
    Prominence,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, schemars::JsonSchema)]
pub struct Contraction {
    #[serde(flatten)]
    pub span: Span,
    pub peak_s: f64,
    /// Above the resting tone, in the monitor's units.
    pub height: f64,
}

#[derive(Clone, Debug)]
pub struct Contractions {
    pub list: Vec<Contraction>,
    /// The resting tone at [`RATE`]; NaN where the signal is missing.
    pub tone: Vec<f64>,
    start_s: f64,
}

/// With symmetric `taps`, holding the end values.
fn filtered(values: &[f64], taps: &[f64]) -> Vec<f64> {
    let reach = taps.len() / 2;
    let total = taps.iter().sum::<f64>();
    let padded = [&vec![values[0]; reach], values, &vec![values[values.len() - 1]; reach]].concat();
    padded.windows(taps.len()).map(|near| near.iter().zip(taps).map(|(a, b)| a * b).sum::<f64>() / total).collect()
}

impl Contractions {
    pub fn of(trace: &Trace, criteria: Criteria) -> Result<Self> {
        let toco = group_means(&trace.toco, 2);
        if !trace.recorded_toco.iter().chain(&trace.toco).any(|value| value.abs() > 0.0) {
            return Err(Error::Unsuitable("Needs uterine activity, in a channel named TOCO or UC.".into()));
        }
        let (list, mut tone) = match criteria {
            Criteria::Prominence => by_prominence(trace, &toco),
            _ => by_duration(trace, &toco, criteria),
        };
        dropouts(&toco).for_each(|gap| tone[gap].fill(f64::NAN));
        Ok(Self { list, tone, start_s: trace.start_s })
    }

    pub fn is_recorded(&self, time_s: f64) -> bool {
        self.tone.get(((time_s - self.start_s) * RATE.0) as usize).is_some_and(|tone| !tone.is_nan())
    }

    pub fn peaking_in(&self, span: Span) -> impl Iterator<Item = &Contraction> {
        self.list.iter().filter(move |contraction| span.contains(Seconds(contraction.peak_s)))
    }

    /// A flat or lost trace does not show that there were none.
    pub fn count(&self) -> Result<usize> {
        let recorded_s = present(&self.tone).len() as f64 / RATE.0;
        Error::require(60, recorded_s as usize, UTERINE_SECONDS).map(|()| self.list.len())
    }

    /// Per hour of uterine signal in `span`. A few minutes amid loss say nothing of the rate.
    pub fn per_hour(&self, span: Span) -> Result<f64> {
        let length_s = span.duration().0 as usize;
        let recorded_s = (0..length_s).filter(|&second| self.is_recorded(span.start.0 + second as f64)).count();
        Error::require((length_s / 2).clamp(60, 600), recorded_s, UTERINE_SECONDS)?;
        Ok(3600.0 * self.peaking_in(span).count() as f64 / recorded_s as f64)
    }
}

/// A gap no longer than a dip does not split a contraction.
fn dropouts(toco: &[f64]) -> impl Iterator<Item = Range<usize>> {
    runs(toco, f64::is_nan).into_iter().filter(|gap| gap.len() > LONGEST_DIP)
}

/// The contractions, and the resting tone.
fn by_prominence(trace: &Trace, toco: &[f64]) -> (Vec<Contraction>, Vec<f64>) {
    let mut curve = smoothed(&filled(toco), PEAK_REACH);
    dropouts(toco).for_each(|gap| curve[gap].fill(f64::NAN));
    let levels = rolling::quantiles(&curve, MEDIAN_REACH, [RESTING_QUANTILE, 0.95]);
    let tone = smoothed(&filled(&levels.iter().map(|[low, _]| *low).collect::<Vec<f64>>()), PEAK_SPACING);
    let mut list = Vec::new();
    let mut free = 0;
    for (at, &top) in curve.iter().enumerate() {
        let near = &curve[at.saturating_sub(PEAK_SPACING)..curve.len().min(at + PEAK_SPACING + 1)];
        if at < free || top.is_nan() || near.iter().any(|&other| other > top + 1e-9) {
            continue;
        }
        let (before, rise) = flank(curve[free..=at].iter().rev(), top);
        let (after, fall) = flank(curve[at..].iter(), top);
        let run = at - before..at + after;
        let [low, high] = levels[at];
        let span = trace.span_of(run.clone(), RATE);
        if rise.min(fall) >= LEAST_PROMINENCE.0.max(LEAST_PROMINENCE.1 * (high - low))
            && LENGTHS_S.contains(&span.duration().0)
        {
            let peak_s = span.start.0 + summit(&curve[run.clone()]).0 as f64 / RATE.0;
            list.push(Contraction { span, peak_s, height: top - tone[at] });
            free = run.end;
        }
    }
    (list, tone)
}

/// The length and depth of the descent from a peak, before the curve is lost or rises above it.
fn flank<'a>(curve: impl Iterator<Item = &'a f64> + Clone, top: f64) -> (usize, f64) {
    let slope = curve.take(LONGEST_FLANK).take_while(|&&value| value <= top + 1e-9);
    let (mut foot, mut length) = (top, 0);
    for &value in slope.clone() {
        // The next contraction has begun once half of the descent is undone.
        if top - foot > LEAST_PROMINENCE.0 && value > (top + foot) / 2.0 {
            break;
        }
        (foot, length) = (foot.min(value), length + 1);
    }
    (slope.take(length).take_while(|&&value| value > foot + FOOT_SHARE * (top - foot)).count(), top - foot)
}

/// The contractions, and the resting tone.
fn by_duration(trace: &Trace, toco: &[f64], criteria: Criteria) -> (Vec<Contraction>, Vec<f64>) {
    let triangle: Vec<f64> = (1..=8).chain((1..8).rev()).map(f64::from).collect();
    let tone = filtered(&filtered(&filled(&rolling::median(toco, MEDIAN_REACH)), &triangle), &triangle);
    let mut heights = filtered(&filled(toco), &[-3.0, 12.0, 17.0, 12.0, -3.0]);
    heights.iter_mut().zip(&tone).for_each(|(height, tone)| *height -= tone);
    dropouts(toco).for_each(|gap| heights[gap].fill(f64::NAN));
    let contraction = |run: Range<usize>| {
        let heights = &heights[run.clone()];
        let [long, high] =
            CRITERIA.map(|(level, samples)| heights.iter().filter(|&&height| height >= level).count() >= samples);
        (if criteria == Criteria::Both { long && high } else { long || high }).then(|| {
            let span = trace.span_of(run, RATE);
            let peak_s = span.start.0 + summit(&smoothed(heights, PEAK_REACH)).0 as f64 / RATE.0;
            Contraction { span, peak_s, height: summit(heights).1 }
        })
    };
    (excursions(&heights, EDGE, LONGEST_DIP).into_iter().filter_map(contraction).collect(), tone)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn contractions_in(criteria: Criteria, toco: impl Fn(f64) -> f64) -> Contractions {
        let toco: Vec<f64> = (0..7200).map(|n| toco(f64::from(n) / 4.0)).collect();
        Contractions::of(&Trace { toco, ..Trace::default() }, criteria).unwrap()
    }

    fn triangle(height: f64, width_s: f64) -> impl Fn(f64) -> f64 {
        move |time| 20.0 + height * (1.0 - (time - 900.0).abs() / (width_s / 2.0)).max(0.0)
    }

    #[test]
    fn a_triangle_spans_its_time_above_five() {
        let Contractions { list, tone, .. } = contractions_in(Criteria::Both, triangle(40.0, 120.0));
        assert!(tone.iter().all(|tone| (tone - 20.0).abs() < 1e-9));
        assert_eq!(list.len(), 1);
        assert!((list[0].span.duration().0 - 105.0).abs() <= 1.0 && (list[0].peak_s - 900.0).abs() <= 0.5);
    }

    #[test]
    fn a_lasting_step_is_no_contraction() {
        for rule in [Criteria::Either, Criteria::Prominence] {
            assert_eq!(contractions_in(rule, |time| if time < 900.0 { 20.0 } else { 50.0 }).list, []);
        }
    }

    #[test]
    fn prominence_finds_contractions_that_leave_no_rest() {
        let toco = |time: f64| 20.0 + 40.0 * (std::f64::consts::PI * time / 120.0).sin().powi(2);
        let list = contractions_in(Criteria::Prominence, toco).list;
        assert_eq!((list.len(), contractions_in(Criteria::Both, toco).list.len()), (15, 0));
        assert!(list.iter().zip(0..).all(|(one, n)| (one.peak_s - 60.0 - 120.0 * f64::from(n)).abs() <= 0.5));
    }

    #[test]
    fn a_brief_one_meets_only_one_criterion() {
        let counts =
            [Criteria::Both, Criteria::Either].map(|rule| contractions_in(rule, triangle(40.0, 60.0)).list.len());
        assert_eq!(counts, [0, 1]);
    }
}
