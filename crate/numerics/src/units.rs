//! Types that keep times, rates and sample positions apart.
//!
//! Long arrays stay plain `f64` and carry their unit in their name, such as `times_s` or `rr_ms`.

use serde::{Deserialize, Serialize};
use std::ops::{Add, Range, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Seconds(pub f64);

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Hertz(pub f64);

/// A position in a channel, from 0. It has 64 bits because WebAssembly's `usize` is too small for a week at 10 kHz.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SampleIndex(pub u64);

impl Add for Seconds {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Seconds {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Hertz {
    /// The number of samples nearest to a duration.
    pub fn count(self, duration: Seconds) -> usize {
        (duration.0 * self.0).round() as usize
    }

    /// The first sample at or after a time.
    pub fn index_at(self, time: Seconds) -> SampleIndex {
        // The allowance keeps 0.1 s at 360 Hz from landing on sample 37.
        SampleIndex((time.0 * self.0 - 1e-6).ceil() as u64)
    }

    pub fn time_of(self, index: SampleIndex) -> Seconds {
        Seconds(index.0 as f64 / self.0)
    }
}

/// A stretch of time that includes its start and excludes its end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Span {
    #[serde(rename = "start_s")]
    pub start: Seconds,
    #[serde(rename = "end_s")]
    pub end: Seconds,
}

impl Span {
    pub const fn new(start_s: f64, end_s: f64) -> Self {
        Self { start: Seconds(start_s), end: Seconds(end_s) }
    }

    pub fn duration(self) -> Seconds {
        self.end - self.start
    }

    pub fn contains(self, time: Seconds) -> bool {
        self.start <= time && time < self.end
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        let shared = Self::new(self.start.0.max(other.start.0), self.end.0.min(other.end.0));
        (shared.start < shared.end).then_some(shared)
    }

    /// The positions of the ascending `times_s` that fall inside.
    pub fn positions_in(self, times_s: &[f64]) -> Range<usize> {
        let first = times_s.partition_point(|&time| time < self.start.0);
        first..times_s.partition_point(|&time| time < self.end.0).max(first)
    }

    /// The parts that lie in none of the ordered, disjoint `cuts`.
    pub fn without(self, cuts: &[Self]) -> Vec<Self> {
        let cuts = cuts[cuts.partition_point(|cut| cut.end <= self.start)..].iter();
        let cuts = cuts.take_while(|cut| cut.start < self.end);
        let starts = std::iter::once(self.start).chain(cuts.clone().map(|cut| cut.end));
        let ends = cuts.map(|cut| cut.start).chain([self.end]);
        starts.zip(ends).filter(|(start, end)| start < end).map(|(start, end)| Self { start, end }).collect()
    }

    /// The same stretches in order, with those that touch or overlap joined.
    pub fn merged(mut spans: Vec<Self>) -> Vec<Self> {
        spans.sort_by(|a, b| a.start.0.total_cmp(&b.start.0));
        spans.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = Seconds(kept.end.0.max(next.end.0));
            }
            touches
        });
        spans
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_time_maps_back_to_its_sample() {
        let rate = Hertz(360.0);
        for index in (0..50_000_000).step_by(9973).map(SampleIndex) {
            assert_eq!(rate.index_at(rate.time_of(index)), index);
        }
    }

    #[test]
    fn merging_joins_only_what_touches() {
        let spans = vec![Span::new(5.0, 6.0), Span::new(0.0, 3.0), Span::new(1.0, 2.0), Span::new(3.0, 4.0)];
        assert_eq!(Span::merged(spans), [Span::new(0.0, 4.0), Span::new(5.0, 6.0)]);
    }
}
