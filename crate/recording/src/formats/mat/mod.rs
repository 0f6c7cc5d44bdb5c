//! MATLAB files. The format says nothing of signals, so their meaning is inferred from names and shapes.

mod variables;

use super::fields::may_identify;
use crate::channel::millivolts_per;
use crate::{Channel, Error, InputFile, Kind, ReadOptions, RecordFiles, Recording, Result, limits};
use numerics::Hertz;
use variables::{Matrix, Variables};

const RATE_NAMES: [&str; 17] = [
    "fs",
    "fshz",
    "sr",
    "sf",
    "srate",
    "sfreq",
    "fsample",
    "fsamp",
    "freq",
    "frequency",
    "rate",
    "samplerate",
    "samplingrate",
    "samplefrequency",
    "samplingfrequency",
    "samplingfreq",
    "sampfreq",
];
/// These may also be the frequency of the mains or of a stimulus, or a heart rate.
const VAGUE_RATE_NAMES: [&str; 3] = ["freq", "frequency", "rate"];
const TIME_NAMES: [&str; 8] = ["t", "tm", "ts", "time", "times", "tms", "timems", "timestamps"];
const BEAT_NAMES: [&str; 13] = [
    "rr",
    "rri",
    "rrs",
    "rrms",
    "nn",
    "nni",
    "ibi",
    "rrinterval",
    "rrintervals",
    "beats",
    "beattimes",
    "rpeaks",
    "qrs",
];
const LABEL_NAMES: [&str; 9] =
    ["label", "labels", "lead", "leads", "leadnames", "channels", "channelnames", "chnames", "signame"];
/// The stretch of a time vector that has to be even for it to give the rate.
const TIMES_CHECKED: u64 = 100_000;

pub fn recognises(_file: &InputFile, head: &[u8]) -> bool {
    head.starts_with(b"MATLAB") && matches!(head.get(126..128), Some(b"IM" | b"MI"))
}

/// The last name in a path, in lower case and with its letters only.
fn plain_name(path: &str) -> String {
    path.rsplit('.')
        .next()
        .unwrap_or_default()
        .chars()
        .filter(|c| c.is_alphabetic())
        .flat_map(char::to_lowercase)
        .collect()
}

fn is_named(path: &str, names: &[&str]) -> bool {
    names.contains(&plain_name(path).as_str())
}

fn texts_named<'a>(variables: &'a Variables, names: &[&str]) -> Vec<&'a str> {
    variables.texts.iter().filter(|(path, _)| is_named(path, names)).map(|(_, text)| text.as_str()).collect()
}

pub fn open(record: &RecordFiles, options: &ReadOptions) -> Result<Recording> {
    let file = &record.main;
    check_version(file)?;
    let variables = Variables::read(file)?;
    let (times, series): (Vec<_>, Vec<_>) = variables
        .matrices
        .iter()
        .filter(|matrix| matrix.length() > 1)
        .partition(|matrix| is_named(&matrix.path, &TIME_NAMES));
    let is_ecg = |matrix: &&&Matrix| ["ecg", "ekg"].iter().any(|word| matrix.path.to_lowercase().contains(word));
    let longest = series.iter().map(|matrix| matrix.length()).max().unwrap_or(0);
    // A short array with ECG in its name is more likely to be marks than the signal.
    let ecg = series.iter().filter(is_ecg).map(|matrix| matrix.length()).max().filter(|&length| 20 * length >= longest);
    let length = ecg.unwrap_or(longest);
    let (mut main, others): (Vec<&Matrix>, Vec<_>) = series.iter().partition(|matrix| matrix.length() == length);
    if main.is_empty() {
        return Err(Error::Unreadable(format!(
            "{} holds no series of numbers; save the signal as a plain matrix.",
            file.name()
        )));
    }

    let rate = match options.rate {
        Some(rate) => Some((rate.0, "the settings".into())),
        None => stated_rate(&variables, &times, length)?,
    };
    let beat_list = |matrices: &[&'_ Matrix]| matrices.iter().position(|matrix| is_named(&matrix.path, &BEAT_NAMES));
    if options.kind == Some(Kind::Rr) || options.kind.is_none() && beat_list(&main).is_some() {
        let chosen = series.iter().position(|matrix| options.channels.contains(&matrix.path));
        let matrix = chosen.or(beat_list(&series)).map_or(main[0], |index| series[index]);
        return open_beat_list(file, matrix, options);
    }
    let Some((rate_hz, source)) = rate else {
        let cause = format!("{} has no variable that gives its sampling rate, such as fs", file.name());
        return Err(Error::ambiguous(cause, crate::Remedy::set("rate")));
    };

    let paths: Vec<_> = main.iter().map(|matrix| matrix.path.as_str()).take(12).collect();
    let note = format!("The signal is taken from {}, and its rate from {source}.", paths.join(", "));
    let main_width = main.iter().map(|matrix| matrix.width()).sum::<u64>() as usize;
    main.extend(others.into_iter().filter(|matrix| options.channels.iter().any(|name| name.starts_with(&matrix.path))));
    let mut channels = channels_of(file, &main, Hertz(rate_hz))?;
    describe(&mut channels[..main_width], &variables);
    let mut recording = Recording { format: "MAT".into(), channels, notes: vec![note], ..Default::default() };
    recording.kind = crate::roles::setting_of(&recording);
    super::overrides::apply(&mut recording, options)?;
    Ok(recording)
}

fn check_version(file: &InputFile) -> Result<()> {
    let (head, name) = (file.head()?, file.name());
    if head.get(20..24) == Some(b"val\0") {
        let stem = file.stem();
        Err(Error::Incomplete(format!(
            "{name} holds the samples of a WFDB record without their header; add {stem}.hea."
        )))
    } else if !matches!(head.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI")) {
        Err(Error::Unreadable(format!(
            "{name} is not a MAT-file of version 5 to 7; save it in MATLAB with the option -v7."
        )))
    } else {
        Ok(())
    }
}

/// The rate and the variable that gives it: a number, a sampling interval, or an even time vector.
fn stated_rate(variables: &Variables, times: &[&Matrix], length: u64) -> Result<Option<(f64, String)>> {
    let interval_in_ms = texts_named(variables, &["isiunits"]) == ["ms"];
    let mut numbers: Vec<_> = variables.matrices.iter().filter(|matrix| matrix.length() == 1).collect();
    numbers.sort_by_key(|matrix| is_named(&matrix.path, &VAGUE_RATE_NAMES));
    for matrix in numbers {
        let rate_hz = match plain_name(&matrix.path).as_str() {
            name if RATE_NAMES.contains(&name) => matrix.values(0, 1)?[0],
            // BIOPAC's exports give the interval between samples.
            "isi" if interval_in_ms => 1000.0 / matrix.values(0, 1)?[0],
            _ => continue,
        };
        if rate_hz > 0.0 {
            return Ok(Some((rate_hz, matrix.path.clone())));
        }
    }
    let Some(time) = times.iter().find(|time| time.length() == length) else { return Ok(None) };
    let values = time.values(0, TIMES_CHECKED)?;
    let step = (values[values.len() - 1] - values[0]) / (values.len() - 1) as f64;
    let is_even = values.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < step / 2.0);
    // Steps of 0.5 or more could be milliseconds or sample numbers, unless the name says which.
    let step_s = if plain_name(&time.path).ends_with("ms") {
        Some(step / 1000.0)
    } else {
        Some(step).filter(|&step| step < 0.5)
    };
    Ok(step_s.filter(|_| is_even).map(|step_s| ((1e6 / step_s).round() / 1e6, time.path.clone())))
}

fn channels_of(file: &InputFile, matrices: &[&Matrix], rate: Hertz) -> Result<Vec<Channel>> {
    limits::check_channels(file.name(), matrices.iter().map(|matrix| matrix.width()).sum())?;
    let channel = |matrix: &Matrix, index: u64| {
        let name = if matrix.width() == 1 { matrix.path.clone() } else { format!("{} {}", matrix.path, index + 1) };
        Channel::new(&name, "", rate, matrix.length(), matrix.series(index))
    };
    Ok(matrices.iter().flat_map(|matrix| (0..matrix.width()).map(move |index| channel(matrix, index))).collect())
}

/// Takes names and units from lists of text that have an entry a channel.
fn describe(channels: &mut [Channel], variables: &Variables) {
    let (labels, units) = (texts_named(variables, &LABEL_NAMES), texts_named(variables, &["unit", "units"]));
    if labels.len() == channels.len() && !labels.iter().any(|label| may_identify(label)) {
        channels.iter_mut().zip(labels).for_each(|(channel, label)| channel.name = label.into());
    }
    if units.len() == channels.len() || units.len() == 1 && millivolts_per(units[0]).is_some() {
        channels.iter_mut().zip(units.iter().cycle()).for_each(|(channel, &unit)| channel.unit = unit.into());
    }
}

/// Hands a list of intervals or beat times to the text reader, so that its unit is inferred by the same rules.
fn open_beat_list(file: &InputFile, matrix: &Matrix, options: &ReadOptions) -> Result<Recording> {
    limits::check_marks(file.name(), usize::try_from(matrix.length() * matrix.width()).unwrap_or(usize::MAX))?;
    let columns = (0..matrix.width()).map(|index| matrix.values(index, u64::MAX)).collect::<Result<Vec<_>>>()?;
    let row =
        |index: usize| columns.iter().map(|column| column[index].to_string()).collect::<Vec<_>>().join("\t") + "\n";
    let text: String = (0..matrix.length() as usize).map(row).collect();
    let list = RecordFiles { main: InputFile::new(&file.path, text.into_bytes()), companions: Vec::new() };
    let options = ReadOptions { kind: Some(Kind::Rr), channels: Vec::new(), ..options.clone() };
    let mut recording = super::open(&list, &options)?;
    recording.format = "MAT".into();
    recording.notes.insert(0, format!("The beats are taken from {}.", matrix.path));
    Ok(recording)
}
