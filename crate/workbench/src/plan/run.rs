//! Carries a plan out.

use super::{Job, Plan};
use crate::method::RESULT_FORMAT;
use crate::{Error, Findings, Input, MethodResult, Result, Workflow, WorkflowResult};
use indexmap::IndexMap;
use methods::ErrorClass;
use serde::Serialize;

#[derive(Serialize)]
#[serde(untagged)]
pub enum Outcome {
    Method(Box<MethodResult>),
    Workflow(WorkflowResult),
}

impl Outcome {
    pub fn into_results(self) -> Vec<MethodResult> {
        match self {
            Self::Method(result) => vec![*result],
            Self::Workflow(workflow) => workflow.results.into_values().collect(),
        }
    }
}

impl Plan {
    /// Runs the plan of a method or a workflow.
    pub fn run(&self, input: &Input) -> Result<Outcome> {
        let input = input.sharing(&self.shared);
        match (self.workflow, &self.jobs[..]) {
            (Some(workflow), _) => self.run_steps(&input, workflow).map(Outcome::Workflow),
            (None, [job]) => Ok(Outcome::Method(job.method.apply(&input, &job.settings)?.into())),
            (None, _) => Err(Error::Usage("Name a method or a workflow to run.".into())),
        }
    }

    /// A step that the recording does not suit, or that hits a limit, says why and costs no other. It is an error if all
    /// steps refuse, or if the caller's own setting is wrong.
    fn run_steps(&self, input: &Input, workflow: &Workflow) -> Result<WorkflowResult> {
        self.check()?;
        workflow.needs.require(input.recording().kind)?;
        let mut results = IndexMap::new();
        for job in &self.jobs {
            let result = match job.method.apply(input, &job.settings) {
                Err(Error::Method(error)) if job.is_refused_by(&error) => job.refusal(input, error.to_string())?,
                other => other?,
            };
            results.insert(job.method.id, result);
        }
        let reasons: Vec<&String> = results.values().filter_map(|result| result.error.as_ref()).collect();
        if reasons.len() == results.len() {
            return Err(methods::Error::Unsuitable(reasons[0].clone()).into());
        }
        Ok(WorkflowResult { format: RESULT_FORMAT, workflow: workflow.id, results })
    }
}

impl Job {
    fn refusal(&self, input: &Input, reason: String) -> Result<MethodResult> {
        let findings = Findings { notes: vec![reason.clone()], ..Findings::default() };
        let result = self.method.result(input, || Ok((findings, self.method.check(&self.effective)?.into())))?;
        Ok(MethodResult { error: Some(reason), ..result })
    }

    fn is_refused_by(&self, error: &methods::Error) -> bool {
        match error.class() {
            ErrorClass::Unsuitable | ErrorClass::Limit => true,
            // Defaults, or a protocol, that contradict this recording are no mistake of the caller's.
            ErrorClass::Setting => !self.is_given,
            ErrorClass::Read => false,
        }
    }
}
