//! An abdominal lead without the mother, computed block by block as it is read.

use super::Stretch;
use super::cancel::fetal_signal;
use crate::samples::computed_in_blocks;
use numerics::{Hertz, SampleIndex, Seconds, Span, dsp::iir::Filter};
use recording::Channel;

const BLOCK: Seconds = Seconds(30.0);
/// Gives the filters time to settle, and a short last block enough beats.
const MARGIN: Seconds = Seconds(8.0);

/// The lead above 1 Hz, without hum and the mother. It keeps its name, unit, rate and gaps.
pub fn fetal_channel(lead: &Channel, maternal_s: &[f64], fetal_s: &[f64]) -> Channel {
    let raw = lead.clone();
    let beats_s = [maternal_s, fetal_s].map(<[f64]>::to_vec);
    computed_in_blocks(lead, &lead.name, BLOCK, move |first| block(&raw, first, &beats_s))
}

/// `beats_s` are the mother's and the foetus's.
fn block(lead: &Channel, first: u64, beats_s: &[Vec<f64>; 2]) -> recording::Result<Vec<f64>> {
    let rate = lead.rate;
    let lead_in = first.min(rate.count(MARGIN) as u64);
    let end = lead.length.min(first + rate.count(BLOCK + MARGIN) as u64);
    let span = Span { start: rate.time_of(SampleIndex(first - lead_in)), end: rate.time_of(SampleIndex(end)) };
    let stretch = Stretch::read(std::slice::from_ref(lead), span, rate, &[])
        .map_err(|error| recording::Error::Unreadable(error.to_string()))?;
    let stretch = stretch.filtered(&Filter::high_pass(2, Hertz(1.0), rate)).without_hum();
    let [mother, foetus] = beats_s.each_ref().map(|times_s| stretch.positions_of(times_s));
    let stretch = fetal_signal(stretch, &mother, &foetus);
    let samples = stretch.rows[0].iter().zip(&stretch.missing[0]);
    let samples = samples.map(|(&value, &is_missing)| if is_missing { f64::NAN } else { value });
    Ok(samples.skip(lead_in as usize).collect())
}
