//! One block of one lead at the working rate: its filtered signals and how large they are around each second.

use super::{Reason, Unusable, faults};
use crate::Result;
use numerics::dsp::fir::{self, Resampler};
use numerics::dsp::peaks::highest;
use numerics::dsp::selection::{Selection, running_medians};
use numerics::{Hertz, SampleIndex, Span};
use recording::Channel;
use std::ops::Range;

/// Working samples a second. Every lead is brought to this rate, so a count of samples is a fixed time.
pub const SECOND: usize = 120;
pub const RATE: Hertz = Hertz(SECOND as f64);
/// Zeros at 50 and 60 Hz: (1, √3, 1) convolved with (1, 2, 1), then with (−0.35, 1.7, −0.35) to level the pass band.
const MAINS_STOP: [f32; 7] = [-0.023_446, 0.026_378, 0.273_446, 0.447_244, 0.273_446, 0.026_378, -0.023_446];
/// A shorter gap is bridged well enough for the lead to stay in use.
pub const BRIDGED_S: f64 = 0.03;

/// The whole seconds that a block covers. It starts before the recording does, so that filters have room.
#[derive(Clone, Copy)]
pub struct Grid {
    pub start_s: f64,
    pub seconds: usize,
}

impl Grid {
    pub fn len(self) -> usize {
        self.seconds * SECOND
    }

    pub fn time_s(self, index: usize) -> f64 {
        self.start_s + index as f64 / RATE.0
    }

    /// The first working sample at or after a time.
    pub fn index(self, time_s: f64) -> usize {
        (((time_s - self.start_s) * RATE.0).ceil() as usize).min(self.len())
    }
}

/// The size of an envelope around one second.
#[derive(Clone, Copy, Default)]
pub struct Level {
    /// The typical peak of the seconds up to this one.
    pub before: f32,
    /// The typical peak of the seconds from this one.
    pub after: f32,
    /// The highest peak of this second and its two neighbours.
    pub near: f32,
    /// The height between peaks.
    pub floor: f32,
}

impl Level {
    pub fn peak(self) -> f32 {
        0.5 * (self.before + self.after)
    }
}

#[derive(Default)]
pub struct Band {
    pub signal: Vec<f32>,
    /// The root mean square over about a QRS complex.
    pub envelope: Vec<f32>,
    /// One a second.
    pub levels: Vec<Level>,
    /// The typical peak of the whole block.
    pub usual_peak: f32,
}

/// The upper median of values that are not negative, or 0 of none. May reorder `values`.
#[inline]
pub fn median(values: &mut [f32]) -> f32 {
    let middle = values.len() / 2;
    if values.len() > 16 {
        return *values.select_nth_unstable_by(middle, f32::total_cmp).1;
    }
    // For a few values, ranking by counting is faster than selection, because it has no branches.
    let mut padded = [f32::INFINITY; 16];
    padded[..values.len()].copy_from_slice(values);
    let below = |value: f32| padded.iter().map(|&other| u32::from(other < value)).sum::<u32>() as usize;
    values
        .iter()
        .map(|&value| if below(value) <= middle { value } else { 0.0 })
        .fold(0.0, |a, b| if b > a { b } else { a })
}

impl Band {
    fn fill(&mut self, wave: &[f32], filters: &[Vec<f32>; 2], live: &[usize], squares: &mut Vec<f32>) {
        fir::centred(wave, &filters[0], &mut self.signal);
        squares.clear();
        squares.extend(self.signal.iter().map(|value| value * value));
        fir::centred(squares, &filters[1], &mut self.envelope);
        self.envelope.iter_mut().for_each(|value| *value = value.sqrt());
        self.measure(live);
    }

    /// Levels come from the `live` seconds alone; each other second takes those of the next live one.
    fn measure(&mut self, live: &[usize]) {
        const REACH: usize = 7;
        let second = |index: usize| &self.envelope[index * SECOND..][..SECOND];
        let tops: Vec<f32> = live.iter().map(|&index| highest(second(index))).collect();
        // Two seconds hold a beat even at 30 a minute.
        let mut peaks: Vec<f32> = (0..tops.len()).map(|at| tops[at].max(tops[(at + 1).min(tops.len() - 1)])).collect();
        let probes: [Vec<f32>; 8] = std::array::from_fn(|n| live.iter().map(|&at| second(at)[7 + 15 * n]).collect());
        let [third, fourth] = Selection::new(probes.len(), [2, 3]).across(live.len(), |n| &probes[n]);
        let lows: Vec<f32> = third.iter().zip(fourth).map(|(third, fourth)| 0.5 * (third + fourth)).collect();
        let typical = running_medians(&peaks, REACH);
        let level = |at: usize| Level {
            before: typical[at.saturating_sub(REACH - 1).min(typical.len() - 1)],
            after: typical[at.min(typical.len() - 1)],
            near: peaks[at.saturating_sub(1)].max(peaks[at]),
            floor: 0.25 * (lows[at.saturating_sub(1)] + 2.0 * lows[at] + lows[(at + 1).min(lows.len() - 1)]),
        };
        self.levels.clear();
        for (at, &index) in live.iter().enumerate() {
            self.levels.resize(index + 1, level(at));
        }
        self.levels.resize(self.envelope.len() / SECOND, self.levels.last().copied().unwrap_or_default());
        self.usual_peak = median(&mut peaks);
    }
}

pub struct Trace<'a> {
    pub channel: &'a Channel,
    resampler: Resampler,
    /// The high-pass and the envelope smoother of each band.
    filters: [[Vec<f32>; 2]; 2],
    scratch: Vec<f32>,
    /// The repaired samples at the lead's own rate, and the time of the first.
    pub samples: Vec<f32>,
    pub samples_start_s: f64,
    /// Up to about 30 Hz, without mains hum.
    pub wave: Vec<f32>,
    /// From about 5 Hz: every QRS complex, however wide.
    pub broad: Band,
    /// From about 14 Hz: little of T waves and electrode motion.
    pub sharp: Band,
    /// One per working sample: false in a fault and outside the lead.
    pub usable: Vec<bool>,
    pub faults: Vec<Unusable>,
}

impl<'a> Trace<'a> {
    pub fn new(channel: &'a Channel) -> Self {
        let band = |half, corner, smoothing| {
            [fir::high_pass(half, Hertz(corner), RATE), fir::low_pass(smoothing, Hertz(0.0), RATE)]
        };
        Self {
            channel,
            resampler: Resampler::new(Hertz(42.0), channel.rate.0 / 30.0, channel.rate),
            filters: [band(12, 5.5, 8), band(6, 14.0, 5)],
            scratch: Vec::new(),
            samples: Vec::new(),
            samples_start_s: 0.0,
            wave: Vec::new(),
            broad: Band::default(),
            sharp: Band::default(),
            usable: Vec::new(),
            faults: Vec::new(),
        }
    }

    /// Reads and filters the block. `raw` is a buffer that all leads share.
    pub fn load(&mut self, grid: Grid, raw: &mut Vec<f64>) -> Result<()> {
        let rate = self.channel.rate;
        let span = Span::new(grid.start_s.max(0.0), grid.time_s(grid.len()));
        let (first, count) = self.channel.locate(span);
        self.channel.read_into(first, count as usize, raw)?;
        let time_s = |index: usize| rate.time_of(SampleIndex(first.0 + index as u64)).0;
        let span_of = |range: Range<usize>| Span::new(time_s(range.start), time_s(range.end));
        let faults = faults::repair(raw, rate, &mut self.samples);
        self.faults = faults.into_iter().map(|(range, reason)| Unusable { span: span_of(range), reason }).collect();
        self.samples_start_s = time_s(0);

        self.usable.clear();
        self.usable.resize(grid.len(), false);
        self.usable[grid.index(time_s(0))..grid.index(time_s(raw.len()))].fill(true);
        for Unusable { span, reason } in &self.faults {
            if *reason != Reason::Missing || span.duration().0 > BRIDGED_S {
                self.usable[grid.index(span.start.0)..grid.index(span.end.0)].fill(false);
            }
        }

        self.scratch.resize(grid.len(), 0.0);
        self.resampler.read(&self.samples, (grid.start_s - time_s(0)) * rate.0, rate.0 / RATE.0, &mut self.scratch);
        fir::centred(&self.scratch, &MAINS_STOP, &mut self.wave);
        // The filter leaves zeros at the ends, which would be steps.
        for at in (0..MAINS_STOP.len()).flat_map(|offset| [offset, grid.len() - 1 - offset]) {
            self.wave[at] = self.scratch[at];
        }
        let usable_in =
            |second: usize| self.usable[second * SECOND..][..SECOND].iter().map(|&usable| u8::from(usable)).sum::<u8>();
        let live: Vec<usize> =
            (0..grid.seconds).filter(|&second| usize::from(usable_in(second)) > SECOND / 2).collect();
        self.broad.fill(&self.wave, &self.filters[0], &live, &mut self.scratch);
        self.sharp.fill(&self.wave, &self.filters[1], &live, &mut self.scratch);
        if self.broad.usual_peak <= 0.0 {
            // Where no other fault explains it, the filters have removed all there was: pure hum.
            self.usable.fill(false);
            self.faults.push(Unusable { span: span_of(0..raw.len()), reason: Reason::Noisy });
        }
        Ok(())
    }

    /// The mean step between neighbouring samples, from a few places in the second that starts at `time_s`.
    pub fn roughness(&self, time_s: f64) -> f32 {
        const PLACES: usize = 16;
        let rate = self.channel.rate.0;
        let second = self.samples.get(((time_s - self.samples_start_s) * rate) as usize..).unwrap_or_default();
        let steps = second.windows(2).step_by(rate as usize / (PLACES + 1)).take(PLACES);
        steps.map(|pair| (pair[1] - pair[0]).abs()).sum::<f32>() / PLACES as f32
    }

    /// Whether nothing stands out around a second, as in pure hum.
    pub fn is_drone(&self, second: usize) -> bool {
        let levels = [self.broad.levels[second], self.sharp.levels[second]];
        levels.iter().all(|level| level.near.min(level.peak()) < 1.3 * level.floor)
    }

    /// The envelope height that a beat is expected to reach. It does not sink to the noise during a pause.
    pub fn expected_peak(&self, second: usize) -> f32 {
        self.broad.levels[second].peak().max(0.25 * self.broad.usual_peak).max(f32::MIN_POSITIVE)
    }

    /// How much the lead should count at a working sample: about its signal-to-noise power ratio, capped, or 0.
    pub fn weight(&self, at: usize) -> f32 {
        if self.usable[at] { self.clarity(at / SECOND) } else { 0.0 }
    }

    pub fn clarity(&self, second: usize) -> f32 {
        let level = self.broad.levels[second];
        // A lead that has just come off has little noise, but must not get a high weight for that.
        let peak = level.peak().min(1.5 * level.near).min(2.0 * self.broad.usual_peak);
        (peak / (0.08 * self.expected_peak(second) + level.floor)).powi(2).max(1e-3)
    }
}
