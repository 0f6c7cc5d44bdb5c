//! Study files: what the user did to some recordings, without their samples or names. `docs/studies.md` has the format.

mod cards;

pub use cards::{absorb_cards, flattened_cards};

use crate::{Error, Result, Workflow, catalogue};
use analysis::{Model, Protocol, Work};
use serde::{Deserialize, Serialize};

const TYPE: &str = "heartbench-study";
const FORMAT: u64 = 2;

#[derive(Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Study {
    /// That of every recording without one of its own.
    #[serde(default)]
    pub protocol: Protocol,
    pub recordings: Vec<Work>,
    /// The trained models of the release that saved it.
    #[serde(default = "models_of_format_1")]
    pub models: Vec<Model>,
    /// What the user should know on opening it.
    #[serde(default, skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

/// Format 1 did not name them.
fn models_of_format_1() -> Vec<Model> {
    let models = [("beats", "070e4bbd2ce5"), ("waves", "099647428b4c"), ("ctg", "1943fc7039a9")];
    models.map(|(name, checksum)| Model { name: name.into(), checksum: checksum.into() }).into()
}

fn refusal(message: String) -> Error {
    recording::Error::Unreadable(message).into()
}

impl Study {
    /// Reads a study file of this or any earlier format, and gives each recording its protocol. `name` is for messages.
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
        let mut study: Self = serde_json::from_str(text).map_err(|error| damaged(error.to_string()))?;
        if let Some(fault) = study.recordings.iter().find_map(Work::fault) {
            return Err(damaged(fault.into()));
        }
        if let Some(id) = study.unknown_id() {
            return Err(refusal(format!(
                "{name} uses \"{id}\", which this Heartbench lacks; open it in a newer release."
            )));
        }
        study.settle_protocols();
        study.notes.extend(study.retraining_note(name));
        Ok(study)
    }

    pub fn write(mut self) -> String {
        self.settle_protocols();
        for work in &mut self.recordings {
            work.protocol.take_if(|protocol| *protocol == self.protocol);
        }
        let file = serde_json::json!({
            "type": TYPE,
            "format": FORMAT,
            "version": env!("CARGO_PKG_VERSION"),
            "models": Model::shipped(),
            "protocol": self.protocol,
            "recordings": self.recordings,
        });
        file.to_string()
    }

    /// Gives each recording a protocol. If none of them has the study's, the commonest takes its place.
    fn settle_protocols(&mut self) {
        for work in &mut self.recordings {
            absorb_cards(work);
            work.protocol.get_or_insert_with(|| self.protocol.clone());
        }
        let protocols: Vec<&Protocol> = self.recordings.iter().flat_map(|work| &work.protocol).collect();
        let followers = |protocol: &Protocol| protocols.iter().filter(|other| **other == protocol).count();
        if followers(&self.protocol) == 0
            && let Some(&commonest) = protocols.iter().rev().max_by_key(|protocol| followers(protocol))
        {
            self.protocol = commonest.clone();
        }
    }

    fn unknown_id(&self) -> Option<&String> {
        let workflows = self.recordings.iter().flat_map(|work| &work.workflow);
        let protocols = self.recordings.iter().flat_map(|work| &work.protocol).chain([&self.protocol]);
        let arranged = protocols.flat_map(|protocol| protocol.cards.values());
        let cards = arranged.chain(self.recordings.iter().flat_map(|work| &work.cards)).flatten();
        let unknown_methods = cards.map(|card| &card.method).filter(|id| catalogue::find(id).is_err());
        workflows.filter(|id| Workflow::find(id).is_none()).chain(unknown_methods).next()
    }

    fn retraining_note(&self, name: &str) -> Option<String> {
        let shipped = Model::shipped();
        let retrained: Vec<&str> =
            self.models.iter().filter(|model| !shipped.contains(model)).map(|model| model.name.as_str()).collect();
        (!retrained.is_empty()).then(|| {
            format!(
                "{name} was saved with other trained models for {}. Marks and numbers may differ from those that were \
                 reviewed, so look at them again.",
                retrained.join(" and ")
            )
        })
    }
}
