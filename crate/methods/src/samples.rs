//! Between channels and samples in memory: reading a span, and computing a channel block by block.

use numerics::{SampleIndex, Seconds, Signal, Span};
use recording::{Channel, Result, SampleSource};
use std::cell::RefCell;

/// The samples of `channel` inside `span`, with a gap at each of `left_out`.
pub fn read_span(channel: &Channel, span: Span, left_out: &[Span]) -> Result<Signal> {
    let (first, count) = channel.locate(span);
    let samples = channel.read(first, count as usize)?;
    let mut signal = Signal { samples, rate: channel.rate, start: channel.rate.time_of(first) };
    left_out.iter().for_each(|&cut| signal.blank(cut));
    Ok(signal)
}

/// A channel like `origin` that is computed as it is read. `compute` gives the block that starts at a sample; what it
/// gives beyond the block is ignored, and what it lacks is missing.
pub(crate) fn computed_in_blocks(
    origin: &Channel,
    name: &str,
    block: Seconds,
    compute: impl Fn(u64) -> Result<Vec<f64>> + 'static,
) -> Channel {
    origin.derived(name, Blocks { length: origin.rate.count(block), compute, recent: RefCell::default() })
}

struct Blocks<F> {
    length: usize,
    compute: F,
    /// The last two blocks, each with its first sample.
    recent: RefCell<Vec<(u64, Vec<f64>)>>,
}

impl<F: Fn(u64) -> Result<Vec<f64>>> SampleSource for Blocks<F> {
    fn read(&self, start: SampleIndex, mut samples: &mut [f64]) -> Result<()> {
        let mut recent = self.recent.borrow_mut();
        let mut next = start.0;
        while !samples.is_empty() {
            let first = next - next % self.length as u64;
            if recent.iter().all(|block| block.0 != first) {
                let mut block = (self.compute)(first)?;
                block.resize(self.length, f64::NAN);
                recent.truncate(1);
                recent.insert(0, (first, block));
            }
            let block = if recent[0].0 == first { &recent[0].1 } else { &recent[1].1 };
            let available = &block[(next - first) as usize..];
            let (filled, rest) = samples.split_at_mut(available.len().min(samples.len()));
            filled.copy_from_slice(&available[..filled.len()]);
            next += filled.len() as u64;
            samples = rest;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::Hertz;
    use std::rc::Rc;

    #[test]
    fn reads_across_a_border_compute_each_block_once() {
        let origin = Channel::from_samples("II", "mV", Hertz(10.0), vec![0.0; 100]);
        let computed = Rc::new(RefCell::new(Vec::new()));
        let log = Rc::clone(&computed);
        let ramp = computed_in_blocks(&origin, "ramp", Seconds(1.0), move |first| {
            log.borrow_mut().push(first);
            Ok((first..first + 15).map(|index| index as f64).collect())
        });
        for _ in 0..2 {
            let signal = read_span(&ramp, Span::new(1.8, 2.2), &[]).unwrap();
            assert_eq!(signal.samples, [18.0, 19.0, 20.0, 21.0]);
            assert_eq!(signal.start, Seconds(1.8));
        }
        assert_eq!(*computed.borrow(), [10, 20]);
    }
}
