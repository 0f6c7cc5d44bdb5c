//! One self-contained HTML file that says what was measured, on what and how.

mod html;
mod input;
mod results;
mod table;

use crate::{Error, Findings, Method, Result, Settings, Workflow, Workspace, catalogue};
use html::{Html, text};
use numerics::Span;
use recording::ReadOptions;
use serde::Deserialize;

/// What a report needs besides the recording itself.
#[derive(Deserialize)]
pub struct Contents {
    pub workflow: Option<String>,
    pub results: Vec<StoredResult>,
    pub options: ReadOptions,
    pub files: Vec<HashedFile>,
}

/// A [`crate::MethodResult`] as it comes back from JSON.
#[derive(Deserialize)]
pub struct StoredResult {
    method: String,
    input: Span,
    params: Settings,
    provenance: Option<analysis::Provenance>,
    #[serde(flatten)]
    findings: Findings,
    /// Why the method gave nothing.
    error: Option<String>,
}

#[derive(serde::Serialize, Deserialize)]
pub struct HashedFile {
    pub name: String,
    pub sha256: String,
}

type Step<'a> = (&'static Method, &'a StoredResult);

pub fn report(workspace: &Workspace, contents: &Contents) -> Result<String> {
    let steps: Vec<Step> =
        contents.results.iter().map(|result| Ok((catalogue::find(&result.method)?, result))).collect::<Result<_>>()?;
    let Some(&(first, result)) = steps.first() else {
        return Err(Error::Usage("There is no result to report; run a method first.".into()));
    };
    let workflow = contents.workflow.as_deref().and_then(Workflow::find);
    let subject = workflow.map_or(if steps.len() == 1 { first.title } else { "Analysis" }, |workflow| workflow.title);
    let title = format!("{subject}: {}", workspace.recording.name);

    let mut page = Html::new(&title);
    page.add("h1", &title);
    page.raw(format!(
        "<p class=\"aside\">Heartbench {}. For research and teaching; not a medical device.</p>",
        text(env!("CARGO_PKG_VERSION"))
    ));
    let (refused, steps): (Vec<Step>, Vec<Step>) = steps.into_iter().partition(|(_, result)| result.error.is_some());
    results::highlights(&mut page, workflow, &steps);
    results::refusals(&mut page, &refused);
    input::describe(&mut page, workspace, contents, result.input)?;
    steps.iter().for_each(|&step| results::section(&mut page, step, &workspace.recording.name));
    if !steps.is_empty() {
        results::methods(&mut page, &steps);
    }
    Ok(page.finish())
}
