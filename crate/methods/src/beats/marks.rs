//! Where the mark of each beat goes.
//!
//! The mark is the main peak of a mean beat, carried to each beat by cross-correlation. It therefore does not jump
//! between the R and the S wave, and noise moves it far less than it moves a single peak.

use super::epoch::Epoch;
use super::shapes::{CYCLE_LEAD_IN, LeadShape, Shape};
use super::trace::RATE;
use numerics::dsp::fir;

/// A beat at least this similar to the usual one is aligned with it, whatever its cluster.
const TIMED_AS_USUAL: f32 = 0.8;
/// Working samples either side of a shape's centre in which its peak is sought.
const REACH: usize = 8;

/// The wave that carries the mark.
#[derive(Clone, Copy)]
pub struct Landmark {
    lead: usize,
    sign: f32,
}

/// The offset from the centre and the height of the largest deflection in one direction.
fn deflection(lead: &LeadShape, sign: f32) -> (f32, f32) {
    let around = &lead.cycle[CYCLE_LEAD_IN - 2 * REACH..=CYCLE_LEAD_IN + 2 * REACH];
    let baseline = (around[..4].iter().sum::<f32>() + around[around.len() - 2..].iter().sum::<f32>()) / 6.0;
    let heights: [f32; 2 * REACH + 1] = std::array::from_fn(|at| sign * (around[REACH + at] - baseline));
    let (position, height) = fir::summit(&heights);
    (position - REACH as f32, height)
}

/// Whether the largest deflection points down.
pub fn points_down(lead: &LeadShape) -> bool {
    deflection(lead, -1.0).1 > deflection(lead, 1.0).1
}

impl Landmark {
    /// The largest deflection of the first clear lead. An earlier choice is kept while it is still acceptable.
    fn choose(shape: &Shape, earlier: Option<Self>) -> Self {
        let clarity = |lead: usize| shape.leads[lead].weight * shape.leads[lead].energy;
        let clearest = (0..shape.leads.len()).map(clarity).fold(0.0, f32::max);
        let still_fair = |&Self { lead, sign }: &Self| {
            let height = |sign| deflection(&shape.leads[lead], sign).1;
            clarity(lead) > 0.1 * clearest && height(sign) > 0.5 * height(-sign)
        };
        earlier.filter(still_fair).unwrap_or_else(|| {
            let lead = (0..shape.leads.len()).find(|&lead| clarity(lead) > 0.3 * clearest).unwrap_or(0);
            Self { lead, sign: if points_down(&shape.leads[lead]) { -1.0 } else { 1.0 } }
        })
    }

    fn offset(self, shape: &Shape) -> f32 {
        deflection(&shape.leads[self.lead], self.sign).0
    }
}

/// The time of each beat. `landmark` carries the usual beat's wave from one epoch to the next.
pub fn place(epoch: &Epoch, landmark: &mut Option<Landmark>) -> Vec<f64> {
    let usual = &epoch.shapes[epoch.usual];
    let usual_offset = landmark.insert(Landmark::choose(usual, *landmark)).offset(usual);
    let offsets: Vec<f32> = epoch.shapes.iter().map(|shape| Landmark::choose(shape, *landmark).offset(shape)).collect();
    let shifts = epoch.members.iter().map(|member| {
        if member.shape == epoch.usual || member.on_usual.correlation > TIMED_AS_USUAL {
            member.on_usual.shift + usual_offset
        } else {
            member.on_own.shift + offsets[member.shape]
        }
    });
    // Candidates are 200 ms apart, so marks that move less than half of that stay in order.
    shifts
        .zip(&epoch.detected.times_s)
        .map(|(shift, time)| time + (f64::from(shift) / RATE.0).clamp(-0.09, 0.09))
        .collect()
}
