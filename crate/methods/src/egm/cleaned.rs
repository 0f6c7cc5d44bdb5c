//! A channel without its ventricular far field, computed block by block as it is read.

use super::cancel::{self, Settings};
use crate::Result;
use numerics::{SampleIndex, Seconds};
use recording::{Channel, SampleSource};
use std::cell::RefCell;

/// Ends the name of a cleaned channel.
pub const SUFFIX: &str = " cleaned";
const BLOCK: Seconds = Seconds(120.0);
/// By the start of a block, the template has all but forgotten how it began.
const LEAD_IN: Seconds = Seconds(45.0);
const LEAD_OUT: Seconds = Seconds(3.0);

/// `settings.delay` is replaced by the one found in each block. A block with too few beats stays as it is.
pub fn cleaned(channel: &Channel, qrs_s: &[f64], settings: Settings) -> Result<Channel> {
    super::prepare::require_rate(channel.rate)?;
    let source = Cleaned { raw: channel.clone(), qrs_s: qrs_s.to_vec(), settings, recent: RefCell::default() };
    Ok(channel.derived(&format!("{}{SUFFIX}", channel.name), source))
}

struct Cleaned {
    raw: Channel,
    qrs_s: Vec<f64>,
    settings: Settings,
    /// The last two blocks, each with its first sample.
    recent: RefCell<Vec<(u64, Vec<f64>)>>,
}

impl Cleaned {
    fn block(&self, first: u64) -> recording::Result<Vec<f64>> {
        let rate = self.raw.rate;
        let lead_in = first.min(rate.count(LEAD_IN) as u64);
        let start = SampleIndex(first - lead_in);
        let raw = self.raw.read(start, lead_in as usize + rate.count(BLOCK) + rate.count(LEAD_OUT))?;
        let qrs_s: Vec<f64> = self.qrs_s.iter().map(|time| time - rate.time_of(start).0).collect();
        let settings = Settings { delay: cancel::delay(&raw, rate, &qrs_s), ..self.settings };
        let mut samples = cancel::cancel(&raw, rate, &qrs_s, &settings).map_or(raw, |done| done.signal);
        samples.drain(..lead_in as usize);
        samples.truncate(rate.count(BLOCK));
        Ok(samples)
    }
}

impl SampleSource for Cleaned {
    fn read(&self, start: SampleIndex, mut samples: &mut [f64]) -> recording::Result<()> {
        let (length, mut next, mut recent) = (self.raw.rate.count(BLOCK) as u64, start.0, self.recent.borrow_mut());
        while !samples.is_empty() {
            let first = next / length * length;
            let place = match recent.iter().position(|block| block.0 == first) {
                Some(place) => place,
                None => {
                    recent.truncate(1);
                    recent.insert(0, (first, self.block(first)?));
                    0
                }
            };
            let held = &recent[place].1[(next - first) as usize..];
            let (filled, rest) = samples.split_at_mut(held.len().min(samples.len()));
            filled.copy_from_slice(&held[..filled.len()]);
            (next, samples) = (next + filled.len() as u64, rest);
        }
        Ok(())
    }
}
