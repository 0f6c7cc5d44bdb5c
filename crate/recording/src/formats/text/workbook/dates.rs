//! Dates and times, which a workbook stores as days and marks only by a cell's number format.

use super::part::{Part, attribute};
use crate::Result;
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Number,
    Date,
    Time,
}

/// What each cell style shows.
pub fn styles(part: Part) -> Result<Vec<Style>> {
    let (mut custom, mut styles, mut in_cell_styles) = (HashMap::new(), Vec::new(), false);
    part.for_each_tag(|name, tag| {
        let id = attribute(tag, "numFmtId").and_then(|id| id.parse::<u16>().ok());
        match name {
            "numFmt" => _ = custom.insert(id, style_of_code(&attribute(tag, "formatCode").unwrap_or_default())),
            "cellXfs" | "cellStyleXfs" => in_cell_styles = name == "cellXfs",
            "xf" if in_cell_styles => styles.push(custom.get(&id).copied().unwrap_or(match id {
                Some(14..=17 | 27..=31 | 34..=36 | 50..=58) => Style::Date,
                Some(18..=22 | 32 | 33 | 45..=47) => Style::Time,
                _ => Style::Number,
            })),
            _ => {}
        }
    })?;
    Ok(styles)
}

fn style_of_code(code: &str) -> Style {
    let code = code.replace("&quot;", "\"").to_lowercase();
    let is_elapsed = ["[h]", "[hh]", "[m]", "[mm]", "[s]", "[ss]"].iter().any(|field| {
        // Inside quotes, the same letters are a unit.
        code.split('"').step_by(2).any(|unquoted| unquoted.contains(field))
    });
    let (mut letters, mut symbols) = (code.chars(), String::new());
    while let Some(letter) = letters.next() {
        match letter {
            '"' => _ = letters.find(|&end| end == '"'),
            '[' => _ = letters.find(|&end| end == ']'),
            '&' => _ = letters.find(|&end| end == ';'),
            '\\' | '_' | '*' => _ = letters.next(),
            _ => symbols.push(letter),
        }
    }
    if is_elapsed || symbols.contains(['h', 's']) {
        Style::Time
    } else if symbols.contains(['y', 'd']) {
        Style::Date
    } else {
        Style::Number
    }
}

/// Days since 30 December 1899 in ISO 8601. A time within the first year is a duration, and gets no date.
pub fn spelt(days: f64, style: Style, epoch_days: i64) -> Option<String> {
    const DAY_US: i64 = 86_400_000_000;
    if style == Style::Number || !(0.0..1e6).contains(&days) {
        return None;
    }
    // With a date in front, a day's fraction is good to about a microsecond.
    let grain_us = if days < 366.0 { 1 } else { 10 };
    let total_us = (days * (DAY_US / grain_us) as f64).round() as i64 * grain_us;
    let time = |us: i64| {
        let (seconds, fraction) = (us / 1_000_000, format!(".{:06}", us % 1_000_000));
        let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
        format!("{:02}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    };
    Some(match (style, total_us % DAY_US) {
        (Style::Time, _) if days < 366.0 => time(total_us),
        (Style::Date, 0) => date(total_us / DAY_US + epoch_days),
        (_, us) => format!("{} {}", date(total_us / DAY_US + epoch_days), time(us)),
    })
}

fn date(serial: i64) -> String {
    // Days since 1 March of the year 0, with which each leap day ends a year.
    let days = serial + 693_899;
    let start_of = |year: i64| 365 * year + year / 4 - year / 100 + year / 400;
    let estimate = 400 * days / 146_097 + 1;
    let year = (estimate - 2..=estimate).rfind(|&year| start_of(year) <= days).unwrap_or(estimate);
    let month = (5 * (days - start_of(year)) + 2) / 153;
    let day = days - start_of(year) - (153 * month + 2) / 5 + 1;
    format!("{}-{:02}-{day:02}", year + i64::from(month >= 10), (month + 2) % 12 + 1)
}
