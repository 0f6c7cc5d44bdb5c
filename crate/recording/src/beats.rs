use numerics::Span;
use serde::{Deserialize, Serialize};

/// The beat classes of ANSI/AAMI EC57, with fusion beats counted as ventricular and paced beats kept apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, schemars::JsonSchema)]
pub enum BeatLabel {
    #[serde(rename = "N")]
    Normal,
    #[serde(rename = "S")]
    Supraventricular,
    #[serde(rename = "V")]
    Ventricular,
    #[serde(rename = "P")]
    Paced,
    #[serde(rename = "Q")]
    Unknown,
}

impl BeatLabel {
    pub const ALL: [Self; 5] = [Self::Normal, Self::Supraventricular, Self::Ventricular, Self::Paced, Self::Unknown];

    pub fn letter(self) -> &'static str {
        match self {
            Self::Normal => "N",
            Self::Supraventricular => "S",
            Self::Ventricular => "V",
            Self::Paced => "P",
            Self::Unknown => "Q",
        }
    }
}

/// Heartbeats, detected or read from a file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Beats {
    /// Seconds from the start of the recording, strictly ascending.
    pub times_s: Vec<f64>,
    /// One per beat.
    pub labels: Vec<BeatLabel>,
    /// False where the source gave times only; every label is then `Normal`.
    pub labelled: bool,
    /// Ordered, disjoint stretches in which beats are unknown. An interval that overlaps one is no RR interval.
    pub holes: Vec<Span>,
}

impl Beats {
    pub fn unlabelled(times_s: Vec<f64>) -> Self {
        Self { labels: vec![BeatLabel::Normal; times_s.len()], times_s, labelled: false, holes: Vec::new() }
    }

    /// A beat at time 0 and one at the end of each interval.
    pub fn from_intervals(rr_ms: &[f64]) -> Self {
        let ends = rr_ms.iter().scan(0.0, |elapsed, interval| {
            *elapsed += interval;
            Some(*elapsed / 1000.0)
        });
        Self::unlabelled(std::iter::once(0.0).chain(ends).collect())
    }

    /// Whether the fields are as they are documented, which beats from outside must show.
    pub fn is_sound(&self) -> bool {
        self.labels.len() == self.len()
            && self.times_s.is_sorted_by(|a, b| a < b)
            && self.times_s.iter().all(|time| time.abs() < 1e9)
            && self.holes.iter().flat_map(|hole| [hole.start, hole.end]).is_sorted()
    }

    pub fn len(&self) -> usize {
        self.times_s.len()
    }

    pub fn is_empty(&self) -> bool {
        self.times_s.is_empty()
    }

    /// The time from each beat to the next, to the nanosecond, so that intervals from a file come back as written.
    pub fn intervals_ms(&self) -> Vec<f64> {
        self.times_s.windows(2).map(|pair| ((pair[1] - pair[0]) * 1e9).round() / 1e6).collect()
    }

    pub fn within(&self, span: Span) -> Self {
        let inside = span.positions_in(&self.times_s);
        Self {
            times_s: self.times_s[inside.clone()].to_vec(),
            labels: self.labels[inside].to_vec(),
            labelled: self.labelled,
            holes: self.holes.iter().filter_map(|hole| hole.intersection(span)).collect(),
        }
    }
}
