//! Classifiers as users meet them: warnings, odd tables, and model files.

use crate::support::{assert_well_formed, settings};
use heartbench_workbench::examples::Example;
use heartbench_workbench::{Column, MethodResult, Result, Workspace, catalogue};
use methods::substrate::simulate::{Settings, scarred_ventricle};
use numerics::random::Random;
use recording::{Cells, Kind, Recording, Table, TableColumn};
use serde_json::{Value, json};

/// Its log odds are −1 + 2·(sdnn − 50)/10 − (mean RR's score), where that score runs from −1 at
/// 600 ms to 1 at 1200 ms.
const FORMAT_1: &str = include_str!("../fixtures/format-1.model.json");

fn run(recording: Recording, id: &str, given: Value) -> Result<MethodResult> {
    let workspace = Workspace::new(recording);
    catalogue::find(id)?.apply(&workspace.input(None, None, &|_| ())?, &settings(given))
}

fn example(id: &str) -> Recording {
    Example::find(id).unwrap().recording().unwrap()
}

fn table(columns: &[(&str, Vec<f64>)]) -> Recording {
    let column = |(name, values): &(&str, Vec<f64>)| TableColumn {
        name: (*name).into(),
        unit: String::new(),
        cells: Cells::Numbers(values.clone()),
    };
    Recording {
        kind: Kind::Table,
        table: Some(Table { columns: columns.iter().map(column).collect() }),
        ..Recording::default()
    }
}

fn value(result: &MethodResult, key: &str) -> f64 {
    result.findings.values[key].value.unwrap()
}

fn predicted(result: &MethodResult, column: &str) -> Vec<f64> {
    let Column::Numbers(numbers) = &result.findings.tables["predictions"].0[column] else {
        panic!("{column} holds text")
    };
    numbers.to_vec()
}

fn alternating(count: usize) -> (&'static str, Vec<f64>) {
    ("outcome", (0..count).map(|row| (row % 2) as f64).collect())
}

#[test]
fn it_warns_of_leakage_unknown_subjects_and_few_events() {
    let noise = |count| ("noise", Random::new(1).normals(count));
    let warnings = |columns: &[(&str, Vec<f64>)]| {
        let notes =
            run(table(columns), "classify", json!({"permutations": 0, "repeats": 1})).unwrap().findings.notes.join(" ");
        ["leakage", "Subjects are unknown", "Few events"].map(|words| notes.contains(words))
    };
    let (subjects, code) = ((0..60).map(f64::from).collect(), (0..60).map(|row| f64::from(row % 4)).collect());
    assert_eq!(warnings(&[alternating(60), noise(60), ("subject", subjects)]), [false; 3]);
    assert_eq!(warnings(&[alternating(60), noise(60), ("code", code)]), [true, true, false]);
    assert_eq!(warnings(&[alternating(16), noise(16)]), [false, true, true]);
}

#[test]
fn odd_tables_get_a_result_or_a_clear_error() {
    let noise = Random::new(1).normals(12);
    let changed =
        |change: fn(usize, f64) -> f64| noise.iter().enumerate().map(|(row, &value)| change(row, value)).collect();
    let tables = [
        vec![alternating(2), ("a", vec![1.0, 2.0])],
        vec![alternating(4), ("a", vec![1.0, 2.0, 1.0, 2.0]), ("copy", vec![1.0, 2.0, 1.0, 2.0])],
        vec![
            alternating(12),
            ("huge", changed(|_, value| value.clamp(-1.0, 1.0) * 1.7e308)),
            ("minute", changed(|_, value| value * 1e-300)),
        ],
        vec![
            alternating(12),
            ("rare", changed(|row, _| f64::from(row == 0))),
            ("gaps", changed(|row, value| if row < 2 { value } else { f64::NAN })),
        ],
    ];
    for columns in &tables {
        let models = ["logistic", "lda", "qda", "knn", "svm", "mlp"].into_iter().flat_map(|model| {
            ["quantile", "standard"].map(|scaling| {
                ("classify", json!({"model": model, "scaling": scaling, "repeats": 1, "permutations": 1, "penalty": 0, "shrinkage": 0}))
            })
        });
        for (id, given) in
            models.chain([("mrmr", json!({"repeats": 1})), ("avp-knn", json!({"mrmr": true, "permutations": 1}))])
        {
            match run(table(columns), id, given) {
                Ok(result) => {
                    assert_well_formed(&result);
                    let model = &result.findings.attachments.get("model").map(|own| &own.text);
                    assert!(
                        model.is_none() || run(table(columns), "apply-model", json!({"model": model})).is_ok(),
                        "{model:?}"
                    );
                }
                Err(error) => assert!(error.to_string().contains("Needs 2 subjects in each class"), "{error}"),
            }
        }
    }
}

#[test]
fn every_model_saves_without_subjects_and_predicts_a_new_study() {
    let new = methods::cohort::simulate::pilot(2);
    let is_case: Vec<bool> = (0..80).map(|row| row % 2 == 1).collect();
    for model in ["logistic", "lda", "qda", "knn", "svm", "mlp"] {
        let trained = run(
            example("pilot-study"),
            "classify",
            json!({"model": model, "permutations": 0, "repeats": 1, "folds": 2}),
        )
        .unwrap();
        let text = &trained.findings.attachments["model"].text;
        assert!(!text.contains("s01") && !text.contains("subject"));
        let applied = run(new.clone(), "apply-model", json!({"model": text})).unwrap();
        assert!(numerics::stats::roc::auc(&predicted(&applied, "probability"), &is_case).unwrap() > 0.7, "{model}");
    }
}

#[test]
fn a_model_of_five_maps_finds_the_abnormal_points_of_another() {
    let trained = run(example("labelled-maps"), "avp-knn", json!({"permutations": 0})).unwrap();
    let new = scarred_ventricle(&Settings {
        points: 80,
        scar_radius_mm: 30.0,
        noise_mv: 0.02,
        seed: 9,
        ..Settings::default()
    })
    .recording;
    let labels = new.table.as_ref().unwrap().column("label").unwrap();
    let is_abnormal: Vec<bool> = (0..80).map(|row| labels.text(row) != "normal").collect();
    let applied = run(new, "apply-model", json!({"model": trained.findings.attachments["model"].text})).unwrap();
    assert!(numerics::stats::roc::auc(&predicted(&applied, "probability"), &is_abnormal).unwrap() > 0.85);
    assert!(applied.findings.figures[0].solid);
}

#[test]
fn format_1_opens_and_applies_to_a_table_and_to_a_recording() {
    let (sdnn, mean) = ("hrv-time-domain.sdnn (ms)", "hrv-time-domain.mean_rr (ms)");
    let rows = table(&[(mean, vec![750.0, 2000.0, f64::NAN]), (sdnn, vec![60.0, f64::NAN, f64::NAN])]);
    let scores = predicted(&run(rows, "apply-model", json!({"model": FORMAT_1})).unwrap(), "score");
    assert!(scores[..2] == [1.5, -3.0] && scores[2].is_nan(), "{scores:?}");

    let measured = run(example("rr-hour"), "hrv-time-domain", json!({"artefacts": "keep"})).unwrap();
    let applied =
        run(example("rr-hour"), "apply-model", json!({"model": FORMAT_1, "settings": "artefacts=keep"})).unwrap();
    let expected = -1.0 + (value(&measured, "sdnn") - 50.0) / 5.0 - (value(&measured, "mean_rr") - 900.0) / 300.0;
    assert!((value(&applied, "score") - expected).abs() < 1e-9);
}

#[test]
fn a_model_that_cannot_be_used_says_why() {
    let refusal =
        |recording, text: &str| run(recording, "apply-model", json!({"model": text})).unwrap_err().to_string();
    for (text, words) in [
        (FORMAT_1.replace("\"format\": 1", "\"format\": 3"), "update Heartbench"),
        (FORMAT_1[..300].into(), "damaged"),
        (FORMAT_1.replace("[2, -1]", "[2]"), "damaged"),
        ("a,b\n1,2".into(), "not a model file"),
        (String::new(), "Needs a model"),
        (FORMAT_1.into(), "lacks: hrv-time-domain.sdnn"),
    ] {
        let message = refusal(table(&[alternating(2)]), &text);
        assert!(message.contains(words), "{message}");
    }
    let in_seconds = table(&[("hrv-time-domain.sdnn (s)", vec![0.05]), ("hrv-time-domain.mean_rr (ms)", vec![800.0])]);
    assert!(refusal(in_seconds, FORMAT_1).contains("in ms, not s"));
}

#[test]
fn the_other_classifiers_of_format_1_open() {
    let gaussian =
        |mean: f64| json!({"mean": [mean, 0], "whitening": {"width": 2, "values": [1, 0, 0, 1]}, "offset": 0});
    let layer = |width: usize, values: &[f64]| json!({"weights": {"width": width, "values": values}, "biases": [1]});
    let rows = json!({"width": 2, "values": [0, 0, 3, 0]});
    // The row below is scaled to (1, 0).
    for (classifier, score) in [
        (json!({"lda": {"weights": [3, 1], "intercept": 1}}), 4.0),
        (json!({"qda": {"negative": gaussian(-1.0), "positive": gaussian(1.0)}}), 2.0),
        (json!({"knn": {"neighbours": 2, "weighted": true, "rows": rows, "classes": [0, 1]}}), 0.2),
        (
            json!({"svm": {"kernel": "cubic", "support_vectors": rows, "weights": [-1, 1], "intercept": 0, "slope": 1}}),
            14.625,
        ),
        (json!({"network": {"activation": "relu", "layers": [layer(2, &[2.0, 0.0]), layer(1, &[-2.0])]}}), -5.0),
    ] {
        let mut file: Value = serde_json::from_str(FORMAT_1).unwrap();
        file["model"]["classifier"] = classifier;
        let row = table(&[("hrv-time-domain.sdnn", vec![60.0]), ("hrv-time-domain.mean_rr", vec![900.0])]);
        assert_eq!(predicted(&run(row, "apply-model", json!({"model": file.to_string()})).unwrap(), "score"), [score]);
    }
}
