//! How a method is declared and run.

use crate::examples::Example;
use crate::parameters::{self, Defaults, Parameters};
use crate::{Findings, Input, Output, Result, Settings, shared};
use analysis::Provenance;
use numerics::Span;
use recording::{Kind, Profile};
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Serialize, Serializer};
use serde_json::Value as Json;

/// A catalogue entry. Forms, `--set`, search and the method reference are all derived from it.
#[derive(Serialize, JsonSchema)]
pub struct Method {
    pub id: &'static str,
    pub title: &'static str,
    /// The question that it answers.
    pub question: &'static str,
    /// A line on how to read the result.
    pub meaning: &'static str,
    pub field: Field,
    pub needs: Needs,
    pub reference: &'static str,
    /// The ids of solvers, metrics and variants that this entry exposes.
    pub includes: &'static [&'static str],
    #[serde(serialize_with = "Example::serialize_id")]
    #[schemars(with = "String")]
    pub example: &'static Example,
    /// Every value that it can give, in lists that methods may share.
    #[serde(serialize_with = "flattened")]
    #[schemars(with = "Vec<Output>")]
    pub outputs: &'static [&'static [Output]],
    #[serde(rename = "params", serialize_with = "described")]
    #[schemars(with = "Parameters")]
    pub run: &'static dyn Runner,
}

fn flattened<S: Serializer>(lists: &&[&[Output]], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_seq(lists.iter().copied().flatten())
}

fn described<S: Serializer>(runner: &&dyn Runner, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    runner.parameters().serialize(serializer)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Field {
    Ecg,
    Hrv,
    Fetal,
    Electrogram,
    Cohort,
    Ctg,
    Simulation,
}

/// The input that a method works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Needs {
    /// Beats, detected or read from a file.
    Beats,
    /// Beats, or a table of measurements made from them.
    BeatsOrTable,
    /// A surface ECG signal.
    Ecg,
    /// Abdominal leads of a pregnant woman.
    FetalEcg,
    /// Intracardiac electrograms.
    Egm,
    /// Electrograms or, for ventricular fibrillation, surface leads.
    EgmOrEcg,
    /// A table of mapped points with their electrograms.
    Map,
    /// A table with a row per recording or subject.
    Table,
    /// A foetal heart rate trace, with or without uterine activity.
    Ctg,
    /// Anything recorded over time.
    Signal,
    /// A recording of any kind, or a table.
    Anything,
    /// A simulator makes its own data.
    Nothing,
}

impl Needs {
    /// Whether the method works on a span of time.
    pub fn is_timed(self) -> bool {
        self.objection(Kind::Table).is_some()
    }

    pub(crate) fn require(self, kind: Kind) -> Result<()> {
        self.objection(kind).map_or(Ok(()), |objection| Err(methods::Error::Unsuitable(objection).into()))
    }

    /// Why a recording of this kind will not do.
    pub fn objection(self, kind: Kind) -> Option<String> {
        let needed = match (self, kind) {
            (Self::Nothing, _) | (Self::Beats | Self::Ecg, Kind::Ecg | Kind::Egm) | (Self::Beats, Kind::Rr) => {
                return None;
            }
            (Self::Beats | Self::BeatsOrTable | Self::FetalEcg, Kind::FetalEcg) => return None,
            (Self::FetalEcg, _) => "abdominal foetal ECG",
            (Self::Egm | Self::EgmOrEcg, Kind::Egm) | (Self::EgmOrEcg, Kind::Ecg) | (Self::Map, Kind::Table) => {
                return None;
            }
            (Self::Egm, _) => "intracardiac electrograms",
            (Self::EgmOrEcg, _) => "electrograms or an ECG signal",
            (Self::Map, _) => "a table of mapped points",
            (Self::Table, Kind::Table) => return None,
            (Self::Table, _) => "a table of features, such as a batch makes",
            (Self::Ctg, Kind::Ctg) => return None,
            (Self::Ctg, _) => "a cardiotocogram",
            (Self::Signal, Kind::Table) => "a recording",
            (Self::Signal | Self::Anything, _) => return None,
            (Self::BeatsOrTable, Kind::Ecg | Kind::Egm | Kind::Rr | Kind::Table) => return None,
            (Self::BeatsOrTable, _) => "an ECG, an RR series or a table",
            (Self::Beats, _) => "an ECG or an RR series",
            (Self::Ecg, _) => "an ECG signal",
        };
        let found = match kind {
            Kind::Ecg => "an ECG",
            Kind::Rr => "beats without a signal",
            Kind::Egm => "intracardiac electrograms",
            Kind::FetalEcg => "abdominal foetal ECG",
            Kind::Ctg => "a cardiotocogram",
            Kind::Table => "a table",
        };
        Some(format!(
            "Needs {needed}, but this recording holds {found}; change its kind or its channels' roles if that is wrong."
        ))
    }
}

/// A method's function, with its parameter type hidden.
pub trait Runner: Sync {
    fn parameters(&self) -> Parameters;

    /// The defaults that this profile replaces.
    fn defaults(&self, profile: Profile) -> Settings;

    /// Gives the findings and every parameter as it was used.
    fn run(&self, input: &Input, checked: Settings) -> Result<(Findings, Json)>;
}

pub struct Typed<P>(pub fn(&Input, &P) -> methods::Result<Findings>);

impl<P: Defaults + JsonSchema + Serialize + DeserializeOwned> Runner for Typed<P> {
    fn parameters(&self) -> Parameters {
        parameters::describe::<P>()
    }

    fn defaults(&self, profile: Profile) -> Settings {
        parameters::departures::<P>(profile)
    }

    fn run(&self, input: &Input, checked: Settings) -> Result<(Findings, Json)> {
        let (params, used) = parameters::typed::<P>(checked)?;
        Ok((self.0(input, &params)?, used))
    }
}

/// The result format, version 1.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct MethodResult {
    pub format: u32,
    pub version: &'static str,
    pub method: &'static str,
    pub input: InputSummary,
    #[schemars(with = "Settings")]
    pub params: Json,
    pub provenance: Provenance,
    #[serde(flatten)]
    pub findings: Findings,
    /// Why a step of a workflow gave nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct InputSummary {
    pub name: String,
    #[serde(flatten)]
    pub span: Span,
}

pub const RESULT_FORMAT: u32 = 1;

impl Method {
    pub fn check(&self, settings: &Settings) -> Result<Settings> {
        parameters::checked(self.id, &self.run.parameters(), settings)
    }

    /// A parameter takes its value from `settings`, or else from the input's shared settings, or else its default.
    pub fn apply(&self, input: &Input, settings: &Settings) -> Result<MethodResult> {
        let parameters = self.run.parameters();
        let settings = shared::filled(&parameters, input.shared, settings);
        let mut checked = parameters::checked(self.id, &parameters, &settings)?;
        for (name, value) in self.run.defaults(input.recording().profile) {
            checked.entry(name).or_insert(value);
        }
        self.needs.require(input.recording().kind)?;
        self.result(input, || self.run.run(input, checked))
    }

    /// What `compute` gives, as findings and parameters, in the result format.
    pub(crate) fn result(
        &self,
        input: &Input,
        compute: impl FnOnce() -> Result<(Findings, Json)>,
    ) -> Result<MethodResult> {
        let (computed, provenance) = Provenance::of(input, shared::activation_rule(input), compute);
        let (findings, params) = computed?;
        Ok(MethodResult {
            format: RESULT_FORMAT,
            version: env!("CARGO_PKG_VERSION"),
            method: self.id,
            input: InputSummary { name: input.recording().name.clone(), span: input.span },
            params,
            provenance,
            findings,
            error: None,
        })
    }
}
