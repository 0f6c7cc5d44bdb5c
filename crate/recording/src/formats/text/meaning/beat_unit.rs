//! The unit of a list of intervals or beat times.

use super::shape;
use crate::formats::text::heading::{known_unit, seconds_per};
use crate::{Error, Remedy, Result};
use numerics::stats::median;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BeatUnit {
    Time { name: &'static str, seconds: f64 },
    Samples { rate: f64 },
    Bpm,
}

const SECONDS: BeatUnit = BeatUnit::Time { name: "s", seconds: 1.0 };
const MILLISECONDS: BeatUnit = BeatUnit::Time { name: "ms", seconds: 1e-3 };

impl BeatUnit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Time { name, .. } => name,
            Self::Samples { .. } => "samples",
            Self::Bpm => "bpm",
        }
    }

    pub fn in_words(self) -> String {
        if let Self::Samples { rate } = self { format!("samples at {rate} Hz") } else { self.name().into() }
    }

    /// NaN where a value is no interval.
    pub fn intervals_s(self, values: &[f64]) -> Vec<f64> {
        values.iter().map(|&value| if value > 0.0 { self.to_seconds(value) } else { f64::NAN }).collect()
    }

    pub fn to_seconds(self, value: f64) -> f64 {
        match self {
            // Dividing keeps 812 ms at exactly 0.812 s.
            Self::Time { seconds, .. } if seconds < 1.0 => value / (1.0 / seconds).round(),
            Self::Time { seconds, .. } => value * seconds,
            Self::Samples { rate } => value / rate,
            Self::Bpm => 60.0 / value,
        }
    }
}

/// All that is known about a column's unit.
pub struct Clues<'a> {
    pub file: &'a str,
    /// The user's.
    pub given: Option<&'a str>,
    /// The file's, or empty.
    pub stated: &'a str,
    pub rate: Option<f64>,
    /// The duration of the signal that the beats belong to. `rate` is then that signal's.
    pub signal_s: Option<f64>,
}

impl Clues<'_> {
    /// `is_named` says that the column is called an interval, and `step_s` is the usual step of its time column.
    pub fn unit_of_intervals(&self, values: &[f64], is_named: bool, step_s: Option<f64>) -> Result<BeatUnit> {
        let usual = median(&values.iter().copied().filter(|&value| value > 0.0).collect::<Vec<_>>());
        let inferred = match (usual, self.rate) {
            (0.07..3.0, _) => Some(SECONDS),
            (_, Some(rate)) if self.signal_s.is_none() && shape::is_whole(values) => Some(BeatUnit::Samples { rate }),
            (300.0..2500.0, _) => Some(MILLISECONDS),
            _ if step_s.is_some_and(|step_s| (usual / step_s / 1000.0 - 1.0).abs() < 0.05) => Some(MILLISECONDS),
            // A small animal's, unless they are whole and so may count samples.
            (70.0..300.0, _) if is_named && !shape::is_whole(values) => Some(MILLISECONDS),
            // Faster rates are as likely to be samples, a small animal's milliseconds or a foetus's trace.
            (30.0..120.0, _) if !is_named => Some(BeatUnit::Bpm),
            (2e5..2.5e6, _) => Some(BeatUnit::Time { name: "us", seconds: 1e-6 }),
            _ => None,
        };
        self.settle(inferred, usual, "values")
    }

    pub fn unit_of_times(&self, values: &[f64]) -> Result<BeatUnit> {
        let usual = median(&shape::steps(values).into_iter().filter(|&step| step > 0.0).collect::<Vec<_>>());
        let fits = |unit: &BeatUnit| {
            let last_s = unit.to_seconds(values.last().copied().unwrap_or(0.0));
            (0.2..2.5).contains(&unit.to_seconds(usual)) && self.signal_s.is_none_or(|end_s| last_s <= end_s + 2.0)
        };
        // PhysioNet's lists of foetal beats count samples at 1 kHz.
        let is_fetal = self.file.to_lowercase().contains("fqrs");
        let inferred = match (usual, self.rate) {
            (0.07..3.0, _) => Some(SECONDS),
            _ if !shape::is_whole(values) => Some(MILLISECONDS).filter(fits),
            (_, Some(rate)) if self.signal_s.is_none() => Some(BeatUnit::Samples { rate }),
            (_, Some(rate)) => {
                // Of the readings that stay inside the signal, the one that covers most of it.
                let mut units = [BeatUnit::Samples { rate }, MILLISECONDS];
                units.sort_by(|a, b| b.to_seconds(1.0).total_cmp(&a.to_seconds(1.0)));
                units.into_iter().find(fits).or(Some(BeatUnit::Samples { rate }))
            }
            // Shorter steps are just as well samples of a slower heart at 250 to 500 Hz.
            (600.0..1500.0, None) => Some(MILLISECONDS),
            (300.0..600.0, None) if is_fetal => Some(MILLISECONDS),
            _ => None,
        };
        match self.settle(inferred, usual, "steps")? {
            BeatUnit::Bpm => {
                let cause = format!("{} holds beat times, which cannot be in bpm", self.file);
                Err(Error::ambiguous(cause, Remedy::set("unit").to(["s", "ms", "samples"])))
            }
            unit => Ok(unit),
        }
    }

    fn settle(&self, inferred: Option<BeatUnit>, usual: f64, what: &str) -> Result<BeatUnit> {
        let (file, about) = (self.file, usual as f32);
        let ask_unit = |cause| Error::ambiguous(cause, Remedy::set("unit").to(["s", "ms", "bpm", "samples"]));
        let named = |text: &str| match known_unit(text).unwrap_or_default() {
            "bpm" => Ok(BeatUnit::Bpm),
            "samples" => self
                .rate
                .map(|rate| BeatUnit::Samples { rate })
                .ok_or_else(|| Error::ambiguous(format!("{file} counts beats in samples"), Remedy::set("rate"))),
            name => seconds_per(name)
                .map(|seconds| BeatUnit::Time { name, seconds })
                .ok_or_else(|| ask_unit(format!("{file} holds beats, whose unit cannot be \"{text}\""))),
        };
        if let Some(given) = self.given {
            return named(given);
        }
        if self.stated.is_empty() {
            let unclear = format!("{file} has {what} of about {about}, whose unit is unclear");
            return inferred.ok_or_else(|| ask_unit(unclear));
        }
        let unit = named(self.stated)?;
        // From a whale's heart to a mouse's.
        if usual.is_nan() || (0.05..10.0).contains(&unit.to_seconds(usual)) {
            return Ok(unit);
        }
        let unit = unit.in_words();
        Err(ask_unit(format!("{file} says {unit}, but no heart gives {what} of about {about} {unit}")))
    }
}
