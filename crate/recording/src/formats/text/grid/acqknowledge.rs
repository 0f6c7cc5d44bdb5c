//! The head of the text that BIOPAC's AcqKnowledge saves: a title, the sample interval, the number of channels, two
//! lines for each channel's name and unit, a row such as `min CH1 CH2`, and a row of the channels' lengths.

use super::layout::{Layout, is_value};
use super::number::parse_number;
use super::rows::{Row, Separator};
use crate::formats::text::heading::{Heading, known_unit};

/// `None` for any other file.
pub fn layout(head: &[Row], separator: Separator) -> Option<Layout> {
    let joint = if separator == Separator::Byte(b',') { ", " } else { " " };
    let line = |row: &Row| row.texts()[..row.filled_width()].join(joint);
    let position = head.iter().take(4).position(|row| line(row).ends_with("sec/sample"))?;
    let count = line(head.get(position + 1)?);
    let count: u16 = count.strip_suffix("channels").or(count.strip_suffix("channel"))?.trim().parse().ok()?;
    let channels = usize::from(count);
    let mut start = position + 2 + 2 * channels;
    let described = head.get(position + 2..start)?.chunks(2);
    let mut headings: Vec<Heading> =
        described.map(|pair| Heading::parse(&line(&pair[0])).with_unit(&line(&pair[1]))).collect();

    start += head[start..].iter().take_while(|row| row.is_blank()).count();
    let header = head.get(start).filter(|row| !row.cells().any(is_value));
    start += usize::from(header.is_some());
    let has_time = header.or(head.get(start))?.filled_width() > channels;
    if has_time {
        let unit = match header.map(|row| row.text(0).to_lowercase()).unwrap_or_default().as_str() {
            "hr" | "hrs" => "hours",
            "millisec" => "ms",
            "microsec" => "us",
            other => known_unit(other).unwrap_or_default(),
        };
        headings.insert(0, Heading::parse("Time").with_unit(unit));
    }
    if header.is_some() && counts_samples(head.get(start)?, has_time, head.len() - start - 1) {
        start += 1;
    }
    let numeric = vec![true; headings.len()];
    let interval = line(&head[position]).replace(", ", ",");
    Some(Layout { start, headings, numeric, preamble: vec![interval], short_header: None })
}

/// Whether a row holds lengths, of which the greatest covers the `rows_below` that were seen.
fn counts_samples(row: &Row, has_time: bool, rows_below: usize) -> bool {
    let longest = row.cells().filter_map(|cell| parse_number(cell, None)).fold(0.0, f64::max);
    let are_whole = row.cells().flatten().all(u8::is_ascii_digit);
    are_whole && if has_time { row.cell(0).is_empty() } else { 2.0 * longest >= rows_below as f64 }
}
