//! How a short, ordered list of methods for one purpose is declared and run.

use crate::examples::Example;
use crate::method::RESULT_FORMAT;
use crate::parameters::Settings;
use crate::workflows::WORKFLOWS;
use crate::{Error, Findings, Input, Method, MethodResult, Needs, Result, catalogue};
use indexmap::IndexMap;
use recording::Recording;
use serde::Serialize;

#[derive(Serialize)]
pub struct Workflow {
    pub id: &'static str,
    pub title: &'static str,
    pub methods: &'static [&'static str],
    /// Where a step departs from its method's defaults, as (method, parameter, value). The user's settings override them.
    pub presets: &'static [(&'static str, &'static str, &'static str)],
    /// The few results that matter, as (method, value).
    pub highlights: &'static [(&'static str, &'static str)],
    #[serde(serialize_with = "Example::serialize_id")]
    pub example: &'static Example,
    /// Whether to run it unasked when this recording is dropped.
    #[serde(skip)]
    pub fits: fn(&Recording) -> bool,
}

#[derive(Debug, Serialize)]
pub struct WorkflowResult {
    pub format: u32,
    pub workflow: &'static str,
    pub results: IndexMap<&'static str, MethodResult>,
}

impl Workflow {
    pub fn find(id: &str) -> Option<&'static Self> {
        WORKFLOWS.iter().copied().find(|workflow| workflow.id == id)
    }

    /// The workflow that runs when a recording is dropped.
    pub fn fitting(recording: &Recording) -> Option<&'static Self> {
        WORKFLOWS.iter().copied().find(|workflow| (workflow.fits)(recording))
    }

    /// Each step with its checked settings. `name` sets every step that has it, and `method.name` that step alone.
    pub fn plan(&self, settings: &Settings) -> Result<Vec<(&'static Method, Settings)>> {
        let mut unused: Vec<&String> = settings.keys().collect();
        let mut steps = Vec::new();
        for id in self.methods {
            let method = catalogue::find(id)?;
            let presets = self.presets.iter().filter(|(step, ..)| step == id);
            let mut own: Settings = presets.map(|&(_, name, value)| (name.into(), value.into())).collect();
            for name in method.run.parameters().keys() {
                for key in [name.clone(), format!("{id}.{name}")] {
                    own.extend(settings.get(&key).map(|value| (name.clone(), value.clone())));
                    unused.retain(|other| **other != key);
                }
            }
            steps.push((method, method.check(&own)?));
        }
        match unused.first() {
            None => Ok(steps),
            Some(key) => Err(Error::Usage(format!(
                "No method of the {} workflow has a parameter \"{key}\"; `heartbench methods ID` lists those of {}.",
                self.id,
                self.methods.join(", ")
            ))),
        }
    }

    /// A step that the recording does not suit, or that hits a limit, says why and costs no other. It is an error if all
    /// steps refuse, or if the user's own setting is wrong.
    pub fn apply(&self, input: &Input, settings: &Settings) -> Result<WorkflowResult> {
        let (mut results, mut refusals, plan) = (IndexMap::new(), Vec::new(), self.plan(settings)?);
        // On any other recording, the steps that take any beats would measure the mother's.
        let fetal = plan.iter().find(|(method, _)| method.needs == Needs::FetalEcg);
        if let Some(objection) = fetal.and_then(|(method, _)| method.needs.objection(input.recording().kind)) {
            return Err(methods::Error::Unsuitable(objection).into());
        }
        for (method, own) in plan {
            let result = match method.apply(input, &own) {
                Err(Error::Method(error)) if is_refusal(&error, method, settings) => {
                    let reason = error.to_string();
                    refusals.push(reason.clone());
                    let findings = Findings { notes: vec![reason.clone()], ..Findings::default() };
                    MethodResult { error: Some(reason), ..method.result(input, own.into(), findings) }
                }
                other => other?,
            };
            results.insert(method.id, result);
        }
        if refusals.len() == results.len() {
            return Err(methods::Error::Unsuitable(refusals.swap_remove(0)).into());
        }
        Ok(WorkflowResult { format: RESULT_FORMAT, workflow: self.id, results })
    }
}

fn is_refusal(error: &methods::Error, step: &Method, settings: &Settings) -> bool {
    let is_set = |name: &String| settings.contains_key(name) || settings.contains_key(&format!("{}.{name}", step.id));
    match error {
        methods::Error::Unsuitable(_) | methods::Error::Limit(_) => true,
        // Defaults that contradict the recording are no mistake of the user's.
        methods::Error::Setting(_) => !step.run.parameters().keys().any(is_set),
        methods::Error::Read(_) => false,
    }
}
