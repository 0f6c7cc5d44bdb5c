//! A few minutes of several leads in memory, at one rate and in one unit.

use crate::samples::read_span;
use crate::waves::Lead;
use crate::{Error, Result, leads};
use numerics::dsp::iir::Filter;
use numerics::signal::Kernel;
use numerics::{Hertz, SampleIndex, Seconds, Span, stats};
use std::ops::Range;

/// How long a high-pass at 0.5 Hz takes to settle.
pub const SETTLING: Seconds = Seconds(4.0);
/// For surface leads.
pub(crate) const KERNEL: Kernel = Kernel::AntiAlias { corner: 0.45, reach: 6.0 };

#[derive(Clone, Debug)]
pub struct LeadSet {
    pub names: Vec<String>,
    pub is_calibrated: bool,
    pub rate: Hertz,
    pub start_s: f64,
    /// One per lead, equally long, with NaN where the lead is missing or unusable.
    pub rows: Vec<Vec<f64>>,
}

impl LeadSet {
    /// `span` and up to `margin` on either side, without each lead's offset.
    pub fn read(leads: &[Lead], span: Span, margin: Seconds, rate: Hertz) -> Result<Self> {
        Error::require(1, leads.len(), "usable lead")?;
        let end_s = leads.iter().map(|lead| lead.channel.duration().0).fold(0.0, f64::max).min(span.end.0 + margin.0);
        let start_s = rate.time_of(rate.index_at(Seconds((span.start.0 - margin.0).max(0.0)))).0;
        let mut set = Self {
            names: leads.iter().map(|lead| lead.channel.name.clone()).collect(),
            is_calibrated: leads.iter().all(|lead| lead.channel.millivolts_per_unit().is_some()),
            rate,
            start_s,
            rows: Vec::new(),
        };
        for Lead { channel, unusable } in leads {
            let mut signal = read_span(channel, Span::new((start_s - 0.2).max(0.0), end_s + 0.2), &[])?;
            signal.remove_offset();
            signal.scale(channel.millivolts_per_unit().unwrap_or(1.0));
            let count = rate.count(Seconds((end_s - start_s).max(0.0)));
            set.rows.push(signal.resampler(rate, KERNEL)(Seconds(start_s), count));
            let last = set.rows.len() - 1;
            for &lost in unusable.iter().chain([&Span::new(channel.duration().0, f64::INFINITY)]) {
                let range = set.range(lost);
                set.rows[last][range].fill(f64::NAN);
            }
        }
        Ok(set)
    }

    pub fn unit(&self) -> &'static str {
        if self.is_calibrated { "mV" } else { "uncalibrated" }
    }

    pub fn samples(&self) -> usize {
        self.rows.first().map_or(0, Vec::len)
    }

    /// For each lead, the SD of the white noise that has its median second difference. Waves add little to that.
    pub fn noises(&self) -> Vec<f64> {
        let noise = |row: &Vec<f64>| {
            let bends = row.windows(3).map(|at| (at[0] - 2.0 * at[1] + at[2]).abs()).filter(|bend| bend.is_finite());
            1.4826 * stats::median(&bends.collect::<Vec<f64>>()) / 6f64.sqrt()
        };
        self.rows.iter().map(noise).collect()
    }

    /// In samples, with a fraction.
    pub fn position(&self, time_s: f64) -> f64 {
        (time_s - self.start_s) * self.rate.0
    }

    pub fn time_s(&self, index: usize) -> f64 {
        self.start_s + self.rate.time_of(SampleIndex(index as u64)).0
    }

    /// The samples inside `span`.
    pub fn range(&self, span: Span) -> Range<usize> {
        let [start, end] =
            [span.start, span.end].map(|time| (self.position(time.0).ceil() as usize).min(self.samples()));
        start..end.max(start)
    }

    /// Without phase shift. Each stretch between gaps is mirrored at its ends, which may lie on an R wave.
    pub fn filter(&mut self, filter: &Filter) {
        let padding = self.rate.count(SETTLING);
        self.rows.iter_mut().for_each(|row| filter.zero_phase_mirrored(row, padding));
    }
}

/// `span` in equal parts of about `length`, of which there is at least one.
pub fn equal_parts(span: Span, length: Seconds) -> Vec<Span> {
    let count = (span.duration().0 / length.0).round().max(1.0);
    let edge = |index: usize| span.start.0 + span.duration().0 * index as f64 / count;
    (0..count as usize).map(|index| Span::new(edge(index), edge(index + 1))).collect()
}

/// Which leads a multilead method works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum LeadChoice {
    Independent,
    All,
}

impl LeadChoice {
    /// The positions to keep. `Independent` is two limb leads (I and II if present) and V1 to V6. Leads of
    /// other names are kept too, unless they are extras to a standard set.
    pub fn among(self, names: &[&str], is_standard_set: bool) -> Vec<usize> {
        let place = |index: usize| {
            leads::STANDARD_LEADS.iter().position(|&lead| leads::standard_name(names[index]) == Some(lead))
        };
        let mut limbs: Vec<usize> = (0..names.len()).filter(|&index| place(index).is_some_and(|at| at < 6)).collect();
        limbs.sort_by_key(|&index| place(index));
        let is_independent = |index: usize| match place(index) {
            Some(at) => at >= 6 || limbs.iter().take(2).any(|&limb| limb == index),
            None => !is_standard_set,
        };
        (0..names.len()).filter(|&index| self == Self::All || is_independent(index)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use recording::Channel;

    #[test]
    fn leads_of_any_rate_and_unit_come_out_alike() {
        let wave = |time_s: f64| (std::f64::consts::TAU * 6.0 * time_s).sin();
        let lead = |rate: f64, unit, gain: f64| {
            let samples = (0..(10.0 * rate) as usize).map(|index| gain * wave(index as f64 / rate)).collect();
            Lead {
                channel: Channel::from_samples("V1", unit, Hertz(rate), samples),
                unusable: vec![Span::new(1.0, 2.0)],
            }
        };
        let leads = [lead(128.0, "mV", 1.0), lead(977.0, "uV", 1e3)];
        let set = LeadSet::read(&leads, Span::new(0.5, 5.0), Seconds(1.0), Hertz(250.0)).unwrap();
        for row in &set.rows {
            assert_eq!((row.len(), row.iter().filter(|value| value.is_nan()).count()), (1500, 250));
            assert!((500..1500).all(|index| (row[index] - wave(set.time_s(index))).abs() < 0.01));
        }
    }

    #[test]
    fn another_limb_lead_stands_in_for_a_lost_one() {
        let names = ["avf", "Lead III", "ii", "V1", "vx"];
        assert_eq!(LeadChoice::Independent.among(&names, true), [1, 2, 3]);
        assert_eq!(LeadChoice::Independent.among(&names, false), [1, 2, 3, 4]);
    }
}
