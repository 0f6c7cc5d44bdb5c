pub type Result<T> = std::result::Result<T, Error>;

/// Why a method, or one of its values, could not be computed. Each message names the cause and the remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The input is too short, too regular or of the wrong kind.
    #[error("{0}")]
    Unsuitable(String),
    /// The settings contradict each other or the input.
    #[error("{0}")]
    Setting(String),
    /// With these settings, an input of this size would take too much time or memory.
    #[error("{0}")]
    Limit(String),
    #[error(transparent)]
    Read(#[from] recording::Error),
}

impl Error {
    /// Passes if there are at least `needed` of `things`, such as "intervals".
    pub fn require(needed: usize, found: usize, things: &str) -> Result<()> {
        if found >= needed {
            return Ok(());
        }
        Err(Self::Unsuitable(format!("Needs {needed} {things}; this selection has {found}.")))
    }

    /// Passes if the setting called `name` lies from `low` to `high`, which NaN does not.
    pub fn require_within(name: &str, value: f64, low: f64, high: f64) -> Result<()> {
        if (low..=high).contains(&value) {
            return Ok(());
        }
        Err(Self::Setting(format!("The {name} is {value}; choose a value from {low} to {high}.")))
    }
}
