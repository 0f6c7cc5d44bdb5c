//! The names of SCP-ECG's lead codes, as in ISO/IEEE 11073-10101.

use crate::formats::leads::name_of_code;

/// Runs of consecutive codes beyond the common leads, each with its first code.
const FURTHER_LEADS: [(u8, &[&str]); 7] = [
    (24, &["Frank I", "Frank E", "Frank C", "Frank A", "Frank M", "Frank F", "Frank H"]),
    (73, &["Defibrillator", "External pacing", "A1", "A2", "A3", "A4"]),
    (86, &["Chest", "V", "VR", "VL", "VF", "MCL", "MCL1", "MCL2", "MCL3", "MCL4", "MCL5", "MCL6"]),
    (98, &["CC", "CC1", "CC2", "CC3", "CC4", "CC6", "CC7", "CM", "CM1", "CM2", "CM3", "CM4", "CM6"]),
    // A bare CS5 would be taken for a catheter in the coronary sinus.
    (121, &["CM7", "CH5", "Lead CS5", "CB5", "CR5", "ML", "AB1", "AB2", "AB3", "AB4"]),
    (131, &["ES", "AS", "AI", "S"]),
    (147, &["RL", "CV5RL", "CV6LL", "CV6LU", "V10"]),
];

/// The code of the lead that a derived lead stands for.
fn original_of(code: u8) -> Option<u8> {
    match code {
        31..=60 => Some(code - 30),
        79..=85 => Some(code - 13),
        111..=115 => Some(code - 50),
        116..=120 => Some(code - 30),
        135..=140 => Some(code - 62),
        141..=146 => Some(code - 49),
        152 => Some(91),
        153..=165 => Some(code - 55),
        166..=179 => Some(code - 45),
        180..=184 => Some(code - 33),
        _ => None,
    }
}

/// Empty for an unspecified lead, and for the codes that are reserved or left to the manufacturer.
pub fn name_of(code: u8) -> String {
    if let Some(original) = original_of(code) {
        return format!("Derived {}", name_of(original));
    }
    let in_run = |&(first, names): &(u8, &[&'static str])| names.get(usize::from(code.checked_sub(first)?)).copied();
    name_of_code(code.into()).or(FURTHER_LEADS.iter().find_map(in_run)).unwrap_or_default().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_have_the_names_of_the_standard() {
        let names = [24, 30, 33, 61, 75, 92, 103, 112, 133, 151].map(name_of);
        let expected = ["Frank I", "Frank H", "Derived V1", "III", "A1", "MCL1", "CC6", "Derived aVR", "AI", "V10"];
        assert_eq!(names, expected);
    }

    #[test]
    fn each_assigned_code_has_a_name_of_its_own() {
        let names: std::collections::HashSet<_> = (1..=184).map(name_of).collect();
        assert_eq!(names.len(), 184);
        assert_eq!([0, 185, 255].map(name_of), ["", "", ""]);
    }
}
