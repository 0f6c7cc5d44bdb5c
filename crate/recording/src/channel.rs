use crate::{Result, Role, roles};
use numerics::{Hertz, SampleIndex, Seconds, Span};
use std::rc::Rc;

/// Decodes one channel's samples on demand.
pub trait SampleSource {
    /// Fills `samples` with physical values from `start`, and NaN where one is missing. The range lies in the channel.
    fn read(&self, start: SampleIndex, samples: &mut [f64]) -> Result<()>;

    /// Whether these samples are known to be missing without reading them.
    fn is_gap(&self, _start: SampleIndex, _count: u64) -> bool {
        false
    }
}

impl SampleSource for Vec<f64> {
    fn read(&self, start: SampleIndex, samples: &mut [f64]) -> Result<()> {
        samples.copy_from_slice(&self[start.0 as usize..][..samples.len()]);
        Ok(())
    }
}

/// An evenly sampled signal that starts with its recording. A gap reads as NaN.
#[derive(Clone)]
pub struct Channel {
    pub name: String,
    /// Empty where the file gives no calibration.
    pub unit: String,
    pub rate: Hertz,
    /// The number of samples, gaps included.
    pub length: u64,
    /// The quantisation step in the channel's unit, where the file gives it.
    pub resolution: Option<f64>,
    /// What its name tells, until its recording is opened or made.
    pub role: Role,
    source: Rc<dyn SampleSource>,
}

impl Channel {
    pub fn new(name: &str, unit: &str, rate: Hertz, length: u64, source: impl SampleSource + 'static) -> Self {
        let source = Rc::new(source);
        let channel =
            Self { name: name.into(), unit: unit.into(), rate, length, resolution: None, role: Role::Unknown, source };
        let role = roles::named_role(&channel);
        channel.with_role(role)
    }

    pub fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    /// A channel that is computed from this one, and so has its unit, rate, length and role.
    pub fn derived(&self, name: &str, source: impl SampleSource + 'static) -> Self {
        Self::new(name, &self.unit, self.rate, self.length, source).with_role(self.role)
    }

    pub fn with_resolution(self, resolution: Option<f64>) -> Self {
        Self { resolution, ..self }
    }

    pub fn from_samples(name: &str, unit: &str, rate: Hertz, samples: Vec<f64>) -> Self {
        Self::new(name, unit, rate, samples.len() as u64, samples)
    }

    /// `None` unless the two have the same rate, length and unit.
    pub fn weighted_sum(name: &str, [one, two]: [&Self; 2], weights: [f64; 2]) -> Option<Self> {
        let source = WeightedSum { channels: [one.clone(), two.clone()], weights };
        ((one.rate, one.length, &one.unit) == (two.rate, two.length, &two.unit))
            .then(|| Self::new(name, &one.unit, one.rate, one.length, source))
    }

    /// Whether it is a copy of `other`, and not merely a channel of the same name.
    pub fn is_same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.source, &other.source) && self.name == other.name
    }

    pub fn duration(&self) -> Seconds {
        self.rate.time_of(SampleIndex(self.length))
    }

    /// Up to `count` samples from `start`; fewer where the channel ends.
    pub fn read(&self, start: SampleIndex, count: usize) -> Result<Vec<f64>> {
        let mut samples = Vec::new();
        self.read_into(start, count, &mut samples)?;
        Ok(samples)
    }

    /// As [`Self::read`], reusing a buffer.
    pub fn read_into(&self, start: SampleIndex, count: usize, samples: &mut Vec<f64>) -> Result<()> {
        samples.resize(self.length.saturating_sub(start.0).min(count as u64) as usize, 0.0);
        if samples.is_empty() { Ok(()) } else { self.source.read(start, samples) }
    }

    /// Whether `span` is known to hold no sample without reading it, as after a jump of the recorder's clock.
    pub fn is_gap(&self, span: Span) -> bool {
        let (start, count) = self.locate(span);
        count == 0 || self.source.is_gap(start, count)
    }

    /// The first sample inside `span`, and how many lie inside.
    pub fn locate(&self, span: Span) -> (SampleIndex, u64) {
        let [start, end] = [span.start, span.end].map(|time| self.rate.index_at(time).0.min(self.length));
        (SampleIndex(start), end.saturating_sub(start))
    }

    /// Millivolts in one of the channel's units, if that is a voltage.
    pub fn millivolts_per_unit(&self) -> Option<f64> {
        millivolts_per(&self.unit)
    }
}

struct WeightedSum {
    channels: [Channel; 2],
    weights: [f64; 2],
}

impl SampleSource for WeightedSum {
    fn is_gap(&self, start: SampleIndex, count: u64) -> bool {
        self.channels.iter().any(|channel| channel.source.is_gap(start, count))
    }

    fn read(&self, start: SampleIndex, samples: &mut [f64]) -> Result<()> {
        let [one, two] = &self.channels;
        let terms = one.read(start, samples.len())?.into_iter().zip(two.read(start, samples.len())?);
        for (sample, (first, second)) in samples.iter_mut().zip(terms) {
            *sample = self.weights[0] * first + self.weights[1] * second;
        }
        Ok(())
    }
}

pub(crate) fn millivolts_per(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "v" => Some(1e3),
        "mv" => Some(1.0),
        "uv" | "µv" | "μv" => Some(1e-3),
        "nv" => Some(1e-6),
        _ => None,
    }
}
