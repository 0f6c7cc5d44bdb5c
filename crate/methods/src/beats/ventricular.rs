//! The features that tell a ventricular beat. Nearly all compare it with the patient's usual beat.

use super::epoch::{Epoch, Member};
use super::evidence::{closeness, contrast};
use super::shapes::{CYCLE, CYCLE_LEAD_IN, LeadShape, Shape};
use numerics::dsp::fir::dot;
use std::ops::Range;

const BEHAVIOUR: usize = 8;
const OF_SHAPE: usize = BEHAVIOUR + 20;
const OF_BEAT: usize = BEHAVIOUR + 7;
pub const FEATURES: usize = OF_SHAPE + OF_BEAT;

/// Where the waves lie in a whole-beat window.
const P_WAVE: Range<usize> = CYCLE_LEAD_IN - 32..CYCLE_LEAD_IN - 8;
const COMPLEX: Range<usize> = CYCLE_LEAD_IN - 12..CYCLE_LEAD_IN + 12;
const T_WAVE: Range<usize> = CYCLE_LEAD_IN + 12..CYCLE;

/// How far a ratio of intervals is from 1, on a scale that ends at ±1.
pub fn lateness(interval_s: f32, expected_s: f32) -> f32 {
    (4.0 * contrast(interval_s, expected_s)).clamp(-1.0, 1.0)
}

/// A beat's timing and fit, which are also averaged over its cluster.
fn behaviour(epoch: &Epoch, index: usize) -> [f32; BEHAVIOUR] {
    let member = &epoch.members[index];
    [
        lateness(member.before_s, member.typical_s),
        lateness(member.after_s, member.typical_s),
        lateness(member.before_s, member.usual_s),
        lateness(member.after_s, member.before_s),
        closeness(member.on_usual.correlation),
        closeness(member.on_usual.similarity),
        (2.0 * lateness(member.before_s, member.usual_s)).abs().min(1.0),
        epoch.p_waves[index].likeness,
    ]
}

pub fn describe(epoch: &Epoch) -> Vec<[f32; FEATURES]> {
    let behaviours: Vec<[f32; BEHAVIOUR]> = (0..epoch.members.len()).map(|index| behaviour(epoch, index)).collect();
    let mut means = vec![[0.0; BEHAVIOUR]; epoch.shapes.len()];
    // Where a shape takes over from the usual one, a ventricular focus breaks the rhythm and a bundle block does not.
    let mut takeovers = vec![(0.0, 0.0); epoch.shapes.len()];
    for (index, (member, behaviour)) in epoch.members.iter().zip(&behaviours).enumerate() {
        let share = 1.0 / epoch.shapes[member.shape].count as f32;
        means[member.shape].iter_mut().zip(behaviour).for_each(|(mean, value)| *mean += share * value);
        if index > 0 && epoch.members[index - 1].is_usual {
            let (sum, count) = &mut takeovers[member.shape];
            (*sum, *count) = (*sum + lateness(member.before_s, member.usual_s), *count + 1.0);
        }
    }
    let usual = &epoch.shapes[epoch.usual];
    let of_shape = |(index, shape): (usize, &Shape)| {
        let mut features = [0.0; OF_SHAPE];
        let count = shape.count as f32;
        let (sum, times) = takeovers[index];
        features[..BEHAVIOUR].copy_from_slice(&means[index]);
        features[BEHAVIOUR..][..3].copy_from_slice(&means[epoch.usual][5..]);
        features[BEHAVIOUR + 3..][..4].copy_from_slice(&[
            contrast(count, 3.0),
            contrast(count, 0.1 * usual.count as f32),
            sum / (times + 0.1),
            times / count,
        ]);
        features[BEHAVIOUR + 7..].copy_from_slice(&difference(shape, usual));
        features
    };
    let of_shapes: Vec<[f32; OF_SHAPE]> = epoch.shapes.iter().enumerate().map(of_shape).collect();
    let of_beat = |(index, member): (usize, &Member)| {
        let neighbour = |index: usize| {
            epoch.members.get(index).map_or(means[epoch.usual][5], |other| closeness(other.on_usual.similarity))
        };
        let clarity: f32 =
            epoch.detected.beat(index).iter().zip(&usual.leads).map(|(cutout, lead)| cutout.weight * lead.energy).sum();
        let before = neighbour(index.wrapping_sub(1));
        let after = neighbour(index + 1);
        let mut features = [0.0; FEATURES];
        features[..OF_SHAPE].copy_from_slice(&of_shapes[member.shape]);
        features[OF_SHAPE..][..BEHAVIOUR].copy_from_slice(&behaviours[index]);
        features[OF_SHAPE + BEHAVIOUR..].copy_from_slice(&[
            before.max(after),
            before.min(after),
            contrast(member.irregularity, 0.06),
            contrast(clarity, usual.clarity()),
            contrast(clarity / usual.leads.len() as f32, 200.0),
            (epoch.detected.log_odds[index] / 6.0).clamp(-1.0, 1.0),
            f32::from(member.shape == epoch.usual),
        ]);
        features
    };
    epoch.members.iter().enumerate().map(of_beat).collect()
}

/// Part of a whole beat without its mean, or without its straight-line trend.
fn levelled(cycle: &[f32; CYCLE], part: Range<usize>, detrend: bool) -> [f32; CYCLE] {
    let values = &cycle[part];
    let mut result = [0.0; CYCLE];
    let length = values.len() as f32;
    let mean = values.iter().sum::<f32>() / length;
    let middle = 0.5 * (length - 1.0);
    let moment: f32 = values.iter().enumerate().map(|(at, value)| (at as f32 - middle) * (value - mean)).sum();
    let slope = if detrend { 12.0 * moment / (length * (length * length - 1.0)) } else { 0.0 };
    values.iter().enumerate().for_each(|(at, value)| result[at] = value - mean - slope * (at as f32 - middle));
    result
}

/// How a cluster's mean beat differs from the usual one.
fn difference(shape: &Shape, usual: &Shape) -> [f32; 13] {
    let beat = shape.as_beat();
    let shift = usual.align(&beat).shift;
    // For each wave: the energy of this shape, that of the usual one, and their product.
    let mut sums = [[f32::MIN_POSITIVE; 3]; 4];
    let mut least_alike = 1.0_f32;
    let mut most_alike = -1.0_f32;
    let clarity = |index: usize| beat[index].weight * usual.leads[index].energy;
    let clearest = (0..beat.len()).map(clarity).fold(0.0, f32::max);
    for (index, (cutout, lead)) in beat.iter().zip(&usual.leads).enumerate().filter(|(_, (_, lead))| lead.weight > 0.0)
    {
        let cycle = cutout.cycle(shift);
        let parts = [(P_WAVE, true), (COMPLEX, false), (T_WAVE, false), (COMPLEX.start..CYCLE, false)];
        let products = parts.map(|(part, detrend)| {
            let wave = levelled(&cycle, part.clone(), detrend);
            let usual_wave = levelled(&lead.cycle, part, detrend);
            [dot(&wave, &wave), dot(&usual_wave, &usual_wave), dot(&wave, &usual_wave)]
                .map(|product| cutout.weight * product)
        });
        sums.as_flattened_mut().iter_mut().zip(products.as_flattened()).for_each(|(sum, product)| *sum += product);
        if clarity(index) > 0.15 * clearest {
            least_alike = least_alike.min(correlation(products[1]));
            most_alike = most_alike.max(correlation(products[1]));
        }
    }
    let [p_wave, complex, t_wave, whole] = sums;
    let signed_closeness = |correlation: f32| closeness(correlation).copysign(correlation);
    let size = |[energy, usual_energy, _]: [f32; 3]| contrast(energy.sqrt(), usual_energy.sqrt());
    let t_change = (t_wave[0] + t_wave[1] - 2.0 * t_wave[2]).max(0.0);
    [
        correlation(p_wave),
        size(p_wave),
        signed_closeness(correlation(complex)),
        size(complex),
        signed_closeness(least_alike),
        signed_closeness(most_alike),
        correlation(t_wave),
        size(t_wave),
        contrast(3.0 * t_change.sqrt(), complex[0].max(complex[1]).sqrt()),
        signed_closeness(correlation(whole)),
        3.0 * contrast(shape.sharpness(), usual.sharpness()),
        3.0 * contrast(shape.sharpness(), 0.55),
        2.0 * contrast(slow_share(shape), slow_share(usual)),
    ]
}

fn correlation([energy, usual_energy, product]: [f32; 3]) -> f32 {
    (product / (energy.sqrt() * usual_energy.sqrt()).max(f32::MIN_POSITIVE)).clamp(-1.0, 1.0)
}

/// The size of the whole complex over that of its band-passed part; high for a wide complex.
fn slow_share(shape: &Shape) -> f32 {
    let whole = |lead: &LeadShape| {
        let complex = levelled(&lead.cycle, COMPLEX.start - 4..COMPLEX.end + 4, false);
        dot(&complex, &complex)
    };
    shape.against_energy(whole).sqrt()
}
