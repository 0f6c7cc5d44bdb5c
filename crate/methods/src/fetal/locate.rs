//! Where a foetal beat that the user points at lies.

use super::cancel::{fetal_signal, typical};
use super::detect::{RATE, prepared};
use super::leads::{Stretch, highest, window};
use crate::Result;
use numerics::{Seconds, Span, linalg::symmetric::dot, stats};
use recording::Channel;

/// The two hearts' templates are averaged from the beats within this time.
const CONTEXT_S: f64 = 15.0;
/// On either side of a foetal mark.
const QRS_REACH: Seconds = Seconds(0.03);
const FEWEST_BEATS: usize = 5;

/// The time in `near` at which the leads, without the mother, best match the typical foetal complex.
///
/// This is a matched filter in which each lead counts inversely to its noise, so the mark lies on the same point of the
/// complex as those of `fetal_s`. With too few of those nearby, it is the time of most power. `None` without a signal.
pub fn locate_complex(leads: &[Channel], maternal_s: &[f64], fetal_s: &[f64], near: Span) -> Result<Option<f64>> {
    let duration_s = leads.iter().map(|lead| lead.duration().0).fold(0.0, f64::max);
    let context = Span::new((near.start.0 - CONTEXT_S).max(0.0), duration_s.min(near.end.0 + CONTEXT_S));
    let Some(near) = near.intersection(context) else { return Ok(None) };
    let stretch = prepared(Stretch::read(leads, context, RATE, &[])?);
    let [mother, foetus] = [maternal_s, fetal_s].map(|times_s| stretch.positions_of(times_s));
    let stretch = fetal_signal(stretch, &mother, &foetus);

    let reach = RATE.count(QRS_REACH);
    let first = (near.start - context.start).0 * RATE.0;
    let mut scores = vec![0.0; RATE.count(near.duration()) + 1];
    for row in &stretch.rows {
        let complex_at = |position: f64| window(row, position - reach as f64, 2 * reach + 1);
        let template = typical(&foetus.iter().map(|&position| complex_at(position)).collect::<Vec<_>>());
        let noise = stats::variance(row).max(f64::EPSILON);
        for (step, score) in scores.iter_mut().enumerate() {
            let complex = complex_at(first + step as f64);
            let likeness = if foetus.len() >= FEWEST_BEATS { dot(&complex, &template) } else { complex[reach].powi(2) };
            *score += likeness / noise;
        }
    }
    let best = highest(scores.iter().copied());
    Ok((scores[best] > 0.0).then(|| stretch.time_of(first + best as f64)))
}
