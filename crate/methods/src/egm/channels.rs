//! Which channels lie inside the heart, and the order in which an electrophysiologist reads them.

use crate::leads::{self, STANDARD_LEADS};
use recording::roles::Name;
use recording::{Channel, Recording, Role};

pub use recording::roles::Site;

/// The letters that start a name, in lower case: `cs` for `CS 1-2`.
pub fn catheter(name: &str) -> String {
    Name::new(name).catheter().into()
}

pub fn is_intracardiac(channel: &Channel) -> bool {
    channel.role == Role::Intracardiac
}

/// None for a channel outside the heart.
pub fn site(channel: &Channel) -> Option<Site> {
    is_intracardiac(channel).then(|| Name::new(&channel.name).site())
}

/// The positions of the channels from top to bottom: surface leads, each catheter from proximal to distal, and the rest.
pub fn order(channels: &[Channel]) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..channels.len()).collect();
    positions.sort_by_cached_key(|&position| {
        let channel = &channels[position];
        let name = channel.name.to_lowercase();
        match site(channel) {
            None if channel.role == Role::Ecg => {
                let standard = leads::standard_name(&name);
                let place = STANDARD_LEADS.iter().position(|lead| Some(*lead) == standard);
                (0, None, place.unwrap_or(STANDARD_LEADS.len()) as i64)
            }
            Some(Site::Elsewhere) => (1, Some(Site::Elsewhere), 0),
            Some(site) => (1, Some(site), -distance_from_tip(&name)),
            None => (2, None, 0),
        }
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
    recording.channels.iter().filter(|channel| is_intracardiac(channel)).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::Hertz;
    use recording::Kind;

    #[test]
    fn channels_run_from_the_surface_to_the_ventricle() {
        let wanted = ["I", "V1", "HRA", "HIS p", "HIS m", "HIS d", "CS 9-10", "CS 1-2", "C2-C1", "ABL d", "RV 1-2"];
        let channels: Vec<_> =
            wanted.iter().rev().map(|name| Channel::from_samples(name, "mV", Hertz(1000.0), vec![])).collect();
        let recording = Recording::of_channels(Kind::Egm, channels);
        let channels = &recording.channels;
        assert_eq!(order(channels).iter().map(|&at| channels[at].name.as_str()).collect::<Vec<_>>(), wanted);
        assert_eq!(intracardiac(&recording).len(), 9);
        assert_eq!(leads::surface_leads(&recording).unwrap().len(), 2);
    }
}
