//! The two signals of a cardiotocogram, on one grid.

use super::series::group_means;
use super::uterine::without_dropouts;
use crate::{Error, Result};
use numerics::dsp::gaps::runs;
use numerics::{Hertz, SampleIndex, Span};
use recording::roles::Name;
use recording::{Channel, Recording, Role};
use std::ops::{Range, RangeInclusive};

pub const RATE: Hertz = Hertz(4.0);
pub(super) const PER_SECOND: usize = RATE.0 as usize;

/// Monitors report nothing outside this range; they write 0 or 255 for no signal.
const REPORTED_BPM: RangeInclusive<f64> = 30.0..=240.0;
const PLAUSIBLE_TOCO: RangeInclusive<f64> = -1e4..=1e4;
const LONGEST_HOURS: f64 = 168.0;
const SHORTEST_S: usize = 60;
/// Two sensors follow one heart if they are mostly within this of each other.
const SAME_HEART_BPM: f64 = 5.0;

/// Samples at [`RATE`]. NaN is lost or left out.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    pub start_s: f64,
    pub bpm: Vec<f64>,
    /// In the monitor's units, nominally mmHg. All NaN if it was not recorded.
    pub toco: Vec<f64>,
    /// The same with its dropouts and flat stretches still in.
    pub recorded_toco: Vec<f64>,
    /// The channels that `bpm` comes from, the main one first.
    pub sensors: Vec<String>,
    pub toco_channel: Option<String>,
    /// The main channel of each foetus, in the recording's order. Empty if there is only one.
    pub twins: Vec<String>,
    /// What the user left out, which does not count as signal loss.
    pub excluded_s: f64,
}

fn named<'a>(recording: &'a Recording, name: &str) -> Result<&'a Channel> {
    recording.channels.iter().find(|channel| channel.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names: Vec<&str> = recording.channels.iter().map(|channel| channel.name.as_str()).collect();
        Error::Setting(format!("There is no channel \"{name}\"; choose from {}.", names.join(", ")))
    })
}

/// The heart rates that are named as a foetus's; failing those, the first that is not the mother's.
fn heart_rates(recording: &Recording) -> Vec<&Channel> {
    let is_possible = |channel: &&Channel| channel.role == Role::HeartRate && !Name::new(&channel.name).is_maternal();
    let possible = recording.channels.iter().filter(is_possible);
    let named: Vec<&Channel> = possible.clone().filter(|channel| Name::new(&channel.name).is_of_a_foetus()).collect();
    if named.is_empty() { possible.take(1).collect() } else { named }
}

/// Faster samples are averaged and slower ones held, so that no value is made from a lost one.
fn on_grid(channel: &Channel, grid: Range<usize>, valid: RangeInclusive<f64>) -> Result<Vec<f64>> {
    let source = |index: usize| (index as f64 * channel.rate.0 / RATE.0 + 1e-6) as u64;
    let block = ((65_536.0 * RATE.0 / channel.rate.0) as usize).clamp(1, 65_536);
    let mut values = Vec::with_capacity(grid.len());
    let mut samples = Vec::new();
    for first in grid.clone().step_by(block) {
        let end = grid.end.min(first + block);
        let origin = source(first);
        channel.read_into(SampleIndex(origin), ((source(end) - origin) as usize).saturating_add(1), &mut samples)?;
        values.extend((first..end).map(|index| {
            let [from, to] = [index, index + 1].map(|index| (source(index) - origin) as usize);
            let there = samples.iter().take(to.max(from + 1)).skip(from).filter(|value| valid.contains(value));
            let (sum, count) = there.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
            sum / count
        }));
    }
    Ok(values)
}

fn count_present(values: &[f64]) -> usize {
    values.iter().filter(|value| !value.is_nan()).count()
}

/// One heart's rate, from one sensor or several.
struct Heart {
    sensors: Vec<String>,
    bpm: Vec<f64>,
}

impl Heart {
    fn read(channel: &Channel, grid: Range<usize>) -> Result<Self> {
        Ok(Self { sensors: vec![channel.name.clone()], bpm: on_grid(channel, grid, REPORTED_BPM)? })
    }

    /// Each foetus, by the sensor with most signal first. Sensors that agree fill each other's gaps.
    fn all(recording: &Recording, grid: Range<usize>) -> Result<Vec<Self>> {
        let read = |channel| Self::read(channel, grid.clone());
        let mut sensors = heart_rates(recording).into_iter().map(read).collect::<Result<Vec<_>>>()?;
        sensors.retain(|sensor| count_present(&sensor.bpm) > 0);
        sensors.sort_by_key(|sensor| std::cmp::Reverse(count_present(&sensor.bpm)));
        let mut hearts: Vec<Self> = Vec::new();
        for sensor in sensors {
            match hearts.iter_mut().find(|heart| !heart.differs_from(&sensor)) {
                Some(heart) => heart.fill_from(sensor),
                None => hearts.push(sensor),
            }
        }
        Ok(hearts)
    }

    fn differs_from(&self, other: &Self) -> bool {
        let differences = self.bpm.iter().zip(&other.bpm).map(|(a, b)| (a - b).abs());
        let shared = differences.clone().filter(|difference| !difference.is_nan()).count();
        let apart = differences.filter(|&difference| difference > SAME_HEART_BPM).count();
        shared >= SHORTEST_S * PER_SECOND && 3 * apart > shared
    }

    fn fill_from(&mut self, other: Self) {
        self.bpm.iter_mut().zip(other.bpm).filter(|(bpm, _)| bpm.is_nan()).for_each(|(gap, bpm)| *gap = bpm);
        self.sensors.extend(other.sensors);
    }
}

impl Trace {
    /// Without a `channel`, the foetal rate with most signal is taken, and another fills its gaps unless the two
    /// disagree, as those of twins do.
    pub fn read(recording: &Recording, span: Span, excluded: &[Span], channel: Option<&str>) -> Result<Self> {
        if recording.duration().0.min(span.end.0) > 1e8 || span.duration().0 > 3600.0 * LONGEST_HOURS {
            let remedy = "select a shorter span, or check the sampling rate";
            return Err(Error::Unsuitable(format!("Analyses up to {LONGEST_HOURS} hours at once; {remedy}.")));
        }
        let grid = RATE.index_at(span.start).0 as usize..RATE.index_at(span.end).0 as usize;
        Error::require(SHORTEST_S, grid.len() / PER_SECOND, "seconds")?;
        let lost = || vec![f64::NAN; grid.len()];
        let hearts = Heart::all(recording, grid.clone())?;
        let is_twin = |name: &&String| hearts.len() > 1 && hearts.iter().any(|heart| heart.sensors[0] == **name);
        let twins = recording.channels.iter().map(|channel| &channel.name).filter(is_twin).cloned().collect();
        let Heart { sensors, bpm } = match channel {
            Some(name) => Heart::read(named(recording, name)?, grid.clone())?,
            None => hearts.into_iter().next().unwrap_or_else(|| Heart { sensors: Vec::new(), bpm: lost() }),
        };
        let start_s = grid.start as f64 / RATE.0;
        let mut trace = Self { start_s, bpm, sensors, twins, toco: lost(), recorded_toco: lost(), ..Self::default() };
        for channel in recording.channels.iter().filter(|channel| channel.role == Role::Uterine) {
            let recorded = on_grid(channel, grid.clone(), PLAUSIBLE_TOCO)?;
            let toco = without_dropouts(&recorded);
            if trace.toco_channel.is_none() || count_present(&toco) > count_present(&trace.toco) {
                (trace.toco, trace.recorded_toco, trace.toco_channel) = (toco, recorded, Some(channel.name.clone()));
            }
        }
        for cut in excluded.iter().filter_map(|cut| cut.intersection(span)) {
            let [from, to] = [cut.start, cut.end].map(|time| RATE.index_at(time).0 as usize - grid.start);
            trace.bpm[from..to].fill(f64::NAN);
            trace.toco[from..to].fill(f64::NAN);
            trace.recorded_toco[from..to].fill(f64::NAN);
            trace.excluded_s += (to - from) as f64 / RATE.0;
        }
        Ok(trace)
    }

    /// The name of the analysed channel, where there are twins to tell apart.
    pub fn twin(&self) -> Option<&str> {
        self.sensors.first().filter(|_| !self.twins.is_empty()).map(String::as_str)
    }

    pub fn other_twins(&self) -> impl Iterator<Item = &str> {
        self.twins.iter().filter(|twin| !self.sensors.contains(twin)).map(String::as_str)
    }

    pub fn span(&self) -> Span {
        self.span_of(0..self.bpm.len(), RATE)
    }

    /// Of positions in a series that starts with the trace.
    pub fn span_of(&self, positions: Range<usize>, rate: Hertz) -> Span {
        Span::new(self.start_s + positions.start as f64 / rate.0, self.start_s + positions.end as f64 / rate.0)
    }

    /// The positions inside `span` of a series of `length` values that starts with the trace.
    pub fn positions_of(&self, span: Span, rate: Hertz, length: usize) -> Range<usize> {
        let [from, to] =
            [span.start, span.end].map(|time| (((time.0 - self.start_s) * rate.0).round() as usize).min(length));
        from..to.max(from)
    }

    /// Where a series that starts with the trace is missing.
    pub fn gaps(&self, values: &[f64], rate: Hertz) -> Vec<Span> {
        runs(values, f64::is_nan).into_iter().map(|run| self.span_of(run, rate)).collect()
    }

    /// The share without a heart rate in `bpm`, of the time that was not left out.
    pub fn loss_percent(&self, bpm: &[f64]) -> f64 {
        100.0 * (1.0 - count_present(bpm) as f64 / (bpm.len() as f64 - self.excluded_s * RATE.0))
    }

    /// Passes if `bpm`, which is at `rate`, holds enough to analyse.
    pub fn require_signal(bpm: &[f64], rate: Hertz) -> Result<()> {
        let seconds = (count_present(bpm) as f64 / rate.0) as usize;
        if seconds >= SHORTEST_S {
            return Ok(());
        }
        let remedy = "select more, or choose the channel that holds it in bpm";
        Err(Error::Unsuitable(format!("Needs {SHORTEST_S} s of foetal heart rate, but found {seconds} s; {remedy}.")))
    }
}

/// A series at [`RATE`] as means of `size` samples, for drawing.
pub fn coarser(values: &[f64], size: usize) -> Vec<f64> {
    group_means(values, size.max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(channels: &[(&str, f64, Vec<f64>)], excluded: &[Span]) -> Trace {
        let channel =
            |(name, hz, values): &(&str, f64, Vec<f64>)| Channel::from_samples(name, "", Hertz(*hz), values.clone());
        let recording = Recording { channels: channels.iter().map(channel).collect(), ..Recording::default() };
        Trace::read(&recording, Span::new(0.0, 200.0), excluded, None).unwrap()
    }

    #[test]
    fn any_rate_gives_the_same_trace_and_loss_stays_loss() {
        for hz in [1, 2, 4, 10, 500] {
            let bpm = [vec![140.0; 100 * hz], vec![0.0; 50 * hz], vec![120.0; 50 * hz]].concat();
            let trace = read(&[("MHR", 4.0, vec![80.0; 800]), ("FHR", hz as f64, bpm)], &[]);
            assert_eq!(trace.gaps(&trace.bpm, RATE), [Span::new(100.0, 150.0)]);
            assert_eq!((trace.bpm[399], trace.bpm[600], trace.loss_percent(&trace.bpm)), (140.0, 120.0, 25.0));
        }
    }

    #[test]
    fn a_second_sensor_fills_gaps_but_a_twin_does_not() {
        let first = ("FHR1", 4.0, [vec![140.0; 700], vec![0.0; 100]].concat());
        for (bpm, loss) in [(141.0, 0.0), (160.0, 12.5)] {
            let trace = read(&[first.clone(), ("FHR2", 4.0, [vec![0.0; 300], vec![bpm; 500]].concat())], &[]);
            assert_eq!(trace.loss_percent(&trace.bpm), loss);
        }
    }

    #[test]
    fn an_excluded_span_is_blank_without_counting_as_loss() {
        let trace = read(&[("FHR", 4.0, vec![140.0; 800])], &[Span::new(150.0, 900.0)]);
        assert_eq!(trace.gaps(&trace.bpm, RATE), [Span::new(150.0, 200.0)]);
        assert_eq!(trace.loss_percent(&trace.bpm), 0.0);
    }
}
