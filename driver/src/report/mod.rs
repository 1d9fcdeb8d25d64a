//! The report, in each of its formats.

mod csv;
mod derivation;
mod engine_list;
mod fields;
mod figures;
mod html;
mod json;
mod latex;
mod markdown;
mod style;
mod table;
mod tables;
mod text;
mod trace;

use std::io::{self, Write};

use lazyrun_term::Interrupt;
use strum::{Display, EnumString, VariantNames};

use crate::record::Entry;
pub use engine_list::list_engines;
pub use style::{Role, Style, wrapped};
pub use table::PAGE_WIDTH;

/// The formats of a report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum Format {
    /// For a terminal.
    #[default]
    Text,
    /// JSON Lines.
    Json,
    /// A row for each run and check.
    Csv,
    /// Tables and code blocks.
    Markdown,
    /// A document for pdflatex.
    Latex,
    /// A web page with a stepper.
    Html,
}

impl Format {
    /// Whether programs read it, who want a result whole or not at all.
    pub(crate) fn is_data(self) -> bool {
        matches!(self, Self::Json | Self::Csv)
    }

    pub(crate) fn report(self, style: Style, interrupt: &Interrupt) -> Box<dyn Report> {
        match self {
            Self::Text => Box::new(text::TextReport::new(style)),
            Self::Json => Box::new(json::JsonReport { style }),
            Self::Csv => Box::new(csv::CsvReport::new(style)),
            Self::Markdown => Box::new(markdown::MarkdownReport::new(style)),
            Self::Latex => Box::new(latex::LatexReport::default()),
            Self::Html => Box::new(html::HtmlReport::new(interrupt.clone())),
        }
    }
}

/// A format's writer. It writes each entry as soon as it can.
pub(crate) trait Report {
    fn add(&mut self, entry: Entry<'_>, out: &mut dyn Write) -> io::Result<()>;

    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}
