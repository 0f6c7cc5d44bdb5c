//! The recording, its quality and what the user did to it.

use super::Contents;
use super::html::Html;
use crate::Workspace;
use crate::numbers::{elapsed, short};
use crate::summary::usable_percent;
use analysis::products::WithDerivedChannels;
use analysis::{Edit, Provenance};
use numerics::Span;

const MOST_EDITS: usize = 200;

fn in_words(edit: &Edit) -> String {
    let at = |time_s: &f64| elapsed(*time_s, 3);
    match edit {
        Edit::AddBeat { time_s, label } => format!("added {} at {}", label.letter(), at(time_s)),
        Edit::DeleteBeat { time_s } => format!("deleted the beat at {}", at(time_s)),
        Edit::MoveBeat { time_s, to_s } => format!("moved the beat at {} to {}", at(time_s), at(to_s)),
        Edit::Relabel { times_s, label } => match times_s.as_slice() {
            [time_s] => format!("labelled the beat at {} as {}", at(time_s), label.letter()),
            _ => format!("labelled {} beats as {}", times_s.len(), label.letter()),
        },
        Edit::AddMark { channel, time_s } => format!("added an activation in {channel} at {}", at(time_s)),
        Edit::DeleteMark { channel, time_s } => format!("deleted the activation in {channel} at {}", at(time_s)),
        Edit::Exclude { start_s, end_s } => format!("left out {} to {}", at(start_s), at(end_s)),
        Edit::Include { start_s, end_s } => format!("took back {} to {}", at(start_s), at(end_s)),
        Edit::MoveLimit { time_s, limit, to_s } => {
            format!(
                "set {} of the beat at {} to {}",
                limit.column(),
                at(time_s),
                to_s.as_ref().map_or("none".into(), at)
            )
        }
        Edit::MoveMedianLimit { start_s, end_s, limit, from_mark_s } => {
            let place = from_mark_s.map_or("none".into(), |time_s| format!("{} ms from its mark", short(1e3 * time_s)));
            format!("set {} of the median beat of {} to {} to {place}", limit.column(), at(start_s), at(end_s))
        }
    }
}

fn edits(edits: &[Edit]) -> String {
    let listed = edits.iter().take(MOST_EDITS).map(in_words).collect::<Vec<_>>().join("; ");
    match edits.len() {
        0 => "None".into(),
        count @ ..=MOST_EDITS => format!("{count}: {listed}"),
        count => format!("{count}, all in the study file: {listed}; …"),
    }
}

/// The word by which the user chose an option.
fn name_of(choice: impl serde::Serialize) -> String {
    serde_json::json!(choice).as_str().unwrap_or_default().into()
}

pub fn describe(page: &mut Html, workspace: &Workspace, contents: &Contents, span: Span) -> crate::Result<()> {
    let recording = workspace.whole().get(WithDerivedChannels)?;
    let provenance = Provenance::joined(contents.results.iter().flat_map(|result| &result.provenance));
    let mut facts = vec![("Format", recording.format.clone())];
    if let Some(table) = &recording.table {
        facts.push(("Size", format!("{} rows, {} columns", table.rows(), table.columns.len())));
    } else {
        let channel = |channel: &recording::Channel| {
            let unit = if channel.unit.is_empty() { "uncalibrated" } else { &channel.unit };
            format!("{} ({unit}, {} Hz)", channel.name, short(channel.rate.0))
        };
        let (start, end, length) =
            (elapsed(span.start.0, 1), elapsed(span.end.0, 1), elapsed(recording.duration().0, 1));
        let usable = usable_percent(workspace, &workspace.whole().over(span))
            .map(|percent| format!("{} % of the analysed span is usable", short(percent)));
        facts.extend([
            ("Channels", recording.channels.iter().map(channel).collect::<Vec<_>>().join(", ")),
            ("Analysed", format!("{start} to {end}, of {length}")),
            ("Quality", usable.unwrap_or_default()),
            ("Beats", if workspace.work().beats.is_some() { "Taken from a beats file".into() } else { String::new() }),
            ("Edits", edits(&workspace.work().edits)),
        ]);
        if provenance.edits_unmatched > 0 {
            facts.push(("Edits without a target", edits(&provenance.unmatched)));
        }
        let models = provenance.models.iter().map(|model| format!("{} {}", model.name, model.checksum));
        facts.push(("Profile", name_of(recording.profile)));
        facts.push(("Trained models", models.collect::<Vec<_>>().join(", ")));
    }
    let options = &contents.options;
    let stated = [
        (!options.channels.is_empty()).then(|| format!("channels {}", options.channels.join(", "))),
        options.rate.map(|rate| format!("rate {} Hz", rate.0)),
        options.unit.as_ref().map(|unit| format!("unit {unit}")),
        options.kind.map(|kind| format!("kind {}", name_of(kind))),
        options.profile.map(|profile| format!("profile {}", name_of(profile))),
    ];
    let roles = options.roles.iter().map(|(channel, role)| format!("channel {channel} as {}", name_of(role)));
    facts.push(("Read with", stated.into_iter().flatten().chain(roles).collect::<Vec<_>>().join("; ")));
    facts.extend(contents.files.iter().map(|file| ("SHA-256", format!("{} {}", file.sha256, file.name))));
    page.add("h2", "Input");
    page.list("facts", facts.into_iter().filter(|fact| !fact.1.is_empty()).map(|(name, value)| (name.into(), value)));
    page.aside(&recording.notes.join(" "));
    Ok(())
}
