//! Plain samples. At each tick of the base rate, every channel that is due and has samples left stores one.

use super::header::{Fields, Header, Signal};
use crate::formats::fields::damaged;
use crate::stored::CachedFile;
use crate::{Channel, Result, SampleSource};
use numerics::SampleIndex;
use std::rc::Rc;

const BYTES_PER_FETCH: u64 = 4 << 20;

pub fn channels(fields: &Fields, header: &Header) -> Vec<Channel> {
    let signals: Rc<[Signal]> = header.signals.clone().into();
    let cycle = Cycle::of(&signals);
    let channel = |(index, signal): (usize, &Signal)| {
        let source =
            Interleaved { file: fields.file.clone(), start: header.end, signals: signals.clone(), index, cycle };
        signal.channel(signal.length, source)
    };
    signals.iter().enumerate().map(channel).collect()
}

/// The stretch after which the order of the samples repeats.
#[derive(Clone, Copy)]
struct Cycle {
    ticks: u64,
    bytes: u64,
    /// The first tick at which a channel has run out, which changes the order.
    until_tick: u64,
}

impl Cycle {
    /// `None` unless every divider divides the largest, as the program's powers of two do.
    fn of(signals: &[Signal]) -> Option<Self> {
        let stored = || signals.iter().filter(|signal| signal.length > 0);
        let ticks = stored().map(|signal| signal.divider).max()?;
        let bytes = stored().map(|signal| ticks / signal.divider * signal.number.bytes as u64).sum();
        let until_tick = stored().map(|signal| signal.length * signal.divider).min()?;
        stored().all(|signal| ticks.is_multiple_of(signal.divider)).then_some(Self { ticks, bytes, until_tick })
    }
}

struct Interleaved {
    file: CachedFile,
    start: u64,
    signals: Rc<[Signal]>,
    index: usize,
    cycle: Option<Cycle>,
}

impl Interleaved {
    /// The offset of this channel's sample at `tick`, from the count of all that are stored before it.
    fn offset_at(&self, tick: u64) -> u64 {
        let bytes_before = |(index, signal): (usize, &Signal)| {
            let ticks_passed = tick + u64::from(index < self.index);
            ticks_passed.div_ceil(signal.divider).min(signal.length) * signal.number.bytes as u64
        };
        self.start + self.signals.iter().enumerate().map(bytes_before).sum::<u64>()
    }

    fn offsets(&self, first: u64, count: usize) -> Vec<u64> {
        let divider = self.signals[self.index].divider;
        let samples_in_cycle = self.cycle.map_or(usize::MAX, |cycle| (cycle.ticks / divider) as usize);
        let mut offsets: Vec<u64> = Vec::with_capacity(count);
        for place in 0..count {
            let tick = (first + place as u64) * divider;
            offsets.push(match (self.cycle, place.checked_sub(samples_in_cycle)) {
                // Counting through all channels for each sample would be many times slower.
                (Some(cycle), Some(earlier)) if tick < cycle.until_tick => offsets[earlier] + cycle.bytes,
                _ => self.offset_at(tick),
            });
        }
        offsets
    }

    fn read_in_one_fetch(&self, first: u64, samples: &mut [f64]) -> Result<()> {
        let Signal { number, calibration, .. } = self.signals[self.index];
        let offsets = self.offsets(first, samples.len());
        let length = (offsets[offsets.len() - 1] - offsets[0]) as usize + number.bytes;
        let bytes = self.file.fetch(offsets[0], length)?;
        if bytes.len() < length {
            return Err(damaged(self.file.file(), "it ends before its last sample"));
        }
        for (sample, offset) in samples.iter_mut().zip(&offsets) {
            *sample = number.decode(&bytes[(offset - offsets[0]) as usize..][..number.bytes]);
        }
        calibration.apply(samples);
        Ok(())
    }
}

impl SampleSource for Interleaved {
    fn read(&self, start: SampleIndex, samples: &mut [f64]) -> Result<()> {
        let divider = self.signals[self.index].divider;
        let most_bytes_between_samples: u64 =
            self.signals.iter().map(|signal| divider.div_ceil(signal.divider) * signal.number.bytes as u64).sum();
        let per_fetch = (BYTES_PER_FETCH / most_bytes_between_samples).max(1);
        for (count, run) in samples.chunks_mut(per_fetch as usize).enumerate() {
            self.read_in_one_fetch(start.0 + count as u64 * per_fetch, run)?;
        }
        Ok(())
    }
}
