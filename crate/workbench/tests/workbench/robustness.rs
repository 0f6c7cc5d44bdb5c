//! Every entry answers odd input and extreme settings with a result or a clear error.
//!
//! A seeded sample of the cases runs by default. All of them take some minutes:
//! `cargo test -p heartbench-workbench all_odd_input -- --ignored --nocapture`, with `METHODS=ID,ID` to choose some.

use heartbench_workbench::{Column, Method, Parameter, Settings, ValueType, Workspace, catalogue};
use numerics::random::Random;
use recording::{Kind, Recording};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

/// Examples are cut to this in the sample.
const SAMPLED_S: f64 = 130.0;
/// One in so many extreme settings is in the sample.
const SAMPLED_SETTINGS: f64 = 30.0;
/// And one in so many odd inputs of the entries that read no beats, which are slower.
const SAMPLED_INPUTS: f64 = 2.0;

fn assert_clear(text: &str) {
    let is_no_number = |word: &str| ["NaN", "inf"].contains(&word);
    assert!(!text.split(|letter: char| !letter.is_alphabetic()).any(is_no_number), "{text}");
}

/// What went wrong, if anything did.
fn fault(method: &Method, workspace: &Workspace, until_s: Option<f64>, settings: &Settings) -> Option<String> {
    let attempt = || match method.apply(&workspace.input(None, until_s, &|_| ()).unwrap(), settings) {
        Ok(result) => {
            crate::support::assert_well_formed(&result);
            let found = &result.findings;
            found.notes.iter().for_each(|note| assert_clear(note));
            found
                .values
                .values()
                .flat_map(|value| value.reason.iter().chain([&value.label]))
                .for_each(|text| assert_clear(text));
            for column in found.tables.values().flat_map(|table| table.0.values()) {
                let Column::Text(cells) = column else { continue };
                cells.iter().for_each(|cell| assert_clear(cell));
            }
        }
        Err(error) => {
            assert!(error.to_string().ends_with('.'), "{error}");
            assert_clear(&error.to_string());
        }
    };
    let start = Instant::now();
    let panic = catch_unwind(AssertUnwindSafe(attempt)).err();
    let case = format!("{} with {}", method.id, json!(settings));
    println!("{:.2} s: {case}", start.elapsed().as_secs_f64());
    panic.map(|panic| format!("{case}: {}", panic.downcast_ref::<String>().map_or("a panic", String::as_str)))
}

/// The kind of odd input that an entry meets: series if it reads beats, else that of its example.
fn kind_for(method: &Method, example: &Recording) -> Kind {
    let reads_series = method.needs.objection(Kind::Rr).is_none() && example.kind != Kind::Table;
    if reads_series { Kind::Rr } else { example.kind }
}

/// The ends of a parameter's range, or each of its choices.
fn extremes(parameter: &Parameter) -> Vec<Value> {
    let widest = if parameter.value_type == ValueType::Integer { f64::from(u32::MAX) } else { 1e300 };
    let (low, high) = (parameter.minimum.unwrap_or(-widest), parameter.maximum.unwrap_or(widest));
    let mut values = match parameter.value_type {
        ValueType::Number | ValueType::Integer => vec![json!(low), json!(high)],
        ValueType::Array => vec![json!([low]), json!([high]), json!([high, low, high])],
        ValueType::Boolean => vec![json!(true), json!(false)],
        ValueType::String if parameter.choices.is_empty() => vec![json!(""), json!("no such name")],
        // Its choices are the other entries, which have their own turn.
        ValueType::String if parameter.choices.iter().any(|choice| choice == "hrv-time-domain") => Vec::new(),
        ValueType::String => parameter.choices.iter().map(|choice| json!(choice)).collect(),
    };
    values.extend(parameter.nullable.then_some(Value::Null));
    values.retain(|value| *value != parameter.default);
    values
}

/// Runs the cases that `is_chosen` picks, given how many of their sort share one place in the sample.
fn sweep(methods: &[&Method], until_s: Option<f64>, mut is_chosen: impl FnMut(f64) -> bool) {
    let (mut examples, mut odd, mut faults) = (HashMap::new(), HashMap::new(), Vec::new());
    for method in methods {
        let example =
            examples.entry(method.example.id).or_insert_with(|| Workspace::new(method.example.recording().unwrap()));
        let kind = kind_for(method, &example.recording);
        // Tables differ by their columns, so each example has its own.
        let family = (kind, if kind == Kind::Table { method.example.id } else { "" });
        let inputs: &Vec<_> = odd.entry(family).or_insert_with(|| {
            let recordings = crate::odd_inputs::of(kind, &example.recording).into_iter();
            recordings.map(|(name, recording)| (name, Workspace::new(recording))).collect()
        });
        // A simulator does not read its input, so one will do.
        let is_simulator = method.needs == heartbench_workbench::Needs::Nothing;
        for (name, workspace) in inputs.iter().take(if is_simulator { 1 } else { usize::MAX }) {
            let rarity = if is_simulator {
                SAMPLED_SETTINGS
            } else if kind == Kind::Rr {
                1.0
            } else {
                SAMPLED_INPUTS
            };
            if is_chosen(rarity) {
                faults.extend(fault(method, workspace, None, &Settings::new()).map(|fault| format!("{name}: {fault}")));
            }
        }
        let until_s = until_s.filter(|&until_s| until_s < example.recording.duration().0);
        for (name, parameter) in method.run.parameters() {
            // Their cost is linear, and the most that are allowed take minutes.
            let maximum = if name == "permutations" { Some(199.0) } else { parameter.maximum };
            for value in extremes(&Parameter { maximum, ..parameter }) {
                if is_chosen(SAMPLED_SETTINGS) {
                    faults.extend(fault(method, example, until_s, &Settings::from_iter([(name.clone(), value)])));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_sample_of_odd_input_and_extreme_settings_gets_a_result_or_a_clear_error() {
    let mut random = Random::new(1);
    sweep(&catalogue::methods().collect::<Vec<_>>(), Some(SAMPLED_S), |rarity| random.between(0.0, rarity) < 1.0);
}

#[test]
#[ignore = "takes minutes"]
fn all_odd_input_and_extreme_settings_get_a_result_or_a_clear_error() {
    let asked = std::env::var("METHODS").ok();
    let is_asked = |method: &&Method| asked.as_ref().is_none_or(|ids| ids.split(',').any(|id| id == method.id));
    sweep(&catalogue::methods().filter(is_asked).collect::<Vec<_>>(), None, |_| true);
}
