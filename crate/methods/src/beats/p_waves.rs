//! The stretch before each QRS complex, compared with the usual one and with its neighbours. No wave is sought in it.

use super::epoch::{DetectedBeats, Member};
use super::evidence::contrast;
use super::shapes::P_LENGTH;
use numerics::dsp::fir::dot;

/// Usual beats either side that count as neighbours.
const REACH: usize = 8;

/// Each figure lies between −1 and 1.
#[derive(Clone, Copy, Default)]
pub struct PWave {
    /// The correlation with the usual P wave, and the size against it.
    pub likeness: f32,
    pub size: f32,
    /// The distance from the usual P wave, against that of the neighbours.
    pub oddness: f32,
    pub like_previous: f32,
    pub like_next: f32,
    /// The mean likeness of the beats before, and of those after.
    pub likeness_around: [f32; 2],
    /// The mean correlation of successive neighbours; near 0 in atrial fibrillation.
    pub steadiness: f32,
}

type Window = [f32; P_LENGTH];

pub fn describe(detected: &DetectedBeats, members: &[Member]) -> Vec<PWave> {
    let count = members.len();
    let leads = detected.beat(0).len();
    let mut windows: Vec<Window> = Vec::with_capacity(count * leads);
    let mut usual = vec![([0.0; P_LENGTH], f32::MIN_POSITIVE); leads];
    for (index, member) in members.iter().enumerate() {
        let is_on_time = member.is_usual && member.before_s > 0.95 * member.typical_s;
        for (cutout, (sum, total)) in detected.beat(index).iter().zip(&mut usual) {
            let window = cutout.p_wave(member.on_usual.shift);
            let weight = if is_on_time { cutout.weight } else { 0.0 };
            sum.iter_mut().zip(window).for_each(|(sum, value)| *sum += weight * value);
            *total += weight;
            windows.push(window);
        }
    }
    let usual: Vec<Window> = usual.into_iter().map(|(sum, total)| sum.map(|value| value / total)).collect();
    let beat = |index: usize| &windows[index * leads..][..leads];

    let mut waves = vec![PWave::default(); count];
    let mut distances = vec![0.0; count];
    for index in 0..count {
        let product = |a: &[Window], b: &[Window]| -> f32 {
            detected.beat(index).iter().zip(a.iter().zip(b)).map(|(cutout, (a, b))| cutout.weight * dot(a, b)).sum()
        };
        let current = beat(index);
        let previous = beat(index.saturating_sub(1));
        let [size, usual_size, previous_size] = [current, &usual, previous].map(|wave| product(wave, wave).sqrt());
        let correlation = |other, other_size: f32| product(current, other) / (size * other_size).max(f32::MIN_POSITIVE);
        let likeness = correlation(&usual, usual_size);
        let like_previous = correlation(previous, previous_size);
        waves[index] = PWave { likeness, size: contrast(size, usual_size), like_previous, ..PWave::default() };
        let squared = size.powi(2) + usual_size.powi(2) - 2.0 * likeness * size * usual_size;
        distances[index] = squared.max(0.0).sqrt() / usual_size.max(1e-6);
    }

    let usual_beats: Vec<usize> = (0..count).filter(|&index| members[index].is_usual).collect();
    let mut passed = 0;
    for index in 0..count {
        let (before, after) = usual_beats.split_at(passed);
        let after = &after[usize::from(members[index].is_usual)..];
        passed += usize::from(members[index].is_usual);
        let sides = [&before[before.len().saturating_sub(REACH)..], &after[..REACH.min(after.len())]];
        let means = |value: &dyn Fn(usize) -> f32| {
            sides.map(|side| {
                if side.is_empty() {
                    value(index)
                } else {
                    side.iter().map(|&other| value(other)).sum::<f32>() / side.len() as f32
                }
            })
        };
        let [distance, steadiness] = [means(&|other| distances[other]), means(&|other| waves[other].like_previous)];
        waves[index] = PWave {
            oddness: contrast(distances[index], distance[0].min(distance[1])),
            like_next: waves[(index + 1).min(count - 1)].like_previous,
            likeness_around: means(&|other| waves[other].likeness),
            steadiness: 0.5 * (steadiness[0] + steadiness[1]),
            ..waves[index]
        };
    }
    waves
}
