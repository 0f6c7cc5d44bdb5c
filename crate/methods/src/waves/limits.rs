use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Limit {
    POn,
    PPeak,
    POff,
    QrsOn,
    QrsOff,
    TPeak,
    TOff,
}

impl Limit {
    /// In the order of time.
    pub const ALL: [Self; 7] = [Self::POn, Self::PPeak, Self::POff, Self::QrsOn, Self::QrsOff, Self::TPeak, Self::TOff];

    /// Its name in tables.
    pub fn column(self) -> &'static str {
        ["p_on_s", "p_peak_s", "p_off_s", "qrs_on_s", "qrs_off_s", "t_peak_s", "t_off_s"][self as usize]
    }
}

/// One beat's waves, in seconds from the start of the recording. A wave that is absent or cut off has no limits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct BeatLimits {
    pub p_on_s: Option<f64>,
    pub p_peak_s: Option<f64>,
    pub p_off_s: Option<f64>,
    pub qrs_on_s: Option<f64>,
    /// Exactly the beat's mark, which is the same in every lead.
    pub r_s: f64,
    pub qrs_off_s: Option<f64>,
    pub t_peak_s: Option<f64>,
    pub t_off_s: Option<f64>,
    /// For each of [`Limit::ALL`], whether the user has set it.
    #[serde(skip)]
    pub corrected: [bool; 7],
}

impl BeatLimits {
    pub fn bare(r_s: f64) -> Self {
        Self { r_s, ..Self::default() }
    }

    pub fn get(mut self, limit: Limit) -> Option<f64> {
        *self.slot(limit)
    }

    pub fn slot(&mut self, limit: Limit) -> &mut Option<f64> {
        match limit {
            Limit::POn => &mut self.p_on_s,
            Limit::PPeak => &mut self.p_peak_s,
            Limit::POff => &mut self.p_off_s,
            Limit::QrsOn => &mut self.qrs_on_s,
            Limit::QrsOff => &mut self.qrs_off_s,
            Limit::TPeak => &mut self.t_peak_s,
            Limit::TOff => &mut self.t_off_s,
        }
    }

    /// The same waves around a mark at another time.
    pub fn moved_to(self, r_s: f64) -> Self {
        let mut moved = Self::bare(r_s);
        for limit in Limit::ALL {
            *moved.slot(limit) = self.get(limit).map(|time_s| time_s - self.r_s + r_s);
        }
        moved
    }

    pub fn without_p(self) -> Self {
        Self { p_on_s: None, p_peak_s: None, p_off_s: None, ..self }
    }

    pub fn p_ms(&self) -> Option<f64> {
        Some(1e3 * (self.p_off_s? - self.p_on_s?))
    }

    pub fn pr_ms(&self) -> Option<f64> {
        Some(1e3 * (self.qrs_on_s? - self.p_on_s?))
    }

    pub fn qrs_ms(&self) -> Option<f64> {
        Some(1e3 * (self.qrs_off_s? - self.qrs_on_s?))
    }

    pub fn qt_ms(&self) -> Option<f64> {
        Some(1e3 * (self.t_off_s? - self.qrs_on_s?))
    }
}
