//! The sample-by-sample median of a recording's usual beats, and its limits.

use crate::ecg_filter::{FilterSettings, filtered};
use crate::lead_set::KERNEL;
use crate::samples::read_span;
use crate::waves::{BeatLimits, Delineator, Lead, Limit, Surroundings};
use crate::{Error, Result};
use numerics::{Hertz, SampleIndex, Seconds, Signal, Span, stats};
use recording::{BeatLabel, Beats, Channel};
use std::cmp::Reverse;
use std::collections::HashMap;

const RATE: Hertz = Hertz(500.0);
/// The median beat's length, and the time of its mark.
const LENGTH: Seconds = Seconds(1.5);
const MARK: Seconds = Seconds(0.6);
/// The stretch before the QRS onset whose level is taken as zero.
const ZERO_LEVEL: Seconds = Seconds(0.016);
/// How often the beat is repeated for the delineator, which expects a rhythm.
const REPEATS: usize = 7;

#[derive(Clone)]
pub struct MedianBeat {
    /// At 500 Hz, in mV where calibrated, and zero just before the QRS complex. Unusable leads are left out.
    pub leads: Vec<Channel>,
    /// Across the leads, in their own time: the mark is at 0.6 s.
    pub limits: BeatLimits,
    /// The marks of the beats that went into it, in the recording.
    pub members_s: Vec<f64>,
    /// The mean interval between all beats, premature ones included.
    pub rr: Seconds,
}

/// The mean of the intervals that span no hole.
pub fn mean_rr(beats: &Beats) -> Result<Seconds> {
    let intervals = beats.times_s.windows(2).map(|pair| Span::new(pair[0], pair[1]));
    let whole = intervals.filter(|interval| beats.holes.iter().all(|hole| hole.intersection(*interval).is_none()));
    let lengths: Vec<f64> = whole.map(|interval| interval.duration().0).collect();
    if lengths.is_empty() {
        return Err(Error::Unsuitable("Needs two beats in a row; choose a longer or cleaner span.".into()));
    }
    Ok(Seconds(stats::mean(&lengths)))
}

/// The positions of the beats of the commonest label and shape. Normal beats win if they make up a quarter of all.
pub fn dominant_beats(beats: &Beats, clusters: &[u16]) -> Vec<usize> {
    let mut groups: HashMap<(BeatLabel, u16), Vec<usize>> = HashMap::new();
    for (index, (&label, &cluster)) in beats.labels.iter().zip(clusters).enumerate() {
        groups.entry((label, cluster)).or_default().push(index);
    }
    let rank = |((label, _), members): &((BeatLabel, u16), Vec<usize>)| {
        (*label == BeatLabel::Normal && 4 * members.len() >= beats.len(), members.len(), Reverse(members[0]))
    };
    groups.into_iter().max_by_key(rank).map_or(Vec::new(), |(_, members)| members)
}

impl MedianBeat {
    /// Of `beats`, each with its shape cluster. They should span no more than minutes, as they are read at once.
    pub fn of(leads: &[Lead], beats: &Beats, clusters: &[u16]) -> Result<Self> {
        let rr = mean_rr(beats)?;
        let members_s: Vec<f64> = dominant_beats(beats, clusters).iter().map(|&beat| beats.times_s[beat]).collect();
        let mut medians = Vec::new();
        for lead in leads {
            let unit = lead.channel.millivolts_per_unit().map_or(&*lead.channel.unit, |_| "mV");
            medians.extend(median_of(lead, &members_s)?.map(|samples| (&lead.channel.name, unit, samples)));
        }
        if medians.is_empty() {
            return Err(Error::Unsuitable(
                "No lead holds a whole, usable beat; choose a longer or cleaner span.".into(),
            ));
        }

        let period = RATE.count(Seconds(rr.0.clamp(0.2, LENGTH.0)));
        let before = period * RATE.count(MARK) / RATE.count(LENGTH);
        let rhythm = |(name, unit, samples): &(&String, &str, Vec<f64>)| {
            let cycle = closed(&samples[RATE.count(MARK) - before..][..period]);
            Lead::from(Channel::from_samples(name, unit, RATE, cycle.repeat(REPEATS)))
        };
        let marks_s: Vec<f64> = (0..REPEATS).map(|repeat| (repeat * period + before) as f64 / RATE.0).collect();
        let rhythms: Vec<Lead> = medians.iter().map(rhythm).collect();
        let limits = Delineator::default().limits(&rhythms, &marks_s, Span::new(0.0, f64::INFINITY), &|_| ())?;
        let limits = limits[REPEATS / 2].moved_to(MARK.0);

        let lead = |(name, unit, samples): (&String, &str, Vec<f64>)| Channel::from_samples(name, unit, RATE, samples);
        Self { leads: medians.into_iter().map(lead).collect(), limits, members_s, rr }.levelled()
    }

    /// With each lead at zero just before the QRS onset.
    pub fn levelled(self) -> Result<Self> {
        let onset = RATE.count(Seconds(self.limits.qrs_on_s.unwrap_or(MARK.0 - 0.06))).max(RATE.count(ZERO_LEVEL));
        let levelled = |lead: &Channel| {
            let samples = lead.read(SampleIndex(0), lead.length as usize)?;
            let zero = stats::mean(&samples[onset - RATE.count(ZERO_LEVEL)..onset]);
            Ok(Channel::from_samples(&lead.name, &lead.unit, RATE, samples.iter().map(|value| value - zero).collect()))
        };
        Ok(Self { leads: self.leads.iter().map(levelled).collect::<Result<_>>()?, ..self })
    }

    /// Its neighbours are itself, a mean interval earlier and later.
    pub fn surroundings(&self) -> Surroundings {
        let [previous, next] = [-self.rr.0, self.rr.0].map(|shift_s| Some(self.limits.moved_to(MARK.0 + shift_s)));
        Surroundings { previous, next, signal: Span::new(0.0, LENGTH.0) }
    }

    /// Sets a limit at a time from the mark, as far as its neighbours allow, or removes it.
    pub fn correct(&mut self, limit: Limit, from_mark_s: Option<f64>) {
        let around = self.surroundings();
        self.limits.correct(limit, from_mark_s.map(|time_s| MARK.0 + time_s), around);
    }

    /// Moves each limit as far as more than half of the members' have been corrected, so that one beat moves nothing.
    pub fn follow(&mut self, detected: &[BeatLimits], corrected: &[BeatLimits]) {
        let before = self.limits;
        // There and back, because a limit may have to wait for its neighbour to make way.
        for limit in Limit::ALL.into_iter().chain(Limit::ALL.into_iter().rev()) {
            let shift = |(old, new): (&BeatLimits, &BeatLimits)| Some(new.get(limit)? - old.get(limit)?);
            let shift_s = majority_shift(detected.iter().zip(corrected).filter_map(shift).collect());
            let removed = corrected.iter().filter(|beat| beat.is_corrected(&[limit]) && beat.get(limit).is_none());
            if 2 * removed.count() > corrected.len() {
                self.correct(limit, None);
            } else if let Some(time_s) = before.get(limit).filter(|_| shift_s != 0.0) {
                self.correct(limit, Some(time_s + shift_s - MARK.0));
            }
        }
    }

    /// A lead's level at a time of the median beat.
    pub fn level(lead: &Channel, time_s: f64) -> Option<f64> {
        lead.read(SampleIndex(RATE.count(Seconds(time_s)) as u64), 1).ok()?.pop()
    }
}

/// The median. Between two middle values, it is the point nearest to no shift.
fn majority_shift(mut shifts_s: Vec<f64>) -> f64 {
    if shifts_s.is_empty() {
        return 0.0;
    }
    shifts_s.sort_by(f64::total_cmp);
    0_f64.clamp(shifts_s[(shifts_s.len() - 1) / 2], shifts_s[shifts_s.len() / 2])
}

/// `None` if at some instant no beat is usable.
fn median_of(lead: &Lead, members_s: &[f64]) -> Result<Option<Vec<f64>>> {
    let (Some(first), Some(last)) = (members_s.first(), members_s.last()) else { return Ok(None) };
    let span = Span::new(first - LENGTH.0, last + LENGTH.0);
    let mut signal = read_span(&filtered(&lead.channel, &FilterSettings::DIAGNOSTIC)?, span, &lead.unusable)?;
    signal.scale(lead.channel.millivolts_per_unit().unwrap_or(1.0));

    let resample = signal.resampler(RATE, KERNEL);
    let recorded = signal.span_of(0..signal.samples.len());
    let aligned = |mark_s: &f64| {
        let start = Seconds(mark_s - MARK.0);
        let mut beat = Signal { samples: resample(start, RATE.count(LENGTH)), rate: RATE, start };
        beat.blank(Span { start, end: recorded.start });
        beat.blank(Span::new(recorded.end.0, f64::INFINITY));
        beat.samples
    };
    let beats: Vec<Vec<f64>> = members_s.iter().map(aligned).collect();
    let median = |index: usize| {
        let mut values: Vec<f64> = beats.iter().map(|beat| beat[index]).filter(|value| value.is_finite()).collect();
        Some(stats::quantile_in_place(&mut values, 0.5)).filter(|median| median.is_finite())
    };
    Ok((0..RATE.count(LENGTH)).map(median).collect())
}

/// The cycle, tilted so that its ends meet.
fn closed(cycle: &[f64]) -> Vec<f64> {
    let tilt = (cycle[cycle.len() - 1] - cycle[0]) / cycle.len() as f64;
    cycle.iter().enumerate().map(|(index, value)| value - tilt * index as f64).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::{EcgSettings, ecg};

    #[test]
    fn the_median_beat_ignores_ectopic_beats_and_noise() {
        for (rate, bigeminy) in [(500.0, false), (257.0, true), (2000.0, false)] {
            let noisy = EcgSettings { leads: 12, muscle_noise_mv: 0.03, mains_mv: 0.1, ..EcgSettings::default() };
            let heart = ecg(&EcgSettings { duration: Seconds(12.0), rate: Hertz(rate), bigeminy, ..noisy }).unwrap();
            let leads: Vec<Lead> = heart.recording.channels.into_iter().map(Lead::from).collect();
            let median = MedianBeat::of(&leads, &heart.beats, &vec![0; heart.beats.len()]).unwrap();
            let normal = heart.waves.iter().filter_map(|waves| Some((waves.p?, waves.qrs, waves.t)));
            let truths: Vec<[f64; 3]> =
                normal.map(|(p, qrs, t)| [p.onset_s, qrs.end_s, t.end_s].map(|at| (at - qrs.onset_s).abs())).collect();
            assert_eq!(median.members_s.len(), truths.len());
            let measured_ms = [median.limits.pr_ms(), median.limits.qrs_ms(), median.limits.qt_ms()];
            for (index, measured_ms) in measured_ms.into_iter().enumerate() {
                let truth = 1e3 * stats::median(&truths.iter().map(|truth| truth[index]).collect::<Vec<_>>());
                assert!((measured_ms.unwrap() - truth).abs() < 15.0, "{measured_ms:?} for {truth} ms at {rate} Hz");
            }
        }
    }
}
