//! The averaging itself, on any evenly spaced values.

use crate::{Error, Result};
use numerics::stats;

/// Means that differ by less than this share of the values' size are tied, whatever rounding did to them.
const TIE: f64 = 1e-8;

/// All in samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scales {
    /// How many values on each side choose an anchor.
    pub t: usize,
    /// How many values on each side give the capacity.
    pub s: usize,
    /// Half the length of the curve. Anchors keep this far from both ends.
    pub l: usize,
}

impl Scales {
    /// With `l` raised to hold the other two.
    pub fn fitting(t: usize, s: usize, l: usize) -> Self {
        Self { t, s, l: l.max(t).max(s) }
    }

    pub fn check(&self) -> Result<()> {
        let Self { t, s, l } = *self;
        if t.min(s) == 0 || l < t.max(s) {
            let remedy = "choose T and s from 1 to L";
            return Err(Error::Setting(format!("T is {t}, s is {s} and L is {l}; {remedy}.")));
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capacity {
    /// In the unit of the values. NaN without an anchor.
    pub value: f64,
    pub anchors: usize,
}

impl Capacity {
    /// The value, if it rests on at least `fewest` anchors.
    pub fn resting_on(self, fewest: usize) -> Result<f64> {
        Error::require(fewest.max(1), self.anchors, "anchors").map(|()| self.value)
    }
}

/// Deceleration is a rise of the values, as it is for intervals. Swap the two for a series of rates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capacities {
    pub deceleration: Capacity,
    pub acceleration: Capacity,
}

/// A series made ready for averaging around its anchors.
///
/// Bauer et al., Physica A 364:423, 2006; Rivolta, PhD thesis, section 5.1, whose equations 5.1 and 5.2 misprint
/// their limits: both sides hold equally many values. A NaN is a missing value. None may lie among the values that
/// choose an anchor or give its capacity; further out, the curve averages those that are there.
pub struct Anchored<'a> {
    values: &'a [f64],
    /// The sum of the centred values before each position.
    sums: Vec<f64>,
    /// How many values are present on both sides of the start of each position. Zero where no anchor may be.
    reach: Vec<usize>,
    tie: f64,
}

impl<'a> Anchored<'a> {
    pub fn new(values: &'a [f64]) -> Self {
        let present: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
        let centre = stats::mean(&present);
        let mut sums = vec![0.0; values.len() + 1];
        for (n, value) in values.iter().enumerate() {
            sums[n + 1] = sums[n] + if value.is_nan() { 0.0 } else { value - centre };
        }
        let runs = values.chunk_by(|a, b| !a.is_nan() && !b.is_nan());
        let reach = runs.flat_map(|run| (0..run.len()).map(move |n| n.min(run.len() - n))).collect();
        Self { values, sums, reach, tie: TIE * stats::rms(&present) }
    }

    /// Keeps anchors to the positions that `allowed` accepts. The other values still enter the averages.
    pub fn only_at(mut self, allowed: impl Fn(usize) -> bool) -> Self {
        self.reach.iter_mut().enumerate().filter(|(n, _)| !allowed(*n)).for_each(|(_, reach)| *reach = 0);
        self
    }

    /// Bars anchors that differ from the value before them by more than this share of it.
    pub fn with_steps_up_to(self, share: f64) -> Self {
        let values = self.values;
        self.only_at(|n| n > 0 && (values[n] - values[n - 1]).abs() <= share * values[n - 1].abs())
    }

    /// Half the difference between the means of `width` values from `n` on and before `n`.
    fn step(&self, n: usize, width: usize) -> f64 {
        (self.sums[n + width] - 2.0 * self.sums[n] + self.sums[n - width]) / (2 * width) as f64
    }

    /// Those of deceleration, then of acceleration.
    fn anchors(&self, t: usize, l: usize) -> [Vec<usize>; 2] {
        let mut anchors = [Vec::new(), Vec::new()];
        for n in (l.max(1)..(self.values.len() + 1).saturating_sub(l.max(1))).filter(|&n| self.reach[n] >= t) {
            let step = self.step(n, t);
            if step.abs() > self.tie {
                anchors[usize::from(step < 0.0)].push(n);
            }
        }
        anchors
    }

    fn averaged(&self, anchors: &[Vec<usize>; 2], s: usize) -> Capacities {
        let [deceleration, acceleration] = anchors.each_ref().map(|anchors| {
            let whole = anchors.iter().filter(|&&n| self.reach[n] >= s);
            let (sum, anchors) = whole.fold((0.0, 0), |(sum, count), &n| (sum + self.step(n, s), count + 1));
            Capacity { value: sum / anchors as f64, anchors }
        });
        Capacities { deceleration, acceleration }
    }

    /// In linear time, whatever the scales.
    pub fn capacities(&self, scales: Scales) -> Result<Capacities> {
        scales.check()?;
        Ok(self.averaged(&self.anchors(scales.t, scales.l), scales.s))
    }

    /// The curves of deceleration and acceleration, from L values before the anchor to L − 1 after it.
    pub fn curves(&self, scales: Scales) -> Result<[Vec<f64>; 2]> {
        scales.check()?;
        let Scales { t, s, l } = scales;
        Ok(self.anchors(t, l).map(|anchors| {
            let (mut sums, mut counts) = (vec![0.0; 2 * l], vec![0.0; 2 * l]);
            for n in anchors.into_iter().filter(|&n| self.reach[n] >= s) {
                for ((sum, count), value) in sums.iter_mut().zip(&mut counts).zip(&self.values[n - l..]) {
                    let (value, weight) = if value.is_nan() { (0.0, 0.0) } else { (*value, 1.0) };
                    *sum += value;
                    *count += weight;
                }
            }
            sums.iter().zip(counts).map(|(sum, count)| sum / count).collect()
        }))
    }

    /// For each T from 1 to `longest`, the capacities at each such s.
    pub fn sweep(&self, longest: usize, l: usize) -> Vec<Vec<Capacities>> {
        let row = |t| {
            let anchors = self.anchors(t, l);
            (1..=longest).map(|s| self.averaged(&anchors, s)).collect()
        };
        (1..=longest).map(row).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::random::Random;
    use std::f64::consts::{PI, TAU};

    fn both(values: &[f64], t: usize, s: usize) -> [f64; 2] {
        let capacities = Anchored::new(values).capacities(Scales { t, s, l: 40 }).unwrap();
        [capacities.deceleration.value, capacities.acceleration.value]
    }

    #[test]
    fn white_noise_gives_its_closed_form() {
        let noise: Vec<f64> = Random::new(1).normals(1_000_000).iter().map(|value| 800.0 + 3.0 * value).collect();
        for (t, s) in [(1, 1), (1, 2), (5, 5)] {
            let expected = 3.0 * t.min(s) as f64 / (s as f64 * (PI * t as f64).sqrt());
            let [dc, ac] = both(&noise, t, s);
            assert!((dc / expected - 1.0).abs() < 0.01 && (ac / expected + 1.0).abs() < 0.01, "{t} {s}: {dc} {ac}");
        }
    }

    #[test]
    fn a_sine_gives_its_closed_form() {
        let (f, s) = (0.0731, 5.0);
        let sine: Vec<f64> = (0..20_000).map(|n| (TAU * f * f64::from(n)).sin()).collect();
        let expected = 2.0 / PI * (PI * f * s).sin().powi(2) / (s * (PI * f).sin());
        assert!((both(&sine, 5, 5)[0] - expected).abs() < 1e-3);
    }

    #[test]
    fn reversal_swaps_the_capacities_and_an_offset_changes_nothing() {
        let mut random = Random::new(2);
        let mut values: Vec<f64> = (0..2000).map(|n| f64::from(n % 13) + random.normal()).collect();
        let [dc, ac] = both(&values, 3, 4);
        assert!((dc + ac).abs() > 0.1);
        values.reverse();
        values.iter_mut().for_each(|value| *value += 500.0);
        let [reversed_dc, reversed_ac] = both(&values, 3, 4);
        assert!((reversed_dc + ac).abs() < 1e-9 && (reversed_ac + dc).abs() < 1e-9);
    }

    #[test]
    fn the_curve_and_the_sweep_agree_with_the_capacity_despite_gaps() {
        let mut values = Random::new(3).normals(3000);
        values.iter_mut().step_by(37).for_each(|value| *value = f64::NAN);
        let [dc, ac] = both(&values, 2, 3);
        let series = Anchored::new(&values);
        for (curve, capacity) in series.curves(Scales { t: 2, s: 3, l: 40 }).unwrap().iter().zip([dc, ac]) {
            assert!(((stats::mean(&curve[40..43]) - stats::mean(&curve[37..40])) / 2.0 - capacity).abs() < 1e-12);
        }
        assert_eq!(series.sweep(4, 40)[1][2].deceleration.value, dc);
    }

    #[test]
    fn ties_gaps_and_barred_steps_make_no_anchor() {
        let count = |series: Anchored, t| {
            let capacities = series.capacities(Scales { t, s: 1, l: t }).unwrap();
            (capacities.deceleration.anchors, capacities.acceleration.anchors)
        };
        assert_eq!(count(Anchored::new(&[800.1, 790.7, 805.3].repeat(500)), 3), (0, 0));
        assert_eq!(count(Anchored::new(&[800.0, 800.0, f64::NAN, 900.0, 900.0, 890.0]), 1), (0, 1));
        assert_eq!(count(Anchored::new(&[800.0, 830.0, 900.0, 800.0]).with_steps_up_to(0.05), 1), (1, 0));
        assert_eq!(count(Anchored::new(&[]), 1), (0, 0));
        assert!(Anchored::new(&[]).capacities(Scales { t: 5, s: 1, l: 4 }).is_err());
    }
}
