//! Which channels are surface ECG leads, and which of the twelve standard ones they are.

use crate::{Error, Result};
use recording::roles::{LOWEST_ECG_RATE_HZ, Name, iec_chest_lead};
use recording::{Channel, Profile, Recording, Role};

pub use recording::roles::{STANDARD_LEADS, standard_name};

/// Where the lead of this name is, in any usual spelling.
pub fn position(leads: &[Channel], name: &str) -> Result<usize> {
    let standard = standard_name(name);
    let exact = leads.iter().position(|lead| lead.name.eq_ignore_ascii_case(name));
    let alike = || leads.iter().position(|lead| standard.is_some() && standard_name(&lead.name) == standard);
    exact.or_else(alike).ok_or_else(|| {
        let names: Vec<&str> = leads.iter().map(|lead| lead.name.as_str()).collect();
        Error::Setting(format!("There is no lead \"{name}\"; choose one of {}.", names.join(", ")))
    })
}

/// The leads that are sampled fast enough, with C1 to C6 called V1 to V6. A foetal scalp lead is none of an adult's, and
/// a mother who has no other lead is read from her abdomen.
pub fn surface_leads(recording: &Recording) -> Result<Vec<Channel>> {
    let with_role = |role: Role| -> Vec<Channel> {
        let is_usable = |channel: &&Channel| channel.role == role && channel.rate.0 >= LOWEST_ECG_RATE_HZ;
        recording.channels.iter().filter(is_usable).cloned().collect()
    };
    let mut leads = with_role(Role::Ecg);
    let abdominal = with_role(Role::Abdominal);
    if recording.profile == Profile::Adult && !abdominal.is_empty() {
        leads.retain(|lead| !Name::new(&lead.name).is_scalp());
        if leads.is_empty() {
            leads = abdominal;
        }
    }
    if leads.is_empty() {
        return Err(Error::Unsuitable(format!(
            "No channel of {} is a surface ECG lead sampled at {LOWEST_ECG_RATE_HZ} Hz or more; check its channels, their \
             roles, its rate and its unit.",
            recording.name
        )));
    }
    if leads.iter().any(|lead| standard_name(&lead.name).is_some()) {
        for lead in &mut leads {
            if let Some(standard) = iec_chest_lead(&lead.name) {
                lead.name = standard.into();
            }
        }
    }
    Ok(leads)
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::Hertz;
    use recording::Kind;

    #[test]
    fn other_signals_are_left_out() {
        let leads_of = |channels: &[(&str, &str)]| {
            let channels = channels.iter().map(|(name, unit)| Channel::from_samples(name, unit, Hertz(250.0), vec![]));
            let leads = surface_leads(&Recording::of_channels(Kind::Ecg, channels.collect()));
            leads.map(|leads| leads.into_iter().map(|lead| lead.name).collect::<Vec<_>>())
        };
        assert_eq!(leads_of(&[("C3-A2", "uV"), ("EKG", "uV"), ("CM5", "mV")]).unwrap(), ["EKG", "CM5"]);
        assert_eq!(leads_of(&[("Resp", "mV"), ("A1", ""), ("ART", "mmHg")]).unwrap(), ["A1"]);
        assert!(leads_of(&[("ART", "mmHg")]).is_err());
        assert_eq!(leads_of(&[("I", "mV"), ("II", "mV"), ("C1", "mV")]).unwrap(), ["I", "II", "V1"]);
        assert_eq!(leads_of(&[("C3", "uV"), ("EKG", "uV")]).unwrap(), ["EKG"]);
    }
}
