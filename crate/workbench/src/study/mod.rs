//! Study files: what the user did to some recordings, without their samples or names. `docs/studies.md` has the format.

pub mod edits;

use crate::{Error, Result, Settings, Workflow, catalogue};
use edits::Edit;
use methods::egm::cancel::Canceller;
use numerics::Span;
use recording::{Beats, Kind, ReadOptions};
use serde::{Deserialize, Serialize};

const TYPE: &str = "heartbench-study";
const FORMAT: u64 = 1;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Study {
    pub recordings: Vec<Work>,
}

/// What was done to one recording.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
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
    pub workflow: Option<String>,
    pub cards: Vec<Card>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NamedSpan {
    pub name: String,
    #[serde(flatten)]
    pub span: Span,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Card {
    pub method: String,
    /// Only those that the user set.
    pub settings: Settings,
}

fn refusal(message: String) -> Error {
    recording::Error::Unreadable(message).into()
}

impl Study {
    /// Reads a study file of this or any earlier format. `name` is for messages.
    pub fn read(name: &str, text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Head {
            #[serde(rename = "type")]
            kind: String,
            format: u64,
        }
        let text = text.trim_start_matches('\u{feff}');
        let damaged = |cause: String| refusal(format!("{name} is damaged ({cause}); open another copy of the study."));
        if !text.contains(TYPE) {
            return Err(refusal(format!("{name} is not a Heartbench study; choose a file saved with Save study.")));
        }
        let head: Head = serde_json::from_str(text).map_err(|error| damaged(error.to_string()))?;
        if head.kind != TYPE || head.format == 0 {
            return Err(damaged("its type or format is unknown".into()));
        }
        if head.format > FORMAT {
            return Err(refusal(format!(
                "{name} has study format {}, and this Heartbench reads up to {FORMAT}; open it in a newer release.",
                head.format
            )));
        }
        let study: Self = serde_json::from_str(text).map_err(|error| damaged(error.to_string()))?;
        if let Some(fault) = study.recordings.iter().find_map(Work::fault) {
            return Err(damaged(fault.into()));
        }
        match study.recordings.iter().find_map(Work::unknown_id) {
            Some(id) => {
                Err(refusal(format!("{name} uses \"{id}\", which this Heartbench lacks; open it in a newer release.")))
            }
            None => Ok(study),
        }
    }

    pub fn write(&self) -> String {
        let (version, recordings) = (env!("CARGO_PKG_VERSION"), &self.recordings);
        serde_json::json!({ "type": TYPE, "format": FORMAT, "version": version, "recordings": recordings }).to_string()
    }
}

impl Work {
    fn fault(&self) -> Option<&'static str> {
        let mut spans = self.span.iter().chain(self.named_spans.iter().map(|named| &named.span));
        if !self.edits.iter().all(Edit::is_sound) {
            Some("an edit has an impossible time")
        } else if !spans.all(|span| 0.0 <= span.start.0 && span.start < span.end) {
            Some("a span ends before it starts")
        } else if !self.beats.iter().all(Beats::is_sound) {
            Some("its beats are out of order")
        } else {
            None
        }
    }

    fn unknown_id(&self) -> Option<&String> {
        let workflow = self.workflow.iter().filter(|id| Workflow::find(id).is_none());
        workflow.chain(self.cards.iter().map(|card| &card.method).filter(|id| catalogue::find(id).is_err())).next()
    }
}
