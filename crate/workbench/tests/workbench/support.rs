use analysis::Work;
use heartbench_workbench::figure::Plot;
use heartbench_workbench::{Column, MethodResult, Outcome, Plan, Result, WorkflowResult, Workspace};
use std::collections::HashSet;

pub fn assert_well_formed(result: &MethodResult) {
    let (id, found) = (result.method, &result.findings);
    for (key, value) in &found.values {
        assert!(value.value.is_some_and(f64::is_finite) != value.reason.is_some(), "{id}: {key} is {value:?}");
    }
    let outputs = heartbench_workbench::catalogue::find(id).unwrap().outputs.concat();
    for key in found.values.keys() {
        assert!(outputs.iter().any(|output| output.declares(key)), "{id} does not declare {key}");
    }
    for (key, table) in &found.tables {
        let length = |column: &Column| match column {
            Column::Numbers(numbers) => numbers.len(),
            Column::Text(text) => text.len(),
        };
        assert_eq!(table.0.values().map(length).collect::<HashSet<_>>().len(), 1, "{id}: {key} is ragged");
    }
    assert!(!found.figures.is_empty(), "{id} has no figure");
    for figure in &found.figures {
        assert!(!Plot::new(figure.clone()).svg(640.0).contains("NaN"), "{id}: {}", figure.title);
    }
}

pub fn settings(values: serde_json::Value) -> heartbench_workbench::Settings {
    values.as_object().unwrap().clone()
}

pub fn run_workflow(workspace: &Workspace, id: &str, given: serde_json::Value) -> Result<WorkflowResult> {
    match Plan::new(workspace.work(), Some(id), &settings(given))?.run(&workspace.whole())? {
        Outcome::Workflow(result) => Ok(result),
        Outcome::Method(_) => panic!("{id} is no workflow"),
    }
}

pub fn change(workspace: &mut Workspace, change: impl FnOnce(&mut Work)) {
    let mut work = workspace.work().clone();
    change(&mut work);
    workspace.apply(work).unwrap();
}
