use recording::{Advice, Remedy};

pub type Result<T> = std::result::Result<T, Error>;

/// Why a method, or one of its values, could not be computed. Each message names the cause and the remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("Needs {needed} {things}; this selection has {found}.")]
    TooFew { needed: usize, found: usize, things: String },
    #[error("Needs {}; this selection has {}.", in_words(*needed_s), in_words(*found_s))]
    TooShort { needed_s: f64, found_s: f64 },
    /// `longest_s` is 0 if there is no usable stretch at all.
    #[error("Needs {} without a long hole; this selection has {}.", in_words(*needed_s), stretch_in_words(*longest_s))]
    NoLongStretch { needed_s: f64, longest_s: f64 },
    #[error("Needs {things} that vary; these are all alike.")]
    AllAlike { things: &'static str },
    /// The input is unsuitable in a way that has no variant. To catch all unsuitable input, ask [`Self::class`].
    #[error("{0}")]
    Unsuitable(String),
    #[error("The {name} is {value}; choose a value from {low} to {high}.")]
    OutOfRange { name: String, value: f64, low: f64, high: f64 },
    /// The settings contradict each other or the input.
    #[error("{0}")]
    Setting(String),
    /// With these settings, an input of this size would take too much time or memory.
    #[error("{0}")]
    Limit(String),
    #[error(transparent)]
    Read(#[from] recording::Error),
    /// The remedy is a control in the page and a flag on the command line.
    #[error("{advice}")]
    Advised { class: ErrorClass, advice: Advice },
}

/// What is at fault, which decides whether a caller goes on without the value or stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorClass {
    /// The input is too short, too regular or of the wrong kind.
    Unsuitable,
    Setting,
    Limit,
    Read,
}

impl Error {
    pub fn class(&self) -> ErrorClass {
        match self {
            Self::TooFew { .. }
            | Self::TooShort { .. }
            | Self::NoLongStretch { .. }
            | Self::AllAlike { .. }
            | Self::Unsuitable(_) => ErrorClass::Unsuitable,
            Self::OutOfRange { .. } | Self::Setting(_) => ErrorClass::Setting,
            Self::Limit(_) => ErrorClass::Limit,
            Self::Read(_) => ErrorClass::Read,
            Self::Advised { class, .. } => *class,
        }
    }

    pub fn is_unsuitable(&self) -> bool {
        self.class() == ErrorClass::Unsuitable
    }

    /// `cause` has no full stop.
    pub fn advised(class: ErrorClass, cause: impl Into<String>, remedy: Remedy) -> Self {
        Self::Advised { class, advice: Advice { cause: cause.into(), remedies: vec![remedy] } }
    }

    /// What the page and the command line each put into their own words.
    pub fn advice(&self) -> Option<&Advice> {
        match self {
            Self::Advised { advice, .. } | Self::Read(recording::Error::Ambiguous { advice, .. }) => Some(advice),
            _ => None,
        }
    }

    /// Passes if there are at least `needed` of `things`, such as "intervals".
    pub fn require(needed: usize, found: usize, things: &str) -> Result<()> {
        if found >= needed {
            return Ok(());
        }
        Err(Self::TooFew { needed, found, things: things.into() })
    }

    /// Passes if the setting called `name` lies from `low` to `high`, which NaN does not.
    pub fn require_within(name: &str, value: f64, low: f64, high: f64) -> Result<()> {
        if (low..=high).contains(&value) {
            return Ok(());
        }
        Err(Self::OutOfRange { name: name.into(), value, low, high })
    }
}

pub(crate) fn in_words(seconds: f64) -> String {
    let (amount, unit) = match seconds.round() {
        ..60.0 => (seconds.round(), "second"),
        ..3600.0 => ((seconds / 6.0).round() / 10.0, "minute"),
        _ => ((seconds / 360.0).round() / 10.0, "hour"),
    };
    format!("{amount} {unit}{}", if amount == 1.0 { "" } else { "s" })
}

fn stretch_in_words(seconds: f64) -> String {
    if seconds > 0.0 { in_words(seconds) } else { "too few usable intervals".into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_variant_reads_as_a_sentence() {
        let check = |error: Error, class, sentence: &str| {
            assert_eq!(error.to_string(), sentence);
            assert_eq!(error.class(), class);
        };
        let too_few = Error::require(2, 0, "intervals").unwrap_err();
        check(too_few, ErrorClass::Unsuitable, "Needs 2 intervals; this selection has 0.");
        let too_short = Error::TooShort { needed_s: 3600.0, found_s: 90.0 };
        check(too_short, ErrorClass::Unsuitable, "Needs 1 hour; this selection has 1.5 minutes.");
        let out_of_range = Error::require_within("order", f64::NAN, 1.0, 9.0).unwrap_err();
        check(out_of_range, ErrorClass::Setting, "The order is NaN; choose a value from 1 to 9.");
        let advised = Error::advised(ErrorClass::Read, "It is unclear", Remedy::set("unit").to(["s", "ms", "bpm"]));
        check(advised, ErrorClass::Read, "It is unclear; set the unit to s, ms or bpm.");
    }
}
