//! What a column's name says: its unit, and the part it plays.

use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    Time,
    /// A count of rows or samples.
    Index,
    /// The time or sample number of a beat.
    BeatTime,
    Interval,
    HeartRate,
    Label,
    /// Non-zero where a sensor doubts its own interval.
    Blocker,
    /// The sampling rate, repeated on every row.
    Rate,
    Lead,
    Fhr,
    Uterine,
    /// Says who or what a row is about, as the columns of a feature table do.
    Subject,
    #[default]
    Other,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heading {
    /// As written.
    pub text: String,
    /// Without the unit.
    pub name: String,
    /// In its usual spelling, or empty.
    pub unit: String,
    pub role: Role,
}

impl Heading {
    pub fn parse(cell: &str) -> Self {
        let cell = cell.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(cell);
        let text = unescaped(cell).split_whitespace().collect::<Vec<_>>().join(" ");
        let text = composed(&text).replace('（', "(").replace('）', ")").replace('［', "[").replace('］', "]");
        let (name, unit) = split_unit(&text);
        Self { name: name.into(), unit: unit.into(), role: role(name, unit), text: text.clone() }
    }

    /// Takes the unit from a row of units.
    pub fn with_unit(mut self, cell: &str) -> Self {
        let cell = cell.trim_matches('\'');
        if !matches!(cell, "" | "-") && self.unit.is_empty() {
            self.unit = known_unit(cell).or(unbracketed(cell)).unwrap_or(cell).into();
            self.role = role(&self.name, &self.unit);
        }
        self
    }
}

/// Removes the apostrophe that keeps a spreadsheet from running a cell as a formula.
pub fn unescaped(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell)
}

/// Joins accents to their letters, which macOS may store apart, so that equal words compare equal.
pub fn composed(text: &str) -> String {
    if text.is_ascii() { text.into() } else { text.nfc().collect() }
}

pub fn unbracketed(text: &str) -> Option<&str> {
    text.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']'])).map(str::trim)
}

/// The usual spelling of a unit.
pub fn known_unit(text: &str) -> Option<&'static str> {
    let text = text.trim().trim_matches('\'');
    Some(match unbracketed(text).unwrap_or(text).to_lowercase().replace(' ', "").as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" | "sek" => "s",
        "ms" | "msec" | "msecs" | "millis" | "millisecond" | "milliseconds" => "ms",
        "us" | "µs" | "μs" | "usec" | "micros" | "microseconds" => "us",
        "ns" | "nanoseconds" => "ns",
        "min" | "mins" | "minutes" => "min",
        "hours" => "h",
        "hh:mm:ss" | "hh:mm:ss.mmm" | "hh:mm:ss.sss" | "mm:ss.mmm" | "m:ss.mmm" => "s",
        "sample" | "samples" => "samples",
        "v" | "volt" | "volts" => "V",
        "mv" | "millivolt" | "millivolts" | "мв" => "mV",
        "uv" | "µv" | "μv" | "microvolt" | "microvolts" | "мкв" => "uV",
        "nv" => "nV",
        "bpm" | "1/min" | "/min" | "beats/min" => "bpm",
        "mmhg" => "mmHg",
        "kpa" => "kPa",
        "hz" => "Hz",
        "%" => "%",
        "ms2" | "ms²" | "ms^2" => "ms²",
        "kg" => "kg",
        "cm" => "cm",
        "years" => "years",
        "adu" | "adc" | "counts" | "a.u." | "au" => "",
        _ => return None,
    })
}

pub fn seconds_per(unit: &str) -> Option<f64> {
    let units = [("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9), ("min", 60.0), ("h", 3600.0)];
    units.iter().find(|(name, _)| *name == unit).map(|(_, seconds)| *seconds)
}

pub fn is_voltage(unit: &str) -> bool {
    matches!(unit, "V" | "mV" | "uV" | "nV")
}

fn split_unit(text: &str) -> (&str, &str) {
    let Some(cut) = text.rfind(['(', '[']).filter(|_| text.ends_with([')', ']'])) else {
        let suffix = text.rsplit_once(['_', ' ', '/', ',', '.']);
        // "Lead V" is a lead, and "hr_min" a minimum.
        let is_unit = |name: &str, unit: &str| match unit {
            "V" => !name.eq_ignore_ascii_case("lead") && !text.contains(' '),
            "min" => role(name, "") == Role::Time,
            _ => !unit.is_empty(),
        };
        let split = suffix.and_then(|(name, unit)| Some((name.trim_end_matches([',', ' ', '/']), known_unit(unit)?)));
        let split = split.filter(|(name, unit)| !name.is_empty() && is_unit(name, unit));
        let alone = known_unit(text).filter(|unit| !matches!(*unit, "V" | "samples" | "min"));
        return split.map_or((text, alone.unwrap_or("")), |(name, unit)| (name.trim_end_matches(" in"), unit));
    };
    let (name, bracket) = (text[..cut].trim_end_matches([' ', '_']), &text[cut..]);
    let any_unit = unbracketed(bracket).filter(|unit| bracket.starts_with('[') && !unit.starts_with(char::is_numeric));
    known_unit(bracket).or(any_unit).map_or((text, ""), |unit| (name, unit))
}

/// Lower case, letters and digits only.
pub fn squeezed(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

const ROLES: [(Role, &str); 12] = [
    (
        Role::Time,
        "t time times timestamp timestamps datetime elapsed elapsedtime timeelapsed clock clocktime zeit tiempo tempo \
         temps tijd czas timesec timems epoch unixtime reltime relativetime sampletime timeanddate channeltitle",
    ),
    (
        Role::Index,
        "index idx n no nr row sample samples sampleno samplenumber sampleindex sampleinterval counter nseq unnamed0 beatno beatnumber",
    ),
    (
        Role::BeatTime,
        "beat beats beattime beattimes rtime rtimes rpeak rpeaks rpeaktime rpeaktimes peak peaks peaktime qrs fqrs \
         rwave rlocation rloc beatsample rpeaksample rpeakindex ecgrpeaks",
    ),
    (
        Role::Interval,
        "rr rri rrs rrinterval rrintervals rrintervall rrms rrseries rrdata nn nni nninterval nnintervals ibi ibis \
         interval intervals interbeatinterval bbi beatinterval ppi ppinterval heartperiod intervalorr intervallorr",
    ),
    (Role::HeartRate, "hr heartrate pulse pulserate bpm ihr herzfrequenz mhr"),
    (Role::Label, "label labels type beattype beatlabel symbol annotation annotations ann code class"),
    (Role::Blocker, "blocker blockerbit"),
    (Role::Rate, "fs samplerate samplingrate samplingfrequency"),
    (Role::Lead, "i ii iii avr avl avf mli mlii mliii vx vy vz voltage egm signal"),
    (Role::Fhr, "fhr fhr1 fhr2 fhra fhrb fetalheartrate foetalheartrate fetalhr fcf bcf"),
    (Role::Uterine, "uc ua toco iup uterine uterineactivity uterinecontraction uterinecontractions contractions"),
    (
        Role::Subject,
        "id subject subjectid patient patientid participant record recording file name age sex gender group",
    ),
];

fn role(name: &str, unit: &str) -> Role {
    let key = squeezed(name);
    let stem = key.trim_end_matches(char::is_numeric);
    let listed = ROLES.iter().find(|(_, names)| names.split_whitespace().any(|listed| listed == key));
    let is_numbered_lead = matches!(stem, "v" | "ch" | "chan" | "channel" | "abdomen") && stem != key;
    let is_lead = ["ecg", "ekg", "aecg", "fecg", "lead"].iter().any(|start| key.starts_with(start));
    match listed {
        _ if is_voltage(unit) => Role::Lead,
        _ if name == "#" => Role::Index,
        Some((Role::Index, _)) if seconds_per(unit).is_some() => Role::Time,
        // Respiratory rate is RR too.
        Some((Role::Interval, _)) if unit == "bpm" || unit == "rpm" => Role::Other,
        Some((role, _)) => *role,
        None if key.contains("timestamp") => Role::Time,
        None if is_numbered_lead || is_lead => Role::Lead,
        None if known_unit(name) == Some("s") || name.is_empty() && unit == "s" => Role::Time,
        None => Role::Other,
    }
}

/// Whether a field's value would identify a patient.
pub fn is_personal(name: &str) -> bool {
    let key = squeezed(name);
    identifies(name)
        || ["name", "patient", "subject", "id", "nom", "nombre", "nome"].contains(&key.as_str())
        || key.starts_with("patient")
}

/// Whether a column tells whose row it is, so that its cells are labels even where they look like numbers.
pub fn holds_ids(name: &str) -> bool {
    const NAMES: &str = "id pid subject subjectid patient patientid participant participantid";
    is_among(NAMES, name) || is_among(HOSPITAL_NUMBERS, name)
}

/// Whether a heading says who or what each row is about, as `Record`, `Study ID` and `Patient no.` do.
pub fn names_rows(heading: &Heading) -> bool {
    let last_word = heading.text.rsplit([' ', '_', '-', '.']).next().unwrap_or_default();
    let is_id = holds_ids(&heading.text) || last_word.eq_ignore_ascii_case("id");
    is_id || is_personal(&heading.text) || heading.role == Role::Subject
}

/// Whether a column holds names, birth dates or hospital numbers, as opposed to a study's own codes.
pub fn lists_identities<'a>(name: &str, cells: impl Iterator<Item = &'a str>) -> bool {
    let is_full_name = |cell: &&str| {
        let mut words = cell.split([' ', ',']).filter(|word| word.chars().count() > 1);
        !cell.contains(char::is_numeric) && words.nth(1).is_some()
    };
    let cells: Vec<&str> = cells.take(20).collect();
    identifies(name) || is_personal(name) && 2 * cells.iter().copied().filter(is_full_name).count() > cells.len()
}

const HOSPITAL_NUMBERS: &str = "mrn hospitalnumber hospitalno hospitalnr hospitalnum hospitalid hospnumber hospno hospnum \
                                nhsnumber nhsno chinumber medicalrecordnumber medicalrecordno";

fn identifies(name: &str) -> bool {
    const NAMES: &str = "patientname fullname firstname lastname surname forename familyname givenname dob dateofbirth \
                         birthdate birthday geburtsdatum geburtstag vorname nachname ssn";
    is_among(NAMES, name) || is_among(HOSPITAL_NUMBERS, name)
}

fn is_among(names: &str, name: &str) -> bool {
    let key = squeezed(name);
    names.split_whitespace().any(|listed| listed == key)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_their_unit_and_role() {
        for (cell, name, unit, role) in [
            ("time_s", "time", "s", Role::Time),
            ("R-R Interval (MS)", "R-R Interval", "ms", Role::Interval),
            ("'MLII'", "MLII", "", Role::Lead),
            ("Lead V", "Lead V", "", Role::Lead),
            ("chest/µV", "chest", "uV", Role::Lead),
            ("Flow [l/min]", "Flow", "l/min", Role::Other),
            ("II (filtered)", "II (filtered)", "", Role::Other),
            ("mean_rr", "mean_rr", "", Role::Other),
            ("'=1+1 [mV]", "=1+1", "mV", Role::Lead),
        ] {
            let heading = Heading::parse(cell);
            assert_eq!((heading.name.as_str(), heading.unit.as_str(), heading.role), (name, unit, role));
        }
    }
}
