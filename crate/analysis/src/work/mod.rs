//! What the user did to one recording. `docs/studies.md` describes it as a file.

mod beat_edits;
mod edit;

pub use beat_edits::NO_CLUSTER;
pub(crate) use beat_edits::apply_to_beats;
pub use edit::Edit;
pub(crate) use edit::{MARK_REACH_S, REACH_S};

use crate::Sources;
use methods::egm::cancel::Canceller;
use numerics::Span;
use recording::{Beats, Kind, ReadOptions};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Values by parameter name. Any may be given as text, as on a command line.
pub type Settings = serde_json::Map<String, serde_json::Value>;

/// What was done to one recording.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Work {
    /// The recording's fingerprint, or `example:` and an example's id.
    pub hash: String,
    /// These two tell the user which recording is meant.
    pub kind: Kind,
    pub duration_s: f64,
    pub options: ReadOptions,
    /// Those of a file, taken in place of detection.
    pub beats: Option<Beats>,
    pub edits: Vec<Edit>,
    /// What adds the cleaned channels, if there are any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cleaning: Option<Canceller>,
    /// The analysed part, if not the whole.
    pub span: Option<Span>,
    pub named_spans: Vec<NamedSpan>,
    /// Whose cards are shown.
    pub workflow: Option<String>,
    /// The shared settings that name something in this recording, such as a twin or a column.
    #[serde(default, skip_serializing_if = "Settings::is_empty")]
    pub settings: Settings,
    /// The protocol that it is analysed by. A study file holds it once for all the recordings that share it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub protocol: Option<Protocol>,
    /// Its cards with all their settings, as format 1 stored them and as the library still shows and takes them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cards: Option<Vec<Card>>,
}

/// What is the same for all the recordings of a study.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Protocol {
    /// The shared settings, by `group.parameter`.
    pub settings: Settings,
    /// The cards of each workflow that the user has changed, by its id.
    pub cards: BTreeMap<String, Vec<Card>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Card {
    pub method: String,
    /// Only those that the user set on this card.
    pub settings: Settings,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct NamedSpan {
    pub name: String,
    #[serde(flatten)]
    pub span: Span,
}

impl Work {
    /// Why no recording could take it.
    pub fn fault(&self) -> Option<&'static str> {
        let mut spans = self.span.iter().chain(self.named_spans.iter().map(|named| &named.span));
        if !self.edits.iter().all(Edit::is_valid) {
            Some("an edit has an impossible time; times count in seconds from 0")
        } else if !spans.all(|span| 0.0 <= span.start.0 && span.start < span.end) {
            Some("a span ends before it starts")
        } else if !self.beats.iter().all(Beats::is_sound) {
            Some("its beats are out of order, or lack a label")
        } else {
            None
        }
    }

    /// The protocol's shared settings, under this recording's own.
    pub fn shared_settings(&self) -> Settings {
        let of_protocol = self.protocol.iter().flat_map(|protocol| &protocol.settings);
        of_protocol.chain(&self.settings).map(|(key, value)| (key.clone(), value.clone())).collect()
    }

    /// Multiplies every time by `factor`, so that the work stays on its samples when these are read at another rate.
    pub fn rescale(&mut self, factor: f64) {
        let mut spans: Vec<&mut Span> = self.span.iter_mut().collect();
        spans.extend(self.named_spans.iter_mut().map(|named| &mut named.span));
        let mut times_s: Vec<&mut f64> = self.edits.iter_mut().flat_map(Edit::times_mut).collect();
        if let Some(beats) = &mut self.beats {
            spans.extend(&mut beats.holes);
            times_s.extend(&mut beats.times_s);
        }
        times_s.extend(spans.into_iter().flat_map(|span| [&mut span.start.0, &mut span.end.0]));
        for time_s in times_s {
            *time_s *= factor;
        }
        self.duration_s *= factor;
    }

    pub(crate) fn edits_of(&self, kinds: Sources) -> impl Iterator<Item = &Edit> + Clone {
        self.edits.iter().filter(move |edit| kinds.contains(edit.kind()))
    }

    /// The parts in which it differs from `earlier`.
    pub(crate) fn changes_from(&self, earlier: &Self) -> Sources {
        let mut changed = Sources::empty();
        changed.set(Sources::GIVEN_BEATS, self.beats != earlier.beats);
        changed.set(Sources::CLEANING, self.cleaning != earlier.cleaning);
        for kind in Sources::EDITS {
            changed.set(kind, self.edits_of(kind).ne(earlier.edits_of(kind)));
        }
        changed
    }
}
