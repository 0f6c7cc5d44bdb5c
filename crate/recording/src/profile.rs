//! Whose heart a recording is of, and the constants that follow from that.

use numerics::{Hertz, Seconds};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Profile {
    #[default]
    Adult,
    Foetus,
}

impl Profile {
    pub const ALL: [Self; 2] = [Self::Adult, Self::Foetus];

    /// The upper edges of the ULF, VLF, LF and HF bands of heart rate variability.
    ///
    /// The adult's are those of the Task Force (Circulation 93:1043, 1996). The foetus's HF holds both movement and
    /// breathing, and so joins the MF and HF of Sassi (PhD thesis, 2000).
    pub fn band_limits(self) -> [Hertz; 4] {
        match self {
            Self::Adult => [0.003, 0.04, 0.15, 0.4].map(Hertz),
            Self::Foetus => [0.003, 0.03, 0.15, 1.0].map(Hertz),
        }
    }

    /// Two marks this close are of the same beat. The adult's is that of ANSI/AAMI EC57.
    pub fn beat_tolerance(self) -> Seconds {
        match self {
            Self::Adult => Seconds(0.15),
            Self::Foetus => Seconds(0.05),
        }
    }
}
