//! An abdominal lead without the mother, computed block by block as it is read.

use super::Stretch;
use super::cancel::fetal_signal;
use numerics::{Hertz, SampleIndex, Seconds, Span, dsp::iir::Filter};
use recording::{Channel, SampleSource};
use std::cell::RefCell;

const BLOCK: Seconds = Seconds(30.0);
/// Gives the filters time to settle, and a short last block enough beats.
const MARGIN: Seconds = Seconds(8.0);

/// The lead above 1 Hz, without hum and the mother. It keeps its name, unit, rate and gaps.
pub fn fetal_channel(lead: &Channel, maternal_s: &[f64], fetal_s: &[f64]) -> Channel {
    let (maternal_s, fetal_s) = (maternal_s.to_vec(), fetal_s.to_vec());
    let source = WithoutMother { lead: lead.clone(), maternal_s, fetal_s, recent: RefCell::default() };
    lead.derived(&lead.name, source)
}

struct WithoutMother {
    lead: Channel,
    maternal_s: Vec<f64>,
    fetal_s: Vec<f64>,
    /// The last two blocks, each with its first sample.
    recent: RefCell<Vec<(u64, Vec<f64>)>>,
}

impl WithoutMother {
    fn block(&self, first: u64) -> recording::Result<Vec<f64>> {
        let rate = self.lead.rate;
        let lead_in = first.min(rate.count(MARGIN) as u64);
        let end = self.lead.length.min(first + rate.count(BLOCK + MARGIN) as u64);
        let span = Span { start: rate.time_of(SampleIndex(first - lead_in)), end: rate.time_of(SampleIndex(end)) };
        let stretch = Stretch::read(std::slice::from_ref(&self.lead), span, rate, &[])
            .map_err(|error| recording::Error::Unreadable(error.to_string()))?;
        let stretch = stretch.filtered(&Filter::high_pass(2, Hertz(1.0), rate)).without_hum();
        let [mother, foetus] = [&self.maternal_s, &self.fetal_s].map(|times_s| stretch.positions_of(times_s));
        let stretch = fetal_signal(stretch, &mother, &foetus);
        let samples = stretch.rows[0].iter().zip(&stretch.missing[0]);
        let samples = samples.map(|(&value, &is_missing)| if is_missing { f64::NAN } else { value });
        Ok(samples.skip(lead_in as usize).chain(std::iter::repeat(f64::NAN)).take(rate.count(BLOCK)).collect())
    }
}

impl SampleSource for WithoutMother {
    fn read(&self, start: SampleIndex, samples: &mut [f64]) -> recording::Result<()> {
        let length = self.lead.rate.count(BLOCK) as u64;
        let mut recent = self.recent.borrow_mut();
        for (index, sample) in (start.0..).zip(samples) {
            let first = index / length * length;
            if recent.iter().all(|block| block.0 != first) {
                recent.truncate(1);
                recent.insert(0, (first, self.block(first)?));
            }
            let place = usize::from(recent[0].0 != first);
            *sample = recent[place].1[(index - first) as usize];
        }
        Ok(())
    }
}
