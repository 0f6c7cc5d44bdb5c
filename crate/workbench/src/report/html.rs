//! A page in which text cannot become markup.

pub use crate::figure::escaped as text;

pub struct Html(String);

impl Html {
    pub fn new(title: &str) -> Self {
        Self(format!(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; \
             base-uri 'none'; form-action 'none'\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{}</title>\n<style>\n{}</style></head>\n<body><main>\n",
            text(title),
            include_str!("report.css")
        ))
    }

    /// For markup whose text has been through [`text`].
    pub fn raw(&mut self, markup: impl AsRef<str>) {
        self.0 += markup.as_ref();
        self.0.push('\n');
    }

    pub fn add(&mut self, tag: &str, content: &str) {
        self.raw(format!("<{tag}>{}</{tag}>", text(content)));
    }

    pub fn aside(&mut self, content: &str) {
        if !content.is_empty() {
            self.raw(format!("<p class=\"aside\">{}</p>", text(content)));
        }
    }

    /// Names with their values. `class` picks the layout.
    pub fn list(&mut self, class: &str, pairs: impl IntoIterator<Item = (String, String)>) {
        let item =
            |(name, value): (String, String)| format!("<div><dt>{}</dt><dd>{}</dd></div>", text(&name), text(&value));
        self.raw(format!("<dl class=\"{class}\">{}</dl>", pairs.into_iter().map(item).collect::<String>()));
    }

    pub fn finish(self) -> String {
        self.0 + "</main></body></html>\n"
    }
}
