use methods::{Error::Read, ErrorClass};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The request itself is wrong: an unknown method, or a parameter out of range.
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Method(#[from] methods::Error),
}

impl From<recording::Error> for Error {
    fn from(error: recording::Error) -> Self {
        Self::Method(error.into())
    }
}

impl Error {
    /// A word by which programs tell errors apart.
    pub fn kind(&self) -> &'static str {
        let Self::Method(error) = self else { return "usage" };
        match (error.class(), error) {
            (ErrorClass::Setting | ErrorClass::Limit, _) => "usage",
            (ErrorClass::Unsuitable, _) | (_, Read(recording::Error::Unwritable(_))) => "unsuitable",
            (_, Read(recording::Error::Incomplete(_))) => "incomplete",
            (_, Read(recording::Error::Ambiguous { .. })) => "ambiguous",
            (ErrorClass::Read, _) => "unreadable",
        }
    }

    /// What the page and the command line each put into their own words.
    pub fn advice(&self) -> Option<&recording::Advice> {
        match self {
            Self::Method(error) => error.advice(),
            Self::Usage(_) => None,
        }
    }

    /// The read option that settles an ambiguous file.
    pub fn option(&self) -> Option<&'static str> {
        match self {
            Self::Method(Read(recording::Error::Ambiguous { option, .. })) => Some(option),
            _ => None,
        }
    }
}
