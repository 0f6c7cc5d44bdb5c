//! Applies what the user says about a file to what its reader returned.

use crate::{Channel, Error, Kind, ReadOptions, Recording, Result, Role};
use numerics::{Hertz, Seconds, Span};

pub fn apply(recording: &mut Recording, options: &ReadOptions) -> Result<()> {
    if !options.channels.is_empty() {
        let kept = |wanted: &String| Ok(recording.channels[position_of(recording, wanted, "channels")?].clone());
        recording.channels = options.channels.iter().map(kept).collect::<Result<_>>()?;
    }
    if let Some(rate) = options.rate {
        set_rate(recording, rate);
    }
    options.unit.as_deref().map_or(Ok(()), |unit| set_unit(recording, unit))
}

/// The position of each channel to which the user gave a role, with that role.
pub fn chosen_roles(recording: &Recording, options: &ReadOptions) -> Result<Vec<(usize, Role)>> {
    options.roles.iter().map(|(wanted, &role)| Ok((position_of(recording, wanted, "role")?, role))).collect()
}

/// A name wins over a number, and its exact spelling over another letter case.
fn position_of(recording: &Recording, wanted: &str, option: &'static str) -> Result<usize> {
    let (channels, wanted) = (&recording.channels, wanted.trim());
    let found = (channels.iter().position(|channel| channel.name == wanted))
        .or_else(|| channels.iter().position(|channel| channel.name.to_lowercase() == wanted.to_lowercase()))
        .or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&position| position < channels.len()));
    found.ok_or_else(|| {
        let names: Vec<_> = channels.iter().map(|channel| channel.name.as_str()).collect();
        let remedy = match names.len() {
            0 => format!("it holds no signal, so leave the {option} unset"),
            count => format!("choose from {}, or a number from 1 to {count}", names.join(", ")),
        };
        let message = format!("{} has no channel \"{wanted}\"; {remedy}.", recording.name);
        Error::Ambiguous { advice: message.into(), option }
    })
}

/// The fastest channel takes the rate; the other channels and all times keep their proportion to it.
fn set_rate(recording: &mut Recording, rate: Hertz) {
    let fastest = recording.channels.iter().map(|channel| channel.rate.0).reduce(f64::max);
    let Some(stated) = fastest.or(recording.frame_rate.map(|rate| rate.0)).filter(|&stated| stated != rate.0) else {
        return;
    };
    let stretch = stated / rate.0;
    for scaled in recording.channels.iter_mut().map(|channel| &mut channel.rate).chain(&mut recording.frame_rate) {
        *scaled = Hertz(scaled.0 / stated * rate.0);
    }
    for annotation in &mut recording.annotations {
        annotation.time_s *= stretch;
        annotation.duration_s *= stretch;
    }
    recording.stated_duration = recording.stated_duration.map(|stated| Seconds(stated.0 * stretch));
    if let Some(beats) = &mut recording.beats {
        beats.times_s.iter_mut().for_each(|time| *time *= stretch);
        for hole in &mut beats.holes {
            *hole = Span { start: Seconds(hole.start.0 * stretch), end: Seconds(hole.end.0 * stretch) };
        }
    }
    recording.notes.push(format!("Read at {} Hz, as asked; the file says {stated} Hz.", rate.0));
}

/// Renames the unit of the voltages and of the channels without one. The numbers stay as they are.
fn set_unit(recording: &mut Recording, unit: &str) -> Result<()> {
    if recording.channels.is_empty() {
        recording
            .notes
            .push(format!("The unit {unit} was not applied, because this format fixes the unit of its times."));
        return Ok(());
    }
    let unit = match unit.trim().to_lowercase().as_str() {
        "v" => "V",
        "mv" => "mV",
        "uv" | "µv" | "μv" => "uV",
        "nv" => "nV",
        _ => {
            let message =
                format!("{} holds a signal, whose unit cannot be \"{unit}\"; choose V, mV or uV.", recording.name);
            return Err(Error::Ambiguous { advice: message.into(), option: "unit" });
        }
    };
    let takes_unit = |channel: &Channel| channel.unit.is_empty() || channel.millivolts_per_unit().is_some();
    let none_does = !recording.channels.iter().any(takes_unit);
    for channel in recording.channels.iter_mut().filter(|channel| none_does || takes_unit(channel)) {
        channel.unit = unit.into();
    }
    Ok(())
}

/// One kind of signal can be read as another, but not as beats or a table.
pub fn set_kind(recording: &mut Recording, kind: Kind) -> Result<()> {
    let contents = |kind| match kind {
        Kind::Rr => "a series of beats",
        Kind::Table => "a table",
        _ => "a signal",
    };
    let (held, asked) = (contents(recording.kind), contents(kind));
    if held != asked {
        let message = format!("{} holds {held} and cannot be read as {asked}; choose another kind.", recording.name);
        return Err(Error::Ambiguous { advice: message.into(), option: "kind" });
    }
    recording.kind = kind;
    Ok(())
}
