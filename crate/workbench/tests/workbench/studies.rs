//! A study of every released format must open whole.

use heartbench_workbench::study::Study;
use heartbench_workbench::study::edits::Edit;
use heartbench_workbench::{Workspace, examples};
use methods::egm::cancel::Canceller;
use numerics::{SampleIndex, Span, stats};
use recording::Recording;
use serde_json::Value;

const FORMAT_1: &str = include_str!("../fixtures/study-1.heartbench");

#[test]
fn format_1_loses_nothing_and_replays() {
    let mut study = Study::read("study", FORMAT_1).unwrap();
    let content = |text: &str| serde_json::from_str::<Value>(text).unwrap()["recordings"].take();
    assert_eq!(content(&study.write()), content(FORMAT_1));

    let work = study.recordings.remove(0);
    let mut workspace = Workspace::new(Recording::default());
    workspace.use_beats(work.beats.unwrap());
    workspace.set_edits(work.edits).unwrap();
    let beats = &workspace.detection(&|_| ()).unwrap().beats;
    assert_eq!(beats.times_s, [1.0, 1.5, 3.25, 4.0, 5.0, 7.0, 8.0, 9.0]);
    assert_eq!(beats.labels.iter().map(|label| label.letter()).collect::<String>(), "NVNSSNNP");
    assert_eq!(beats.holes, [Span::new(5.5, 6.5), Span::new(9.5, 10.0)]);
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
        (r#""format":1"#, r#""format":2"#, "newer release"),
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
    let time_s = workspace.detection(&|_| ()).unwrap().beats.times_s[12];
    let around_beat = |workspace: &Workspace, channel: usize| {
        workspace.recording.channels[channel].read(SampleIndex((1e3 * time_s) as u64 - 50), 100).unwrap()
    };
    let raw = around_beat(&workspace, recorded - 1);
    for canceller in [Canceller::Tms, Canceller::Mtms] {
        workspace.set_cleaned_channels(Some(canceller), &|_| ()).unwrap();
    }
    let last = workspace.recording.channels.len() - 1;
    let name = |channel: usize| &workspace.recording.channels[channel].name;
    assert!(last < 2 * recorded && *name(last) == format!("{} cleaned", name(recorded - 1)));
    assert!(stats::rms(&around_beat(&workspace, last)) < 0.5 * stats::rms(&raw));

    workspace.set_edits(vec![Edit::DeleteBeat { time_s }]).unwrap();
    assert_eq!(around_beat(&workspace, last), raw);
    workspace.set_cleaned_channels(None, &|_| ()).unwrap();
    assert_eq!(workspace.recording.channels.len(), recorded);
}
