//! What a method found, in the shape of the result format.

use crate::figure::Figure;
use crate::{Digits, Numbers, Output};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Findings {
    pub values: IndexMap<String, Value>,
    pub tables: IndexMap<String, Table>,
    pub figures: Vec<Figure>,
    pub notes: Vec<String>,
    /// The table whose rows the page lets the user visit one by one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step_through: Option<String>,
    /// The table that a card shows without being asked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub main_table: Option<String>,
    /// Files that the user may save, by what they are, such as `model`.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub attachments: IndexMap<String, Attachment>,
    /// A remark for each value that is added from now on.
    #[serde(skip)]
    pub qualifier: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Attachment {
    /// How the file's name ends, without the first dot.
    pub extension: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Value {
    pub value: Option<f64>,
    pub unit: String,
    /// Why there is no value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub label: String,
    #[serde(flatten)]
    pub digits: Digits,
    /// What must be known to read the number, such as that it is doubtful. The label ends in these too.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub remarks: Vec<String>,
    /// Whether it is one of the few numbers that a card shows first.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub headline: bool,
}

impl Value {
    pub fn headline(&mut self) {
        self.headline = true;
    }

    /// Adds a remark to the label, so that it stands wherever the number does.
    pub fn remark(&mut self, remark: Option<&str>) -> &mut Self {
        self.label.extend(remark.map(|remark| format!(" ({remark})")));
        self.remarks.extend(remark.map(String::from));
        self
    }
}

/// A number, a count, or the reason why there is none.
pub trait Measured {
    fn measured(self) -> Result<f64, String>;
}

impl Measured for f64 {
    fn measured(self) -> Result<f64, String> {
        if self.is_finite() { Ok(self) } else { Err("Undefined for this input.".into()) }
    }
}

impl Measured for usize {
    fn measured(self) -> Result<f64, String> {
        Ok(self as f64)
    }
}

impl<T: Measured> Measured for methods::Result<T> {
    fn measured(self) -> Result<f64, String> {
        self.map_err(|error| error.to_string())?.measured()
    }
}

impl Findings {
    pub fn add(&mut self, output: Output, measured: impl Measured) -> &mut Value {
        let measured = measured.measured();
        let value = Value {
            value: measured.clone().ok(),
            unit: output.unit.into(),
            reason: measured.err(),
            label: output.label.into(),
            digits: output.digits,
            remarks: Vec::new(),
            headline: output.headline,
        };
        self.values.entry(output.key.into()).insert_entry(value).into_mut().remark(self.qualifier.as_deref())
    }

    /// For the truth of a simulation, which no entry declares.
    pub fn value(&mut self, key: &str, label: &str, unit: &str, measured: impl Measured) -> &mut Value {
        let output = Output::new("*", "*", "", Digits::default(), false);
        self.add(output.of(key, label).in_unit(unit), measured)
    }

    /// A new table, to which columns are added.
    pub fn table(&mut self, key: &str) -> &mut Table {
        self.tables.entry(key.into()).or_default()
    }

    /// A new table of moments to visit, with a column `time_s` or `start_s`.
    pub fn steps(&mut self, key: &str) -> &mut Table {
        self.step_through = Some(key.into());
        self.table(key)
    }

    /// A new table that is the result itself, and so is shown at once.
    pub fn shown_table(&mut self, key: &str) -> &mut Table {
        self.main_table = Some(key.into());
        self.table(key)
    }

    pub fn figure(&mut self, figure: Figure) {
        self.figures.push(figure);
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }
}

/// Columns of equal length. A column's name ends in its unit.
#[derive(Clone, Debug, Default, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Table(pub IndexMap<String, Column>);

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(untagged)]
pub enum Column {
    Numbers(Numbers),
    Text(Vec<String>),
}

impl Column {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Text(texts) => texts.len(),
        }
    }
}

impl From<&recording::Table> for Table {
    fn from(table: &recording::Table) -> Self {
        let column = |column: &recording::TableColumn| match &column.cells {
            recording::Cells::Numbers(numbers) | recording::Cells::Mixed(numbers, _) => {
                Column::Numbers(Numbers(numbers.clone()))
            }
            recording::Cells::Texts(texts) => Column::Text(texts.clone()),
        };
        Self(table.columns.iter().map(|own| (own.name.clone(), column(own))).collect())
    }
}

impl Table {
    pub fn numbers(&mut self, name: &str, values: impl IntoIterator<Item = f64>) -> &mut Self {
        self.0.insert(name.into(), Column::Numbers(values.into_iter().collect()));
        self
    }

    pub fn text(&mut self, name: &str, values: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.0.insert(name.into(), Column::Text(values.into_iter().map(Into::into).collect()));
        self
    }
}
