//! Any two limb leads give the other four, by Einthoven's and Goldberger's equations.

use crate::leads::standard_name;
use recording::Channel;

/// Each limb lead as a sum of I and II.
const LIMB_LEADS: [(&str, [f64; 2]); 6] = [
    ("I", [1.0, 0.0]),
    ("II", [0.0, 1.0]),
    ("III", [-1.0, 1.0]),
    ("aVR", [-0.5, -0.5]),
    ("aVL", [1.0, -0.5]),
    ("aVF", [-0.5, 1.0]),
];

/// A recorded limb lead's standard name, and its weights of I and II.
///
/// Modified leads such as MLII are taken from the torso, so the equations do not hold for them.
pub(super) fn limb_lead(lead: &Channel) -> Option<(&'static str, [f64; 2])> {
    let is_modified = lead.name.to_lowercase().starts_with("ml");
    LIMB_LEADS.into_iter().find(|(name, _)| !is_modified && standard_name(&lead.name) == Some(name))
}

/// The leads, followed by each limb lead that they lack and that can be computed.
pub fn with_limb_leads(leads: &[Channel]) -> Vec<Channel> {
    let named = |name: &str| leads.iter().find(|lead| standard_name(&lead.name) == Some(name));
    let recorded = LIMB_LEADS.iter().filter_map(|(name, weights)| Some((named(name)?, *weights)));
    let mut recorded = recorded.filter(|(lead, _)| limb_lead(lead).is_some());
    let (Some((one, [a, b])), Some((two, [c, d]))) = (recorded.next(), recorded.next()) else { return leads.to_vec() };
    let determinant = a * d - b * c;
    let missing = LIMB_LEADS.into_iter().filter(|(name, _)| named(name).is_none());
    let derived = missing.filter_map(|(name, [first, second])| {
        let weights = [first * d - second * c, second * a - first * b].map(|weight| weight / determinant);
        Channel::weighted_sum(name, [one, two], weights)
    });
    leads.iter().cloned().chain(derived).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::{EcgSettings, ecg};
    use numerics::SampleIndex;

    #[test]
    fn every_pair_gives_the_same_six() {
        let all = ecg(&EcgSettings { leads: 12, ..EcgSettings::default() }).unwrap().recording.channels;
        let samples = |lead: &Channel| lead.read(SampleIndex(0), 500).unwrap();
        for (first, second) in (0..6).flat_map(|first| (0..first).map(move |second| (first, second))) {
            let leads = with_limb_leads(&[all[first].clone(), all[second].clone()]);
            assert_eq!(leads.len(), 6);
            for lead in leads {
                let truth = all.iter().find(|other| other.name == lead.name).unwrap();
                assert!(samples(&lead).iter().zip(samples(truth)).all(|(a, b)| (a - b).abs() < 1e-12));
            }
        }
        assert_eq!(with_limb_leads(&all[5..]).len(), 7);
    }
}
