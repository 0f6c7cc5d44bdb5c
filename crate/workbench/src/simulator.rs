//! How a maker of recordings with known truth is declared and run. Lessons and exercises use them.

use crate::Settings;
use crate::parameters::{self, Parameters};
use crate::{Error, Findings, Result};
use recording::{Beats, Recording};
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Serialize, Serializer};
use serde_json::Value as Json;

#[derive(Serialize, JsonSchema)]
pub struct Simulator {
    pub id: &'static str,
    pub title: &'static str,
    #[serde(rename = "params", serialize_with = "described")]
    #[schemars(with = "Parameters")]
    pub make: &'static dyn Maker,
}

fn described<S: Serializer>(maker: &&dyn Maker, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    maker.parameters().serialize(serializer)
}

/// What an analysis of a simulated recording should find.
#[derive(Default, Serialize, JsonSchema)]
pub struct Truth {
    /// Every setting as it was used.
    #[schemars(with = "Settings")]
    pub params: Json,
    #[serde(flatten)]
    pub findings: Findings,
    /// Of the foetus, where there is one.
    pub beats: Option<Beats>,
}

impl Truth {
    pub(crate) fn with_beats(beats: Beats) -> Self {
        let mut findings = Findings::default();
        findings.value("beats", "Beats", "", beats.len());
        let table = findings.table("beats").numbers("time_s", beats.times_s.iter().copied());
        table.text("label", beats.labels.iter().map(|label| label.letter()));
        Self { params: Json::Null, findings, beats: Some(beats) }
    }
}

pub type Simulation = methods::Result<(Recording, Truth)>;

/// A simulator's function, with its parameter type hidden.
pub trait Maker: Sync {
    fn parameters(&self) -> Parameters;

    fn make(&self, checked: Settings) -> Result<(Recording, Truth)>;
}

pub struct Makes<P>(pub fn(&P) -> Simulation);

impl<P: JsonSchema + Serialize + DeserializeOwned> Maker for Makes<P> {
    fn parameters(&self) -> Parameters {
        parameters::describe::<P>()
    }

    fn make(&self, checked: Settings) -> Result<(Recording, Truth)> {
        let (params, used) = parameters::typed::<P>(checked)?;
        let (recording, truth) = self.0(&params)?;
        Ok((recording, Truth { params: used, ..truth }))
    }
}

impl Simulator {
    pub fn find(id: &str) -> Result<&'static Self> {
        let all = crate::catalogue::SIMULATORS;
        all.iter().copied().find(|simulator| simulator.id == id).ok_or_else(|| {
            let ids: Vec<_> = all.iter().map(|simulator| simulator.id).collect();
            Error::Usage(format!("There is no simulator \"{id}\"; choose one of {}.", ids.join(", ")))
        })
    }

    pub fn simulate(&self, settings: &Settings) -> Result<(Recording, Truth)> {
        let (recording, truth) = self.make.make(parameters::checked(self.id, &self.make.parameters(), settings)?)?;
        Ok((Recording { name: format!("Simulated {}", self.id), format: "Simulated".into(), ..recording }, truth))
    }
}
