//! Which channels are surface ECG leads, and which of the twelve standard ones they are.

use crate::{Error, Result};
use recording::{Channel, Kind, Recording};

/// In the order of a 12-lead sheet.
pub const STANDARD_LEADS: [&str; 12] = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];

const LOWEST_RATE_HZ: f64 = 50.0;

fn words(name: &str) -> Vec<String> {
    name.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// The standard name of a lead in any usual spelling: `ECG II`, `Lead_aVR`, `MLII`, `DII`, `v5 (mV)`.
pub fn standard_name(name: &str) -> Option<&'static str> {
    const FILLERS: [&str; 12] =
        ["ecg", "ekg", "wct", "mdc", "lead", "ableitung", "derivation", "ref", "surface", "mv", "uv", "µv"];
    let words = words(name);
    let joined: String = words.iter().map(String::as_str).filter(|word| !FILLERS.contains(word)).collect();
    let core =
        ["ecg", "ekg", "lead", "ml"].iter().fold(&*joined, |core, prefix| core.strip_prefix(prefix).unwrap_or(core));
    let core = match core {
        "di" | "d1" => "i",
        "dii" | "d2" => "ii",
        "diii" | "d3" => "iii",
        other => other,
    };
    STANDARD_LEADS.into_iter().find(|lead| lead.eq_ignore_ascii_case(core))
}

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

pub(crate) fn is_named_as_lead(channel: &Channel) -> bool {
    const OTHER_LEADS: [&str; 12] = ["v", "vx", "vy", "vz", "vr", "rv", "mv", "mcl", "cm", "cc", "ml", "modv"];
    let joined = words(&channel.name).concat();
    let letters: String = joined.chars().filter(|letter| letter.is_alphabetic()).collect();
    standard_name(&channel.name).is_some()
        || ["ecg", "ekg"].iter().any(|word| joined.contains(word))
        || OTHER_LEADS.contains(&letters.as_str())
}

pub(crate) fn may_be_a_lead(channel: &Channel) -> bool {
    const OTHER_SIGNALS: [&str; 12] =
        ["resp", "eeg", "eog", "emg", "eda", "pleth", "ppg", "abp", "acc", "gyro", "status", "trigger"];
    let is_other = words(&channel.name).iter().any(|word| OTHER_SIGNALS.iter().any(|signal| word.starts_with(signal)));
    let is_uncalibrated = ["", "au", "a.u.", "nu", "adu", "counts"].contains(&channel.unit.to_lowercase().as_str());
    !is_other && (channel.millivolts_per_unit().is_some() || is_uncalibrated)
}

fn is_limb_set(leads: &[Channel]) -> bool {
    leads.iter().all(|lead| standard_name(&lead.name).is_some_and(|name| !name.starts_with('V')))
}

/// C1 to C6 are the IEC's names for the chest leads. Without limb leads beside them, they may be an EEG's.
fn as_chest_lead(mut channel: Channel) -> Option<Channel> {
    let number = channel.name.trim().strip_prefix(['C', 'c'])?;
    channel.name = standard_name(&format!("V{number}"))?.into();
    Some(channel)
}

/// The channels named as ECG leads or, failing those, all that may be one.
pub fn surface_leads(recording: &Recording) -> Result<Vec<Channel>> {
    let chosen = |test: fn(&Channel) -> bool| -> Vec<Channel> {
        recording.channels.iter().filter(|channel| channel.rate.0 >= LOWEST_RATE_HZ && test(channel)).cloned().collect()
    };
    let mut leads = chosen(is_named_as_lead);
    if recording.kind == Kind::Egm {
        leads.retain(|lead| !crate::egm::channels::is_intracardiac(lead));
    } else if leads.is_empty() {
        leads = chosen(may_be_a_lead);
    } else if is_limb_set(&leads) {
        leads.extend(chosen(may_be_a_lead).into_iter().filter_map(as_chest_lead));
    }
    if leads.is_empty() {
        return Err(Error::Unsuitable(format!(
            "No channel of {} is a surface ECG lead sampled at {LOWEST_RATE_HZ} Hz or more; check its channels, rate and unit.",
            recording.name
        )));
    }
    Ok(leads)
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::Hertz;

    #[test]
    fn usual_spellings_are_recognised() {
        let names =
            ["ECG II", "Lead_aVR", "MLII", "DIII", "v5 (mV)", "MDC_ECG_LEAD_V1", "ECG1", "V7"].map(standard_name);
        assert_eq!(names, [Some("II"), Some("aVR"), Some("II"), Some("III"), Some("V5"), Some("V1"), None, None]);
    }

    #[test]
    fn other_signals_are_left_out() {
        let leads_of = |channels: &[(&str, &str)]| {
            let channels = channels.iter().map(|(name, unit)| Channel::from_samples(name, unit, Hertz(250.0), vec![]));
            let leads = surface_leads(&Recording { channels: channels.collect(), ..Recording::default() });
            leads.map(|leads| leads.into_iter().map(|lead| lead.name).collect::<Vec<_>>())
        };
        assert_eq!(leads_of(&[("C3-A2", "uV"), ("EKG", "uV"), ("CM5", "mV")]).unwrap(), ["EKG", "CM5"]);
        assert_eq!(leads_of(&[("Resp", "mV"), ("A1", ""), ("ART", "mmHg")]).unwrap(), ["A1"]);
        assert!(leads_of(&[("ART", "mmHg")]).is_err());
        assert_eq!(leads_of(&[("I", "mV"), ("II", "mV"), ("C1", "mV")]).unwrap(), ["I", "II", "V1"]);
        assert_eq!(leads_of(&[("C3", "uV"), ("EKG", "uV")]).unwrap(), ["EKG"]);
    }
}
