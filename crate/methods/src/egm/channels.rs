//! Which channels lie inside the heart, and the order in which an electrophysiologist reads them.

use crate::leads::{self, STANDARD_LEADS};
use recording::{Channel, Kind, Recording};

/// From the top of the screen, in the order in which a sinus beat reaches them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Site {
    Surface,
    RightAtrium,
    His,
    CoronarySinus,
    OtherCatheter,
    Ablation,
    Ventricle,
    /// Pressure, stimulus markers and the like.
    NotElectrogram,
}

/// The letters that start a name, in lower case: `cs` for `CS 1-2`.
pub fn catheter(name: &str) -> String {
    name.trim().chars().take_while(|letter| letter.is_alphabetic()).collect::<String>().to_lowercase()
}

pub fn site(channel: &Channel) -> Site {
    let letters = catheter(&channel.name);
    let starts = |names: &[&str]| names.iter().any(|name| letters.starts_with(name));
    let is_lead = leads::standard_name(&channel.name).is_some() || starts(&["ecg", "ekg"]);
    // A grid's bipole `C2-C1` has the letters of the surface lead CC5.
    let numbers = channel.name.split(|letter: char| !letter.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let is_bipole = letters != "v" && numbers.count() == 2;
    // Catheters come before the looser names of leads, which `RV 1-2` would match.
    match () {
        () if !leads::may_be_a_lead(channel) || starts(&["stim"]) => Site::NotElectrogram,
        () if is_lead => Site::Surface,
        () if starts(&["hra", "ra", "halo"]) => Site::RightAtrium,
        () if starts(&["his", "hb"]) => Site::His,
        () if starts(&["cs"]) => Site::CoronarySinus,
        () if starts(&["abl", "map"]) => Site::Ablation,
        () if starts(&["rv", "lv"]) => Site::Ventricle,
        () if leads::is_named_as_lead(channel) && !is_bipole => Site::Surface,
        () => Site::OtherCatheter,
    }
}

pub fn is_intracardiac(channel: &Channel) -> bool {
    !matches!(site(channel), Site::Surface | Site::NotElectrogram)
}

/// The positions of the channels from top to bottom: surface leads, then each catheter from proximal to distal.
pub fn order(channels: &[Channel]) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..channels.len()).collect();
    positions.sort_by_cached_key(|&position| {
        let (channel, name) = (&channels[position], channels[position].name.to_lowercase());
        let within = match site(channel) {
            Site::Surface => {
                let standard = leads::standard_name(&name);
                STANDARD_LEADS.iter().position(|lead| Some(*lead) == standard).unwrap_or(12) as i64
            }
            Site::OtherCatheter | Site::NotElectrogram => 0,
            _ => -distance_from_tip(&name),
        };
        (site(channel), within)
    });
    positions
}

/// Electrodes are numbered from the tip, or called distal, mid and proximal.
fn distance_from_tip(name: &str) -> i64 {
    let name = name.trim_end_matches(super::cleaned::SUFFIX);
    let number = name.split(|letter: char| !letter.is_ascii_digit()).find_map(|digits| digits.parse().ok());
    number.unwrap_or(match () {
        () if name.ends_with('m') || name.ends_with("mid") => 3,
        () if name.ends_with('d') || name.contains("dis") => 1,
        () => 1000,
    })
}

/// The intracardiac channels, in the file's order.
pub fn intracardiac(recording: &Recording) -> Vec<Channel> {
    let is_wanted = |channel: &&Channel| recording.kind == Kind::Egm && is_intracardiac(channel);
    recording.channels.iter().filter(is_wanted).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::Hertz;

    #[test]
    fn channels_run_from_the_surface_to_the_ventricle() {
        let wanted = ["I", "V1", "HRA", "HIS p", "HIS m", "HIS d", "CS 9-10", "CS 1-2", "C2-C1", "ABL d", "RV 1-2"];
        let channels: Vec<_> =
            wanted.iter().rev().map(|name| Channel::from_samples(name, "mV", Hertz(1000.0), vec![])).collect();
        assert_eq!(order(&channels).iter().map(|&at| channels[at].name.as_str()).collect::<Vec<_>>(), wanted);
        let recording = Recording { kind: Kind::Egm, channels, ..Recording::default() };
        assert_eq!(intracardiac(&recording).len(), 9);
        assert_eq!(leads::surface_leads(&recording).unwrap().len(), 2);
    }
}
