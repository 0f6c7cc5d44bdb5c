use serde::Serialize;
use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

/// Why a file could not be read or written. Each message names the file, the cause and the remedy in one plain sentence.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The file is damaged, too large or not a recording.
    #[error("{0}")]
    Unreadable(String),
    /// The record opens once another file is added.
    #[error("{0}")]
    Incomplete(String),
    /// The format cannot hold the recording, or the file could not be written.
    #[error("{0}")]
    Unwritable(String),
    /// The file can be read in more than one way. `option` is the field of [`crate::ReadOptions`] that settles it.
    #[error("{advice}")]
    Ambiguous { advice: Advice, option: &'static str },
}

impl Error {
    /// A file that `remedy` would settle.
    pub(crate) fn ambiguous(cause: String, remedy: Remedy) -> Self {
        Self::Ambiguous { option: remedy.option, advice: Advice { cause, remedies: vec![remedy] } }
    }
}

/// A cause with its remedies as data, so that the page can name its controls and the command line its flags.
///
/// As text it names neither, and so can be shown anywhere.
#[derive(Clone, Debug, PartialEq, Serialize, schemars::JsonSchema)]
pub struct Advice {
    /// Without a full stop, unless there is no remedy to follow it.
    pub cause: String,
    /// Alternatives, the likeliest first.
    pub remedies: Vec<Remedy>,
}

/// Something for the user to choose.
#[derive(Clone, Debug, PartialEq, Serialize, schemars::JsonSchema)]
pub struct Remedy {
    /// A field of [`crate::ReadOptions`], or `model`, `method` or `parameter`.
    pub option: &'static str,
    /// The values that would do, if they are few. For `parameter`, the methods that have the parameters.
    pub choices: Vec<String>,
    /// Ends the clause, as in "for a signal".
    pub purpose: &'static str,
}

impl Remedy {
    pub fn set(option: &'static str) -> Self {
        Self { option, choices: Vec::new(), purpose: "" }
    }

    pub fn to(self, choices: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { choices: choices.into_iter().map(Into::into).collect(), ..self }
    }

    pub fn purpose(self, purpose: &'static str) -> Self {
        Self { purpose, ..self }
    }
}

/// A whole sentence, whose remedy reads the same everywhere.
impl From<String> for Advice {
    fn from(cause: String) -> Self {
        Self { cause, remedies: Vec::new() }
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.remedies.is_empty() {
            return out.write_str(&self.cause);
        }
        let clauses: Vec<String> = self.remedies.iter().map(Remedy::to_string).collect();
        write!(out, "{}; {}.", self.cause, clauses.join(", or "))
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let choices = match self.choices.as_slice() {
            [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
            few => few.concat(),
        };
        let clause = match self.option {
            "model" => "give a saved model".into(),
            "method" => "choose one from the catalogue".into(),
            "parameter" => format!("choose a parameter of {choices}"),
            option if choices.is_empty() => format!("set the {option}"),
            option => format!("set the {option} to {choices}"),
        };
        out.write_str(format!("{clause} {}", self.purpose).trim_end())
    }
}
