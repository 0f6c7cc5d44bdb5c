//! What a channel's name and unit say about it. These are the only words by which a channel is told.

use super::Role;
use super::lead_names::{is_other_lead, standard_name};
use crate::Channel;

/// An electrogram or a foetal complex needs this rate. A sleep study samples its belt "Abdomen" far slower.
const LOWEST_FAST_RATE_HZ: f64 = 200.0;
const UNCALIBRATED: &[&str] = &["", "au", "a.u.", "nu", "adu", "counts"];

// Whole words.
const FOETAL: &[&str] = &["fetal", "foetal", "fetus", "foetus", "fecg", "nifecg"];
const TWIN: &[&str] = &["twin"];
const MATERNAL: &[&str] = &["mhr", "maternal", "mother"];
const FOETAL_RATE: &[&str] = &["fhr", "fhra", "fhrb", "fhrc", "fcf", "bcf"];
const HEART_RATE: &[&str] = &["hr", "mhr", "heartrate"];
const ABDOMINAL_ECG: &[&str] = &["aecg", "fecg", "nifecg"];
const ABDOMEN: &[&str] = &["abdomen", "abdominal", "abd", "abdo"];
const BELT: &[&str] = &["effort", "belt", "rip"];
/// These mean uterine activity only in a cardiotocogram. Elsewhere UA is the umbilical artery.
const UTERINE_ABBREVIATIONS: &[&str] = &["uc", "ua", "iup"];
const ELECTROGRAM: &[&str] =
    &["egm", "iegm", "electrogram", "lasso", "pentaray", "penta", "bipolar", "unipolar", "bip", "uni"];
const CATHETERS: &[(&str, Site)] = &[
    ("hra", Site::RightAtrium),
    ("halo", Site::RightAtrium),
    ("his", Site::His),
    ("hbe", Site::His),
    ("cs", Site::CoronarySinus),
    ("abl", Site::Ablation),
    ("map", Site::Ablation),
    ("rv", Site::Ventricle),
    ("rva", Site::Ventricle),
    ("rvot", Site::Ventricle),
];
/// These are catheters only with a pair of electrodes, or beside other catheters. Alone, RA is the right arm.
const DOUBTFUL_CATHETERS: &[(&str, Site)] = &[("ra", Site::RightAtrium), ("hb", Site::His), ("lv", Site::Ventricle)];
const RIGHT_CHEST_LEADS: &[&str] = &["rv3", "rv4", "rv5", "rv6"];
const UNNAMED: &[&str] = &["column", "channel"];

// The starts of words.
const BREATHING: &[&str] = &["resp", "rsp", "breath", "airflow"];
const UTERINE: &[&str] = &["toco", "uterin", "contraction"];
const PULSE: &[&str] = &["pleth", "ppg", "bvp", "pulse"];
const TRIGGER: &[&str] = &["trigger", "status", "stim", "sync"];
const OTHER: &[&str] = &["eeg", "eog", "emg", "ehg", "eda", "abp", "acc", "gyro", "quality", "movement"];
const CHEST: &[&str] = &["tho", "chest", "mecg"];
const SCALP: &[&str] = &["direct", "scalp", "fse"];

/// Where a catheter lies, in the order in which a sinus beat reaches it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Site {
    RightAtrium,
    His,
    CoronarySinus,
    Elsewhere,
    Ablation,
    Ventricle,
}

/// The name of a channel or a file, as lower-case words.
pub struct Name {
    text: String,
    /// The runs of letters, so that `CS 1-2`, `cs12` and `CS_d` all start with `cs`.
    words: Vec<String>,
}

impl Name {
    pub fn new(text: &str) -> Self {
        let text = text.trim().to_lowercase();
        let words = text.split(|sign: char| !sign.is_alphabetic()).filter(|word| !word.is_empty());
        Self { words: words.map(String::from).collect(), text }
    }

    fn has(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    fn has_start(&self, starts: &[&str]) -> bool {
        self.words.iter().any(|word| starts.iter().any(|start| word.starts_with(start)))
    }

    fn numbers(&self) -> usize {
        self.text.split(|sign: char| !sign.is_ascii_digit()).filter(|digits| !digits.is_empty()).count()
    }

    /// The letters that start it: `cs` for `CS 1-2`.
    pub fn catheter(&self) -> &str {
        self.words.first().filter(|word| self.text.starts_with(*word)).map_or("", String::as_str)
    }

    /// Of a channel that is known to be intracardiac.
    pub fn site(&self) -> Site {
        let mut catheters = CATHETERS.iter().chain(DOUBTFUL_CATHETERS);
        catheters.find(|(start, _)| self.catheter().starts_with(start)).map_or(Site::Elsewhere, |(_, site)| *site)
    }

    pub fn is_maternal(&self) -> bool {
        self.has(MATERNAL)
    }

    pub(crate) fn is_foetal(&self) -> bool {
        self.has(FOETAL) || self.has(FOETAL_RATE)
    }

    /// Of a channel in a cardiotocogram.
    pub fn is_of_a_foetus(&self) -> bool {
        self.is_foetal() || self.has(TWIN)
    }

    pub fn is_thoracic(&self) -> bool {
        self.has_start(CHEST)
    }

    pub fn is_scalp(&self) -> bool {
        self.has_start(SCALP)
    }

    pub(super) fn is_other_signal(&self) -> bool {
        self.has_start(OTHER)
    }

    pub(super) fn is_unnamed(&self) -> bool {
        self.has(UNNAMED)
    }

    pub(super) fn may_be_uterine(&self) -> bool {
        self.has(UTERINE_ABBREVIATIONS)
    }

    pub(super) fn is_right_chest_lead(&self) -> bool {
        RIGHT_CHEST_LEADS.contains(&self.text.as_str())
    }

    fn says_ecg(&self) -> bool {
        self.text.contains("ecg") || self.text.contains("ekg")
    }

    /// A grid's `C2-C1` would otherwise have the letters of the surface lead CC5.
    fn is_bipole(&self) -> bool {
        self.numbers() == 2 && self.catheter() != "v"
    }

    fn is_heart_rate(&self) -> bool {
        let says_rate = self.has(&["rate"]) && (self.has(&["heart"]) || self.has(FOETAL));
        says_rate || self.has(FOETAL_RATE) || self.has(HEART_RATE)
    }

    fn is_abdominal_lead(&self, is_fast: bool) -> bool {
        let is_numbered_electrode = self.has(ABDOMEN) && is_fast && self.numbers() > 0;
        let is_foetal_ecg = self.has(&["ecg"]) && (self.has(FOETAL) || self.has(&["abdominal"]));
        !self.is_scalp() && (self.has(ABDOMINAL_ECG) || is_numbered_electrode || is_foetal_ecg)
    }

    fn is_catheter(&self) -> bool {
        // Electrodes are often called distal, proximal and mid: `HISd`, `ABLp`.
        let is_catheter = |word: &String| {
            CATHETERS.iter().any(|(name, _)| [word, word.trim_end_matches(['d', 'p', 'm'])].contains(name))
        };
        let is_named = self.has(ELECTROGRAM) || self.words.iter().any(is_catheter);
        let is_pair = self.is_bipole() && DOUBTFUL_CATHETERS.iter().any(|(name, _)| *name == self.catheter());
        (is_named || is_pair) && !self.is_right_chest_lead() && !self.has(&["ecg"])
    }
}

/// The role that a channel's own name and unit tell, whatever else the recording holds.
pub(crate) fn named_role(channel: &Channel) -> Role {
    let name = Name::new(&channel.name);
    let unit = channel.unit.to_lowercase();
    let may_be_voltage = channel.millivolts_per_unit().is_some() || UNCALIBRATED.contains(&unit.as_str());
    let is_fast = channel.rate.0 >= LOWEST_FAST_RATE_HZ;
    // The first match wins, so the more telling words come first.
    match () {
        () if name.has_start(&["quality"]) => Role::Other,
        () if name.has_start(BREATHING) || name.has(BELT) && !name.says_ecg() => Role::Breathing,
        () if unit == "bpm" || name.is_heart_rate() && channel.millivolts_per_unit().is_none() => Role::HeartRate,
        () if name.has_start(UTERINE) => Role::Uterine,
        () if may_be_voltage && name.is_abdominal_lead(is_fast) => Role::Abdominal,
        () if name.says_ecg() || standard_name(&channel.name).is_some() => Role::Ecg,
        () if name.has_start(PULSE) => Role::Pulse,
        () if name.has_start(TRIGGER) => Role::Trigger,
        () if name.is_other_signal() => Role::Other,
        () if may_be_voltage && is_fast && name.is_catheter() => Role::Intracardiac,
        () if is_other_lead(&channel.name) && !name.is_bipole() => Role::Ecg,
        () if may_be_voltage => Role::Unknown,
        () => Role::Other,
    }
}
