//! Each method's values, figures and settings.

use super::Step;
use super::html::{Html, text};
use super::table::table;
use crate::figure::{Figure, PIXELS_PER_MM, Plot, Point};
use crate::parameters::as_text;
use crate::{Value, Workflow};
use indexmap::IndexSet;

const FIGURE_WIDTH: f64 = 690.0;
const WIDE_FIGURE_WIDTH: f64 = 1100.0;
/// The room for a figure on a landscape page of both A4 and Letter. `report.css` has the same width.
const PAPER_MM: Point = (260.5, 182.0);

fn reading(value: &Value) -> (String, String) {
    (
        value.label.clone(),
        value.value.map_or("–".into(), |number| format!("{} {}", value.digits.write(number), value.unit)),
    )
}

pub fn highlights(page: &mut Html, workflow: Option<&Workflow>, steps: &[Step]) {
    let values = workflow
        .into_iter()
        .flat_map(|workflow| workflow.highlights)
        .filter_map(|(id, key)| steps.iter().rfind(|(method, _)| method.id == *id)?.1.findings.values.get(*key));
    page.list("highlights", values.map(reading));
}

pub fn refusals(page: &mut Html, refused: &[Step]) {
    if !refused.is_empty() {
        page.add("h2", "Not measured");
        let reason = |(method, result): &Step| (method.title.to_owned(), result.error.clone().unwrap_or_default());
        page.list("facts refusals", refused.iter().map(reason));
    }
}

/// Paper that fits a landscape page gets one to itself, and so its true scale. Such a page may come loose, so it names its
/// recording.
fn figure(page: &mut Html, figure: &Figure, recording: &str) {
    let fits = |(width, height): Point| width <= PAPER_MM.0 * PIXELS_PER_MM && height <= PAPER_MM.1 * PIXELS_PER_MM;
    for plot in Plot::new(figure.clone()).pages() {
        let (class, caption) = if plot.paper_size().is_some_and(fits) {
            (" class=\"paper\"", format!("{}: {recording}", figure.title))
        } else {
            ("", figure.title.clone())
        };
        let svg = plot.svg(if figure.columns > 2 { WIDE_FIGURE_WIDTH } else { FIGURE_WIDTH });
        page.raw(format!("<figure{class}><figcaption>{}</figcaption>{svg}</figure>", text(&caption)));
    }
}

pub fn section(page: &mut Html, (method, result): Step, recording: &str) {
    let found = &result.findings;
    page.add("h2", method.title);
    page.add("p", method.meaning);
    page.list("values", found.values.values().map(reading));
    let reasons: IndexSet<_> = found.values.values().filter_map(|value| value.reason.as_deref()).collect();
    for reason in reasons {
        let labels = found.values.values().filter(|value| value.reason.as_deref() == Some(reason));
        page.aside(&format!("{}: {reason}", labels.map(|value| value.label.as_str()).collect::<Vec<_>>().join(", ")));
    }
    found.notes.iter().for_each(|note| page.aside(note));
    found.figures.iter().for_each(|shown| figure(page, shown, recording));
    for (name, columns) in &found.tables {
        table(page, name, columns, found.main_table.as_ref() == Some(name));
    }
}

pub fn methods(page: &mut Html, steps: &[Step]) {
    let references: IndexSet<_> = steps.iter().flat_map(|(method, _)| method.reference.split("; ")).collect();
    let numbers = |reference: &str| {
        let positions = reference.split("; ").filter_map(|part| references.get_index_of(part));
        positions.map(|index| (index + 1).to_string()).collect::<Vec<_>>().join(", ")
    };
    let used: IndexSet<_> =
        steps.iter().map(|(method, _)| format!("{} [{}]", method.title, numbers(method.reference))).collect();
    page.add("h2", "Methods");
    let (version, used) = (env!("CARGO_PKG_VERSION"), Vec::from_iter(used).join("; "));
    page.add(
        "p",
        &format!(
            "The data were analysed with Heartbench {version}, by these methods and with the settings below: {used}."
        ),
    );
    let settings = steps.iter().filter(|(_, result)| !result.params.is_empty()).map(|(method, result)| {
        let parameters = method.run.parameters();
        let pairs = result.params.iter().filter(|(_, value)| value.as_str() != Some("")).map(|(name, value)| {
            let unit = parameters.get(name).filter(|_| !value.is_null()).map_or("", |parameter| &parameter.unit);
            format!("{name} = {} {unit}", as_text(value)).trim_end().to_owned()
        });
        (method.id.to_owned(), pairs.collect::<Vec<_>>().join(", "))
    });
    page.list("facts aside", settings);
    page.raw(format!(
        "<ol>{}</ol>",
        references.iter().map(|reference| format!("<li>{}</li>", text(reference))).collect::<String>()
    ));
}
