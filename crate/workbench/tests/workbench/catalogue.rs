//! What must hold for every entry of the catalogue.

use crate::support::assert_well_formed;
use heartbench_workbench::examples::Example;
use heartbench_workbench::{Settings, Workflow, Workspace, catalogue};
use recording::{Beats, Kind, Recording};
use serde_json::json;
use std::collections::HashSet;

#[test]
fn every_method_runs_on_its_example_and_draws_its_figures() {
    let examples: HashSet<_> = catalogue::methods().map(|method| method.example.id).collect();
    for example in examples {
        let workspace = Workspace::new(Example::find(example).unwrap().recording().unwrap());
        for method in catalogue::methods().filter(|method| method.example.id == example) {
            let result = method.apply(&workspace.whole(), &Settings::new());
            let result = result.unwrap_or_else(|error| panic!("{}: {error}", method.id));
            assert_well_formed(&result);
            let mut headlines = result.findings.values.values().filter(|value| value.headline).peekable();
            assert!(headlines.peek().is_some(), "{} has no headline value", method.id);
            assert!(headlines.all(|value| value.value.is_some()), "{} lacks a headline value", method.id);
            let mut panels = result.findings.figures.iter().flat_map(|figure| &figure.panels);
            assert!(panels.all(|panel| !panel.layers.is_empty()), "{} has an empty panel", method.id);
        }
    }
}

#[test]
fn ids_are_unique_and_defaults_are_valid() {
    let mut ids = HashSet::new();
    for method in catalogue::methods() {
        for id in method.includes.iter().chain([&method.id]) {
            assert!(ids.insert(id) && Workflow::find(id).is_none(), "{id} is declared twice");
        }
        let defaults = method.run.parameters().into_iter().map(|(name, parameter)| (name, parameter.default)).collect();
        assert_eq!(method.check(&defaults).err(), None, "{}", method.id);
    }
}

#[test]
fn a_short_series_gives_what_it_can_and_reasons_for_the_rest() {
    for count in [0, 1, 2, 10] {
        let beats = Beats::from_intervals(&[800.0, 820.0].repeat(5)[..count]);
        let workspace = Workspace::new(Recording { kind: Kind::Rr, beats: Some(beats), ..Recording::default() });
        let results = crate::support::run_workflow(&workspace, "hrv", json!({})).unwrap().results;
        results.values().for_each(assert_well_formed);
        let values = &results["hrv-time-domain"].findings.values;
        assert_eq!(values["intervals"].value, Some(count as f64));
        assert_eq!(values["rmssd"].value, (count >= 2).then_some(20.0));
        assert!(values["sdann"].reason.as_ref().unwrap().starts_with("Needs 10 minutes"));
    }
}
