//! A result's table, in as many parts as it takes to fit across the page.

use super::html::{Html, text};
use crate::numbers::short;
use crate::{Column, Table};

/// Longer tables are data for a program, and are left to the JSON.
const MOST_ROWS: usize = 50;
const MOST_ROWS_OF_MAIN_TABLE: usize = 500;
const MOST_COLUMNS: usize = 14;
/// Across the page, in a font as wide as Verdana. Wider text wraps, so this only decides how a table looks.
const CHARACTERS_ACROSS: usize = 100;
const PADDING_CHARACTERS: usize = 2;
/// Longer text is expected to wrap.
const WIDEST_COLUMN: usize = 28;

/// A column as text, its name first.
struct Printed {
    cells: Vec<String>,
    is_numeric: bool,
}

impl Printed {
    fn of(name: &str, column: &Column, rows: usize) -> Self {
        let cell = |row: usize| match column {
            Column::Numbers(numbers) => {
                numbers.get(row).filter(|number| number.is_finite()).map_or("–".into(), |&number| short(number))
            }
            Column::Text(texts) => texts.get(row).cloned().unwrap_or_default(),
        };
        let cells = std::iter::once(name.to_owned()).chain((0..rows).map(cell)).collect();
        Self { cells, is_numeric: matches!(column, Column::Numbers(_)) }
    }

    fn width(&self) -> usize {
        let longest = self.cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
        longest.min(WIDEST_COLUMN) + PADDING_CHARACTERS
    }
}

pub fn table(page: &mut Html, name: &str, Table(columns): &Table, is_main: bool) {
    let rows = columns.values().next().map_or(0, Column::len);
    if rows == 0 || !is_main && (rows > MOST_ROWS || columns.len() > MOST_COLUMNS) {
        return;
    }
    let shown = rows.min(MOST_ROWS_OF_MAIN_TABLE);
    let extent = if shown < rows { format!(", the first {shown} of {rows} rows") } else { String::new() };
    let columns: Vec<Printed> = columns.iter().map(|(name, column)| Printed::of(name, column, shown)).collect();
    for (number, part) in parts(&columns).iter().enumerate() {
        page.aside(&format!("Table {name}{}", if number == 0 { &extent } else { ", further columns" }));
        let body: String = (1..=shown).map(|row| row_markup(part, row)).collect();
        page.raw(format!("<table><thead>{}</thead><tbody>{body}</tbody></table>", row_markup(part, 0)));
    }
}

/// Each part repeats the first column, which names the rows.
fn parts(columns: &[Printed]) -> Vec<Vec<&Printed>> {
    let (mut parts, mut part) = (Vec::new(), vec![&columns[0]]);
    for column in &columns[1..] {
        if part.iter().map(|earlier| earlier.width()).sum::<usize>() + column.width() > CHARACTERS_ACROSS {
            parts.push(std::mem::replace(&mut part, vec![&columns[0]]));
        }
        part.push(column);
    }
    parts.push(part);
    parts
}

fn row_markup(columns: &[&Printed], row: usize) -> String {
    let cell = |column: &&Printed| match (row, text(&column.cells[row])) {
        (0, name) => format!("<th>{name}</th>"),
        (_, number) if column.is_numeric => format!("<td class=\"number\">{number}</td>"),
        (_, words) => format!("<td>{words}</td>"),
    };
    format!("<tr>{}</tr>", columns.iter().map(cell).collect::<String>())
}
