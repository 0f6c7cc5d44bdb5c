//! The features that tell a supraventricular beat: how early it is, how steady the rhythm, and how odd its P wave.

use super::epoch::{Epoch, Member};
use super::evidence::contrast;
use super::p_waves::PWave;
use super::trace::median;
use super::ventricular::lateness;
use numerics::dsp::selection::running_medians;

pub const FEATURES: usize = 36;

/// Intervals either side that show the rhythm next to a beat, and those that show the patient's usual cycle.
const NEAR: usize = 10;
const FAR: usize = 80;
/// A run starts where the interval drops below this share of those before it, and lasts while it stays there.
const RUN_SHARE: f32 = 0.85;

/// A stretch of `NEAR` intervals.
#[derive(Clone, Copy)]
struct Rhythm {
    cycle_s: f32,
    /// The typical change from an interval to the next, and to the one after, which is small in bigeminy too.
    change: f32,
    alternate_change: f32,
}

/// The typical change of a stretch too short to tell: neither steady nor fibrillating.
const UNKNOWN_CHANGE: f32 = 0.02;

/// The rhythm of the stretch that starts at each interval, as far as whole stretches fit.
fn rhythms(intervals_s: &[f32]) -> Vec<Rhythm> {
    let [changes, alternate]: [Vec<f32>; 2] =
        [1, 2].map(|lag| intervals_s.windows(lag + 1).map(|ends| contrast(ends[0], ends[lag]).abs()).collect());
    let cycles_s = running_medians(intervals_s, NEAR);
    let changes = running_medians(&changes, NEAR - 1);
    let alternate = running_medians(&alternate, NEAR - 2);
    let rhythm = |start: usize| Rhythm {
        cycle_s: cycles_s.get(start).copied().unwrap_or(1.0),
        change: changes.get(start).copied().unwrap_or(UNKNOWN_CHANGE),
        alternate_change: alternate.get(start).copied().unwrap_or(UNKNOWN_CHANGE),
    };
    (0..=intervals_s.len().saturating_sub(NEAR)).map(rhythm).collect()
}

/// For each interval of a run of fast beats, how short it is against the cycle before the run; 0 outside runs.
fn run_depths(intervals_s: impl Iterator<Item = f32>) -> Vec<f32> {
    let mut recent = [0.0_f32; 2];
    let mut before_run_s = 0.0;
    let depth = |interval_s: f32| {
        if interval_s >= RUN_SHARE * before_run_s {
            // The shorter of two, so that the return from a pause starts no run.
            let cycle_s = recent[0].min(recent[1]);
            before_run_s = if interval_s < RUN_SHARE * cycle_s { cycle_s } else { 0.0 };
        }
        recent = [recent[1], interval_s];
        if before_run_s > 0.0 { lateness(interval_s, before_run_s) } else { 0.0 }
    };
    intervals_s.map(depth).collect()
}

/// The features of each beat. `times_s` are the beats' marks.
pub fn describe(epoch: &Epoch, times_s: &[f64], is_ventricular: &[bool]) -> Vec<[f32; FEATURES]> {
    let count = times_s.len();
    let interval = |end: usize| (1..count).contains(&end).then(|| (times_s[end] - times_s[end - 1]) as f32);
    // Ventricular beats say nothing of the atria's rhythm, so their intervals are left out.
    let ends: Vec<usize> = (1..count).filter(|&end| !is_ventricular[end - 1] && !is_ventricular[end]).collect();
    let intervals_s: Vec<f32> = ends.iter().filter_map(|&end| interval(end)).collect();
    let rhythms = rhythms(&intervals_s);
    let background = |at: usize| {
        let stretch = at.saturating_sub(FAR)..(at + FAR).min(ends.len());
        let intervals_s = &intervals_s[stretch.clone()];
        let ends = &ends[stretch];
        let mut changes: Vec<f32> = intervals_s.windows(2).map(|pair| contrast(pair[0], pair[1]).abs()).collect();
        let mut repeats: Vec<f32> = ends.iter().map(|&end| epoch.p_waves[end].like_previous.max(0.0)).collect();
        [median(&mut intervals_s.to_vec()), median(&mut changes), median(&mut repeats)]
    };
    let backgrounds: Vec<[f32; 3]> = (0..=ends.len()).step_by(FAR / 2).map(|at| background(at + FAR / 4)).collect();
    let entries = run_depths(intervals_s.iter().copied());
    let exits = run_depths(intervals_s.iter().rev().copied());

    let mut at = 0;
    let of_beat = |(index, member): (usize, &Member)| {
        at += usize::from(ends.get(at).is_some_and(|&end| end < index));
        let is_listed = ends.get(at) == Some(&index);
        let [past, future] = [at.saturating_sub(NEAR), at + 2].map(|start| rhythms[start.min(rhythms.len() - 1)]);
        let around = |offset: isize| interval(index.wrapping_add_signed(offset)).unwrap_or(member.typical_s);
        let before_beat_s = around(0);
        let [far_s, far_change, far_steadiness] = backgrounds[at / (FAR / 2)];
        let steadiest = past.change.min(future.change) + 0.004;
        let against_scatter = |other_s: f32| {
            contrast(before_beat_s, other_s) / (contrast(before_beat_s, other_s).abs() + 6.0 * steadiest)
        };
        let flag = |offset: isize| f32::from(is_ventricular.get(index.wrapping_add_signed(offset)) == Some(&true));
        let PWave { likeness, size, oddness, like_previous, like_next, likeness_around, steadiness } =
            epoch.p_waves[index];
        [
            lateness(before_beat_s, around(-1)),
            lateness(before_beat_s, around(-2)),
            lateness(before_beat_s, around(1)),
            lateness(before_beat_s, around(2)),
            lateness(before_beat_s, past.cycle_s),
            lateness(before_beat_s, future.cycle_s),
            lateness(before_beat_s, far_s),
            lateness(before_beat_s, member.typical_s),
            lateness(around(-1), past.cycle_s),
            lateness(around(-2), past.cycle_s),
            lateness(around(1), past.cycle_s),
            lateness(around(2), around(1)),
            against_scatter(around(-1)),
            against_scatter(around(1)),
            against_scatter(past.cycle_s),
            2.0 * contrast(before_beat_s, 0.6),
            contrast(past.change, UNKNOWN_CHANGE),
            contrast(future.change, UNKNOWN_CHANGE),
            contrast(past.alternate_change, UNKNOWN_CHANGE),
            contrast(future.alternate_change, UNKNOWN_CHANGE),
            if is_listed { entries[at] } else { 0.0 },
            if is_listed { exits[ends.len() - 1 - at] } else { 0.0 },
            flag(-2),
            flag(-1),
            flag(1),
            member.on_usual.similarity,
            likeness,
            size,
            oddness,
            like_previous,
            like_next,
            likeness_around[0],
            likeness_around[1],
            steadiness,
            far_steadiness,
            contrast(far_change, UNKNOWN_CHANGE),
        ]
    };
    epoch.members.iter().enumerate().map(of_beat).collect()
}
