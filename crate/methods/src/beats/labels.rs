//! Labels from shape and timing.

use super::epoch::{Epoch, Member, RARE};
use super::networks::Networks;
use super::{supraventricular, ventricular};
use numerics::nn::perceptron::logistic;
use recording::BeatLabel;

/// Below this likeness to the usual beat, a beat of a rare shape is not labelled normal.
const UNLIKE_USUAL: f32 = 0.6;
/// A shape that hardly recurs may be an artefact, whatever the networks say.
const RARE_TRUST: f32 = 0.75;
const LIKE_PACED: f32 = 0.85;

/// A label for each beat, and how sure it is from 0 to 1. `times_s` are the beats' marks.
pub fn assign(epoch: &Epoch, times_s: &[f64], networks: &Networks) -> (Vec<BeatLabel>, Vec<f32>) {
    let paced = paced_shapes(epoch);
    let ventricular_odds: Vec<f32> =
        ventricular::describe(epoch).iter().map(|features| networks.ventricular.apply(features)[0]).collect();
    let is_ventricular: Vec<bool> = ventricular_odds.iter().map(|&log_odds| log_odds > 0.0).collect();
    let timing = supraventricular::describe(epoch, times_s, &is_ventricular);
    let label = |(index, member): (usize, &Member)| {
        let as_ventricular = logistic(ventricular_odds[index]);
        let is_rare = epoch.shapes[member.shape].count < RARE;
        if paced[member.shape] {
            return (BeatLabel::Paced, 1.0);
        } else if is_ventricular[index] {
            return (BeatLabel::Ventricular, as_ventricular);
        } else if is_rare && member.on_usual.correlation < UNLIKE_USUAL {
            return (BeatLabel::Unknown, 0.5 * (1.0 - as_ventricular));
        }
        let as_early = logistic(networks.supraventricular.apply(&timing[index])[0]);
        let label = if as_early > 0.5 { BeatLabel::Supraventricular } else { BeatLabel::Normal };
        (label, (1.0 - as_ventricular) * as_early.max(1.0 - as_early))
    };
    let (labels, mut certainties): (_, Vec<f32>) = epoch.members.iter().enumerate().map(label).unzip();
    for (certainty, member) in certainties.iter_mut().zip(&epoch.members) {
        if !member.is_usual && epoch.shapes[member.shape].count < RARE {
            *certainty *= RARE_TRUST;
        }
    }
    (labels, certainties)
}

/// A shape is paced if many of its beats show a pulse and do not come early. Sampling loses some pulses.
fn paced_shapes(epoch: &Epoch) -> Vec<bool> {
    let mut votes = vec![0; epoch.shapes.len()];
    for (member, &has_pulse) in epoch.members.iter().zip(&epoch.detected.pulses) {
        votes[member.shape] += usize::from(has_pulse && member.before_s > 0.85 * member.typical_s);
    }
    // A few stray spikes do not make a pacemaker.
    if 50 * votes.iter().sum::<usize>() < epoch.members.len() {
        return vec![false; votes.len()];
    }
    let shows_pulses = |shape: usize| 5 * votes[shape] >= 2 * epoch.shapes[shape].count;
    let models: Vec<usize> =
        (0..votes.len()).filter(|&shape| shows_pulses(shape) && epoch.shapes[shape].count >= RARE).collect();
    // A pulse can hide in the upstroke of a complex that is otherwise the same.
    let is_like_paced = |shape: usize| {
        let beat = epoch.shapes[shape].as_beat();
        models.iter().any(|&model| epoch.shapes[model].align(&beat).similarity > LIKE_PACED)
    };
    (0..votes.len()).map(|shape| shows_pulses(shape) || is_like_paced(shape)).collect()
}
