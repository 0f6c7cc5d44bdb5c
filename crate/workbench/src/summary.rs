//! A result without its tables and figures: one row of a batch.

use crate::catalogue::TraceParams;
use crate::shared::shared;
use crate::{Input, MethodResult, Plan, Result, Value, Workspace};
use analysis::Provenance;
use analysis::products::UsablePercent;
use indexmap::IndexMap;
use numerics::Span;
use recording::Kind;
use serde::Serialize;

#[derive(Debug, Serialize, schemars::JsonSchema)]
pub struct Summary {
    /// By key; for a workflow, by `method.key`.
    pub values: IndexMap<String, Value>,
    pub usable_percent: Option<f64>,
    /// Why steps of a workflow gave nothing.
    pub refusals: Vec<String>,
    /// What was analysed.
    pub span: Span,
    /// What departs from the defaults, as `NAME=VALUE` with semicolons between.
    pub settings: String,
    pub provenance: Provenance,
}

impl Summary {
    pub fn of(workspace: &Workspace, input: &Input, plan: &Plan) -> Result<Self> {
        let results = plan.run(input)?.into_results();
        let provenance = Provenance::joined(results.iter().map(|result| &result.provenance));
        let mut values = IndexMap::new();
        let mut refusals = Vec::new();
        for MethodResult { method, findings, error, .. } in results {
            refusals.extend(error.map(|reason| format!("{method}: {reason}")));
            let Some(workflow) = plan.workflow else {
                values = findings.values;
                continue;
            };
            for (key, value) in findings.values {
                let headline = workflow.highlights.contains(&(method, &key));
                values.insert(format!("{method}.{key}"), Value { headline, ..value });
            }
        }
        Ok(Self {
            values,
            usable_percent: usable_percent(workspace, &input.sharing(&plan.shared)),
            refusals,
            span: input.span,
            settings: plan.record(input.recording().profile),
            provenance,
        })
    }
}

/// It is not worth a search for beats that no result needed.
pub(crate) fn usable_percent(workspace: &Workspace, input: &Input) -> Option<f64> {
    if input.recording().kind != Kind::Ctg && !workspace.knows_beats() {
        return None;
    }
    let percent = input.get(UsablePercent(shared::<TraceParams>(input).request())).ok()?;
    Some(*percent).filter(|percent| percent.is_finite())
}
