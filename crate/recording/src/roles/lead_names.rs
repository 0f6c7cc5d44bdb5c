//! The names of surface ECG leads, in their many spellings.

/// In the order of a 12-lead sheet.
pub const STANDARD_LEADS: [&str; 12] = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];

const FILLERS: [&str; 12] =
    ["ecg", "ekg", "wct", "mdc", "lead", "ableitung", "derivation", "ref", "surface", "mv", "uv", "µv"];
const PREFIXES: [&str; 4] = ["ecg", "ekg", "lead", "ml"];
/// What is left of the names of posterior, right-sided, orthogonal and modified leads without their numbers.
const OTHER_LEADS: [&str; 12] = ["v", "vx", "vy", "vz", "vr", "rv", "mv", "mcl", "cm", "cc", "ml", "modv"];

/// The standard name of a lead in any usual spelling: `ECG II`, `Lead_aVR`, `MLII`, `DII`, `v5 (mV)`.
pub fn standard_name(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    let joined: String =
        name.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !FILLERS.contains(word)).collect();
    let core = PREFIXES.iter().fold(&*joined, |core, prefix| core.strip_prefix(prefix).unwrap_or(core));
    let core = match core {
        "di" | "d1" => "i",
        "dii" | "d2" => "ii",
        "diii" | "d3" => "iii",
        other => other,
    };
    STANDARD_LEADS.into_iter().find(|lead| lead.eq_ignore_ascii_case(core))
}

/// V1 to V6 for the IEC's names C1 to C6. An EEG has such names too.
pub fn iec_chest_lead(name: &str) -> Option<&'static str> {
    let number = name.trim().strip_prefix(['C', 'c'])?;
    standard_name(&format!("V{number}"))
}

pub(super) fn is_limb_lead(name: &str) -> bool {
    standard_name(name).is_some_and(|standard| !standard.starts_with('V'))
}

/// Leads beyond the standard twelve, such as V7, V4R or CM5.
pub(super) fn is_other_lead(name: &str) -> bool {
    let letters: String = name.to_lowercase().chars().filter(|sign| sign.is_alphabetic()).collect();
    OTHER_LEADS.contains(&letters.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_spellings_are_recognised() {
        let names =
            ["ECG II", "Lead_aVR", "MLII", "DIII", "v5 (mV)", "MDC_ECG_LEAD_V1", "ECG1", "V7"].map(standard_name);
        assert_eq!(names, [Some("II"), Some("aVR"), Some("II"), Some("III"), Some("V5"), Some("V1"), None, None]);
    }
}
