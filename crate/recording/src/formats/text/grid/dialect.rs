//! Finds what separates the cells of a text file.

use super::layout::{is_comment, is_value};
use super::number::{parse_number, split_label, split_unit};
use super::rows::{Row, Separator, split};
use crate::formats::text::heading::known_unit;

const LINES: usize = 2000;

/// The separator of the text that starts with `start`, and whether one column of decimal commas was a guess.
pub fn detect(start: &[u8]) -> (Separator, bool) {
    let lines = start.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.trim_ascii().is_empty());
    let lines: Vec<&[u8]> = lines.take(LINES).collect();
    if let Some([b's', b'e', b'p', b'=', mark] | [b'"', b's', b'e', b'p', b'=', mark, b'"']) = lines.first() {
        return (Separator::Byte(*mark), false);
    }
    let lines: Vec<&[u8]> = lines.into_iter().filter(|line| !is_comment(line.trim_ascii())).collect();
    // Titles and headers come first, so the later lines speak for the data.
    let later = &lines[lines.len() / 2..];
    let split_by = |separator| -> Vec<Row> { later.iter().take(200).map(|line| row_of(line, separator)).collect() };
    let most = |rows: &[Row], test: &dyn Fn(&Row) -> bool| 2 * rows.iter().filter(|row| test(row)).count() > rows.len();
    let (blanks, commas) = (split_by(Separator::Blanks), split_by(Separator::Byte(b',')));
    // A column of remarks, such as a batch's reasons, can put a semicolon in most rows.
    let is_punctuation = |mark: u8, rows: &[Row]| {
        let is_comma_header = |line: &&[u8]| {
            let width = row_of(line, Separator::Byte(b',')).width();
            !line.contains(&mark) && most(&commas, &|row| row.width() == width)
        };
        let share = text_share(rows);
        text_share(&commas) < share && (share == 1.0 || lines.first().is_some_and(is_comma_header))
    };
    for mark in *b"\t;|" {
        let rows = split_by(Separator::Byte(mark));
        let aligned_by_blanks = |row: &Row| mark == b'\t' && row.cell(0).windows(2).any(|pair| pair == b"  ");
        if most(&rows, &|row| row.width() > 1 && !aligned_by_blanks(row)) && !is_punctuation(mark, &rows) {
            return (Separator::Byte(mark), false);
        }
    }
    let has_blanks = most(&blanks, &|row| row.width() > 1);
    let has_decimal_commas = |row: &Row| {
        let with_comma = || row.cells().filter(|cell| cell.contains(&b','));
        row.width() > 1 + with_comma().count() && with_comma().all(|cell| is_value(cell) && !cell.ends_with(b","))
    };
    let prefers_blanks =
        has_blanks && (text_share(&blanks) < text_share(&commas) || most(&blanks, &has_decimal_commas));
    if most(&commas, &|row| row.width() > 1) && !prefers_blanks {
        return one_column_or_two(&lines);
    }
    let lines_whole = split_by(Separator::None);
    // A list of settings has another label on each line.
    let label = |row: &Row| split_label(row.cell(0)).map(|(label, _)| label.to_vec());
    let usual_label = lines_whole.iter().find_map(label);
    let is_one_cell =
        most(&lines_whole, &|row| is_value(row.cell(0)) || usual_label.is_some() && label(row) == usual_label);
    (if has_blanks && !is_one_cell { Separator::Blanks } else { Separator::None }, false)
}

fn row_of(line: &[u8], separator: Separator) -> Row {
    let mut row = Row::default();
    split(line, line.len(), separator, &mut row);
    row
}

fn text_share(rows: &[Row]) -> f64 {
    let cells = || rows.iter().flat_map(Row::cells).filter(|cell| !cell.is_empty());
    let is_worded = |cell: &[u8]| split_unit(cell).is_some() || split_label(cell).is_some();
    let values = cells().filter(|cell| is_value(cell) && !cell.ends_with(b",") || is_worded(cell)).count();
    1.0 - values as f64 / cells().count().max(1) as f64
}

/// `57,992` is one number with a decimal comma or two whole numbers.
fn one_column_or_two(lines: &[&[u8]]) -> (Separator, bool) {
    const TWO: (Separator, bool) = (Separator::Byte(b','), false);
    const ONE: (Separator, bool) = (Separator::None, false);
    // `512,498,530` is three cells, although it could be one number with its thousands marked.
    let is_number =
        |line: &[u8]| memchr::memchr_iter(b',', line).count() < 2 && parse_number(line.trim_ascii(), None).is_some();
    let first = lines.iter().position(|line| is_number(line)).unwrap_or(lines.len());
    let halves = |line: &&[u8]| {
        let text = String::from_utf8_lossy(line.trim_ascii());
        let (left, right) = text.split_once(',').unwrap_or((&text, ""));
        (left.to_owned(), right.to_owned())
    };
    let data = lines[first..].iter().filter(|line| is_number(line) && !line.trim_ascii().ends_with(b","));
    let data: Vec<(String, String)> = data.map(halves).collect();
    if 10 * data.len() < 9 * (lines.len() - first).saturating_sub(2) || data.is_empty() || first > lines.len() / 2 {
        return TWO;
    }
    let padded = |right: &str| right.len() > 1 && right.starts_with('0') && !right.starts_with("0.");
    if data.iter().any(|(left, right)| padded(right) || left == "-0") {
        return ONE;
    }
    if let Some((_, second_name)) = first.checked_sub(1).map(|header| halves(&lines[header])) {
        let second_name = second_name.trim();
        if !second_name.is_empty() && known_unit(second_name).is_none() {
            return TWO;
        }
    }
    let pairs: Vec<(f64, f64)> =
        data.iter().filter_map(|(left, right)| Some((left.parse().ok()?, right.parse().ok()?))).collect();
    if 20 * pairs.len() < 19 * data.len() || pairs.iter().all(|(left, _)| (0.0..=2.0).contains(left)) {
        return ONE;
    }
    // Decimals jump at random from line to line; a second column follows its own course or takes two values.
    let rights: Vec<f64> = pairs.iter().map(|pair| pair.1).collect();
    let jumps: f64 = rights.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f64>() / rights.len() as f64;
    let counts_up = pairs.windows(2).all(|pair| pair[1].0 > pair[0].0);
    if counts_up || jumps <= numerics::stats::variance(&rights) || rights.iter().all(|&right| right <= 1.0) {
        TWO
    } else {
        (Separator::None, true)
    }
}
