//! Pacemaker pulses, sought in a lead's own samples because the working rate is too low to show them.

use super::trace::{RATE, Trace};
use numerics::Seconds;
use numerics::dsp::peaks::{first_reaching, highest};
use std::ops::Range;

/// Below this rate a pulse cannot be told from a narrow R wave.
const LOWEST_RATE_HZ: f64 = 240.0;
/// The bends looked at, from this long before the candidate, and the part of them that can be the pulse.
const WINDOW_START_S: f64 = 0.22;
const WINDOW: Seconds = Seconds(0.36);
const EARLIEST: Seconds = Seconds(0.06);
const LATEST: Seconds = Seconds(0.25);
/// A pulse lasts less than this either side of its tip, even through the filters of a Holter recorder.
const PULSE_REACH: Seconds = Seconds(0.022);
/// The least ratio of a pulse's curvature to any other near it.
const PULSE_CONTRAST: f32 = 2.2;

/// Whether the beat at working sample `at` starts with a pulse. `bends` is a buffer.
pub fn has_pulse(trace: &Trace, at: usize, time_s: f64, bends: &mut Vec<f32>) -> bool {
    let rate = trace.channel.rate;
    let first = (time_s - WINDOW_START_S - trace.samples_start_s) * rate.0;
    if rate.0 < LOWEST_RATE_HZ || first < 0.0 || !trace.usable[at] {
        return false;
    }
    let step = rate.count(Seconds(0.0045));
    let Some(samples) = trace.samples.get(first as usize..first as usize + rate.count(WINDOW) + 2 * step) else {
        return false;
    };
    bends.clear();
    let triples = samples.iter().zip(&samples[step..]).zip(&samples[2 * step..]);
    bends.extend(triples.map(|((before, value), after)| (2.0 * value - before - after).abs()));
    let (earliest, reach) = (rate.count(EARLIEST), rate.count(PULSE_REACH));
    let pulse = highest(&bends[earliest..rate.count(LATEST)]);
    let tip = earliest + first_reaching(&bends[earliest..], pulse);
    if pulse <= PULSE_CONTRAST * highest(&bends[..tip - reach]).max(highest(&bends[tip + reach..])) {
        return false;
    }
    // A pulse goes out and comes back, so the trace bends the other way on both sides. At a corner it does not.
    let bend = |at: usize| 2.0 * samples[at + step] - samples[at] - samples[at + 2 * step];
    let bends_back = |mut flank: Range<usize>| flank.any(|at| -bend(at) * bend(tip).signum() > 0.2 * pulse);
    if !(bends_back(tip - 3 * step..tip) && bends_back(tip..tip + 3 * step)) {
        return false;
    }
    // A narrow R wave is as sharp, but no wide complex follows it.
    let tip_s = (tip + step) as f64 / rate.0 - WINDOW_START_S;
    let tip = at.wrapping_add_signed((tip_s * RATE.0).round() as isize);
    let swing = |values: &[f32]| highest(values) - values.iter().copied().fold(f32::MAX, f32::min);
    let [before, around, following, late] =
        [tip - 8..tip - 2, tip - 3..tip + 5, tip + 5..tip + 18, tip + 9..tip + 18].map(|part| swing(&trace.wave[part]));
    following > 0.6 * around && following > 3.0 * before && late > 0.35 * following.max(0.6 * around)
}
