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
        use methods::Error::{Limit, Read, Setting, Unsuitable};
        match self {
            Self::Usage(_) | Self::Method(Setting(_) | Limit(_)) => "usage",
            Self::Method(Unsuitable(_) | Read(recording::Error::Unwritable(_))) => "unsuitable",
            Self::Method(Read(recording::Error::Unreadable(_))) => "unreadable",
            Self::Method(Read(recording::Error::Incomplete(_))) => "incomplete",
            Self::Method(Read(recording::Error::Ambiguous { .. })) => "ambiguous",
        }
    }

    /// The read option that settles an ambiguous file.
    pub fn option(&self) -> Option<&'static str> {
        match self {
            Self::Method(methods::Error::Read(recording::Error::Ambiguous { option, .. })) => Some(option),
            _ => None,
        }
    }
}
