//! A study of every released format must open whole.

use analysis::Edit;
use analysis::products::{BeatsInUse, WithDerivedChannels};
use analysis::{Model, Work};
use heartbench_workbench::study::{Study, flattened_cards};
use heartbench_workbench::{Workspace, examples};
use methods::egm::cancel::Canceller;
use numerics::{SampleIndex, Span, stats};
use recording::Recording;
use serde_json::{Value, json};

const FORMAT_1: &str = include_str!("../fixtures/study-1.heartbench");

#[test]
fn format_1_loses_nothing_and_replays() {
    let mut study = Study::read("study", FORMAT_1).unwrap();
    let stored = serde_json::from_str::<Value>(FORMAT_1).unwrap()["recordings"][0].take();
    let mut work = study.recordings.remove(0);
    let mut migrated = json!(Work { cards: Some(flattened_cards(&work)), ..work.clone() });
    migrated.as_object_mut().unwrap().remove("protocol");
    assert_eq!(migrated, stored);

    work.span = None;
    let mut workspace = Workspace::new(Recording::default());
    workspace.apply(work).unwrap();
    let beats = &workspace.whole().get(BeatsInUse).unwrap().beats;
    assert_eq!(beats.times_s, [1.0, 1.5, 3.25, 4.0, 5.0, 7.0, 8.0, 9.0]);
    assert_eq!(beats.labels.iter().map(|label| label.letter()).collect::<String>(), "NVNSSNNP");
    assert_eq!(beats.holes, [Span::new(5.5, 6.5), Span::new(9.5, 10.0)]);
}

/// A format 1 study whose recordings have these cards.
fn with_cards(workflow: &str, lists: &[Value]) -> Study {
    let mut file: Value = serde_json::from_str(FORMAT_1).unwrap();
    let mut work = file["recordings"][0].take();
    work["workflow"] = workflow.into();
    let with = |cards: &Value| {
        let mut work = work.clone();
        work["cards"] = cards.clone();
        work
    };
    file["recordings"] = lists.iter().map(with).collect();
    Study::read("study", &file.to_string()).unwrap()
}

#[test]
fn format_2_holds_a_common_protocol_once_and_keeps_each_other_one() {
    let card = |order: u32| json!([{"method": "psd-ar", "settings": {"order": order}}]);
    let lists = [card(9), card(12), card(12)];
    let text = with_cards("hrv", &lists).write();
    let file: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(file["format"], 2);
    assert_eq!(file["protocol"]["cards"]["hrv"], card(12));
    assert_eq!([0, 1, 2].map(|index| file["recordings"][index].get("protocol").is_some()), [true, false, false]);
    let reopened = Study::read("study", &text).unwrap();
    assert_eq!(reopened.recordings.iter().map(|work| json!(flattened_cards(work))).collect::<Vec<_>>(), lists);
}

#[test]
fn a_design_that_all_cards_had_becomes_the_recordings_shared_setting() {
    let cards = json!([
        {"method": "roc-loocv", "settings": {"outcome": "group", "subject": "id"}},
        {"method": "classify", "settings": {"outcome": "group"}},
    ]);
    let work = with_cards("cohort", std::slice::from_ref(&cards)).recordings.remove(0);
    assert_eq!(json!(work.settings), json!({"design.outcome": "group"}));
    assert_eq!(json!(flattened_cards(&work)), cards);
}

#[test]
fn a_study_from_other_trained_models_says_so() {
    let text = Study::read("study", FORMAT_1).unwrap().write();
    assert_eq!(Study::read("study", &text).unwrap().notes, [""; 0]);
    let retrained = text.replace(&Model::shipped()[1].checksum, "0123456789ab");
    assert!(Study::read("study", &retrained).unwrap().notes[0].contains("other trained models for waves."));
}

#[test]
fn a_study_saved_another_way_is_the_same() {
    let pretty = format!("\u{feff}{:#}", serde_json::from_str::<Value>(FORMAT_1).unwrap()).replace('\n', "\r\n");
    assert_eq!(Study::read("study", &pretty), Study::read("study", FORMAT_1));
}

#[test]
fn a_damaged_or_newer_study_is_refused() {
    for end in 0..FORMAT_1.trim_end().len() {
        assert!(Study::read("study", &FORMAT_1[..end]).is_err(), "cut at {end}");
    }
    for (sound, changed, cause) in [
        (r#""format":1"#, r#""format":3"#, "newer release"),
        ("psd-ar", "psd-future", "newer release"),
        (r#""to_s":3.25"#, r#""to_s":-3"#, "impossible time"),
        ("[1.0,2.0,", "[2.0,1.0,", "out of order"),
        ("delete-beat", "remove-beat", "damaged"),
    ] {
        let message = Study::read("study", &FORMAT_1.replace(sound, changed)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn cleaned_channels_follow_the_edits_and_leave_without_trace() {
    let mut workspace = Workspace::new(examples::ATRIAL_ELECTROGRAMS.recording().unwrap());
    let recorded = workspace.recording.channels.len();
    let time_s = workspace.whole().get(BeatsInUse).unwrap().beats.times_s[12];
    let channels = |workspace: &Workspace| workspace.whole().get(WithDerivedChannels).unwrap().channels.clone();
    let around_beat = |workspace: &Workspace, channel: usize| {
        channels(workspace)[channel].read(SampleIndex((1e3 * time_s) as u64 - 50), 100).unwrap()
    };
    let raw = around_beat(&workspace, recorded - 1);
    for canceller in [Canceller::Tms, Canceller::Mtms] {
        crate::support::change(&mut workspace, |work| work.cleaning = Some(canceller));
    }
    let last = channels(&workspace).len() - 1;
    let name = |channel: usize| channels(&workspace)[channel].name.clone();
    assert!(last < 2 * recorded && name(last) == format!("{} cleaned", name(recorded - 1)));
    assert!(stats::rms(&around_beat(&workspace, last)) < 0.5 * stats::rms(&raw));

    workspace.set_edits(vec![Edit::DeleteBeat { time_s }]).unwrap();
    assert_eq!(around_beat(&workspace, last), raw);
    crate::support::change(&mut workspace, |work| work.cleaning = None);
    assert_eq!(channels(&workspace).len(), recorded);
}
