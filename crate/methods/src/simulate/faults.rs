//! What a loose electrode does to a lead.

use crate::Result;
use crate::beats::{Reason, Unusable};
use numerics::{SampleIndex, random::Random};
use recording::Channel;

const RAIL_MV: f64 = 5.0;

/// A lead in mV with each span lost for its reason. The whole lead is held in memory.
pub fn with_faults(lead: &Channel, faults: &[Unusable], seed: u64) -> Result<Channel> {
    let mut samples = lead.read(SampleIndex(0), usize::MAX)?;
    let mut random = Random::new(seed);
    for &Unusable { span, reason } in faults {
        let (first, count) = lead.locate(span);
        for (index, value) in (first.0..).zip(&mut samples[first.0 as usize..][..count as usize]) {
            let time_s = lead.rate.time_of(SampleIndex(index)).0;
            *value = match reason {
                Reason::Flat => 0.0,
                Reason::Clipped => (*value + 8.0 * RAIL_MV * (1.3 * time_s).sin()).clamp(-RAIL_MV, RAIL_MV),
                Reason::Noisy => 0.5 * random.normal(),
                Reason::Missing => f64::NAN,
            };
        }
    }
    Ok(Channel::from_samples(&lead.name, &lead.unit, lead.rate, samples))
}
