//! What an edit recomputes, what passes between workspaces, and what a result says of its origin.

use heartbench_analysis::products::*;
use heartbench_analysis::{Edit, Portable, Provenance, Work, Workspace};
use methods::hrv::Artefacts;
use methods::lead_set::LeadChoice;
use methods::simulate::{self, EcgSettings};
use methods::waves::{Delineator, Lead, Limit};
use numerics::random::Random;
use numerics::{Seconds, Span};
use recording::{BeatLabel, Recording};
use std::rc::Rc;

/// Five blocks of the delineator's.
fn recording() -> Recording {
    simulate::ecg(&EcgSettings { duration: Seconds(160.0), ..EcgSettings::default() }).unwrap().recording
}

fn beat_near(workspace: &Workspace, time_s: f64) -> f64 {
    workspace.whole().over(Span::new(time_s, time_s + 5.0)).beats().unwrap().times_s[0]
}

#[test]
fn an_edit_recomputes_only_what_depends_on_it() {
    let mut workspace = Workspace::new(recording());
    let intervals = |workspace: &Workspace| workspace.whole().get(Intervals(Artefacts::Exclude)).unwrap();
    let waves = |workspace: &Workspace| workspace.whole().get(Waves).unwrap();
    let first_intervals = intervals(&workspace);
    let first_waves = waves(&workspace);
    assert_eq!(workspace.take_fresh_products().len(), 1 + 5, "the beats, and the blocks of wave limits");

    let time_s = beat_near(&workspace, 80.0);
    workspace.set_edits(vec![Edit::MoveLimit { time_s, limit: Limit::TOff, to_s: None }]).unwrap();
    assert!(Rc::ptr_eq(&intervals(&workspace), &first_intervals));
    assert_eq!(waves(&workspace).iter().zip(first_waves.iter()).filter(|(a, b)| a != b).count(), 1);
    assert_eq!(workspace.take_fresh_products().len(), 0);

    workspace.set_edits(vec![Edit::DeleteBeat { time_s }]).unwrap();
    assert!(intervals(&workspace).len() < first_intervals.len());
    assert_eq!(waves(&workspace).len(), first_waves.len() - 1);
    assert_eq!(workspace.take_fresh_products().len(), 1, "the block that held the beat");
}

#[test]
fn adopted_products_are_not_computed_again() {
    let first = Workspace::new(recording());
    let expected = first.whole().get(Waves).unwrap();
    let sent = serde_json::to_string(&first.take_fresh_products()).unwrap();
    let second = Workspace::new(recording());
    assert!(!second.knows_beats());
    second.adopt(serde_json::from_str::<Vec<Portable>>(&sent).unwrap());
    let (waves, provenance) = Provenance::of(&second.whole(), Default::default(), || second.whole().get(Waves));
    assert_eq!(waves.unwrap(), expected);
    assert_eq!(second.take_fresh_products().len(), 0);
    assert_eq!(provenance.models.iter().map(|model| model.name.as_str()).collect::<Vec<_>>(), ["beats", "waves"]);
}

#[test]
fn after_any_edits_the_products_are_those_of_a_fresh_workspace() {
    let recording = recording();
    let mut workspace = Workspace::new(recording.clone());
    let mut random = Random::new(16);
    let mut edits = Vec::new();
    for step in 0..12 {
        let time_s = beat_near(&workspace, 150.0 * random.uniform());
        match step % 6 {
            0 => edits.push(Edit::DeleteBeat { time_s }),
            1 => edits.push(Edit::Exclude { start_s: time_s + 0.3, end_s: time_s + 3.0 }),
            2 => edits.push(Edit::MoveBeat { time_s, to_s: time_s + 0.02 }),
            3 => edits.push(Edit::Relabel { times_s: vec![time_s], label: BeatLabel::Ventricular }),
            4 => edits.push(Edit::MoveLimit { time_s, limit: Limit::TOff, to_s: Some(time_s + 0.3) }),
            _ => drop(edits.remove(0)),
        }
        workspace.set_edits(edits.clone()).unwrap();
        let mut fresh = Workspace::new(recording.clone());
        fresh.set_edits(edits.clone()).unwrap();
        let [kept, afresh] = [&workspace, &fresh].map(|workspace| {
            let input = workspace.whole();
            let intervals_ms = input.get(Intervals(Artefacts::Correct)).unwrap().rr_ms.clone();
            let notes = input.get(UsableLeads(LeadChoice::All)).unwrap().notes.clone();
            (input.get(Waves).unwrap(), input.get(CorrectedMedianBeat).unwrap().limits, intervals_ms, notes)
        });
        assert_eq!(kept, afresh, "{edits:?}");
    }
}

#[test]
fn blocks_add_up_to_one_pass_of_the_delineator() {
    let workspace = Workspace::new(recording());
    let input = workspace.whole();
    // The second block is then known, and splits the others into two runs.
    waves_in(&input, Span::new(40.0, 50.0)).unwrap();
    let leads: Vec<Lead> = input.leads().unwrap().into_iter().map(Lead::from).collect();
    let span = Span::new(10.0, 150.0);
    let expected = Delineator::default().limits(&leads, &input.beats().unwrap().times_s, span, &|_| ()).unwrap();
    assert_eq!(waves_in(&input, span).unwrap(), expected);
}

#[test]
fn provenance_lists_the_edits_that_found_nothing() {
    let mut workspace = Workspace::new(recording());
    let time_s = beat_near(&workspace, 20.0);
    let unmatched = vec![
        Edit::DeleteBeat { time_s },
        Edit::MoveLimit { time_s, limit: Limit::TOff, to_s: None },
        Edit::AddBeat { time_s: 500.0, label: BeatLabel::Normal },
        Edit::Exclude { start_s: 500.0, end_s: 510.0 },
        Edit::DeleteMark { channel: "CS 1-2".into(), time_s },
    ];
    let applied = [Edit::DeleteBeat { time_s }, Edit::Exclude { start_s: 50.0, end_s: 60.0 }];
    workspace.set_edits(applied.into_iter().chain(unmatched.clone()).collect()).unwrap();
    let ((), provenance) = Provenance::of(&workspace.whole(), Default::default(), || ());
    assert_eq!((provenance.edits_applied, provenance.edits_unmatched), (2, 5));
    assert_eq!(provenance.unmatched, unmatched);
}

#[test]
fn work_that_cannot_be_applied_changes_nothing() {
    let mut workspace = Workspace::new(recording());
    let edits = vec![Edit::Exclude { start_s: 1.0, end_s: 2.0 }];
    workspace.set_edits(edits.clone()).unwrap();
    let cleaning = Some(methods::egm::cancel::Canceller::Tms);
    assert!(workspace.apply(Work { cleaning, ..Work::default() }).is_err());
    assert!(workspace.set_edits(vec![Edit::DeleteBeat { time_s: -1.0 }]).is_err());
    assert_eq!(workspace.work().edits, edits);
}
