//! The beats of up to a quarter of an hour, grouped by shape and compared with the usual beat of that time.

use super::p_waves::{self, PWave};
use super::shapes::{self, Cutout, Match, Shape};
use super::trace::median;
use numerics::dsp::selection::running_medians;

/// A shape with fewer beats is as likely an artefact as a kind of beat.
pub const RARE: usize = 3;
/// Such a beat is judged by one lead alone if it is this like the usual beat there: the other leads are disturbed.
const INTACT: f32 = 0.96;

/// Beats as they leave the detector.
#[derive(Default)]
pub struct DetectedBeats {
    /// The times of their candidates.
    pub times_s: Vec<f64>,
    pub log_odds: Vec<f32>,
    /// Whether a pacemaker pulse comes just before each.
    pub pulses: Vec<bool>,
    /// One per lead for each beat in turn.
    pub cutouts: Vec<Cutout>,
}

impl DetectedBeats {
    pub fn beat(&self, index: usize) -> &[Cutout] {
        let leads = self.cutouts.len() / self.times_s.len();
        &self.cutouts[index * leads..][..leads]
    }

    pub fn clear(&mut self) {
        self.times_s.clear();
        self.log_odds.clear();
        self.pulses.clear();
        self.cutouts.clear();
    }
}

pub struct Member {
    pub shape: usize,
    pub on_own: Match,
    pub on_usual: Match,
    /// Whether it has the usual shape, or nearly.
    pub is_usual: bool,
    /// Seconds from the beat before and to the beat after.
    pub before_s: f32,
    pub after_s: f32,
    /// The typical interval around the beat.
    pub typical_s: f32,
    /// The typical interval between two usual beats, from the nearest such pairs.
    pub usual_s: f32,
    /// The typical change from one of those intervals to the next, as a share of them.
    pub irregularity: f32,
}

pub struct Epoch<'a> {
    pub detected: &'a DetectedBeats,
    pub shapes: Vec<Shape>,
    pub members: Vec<Member>,
    /// One per member.
    pub p_waves: Vec<PWave>,
    /// The shape of the patient's conducted beat.
    pub usual: usize,
}

impl<'a> Epoch<'a> {
    /// `found` must hold a beat.
    pub fn new(detected: &'a DetectedBeats) -> Self {
        let count = detected.times_s.len();
        let (shapes, fits) = shapes::cluster((0..count).map(|index| detected.beat(index)));
        let intervals: Vec<f32> = detected.times_s.windows(2).map(|pair| (pair[1] - pair[0]) as f32).collect();
        // Means of two intervals, because an early beat and its pause cancel.
        let pairs: Vec<f32> = intervals.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
        let medians = running_medians(&pairs, 11);
        let member = |(index, (shape, on_own)): (usize, (usize, Match))| {
            let near = &pairs[index.saturating_sub(6).min(pairs.len())..(index + 5).min(pairs.len())];
            let typical_s = match near.len() {
                0 => 1.0,
                11 => medians[index - 6],
                _ => median(&mut near.to_vec()),
            };
            let interval = |index: usize| intervals.get(index).copied().unwrap_or(typical_s);
            let before_s = interval(index.wrapping_sub(1));
            let after_s = interval(index);
            Member {
                shape,
                on_own,
                on_usual: on_own,
                is_usual: false,
                before_s,
                after_s,
                typical_s,
                usual_s: typical_s,
                irregularity: 0.0,
            }
        };
        let mut members: Vec<Member> = fits.into_iter().enumerate().map(member).collect();
        let usual = usual_shape(&shapes, &members);
        for (index, member) in members.iter_mut().enumerate() {
            member.on_usual = shapes[usual].align(detected.beat(index));
            if shapes[member.shape].count < RARE {
                let alone = shapes[usual].align_best_lead(detected.beat(index));
                if alone.similarity > INTACT.max(member.on_usual.similarity) {
                    member.on_usual = alone;
                }
            }
            member.is_usual = member.shape == usual || member.on_usual.similarity > 0.9;
        }
        follow_usual_rhythm(&mut members);
        Self { detected, shapes, p_waves: p_waves::describe(detected, &members), members, usual }
    }
}

fn follow_usual_rhythm(members: &mut [Member]) {
    const NEAREST: usize = 9;
    let ends: Vec<usize> =
        (1..members.len()).filter(|&end| members[end - 1].is_usual && members[end].is_usual).collect();
    let intervals: Vec<f32> = ends.iter().map(|&end| members[end].before_s).collect();
    if intervals.len() < 2 {
        return;
    }
    let width = NEAREST.min(intervals.len());
    let mut passed = 0;
    let changes: Vec<f32> = intervals.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
    let usual_s = running_medians(&intervals, width);
    let changes = running_medians(&changes, width - 1);
    for (index, member) in members.iter_mut().enumerate() {
        passed += usize::from(ends.get(passed).is_some_and(|&end| end < index));
        let first = passed.saturating_sub(width / 2).min(intervals.len() - width);
        (member.usual_s, member.irregularity) = (usual_s[first], changes[first] / usual_s[first]);
    }
}

/// The commonest shape, unless a fairly common one is narrower and comes less early.
fn usual_shape(shapes: &[Shape], members: &[Member]) -> usize {
    let mut lateness = vec![0.0; shapes.len()];
    for member in members {
        lateness[member.shape] += (member.before_s / member.typical_s).clamp(0.6, 1.05);
    }
    let merit = |index: usize| {
        let count = shapes[index].count as f32;
        count.ln() + 8.0 * lateness[index] / count + 3.0 * shapes[index].sharpness().ln()
    };
    let most = shapes.iter().map(|shape| shape.count).max().unwrap_or(0);
    let common = (0..shapes.len()).filter(|&index| 6 * shapes[index].count >= most);
    common.max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(0)
}
