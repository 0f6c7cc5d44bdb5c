//! Numbers as they are written around the world.

use super::decode::to_text;
use crate::formats::text::heading::known_unit;

/// Beyond this, squares overflow; no instrument gives such a value.
pub const LARGEST: f64 = 1e100;

/// Reads a finite number with a decimal point or comma. `1,234` and `1.234` are thousands only if their mark is
/// `thousands`; every other form explains itself.
#[inline]
pub fn parse_number(cell: &[u8], thousands: Option<u8>) -> Option<f64> {
    let plain = if thousands == Some(b'.') { None } else { fast_float2::parse(cell).ok() };
    plain.or_else(|| parse_local(cell, thousands)).filter(|value: &f64| value.abs() < LARGEST)
}

fn parse_local(cell: &[u8], thousands: Option<u8>) -> Option<f64> {
    let mut digits = [0; 48];
    if cell.len() > digits.len() {
        return None;
    }
    // Accounting formats put a negative number in brackets, or its sign last.
    if let [b'(', size @ .., b')'] | [size @ .., b'-'] = cell {
        let is_unsigned = size.first().is_some_and(u8::is_ascii_digit) && size.last().is_some_and(u8::is_ascii_digit);
        return is_unsigned.then(|| parse_local(size, thousands)).flatten().map(|size| -size);
    }
    if !cell.is_ascii() {
        let ascii: Option<Vec<u8>> = to_text(cell).chars().map(ascii_form).collect();
        return parse_local(&ascii?, thousands);
    }
    let (mut first, mut last, mut marks) = (0, 0, 0);
    for &byte in cell {
        match byte {
            b'0'..=b'9' | b'-' | b'+' | b'e' | b'E' => {}
            b',' | b'.' | b'\'' => (first, last, marks) = (if marks == 0 { byte } else { first }, byte, marks + 1),
            _ => return None,
        }
    }
    let grouping = (marks > 1 || first == b'\'' || Some(first) == thousands).then_some(first).filter(|&mark| {
        let whole = if last == first { cell } else { cell.split(|&byte| byte == last).next().unwrap_or(cell) };
        is_grouped(whole, mark)
    });
    let mut length = 0;
    for &byte in cell.iter().filter(|&&byte| Some(byte) != grouping) {
        digits[length] = if byte == b',' { b'.' } else { byte };
        length += 1;
    }
    fast_float2::parse(&digits[..length]).ok()
}

/// The number and the unit of a cell such as `812 ms`.
pub fn split_unit(cell: &[u8]) -> Option<(&[u8], &'static str)> {
    let (number, unit) =
        cell.split_at(cell.iter().position(|&byte| !byte.is_ascii_digit() && !b"+-.,".contains(&byte))?);
    parse_number(number, None)?;
    Some((number, known_unit(&to_text(unit))?))
}

/// The name and the number of a cell such as `ECG:512`, as sketches for Arduino's serial plotter print it.
pub fn split_label(cell: &[u8]) -> Option<(&[u8], &[u8])> {
    let mark = cell.iter().position(|byte| matches!(byte, b':' | b'='))?;
    let (label, number) = (cell[..mark].trim_ascii(), cell[mark + 1..].trim_ascii());
    let is_name = matches!(label, [b'>', first, ..] | [first, ..] if first.is_ascii_alphabetic());
    (is_name && !number.contains(&b',') && parse_number(number, None).is_some()).then_some((label, number))
}

fn ascii_form(letter: char) -> Option<u8> {
    match letter {
        '\u{a0}' | '\u{202f}' | '\u{2009}' | '’' => Some(b'\''),
        '−' | '–' => Some(b'-'),
        '！'..='～' => Some((letter as u32 - 0xfee0) as u8),
        _ => letter.is_ascii().then_some(letter as u8),
    }
}

/// Whether this could be a whole number with `mark` between its thousands.
fn is_grouped(cell: &[u8], mark: u8) -> bool {
    let mut groups = cell.strip_prefix(b"-").unwrap_or(cell).split(|&byte| byte == mark);
    let all_digits = |group: &[u8]| group.iter().all(u8::is_ascii_digit);
    groups.next().is_some_and(|lead| (1..=3).contains(&lead.len()) && lead[0] != b'0' && all_digits(lead))
        && groups.all(|group| group.len() == 3 && all_digits(group))
}

/// Whether a cell says that there is no value.
pub fn is_missing(cell: &[u8]) -> bool {
    const WORDS: [&[u8]; 9] = [b"", b"nan", b"-nan", b"na", b"n/a", b"null", b"-", b"--", b"."];
    WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word)) || is_spreadsheet_error(cell)
}

pub fn is_spreadsheet_error(cell: &[u8]) -> bool {
    matches!(cell, b"#N/A" | b"#NV" | [b'#', b'A'..=b'Z', .., b'A'..=b'Z' | b'0', b'!' | b'?'])
}

/// What a set of cells shows about their use of commas and points.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    /// A mark seen where it can only be the decimal mark.
    decimal: Option<u8>,
    /// A mark seen where it can be either.
    doubtful: Option<u8>,
    /// Whether whole numbers of three digits occur, as they do among numbers that pass 1,000.
    hundreds: bool,
}

impl Marks {
    pub fn of<'a>(cells: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut marks = Self::default();
        for cell in cells.filter(|cell| parse_number(cell, None).is_some()) {
            match cell.iter().rfind(|byte| matches!(byte, b',' | b'.')) {
                Some(&mark) if is_grouped(cell, mark) => marks.doubtful = Some(mark),
                Some(&mark) => marks.decimal = Some(mark),
                None => marks.hundreds |= cell.len() == 3 && cell[0] != b'-',
            }
        }
        marks
    }

    /// The thousands mark of a column in a file with the marks `file`, and whether that is a guess.
    pub fn thousands(self, file: Self, comma_separated: bool) -> (Option<u8>, bool) {
        let other = |mark| if mark == b',' { b'.' } else { b',' };
        match (self.decimal, self.doubtful, file.decimal) {
            (Some(_), ..) => (None, false),
            (None, Some(mark), _) if self.hundreds => (Some(mark), false),
            (None, Some(_), Some(decimal)) => (Some(other(decimal)), false),
            (None, Some(b','), None) => (comma_separated.then_some(b','), true),
            (None, None, decimal) if self.hundreds => (Some(other(decimal.unwrap_or(b'.'))), false),
            _ => (None, false),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn local_spellings_give_the_same_number() {
        for text in ["1234.5", "1234,5", "1,234.5", "1.234,5", "1\u{a0}234,5", "1'234.5", "1,2345E+03", "１２３４.５"]
        {
            for thousands in [None, Some(b','), Some(b'.')] {
                assert_eq!(parse_number(text.as_bytes(), thousands), Some(1234.5), "{text}");
            }
        }
        assert_eq!(parse_number(b"1,234", Some(b',')), Some(1234.0));
        assert_eq!(parse_number(b"1,234", None), Some(1.234));
        assert_eq!(parse_number(b"0.812", Some(b'.')), Some(0.812));
    }

    #[test]
    fn what_is_no_finite_number_is_refused() {
        for text in ["", "inf", "NaN", "1e999", "31.01.2024", "1,2,3", "12 ms", "=1+1", "-", "1'2"] {
            assert_eq!(parse_number(text.as_bytes(), None), None, "{text}");
        }
    }
}
