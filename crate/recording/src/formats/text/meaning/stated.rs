//! The rate, units and names that the lines above the data state.

use crate::formats::text::grid::parse_number;
use crate::formats::text::heading::{Heading, known_unit, seconds_per};

/// A line's words and numbers, in lower case: `Fs=360Hz` gives `fs`, `360`, `hz`.
pub fn tokens(line: &str) -> Vec<String> {
    let mut spaced = String::new();
    let letters: Vec<char> = line.to_lowercase().chars().collect();
    let is_digit = |at: usize| letters.get(at).is_some_and(char::is_ascii_digit);
    let in_number = |at: usize| {
        let between_digits = at > 0 && is_digit(at - 1) && is_digit(at + 1);
        let starts_exponent = |at: usize| {
            at > 0 && is_digit(at - 1) && matches!(letters.get(at..at + 2), Some(['e', '+' | '-'])) && is_digit(at + 2)
        };
        is_digit(at)
            || between_digits && matches!(letters[at], '.' | ',' | 'e')
            || starts_exponent(at)
            || at > 0 && starts_exponent(at - 1)
    };
    for (at, &letter) in letters.iter().enumerate() {
        if at > 0 && in_number(at) != in_number(at - 1) {
            spaced.push(' ');
        }
        spaced.push(if in_number(at) || letter.is_alphabetic() { letter } else { ' ' });
    }
    spaced.split_whitespace().map(String::from).collect()
}

/// Samples per second.
pub fn rate(preamble: &[String]) -> Option<f64> {
    let lines: Vec<Vec<String>> = preamble.iter().filter(|line| line.len() < 2000).map(|line| tokens(line)).collect();
    let named = lines.iter().find_map(|words| named_rate(words).or_else(|| quotient_rate(words)));
    let mut bare = lines.iter().flat_map(|words| bare_rates(words));
    named.or_else(|| bare.next().filter(|&first| bare.all(|other| other == first))).filter(|&rate| rate > 0.0)
}

fn number(word: &str) -> Option<f64> {
    // No ECG is sampled at 1.000 Hz.
    parse_number(word.as_bytes(), (word.len() == 5 && word.ends_with('0')).then_some(b','))
}

fn named_rate(words: &[String]) -> Option<f64> {
    const KEYS: [&str; 9] =
        ["fs", "sr", "srate", "sfreq", "abtastrate", "abtastfrequenz", "messrate", "échantillonnage", "muestreo"];
    (0..words.len()).find_map(|at| {
        let (word, next) = (words[at].as_str(), words.get(at + 1).map_or("", String::as_str));
        let about = word.strip_prefix("sampling").or(word.strip_prefix("sample"));
        let about = about.map(|rest| if rest.is_empty() || rest == "d" { next } else { rest });
        let is_period = matches!(about, Some("interval" | "period")) || at == 0 && matches!(word, "dt" | "interval");
        let is_rate = matches!(about, Some("rate" | "frequency" | "freq" | "at"))
            || KEYS.contains(&word)
            || at == 0 && matches!(word, "rate" | "frequency");
        let (offset, value) = words[at..].iter().take(5).enumerate().find_map(|(i, word)| Some((i, number(word)?)))?;
        let mut near = words[at + 1..].iter().take(offset + 1).map(String::as_str);
        if is_period {
            Some(1.0 / (value * near.find_map(|word| seconds_per(known_unit(word)?))?))
        } else if is_rate && !near.clone().any(|word| word == "bpm") {
            Some(if near.any(|word| word == "khz") { 1000.0 * value } else { value })
        } else {
            None
        }
    })
}

/// The rate in "5 msec/sample" or "200 samples/sec".
fn quotient_rate(words: &[String]) -> Option<f64> {
    let words: Vec<&str> = words.iter().map(String::as_str).filter(|word| *word != "per").collect();
    words.windows(3).find_map(|phrase| match *phrase {
        [value, unit, "sample"] => {
            Some(1.0 / (parse_number(value.as_bytes(), None)? * seconds_per(known_unit(unit)?)?))
        }
        [value, "samples", unit] if known_unit(unit) == Some("s") => number(value),
        _ => None,
    })
}

/// Frequencies in a line such as "Lead II, 360 Hz", other than those of filters and the mains.
fn bare_rates(words: &[String]) -> Vec<f64> {
    const OTHERS: [&str; 9] = ["filt", "pass", "notch", "cut", "band", "mains", "low", "high", "pf"];
    if words.iter().any(|word| OTHERS.iter().any(|other| word.contains(other)) || word == "lp" || word == "hp") {
        return Vec::new();
    }
    let scale = |unit: &str| {
        [("hz", 1.0), ("hertz", 1.0), ("sps", 1.0), ("khz", 1e3)].into_iter().find(|known| known.0 == unit)
    };
    let rates = words.windows(2).filter_map(|pair| Some(number(&pair[0])? * scale(&pair[1])?.1));
    rates.filter(|&rate| rate >= 100.0).collect()
}

/// The unit in a line such as "Units: mV".
pub fn unit(preamble: &[String]) -> Option<&'static str> {
    preamble.iter().filter(|line| line.len() < 2000).find_map(|line| {
        let words = tokens(line);
        let mut pairs = words.windows(2).filter(|pair| matches!(pair[0].as_str(), "unit" | "units" | "einheit" | "in"));
        pairs.find_map(|pair| known_unit(&pair[1]))
    })
}

/// The headings of `count` columns, from a line such as "Labels: ECG, PPG" or a list below "Channels:".
pub fn headings(preamble: &[String], count: usize) -> Option<Vec<Heading>> {
    const NAME_KEYS: &str = "label labels channel channels channelname channelnames columns signal signals lead leads";
    let field = |line: &'_ String| {
        let (key, value) = line.split_once([':', '='])?;
        let key: String = key.chars().filter(|letter| letter.is_alphabetic()).collect();
        Some((key.to_lowercase(), value.trim_matches(['=', ' ', '"', '\'', '[', ']']).to_owned()))
    };
    let fields: Vec<(String, String)> = preamble.iter().filter(|line| line.len() < 2000).filter_map(field).collect();
    let in_one_line = |keys: &str| {
        let mut lines = fields.iter().filter(|(key, _)| keys.split(' ').any(|known| known == key));
        lines.find_map(|(_, value)| list_of(value, count))
    };
    // Anywhere else, a name may be the patient's.
    let list = fields.iter().skip_while(|(key, value)| key != "channels" || !value.is_empty()).skip(1);
    let list = list.take_while(|(_, value)| !value.is_empty());
    let in_list = |wanted: &str| {
        let values: Vec<&str> =
            list.clone().filter(|(key, _)| key == wanted).map(|(_, value)| value.as_str()).collect();
        (values.len() == count).then_some(values)
    };
    let names = in_list("name").or_else(|| in_one_line(NAME_KEYS))?;
    let units = in_list("unit").or_else(|| in_one_line("unit units")).unwrap_or_else(|| vec![""; count]);
    Some(names.into_iter().zip(units).map(|(name, unit)| Heading::parse(name).with_unit(unit)).collect())
}

/// The items of a list of `count` names.
fn list_of(text: &str, count: usize) -> Option<Vec<&str>> {
    let split_at = |marks: &[char]| -> Vec<&str> {
        text.split(marks).map(|item| item.trim_matches([' ', '"', '\''])).filter(|item| !item.is_empty()).collect()
    };
    let mut lists = [split_at(&[',', ';', '\t']), split_at(&[',', ';', '\t', ' '])].into_iter();
    lists.find(|items| items.len() == count && items.iter().all(|item| item.contains(char::is_alphabetic)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_is_found_however_it_is_put() {
        for line in [
            "# Fs=250Hz",
            "Sampling frequency (Hz) 250",
            "% sample_rate: 0.25 kHz",
            "SamplingRate 2.5e+02",
            "Sampling interval: 4 ms",
            "Lead II, 250 Hz",
            "Filter 40 Hz, sampled at 250",
        ] {
            assert_eq!(rate(&[line.into()]), Some(250.0), "{line}");
        }
        for line in ["Heart rate: 72", "Low-pass 150 Hz", "Rate 72 bpm", "50 Hz", "Samples: 5000"] {
            assert_eq!(rate(&[line.into()]), None, "{line}");
        }
    }
}
