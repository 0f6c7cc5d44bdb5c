//! What each channel is. Roles are set once, on opening, and the recording's kind follows from them.
//!
//! A name such as `II` or `FHR` tells a role by itself. The telling names give the recording's setting, and that
//! settles the rest: beside catheters, an unknown voltage is another catheter.

mod lead_names;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use lead_names::{STANDARD_LEADS, iec_chest_lead, standard_name};
pub(crate) use vocabulary::named_role;
pub use vocabulary::{Name, Site};

use crate::{Channel, Kind, Profile, ReadOptions, Recording};
use serde::{Deserialize, Serialize};

/// A channel that is sampled slower cannot show a QRS complex.
pub const LOWEST_ECG_RATE_HZ: f64 = 50.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// A surface lead, or a foetal scalp lead.
    Ecg,
    Intracardiac,
    /// A lead on a pregnant woman's abdomen, which holds both hearts.
    Abdominal,
    Pulse,
    Breathing,
    HeartRate,
    Uterine,
    Trigger,
    /// Known to be none of these.
    Other,
    #[default]
    Unknown,
}

fn has(channels: &[Channel], role: Role) -> bool {
    channels.iter().any(|channel| channel.role == role)
}

/// The profile that the roles and names suggest.
fn profile_of(channels: &[Channel]) -> Profile {
    let is_named_foetal =
        |channel: &Channel| matches!(channel.role, Role::Ecg | Role::HeartRate) && Name::new(&channel.name).is_foetal();
    // A mother's ECG beside her contractions is hers.
    let is_labour = has(channels, Role::Uterine) && (has(channels, Role::HeartRate) || !has(channels, Role::Ecg));
    let is_foetal = has(channels, Role::Abdominal) || is_labour || channels.iter().any(is_named_foetal);
    if is_foetal { Profile::Foetus } else { Profile::Adult }
}

fn kind_of(channels: &[Channel], profile: Profile) -> Kind {
    match profile {
        Profile::Foetus if has(channels, Role::Abdominal) => Kind::FetalEcg,
        Profile::Foetus if has(channels, Role::HeartRate) || has(channels, Role::Uterine) => Kind::Ctg,
        _ if has(channels, Role::Intracardiac) => Kind::Egm,
        _ => Kind::Ecg,
    }
}

/// The kind that the telling names alone suggest.
pub(crate) fn setting_of(recording: &Recording) -> Kind {
    if recording.channels.is_empty() && recording.beats.is_some() {
        return Kind::Rr;
    }
    let named: Vec<Channel> =
        recording.channels.iter().map(|channel| channel.clone().with_role(named_role(channel))).collect();
    kind_of(&named, profile_of(&named))
}

/// Whether leads without names lie in a file that is called foetal.
pub(crate) fn is_abdominal_by_file_name(recording: &Recording) -> bool {
    recording.kind == Kind::Ecg
        && recording.channels.iter().all(|channel| Name::new(&channel.name).is_unnamed())
        && Name::new(&recording.name).is_foetal()
}

impl Recording {
    /// A signal of a known kind, such as a simulator makes.
    pub fn of_channels(kind: Kind, mut channels: Vec<Channel>) -> Self {
        assign(&mut channels, kind);
        Self { kind, profile: kind.usual_profile(), channels, ..Self::default() }
    }
}

/// Sets the roles, the profile and the kind of a recording whose `kind` is so far only its setting. `chosen` holds the
/// positions and roles that the user gave.
pub(crate) fn settle(recording: &mut Recording, chosen: &[(usize, Role)], options: &ReadOptions) {
    let setting = recording.kind;
    assign(&mut recording.channels, setting);
    for &(position, role) in chosen {
        recording.channels[position].role = role;
    }
    let suggested = match setting {
        Kind::Rr if let Some(exported) = recording.carried.profile => exported,
        Kind::Rr if Name::new(&recording.name).is_foetal() => Profile::Foetus,
        Kind::FetalEcg | Kind::Ctg if chosen.is_empty() => Profile::Foetus,
        _ => profile_of(&recording.channels),
    };
    recording.profile = options.profile.unwrap_or(suggested);
    let is_guessed = options.profile.or(recording.carried.profile).is_none();
    if setting == Kind::Rr && is_guessed && suggested == Profile::Foetus {
        recording.notes.push("The beats were taken as a foetus's from the name of the file.".into());
    }
    let is_stated = options.kind.is_some() && chosen.is_empty() && options.profile.is_none();
    if !recording.channels.is_empty() && !is_stated {
        recording.kind = kind_of(&recording.channels, recording.profile);
    }
}

/// Gives each channel the role that its name has in a recording of this kind.
fn assign(channels: &mut [Channel], setting: Kind) {
    for channel in channels.iter_mut() {
        channel.role = named_role(channel);
    }
    match setting {
        Kind::Ecg => settle_ecg(channels),
        Kind::Egm => settle_electrograms(channels),
        Kind::FetalEcg => settle_abdominal(channels),
        Kind::Ctg => settle_cardiotocogram(channels),
        Kind::Rr | Kind::Table => (),
    }
}

fn settle_ecg(channels: &mut [Channel]) {
    let is_fast = |channel: &Channel| channel.rate.0 >= LOWEST_ECG_RATE_HZ;
    let leads = || channels.iter().filter(|channel| channel.role == Role::Ecg && is_fast(channel));
    let has_no_lead = leads().next().is_none();
    let has_only_limb_leads = leads().all(|lead| lead_names::is_limb_lead(&lead.name));
    for channel in channels.iter_mut().filter(|channel| is_fast(channel)) {
        let is_lead = match channel.role {
            Role::Abdominal => true,
            Role::Intracardiac => has_no_lead,
            Role::Unknown => has_no_lead || has_only_limb_leads && iec_chest_lead(&channel.name).is_some(),
            _ => false,
        };
        if is_lead {
            channel.role = Role::Ecg;
        }
    }
}

fn settle_electrograms(channels: &mut [Channel]) {
    for channel in channels {
        // In a laboratory, RV3 is an electrode in the right ventricle.
        if channel.role == Role::Unknown || Name::new(&channel.name).is_right_chest_lead() {
            channel.role = Role::Intracardiac;
        }
    }
}

fn settle_abdominal(channels: &mut [Channel]) {
    for channel in channels {
        if matches!(channel.role, Role::Ecg | Role::Abdominal | Role::Intracardiac | Role::Unknown) {
            let name = Name::new(&channel.name);
            channel.role = if name.is_thoracic() || name.is_scalp() { Role::Ecg } else { Role::Abdominal };
        }
    }
}

fn settle_cardiotocogram(channels: &mut [Channel]) {
    for channel in channels.iter_mut().filter(|channel| Name::new(&channel.name).may_be_uterine()) {
        channel.role = Role::Uterine;
    }
    let is_mothers = |channel: &Channel| Name::new(&channel.name).is_maternal();
    if channels.iter().any(|channel| channel.role == Role::HeartRate && !is_mothers(channel)) {
        return;
    }
    // A rate may come in a unit that we do not know, such as 1/min.
    let may_be_rate = |channel: &&mut Channel| {
        let is_open = matches!(channel.role, Role::Unknown | Role::Other);
        is_open && !is_mothers(channel) && !Name::new(&channel.name).is_other_signal()
    };
    let (named, unnamed): (Vec<_>, Vec<_>) =
        channels.iter_mut().filter(may_be_rate).partition(|channel| Name::new(&channel.name).is_of_a_foetus());
    let rates = if named.is_empty() { unnamed.into_iter().take(1).collect() } else { named };
    for channel in rates {
        channel.role = Role::HeartRate;
    }
}
