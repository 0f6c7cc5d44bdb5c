//! Turns a recording's work and protocol into jobs. The page, the command line and the batch all plan here.
//!
//! A parameter takes the first of: what the caller gives, its card's setting, the workflow's preset, the shared setting,
//! and its default.

mod record;
mod run;

pub(crate) use record::parse_settings;
pub use run::Outcome;

use crate::{Error, Method, Result, Settings, Workflow, catalogue, parameters, shared};
use analysis::{Card, Work};
use methods::ErrorClass;
use recording::Remedy;
use serde::{Serialize, Serializer};

/// One method with its settings.
#[derive(Serialize, schemars::JsonSchema)]
pub struct Job {
    #[serde(serialize_with = "id_of")]
    #[schemars(with = "String")]
    pub method: &'static Method,
    /// Those that do not follow the shared settings or the defaults.
    pub settings: Settings,
    /// The part of them that the user set on its card.
    pub card: Settings,
    /// All that it has set, the shared settings that it follows included.
    pub effective: Settings,
    /// Whether the caller gave any of them.
    #[serde(skip)]
    is_given: bool,
}

fn id_of<S: Serializer>(method: &&'static Method, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_str(method.id)
}

pub struct Plan {
    /// The workflow that the jobs make up. Without one, each stands alone.
    pub workflow: Option<&'static Workflow>,
    pub jobs: Vec<Job>,
    pub shared: Settings,
}

impl Plan {
    /// With an `id`, that workflow or method as `work` has set it up. Without one, the cards that `work` shows.
    ///
    /// In `given`, `name` sets every job that has the parameter, `method.name` that job alone, and `group.name` a
    /// shared setting.
    pub fn new(work: &Work, id: Option<&str>, given: &Settings) -> Result<Self> {
        let shown = work.workflow.as_deref().unwrap_or_default();
        let workflow = Workflow::find(id.unwrap_or(shown));
        let cards = match (id, workflow) {
            (None, _) => cards_of(work, shown),
            (Some(_), Some(workflow)) => steps_of(work, workflow),
            (Some(id), None) => vec![card_of(work, id)?],
        };
        let mut plan = Self { workflow, jobs: Vec::new(), shared: work.shared_settings() };
        // A method that is run alone is the card that the user sees, with the presets of its workflow.
        let presets_from = workflow.or(Workflow::find(shown));
        for card in cards {
            plan.add(catalogue::find(&card.method)?, presets_from, card.settings, given);
        }
        match given.keys().find(|key| !plan.takes(key)) {
            Some(key) => Err(plan.unknown_parameter(key)),
            None => Ok(plan),
        }
    }

    /// Adds a job, which takes from `given` what is meant for it.
    pub(crate) fn add(
        &mut self,
        method: &'static Method,
        workflow: Option<&Workflow>,
        card: Settings,
        given: &Settings,
    ) {
        let mut job = Job { method, settings: Settings::new(), card, effective: Settings::new(), is_given: false };
        let shared_keys = given.iter().filter(|(key, _)| shared::group_of(key).is_some());
        self.shared.extend(shared_keys.map(|(key, setting)| (key.clone(), setting.clone())));
        let parameters = method.run.parameters();
        for (name, parameter) in parameters.clone() {
            let for_all = given.get(&name);
            if let (Some(key), Some(setting)) = (&parameter.shared, for_all) {
                self.shared.insert(key.clone(), setting.clone());
            }
            let for_job = given.get(&format!("{}.{name}", method.id)).or(for_all);
            job.is_given |= for_job.is_some();
            let preset = workflow.and_then(|workflow| self.preset(workflow, method, &name, parameter.shared.as_ref()));
            let setting = for_job.or(job.card.get(&name)).cloned().or(preset);
            job.settings.extend(setting.map(|setting| (name, setting)));
        }
        job.effective = shared::filled(&parameters, &self.shared, &job.settings);
        self.jobs.push(job);
    }

    /// A preset that only brings a step into line with the others yields to the shared setting, as those do.
    fn preset(
        &self,
        workflow: &Workflow,
        method: &Method,
        name: &str,
        key: Option<&String>,
    ) -> Option<serde_json::Value> {
        let (.., value) =
            workflow.presets.iter().find(|(step, parameter, _)| *step == method.id && *parameter == name)?;
        let steps = workflow.methods.iter().filter_map(|id| catalogue::find(id).ok());
        let mut parameters = steps.flat_map(|step| step.run.parameters().into_values());
        let yields = key.is_some_and(|key| self.shared.contains_key(key))
            && parameters.any(|other| other.shared.as_ref() == key && other.default == *value);
        (!yields).then(|| (*value).into())
    }

    fn takes(&self, key: &str) -> bool {
        let has = |method: &Method| {
            let name = key.strip_prefix(method.id).and_then(|rest| rest.strip_prefix('.')).unwrap_or(key);
            method.run.parameters().contains_key(name)
        };
        let shares = |method: &Method| method.run.parameters().values().any(|it| it.shared.as_deref() == Some(key));
        match shared::group_of(key) {
            Some(_) => catalogue::methods().any(shares),
            None => self.jobs.iter().any(|job| has(job.method)),
        }
    }

    fn unknown_parameter(&self, key: &str) -> Error {
        let Some(workflow) = self.workflow else {
            let unknown = |job: &Job| parameters::unknown(job.method.id, &job.method.run.parameters(), key);
            return self.jobs.first().map_or(Error::Usage(format!("No card has a parameter \"{key}\".")), unknown);
        };
        let cause = format!("No method of the {} workflow has a parameter \"{key}\"", workflow.id);
        let remedy = Remedy::set("parameter").to(workflow.methods.iter().copied());
        methods::Error::advised(ErrorClass::Setting, cause, remedy).into()
    }

    /// Passes if every setting is a possible one.
    pub fn check(&self) -> Result<()> {
        self.jobs.iter().try_for_each(|job| job.method.check(&job.effective).map(drop))
    }
}

/// The cards of a workflow: as the user has arranged them, or else its steps.
fn cards_of(work: &Work, workflow: &str) -> Vec<Card> {
    let arranged = work.protocol.as_ref().and_then(|protocol| protocol.cards.get(workflow));
    let steps = Workflow::find(workflow).map_or(&[][..], |workflow| workflow.methods);
    arranged.cloned().unwrap_or_else(|| steps.iter().map(|id| card_elsewhere(work, id)).collect())
}

/// A method keeps the settings that it has in another workflow, until the user arranges this one.
fn card_elsewhere(work: &Work, method: &str) -> Card {
    let mut arranged = work.protocol.iter().flat_map(|protocol| protocol.cards.values());
    arranged.find_map(|cards| lowest(cards, method)).unwrap_or_else(|| plain_card(method))
}

/// Of two cards of a method, the lower counts.
fn lowest(cards: &[Card], method: &str) -> Option<Card> {
    cards.iter().rfind(|card| card.method == method).cloned()
}

fn plain_card(method: &str) -> Card {
    Card { method: method.into(), settings: Settings::new() }
}

/// Every step of a workflow, since programs rely on those, and then the cards that the user added to it.
fn steps_of(work: &Work, workflow: &Workflow) -> Vec<Card> {
    let cards = cards_of(work, workflow.id);
    let mut ids = workflow.methods.to_vec();
    for card in cards.iter().rev() {
        if !ids.contains(&card.method.as_str()) {
            ids.push(&card.method);
        }
    }
    ids.into_iter().map(|id| lowest(&cards, id).unwrap_or_else(|| plain_card(id))).collect()
}

/// The card of the method that `id` names or is included in.
fn card_of(work: &Work, id: &str) -> Result<Card> {
    let method = catalogue::find(id)?;
    let shown = cards_of(work, work.workflow.as_deref().unwrap_or_default());
    let mut card = lowest(&shown, method.id).unwrap_or_else(|| card_elsewhere(work, method.id));
    card.settings.extend(catalogue::selected_by(method, id));
    Ok(card)
}
