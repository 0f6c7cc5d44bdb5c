//! The organisation degree along a catheter, on each three adjacent bipoles (Rivolta, section 3.3).

use super::channels::catheter;
use super::cleaned::SUFFIX;
use super::organisation::{Bipole, Organisation, organisation};
use crate::{Error, Result};
use numerics::Signal;
use recording::Channel;

/// The position of the first of each three neighbours on one catheter or, if the names show none, of any three in a row.
/// The three have one rate.
pub fn triplets(channels: &[Channel]) -> Vec<usize> {
    let starts = |are_alike: &dyn Fn(&Channel, &Channel) -> bool| -> Vec<usize> {
        let fits =
            |three: &[Channel]| three.iter().all(|other| other.rate == three[0].rate && are_alike(other, &three[0]));
        channels.windows(3).enumerate().filter(|(_, three)| fits(three)).map(|(first, _)| first).collect()
    };
    let is_cleaned = |channel: &Channel| channel.name.ends_with(SUFFIX);
    let named = starts(&|a, b| catheter(&a.name) == catheter(&b.name) && is_cleaned(a) == is_cleaned(b));
    if named.is_empty() { starts(&|_, _| true) } else { named }
}

/// Each of the [`triplets`] that can be measured, of which there is at least one.
/// Each channel has a signal, and activations that count from its first sample.
pub fn along_catheter(
    channels: &[Channel],
    signals: &[Signal],
    activations_s: &[Vec<f64>],
    seed: u64,
) -> Result<Vec<(usize, Organisation)>> {
    let mut measured = Vec::new();
    let mut refusal = Error::Unsuitable("Needs three adjacent bipoles sampled at one rate.".into());
    for first in triplets(channels) {
        let bipole =
            |position: usize| Bipole { signal: &signals[position].samples, activations_s: &activations_s[position] };
        match organisation([first, first + 1, first + 2].map(bipole), signals[first].rate, seed) {
            Ok(organisation) => measured.push((first, organisation)),
            Err(error) => refusal = error,
        }
    }
    if measured.is_empty() { Err(refusal) } else { Ok(measured) }
}
