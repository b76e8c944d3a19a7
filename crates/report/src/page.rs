//! One-file HTML pages.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::{Svg, Table};

/// An HTML page in one file, built from top to bottom.
#[derive(Clone, Debug)]
#[must_use]
pub struct Page {
    title: String,
    blocks: Vec<Block>,
    style: &'static str,
    script: &'static str,
}

impl Page {
    /// A page with only its title.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), blocks: Vec::new(), style: "", script: "" }
    }

    /// Adds a row of large figures, each as its value and what it measures.
    pub fn headline(
        self,
        figures: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Self {
        self.markup(html! {
            dl.headline {
                @for (value, meaning) in figures {
                    div { dt { (meaning.as_ref()) } dd { (value.as_ref()) } }
                }
            }
        })
    }

    /// Starts a section.
    pub fn heading(self, heading: impl AsRef<str>) -> Self {
        self.markup(html! { h2 { (heading.as_ref()) } })
    }

    /// Adds a paragraph.
    pub fn text(self, text: impl AsRef<str>) -> Self {
        self.markup(html! { p { (text.as_ref()) } })
    }

    /// Adds a paragraph that stands out as a warning.
    pub fn warning(self, text: impl AsRef<str>) -> Self {
        self.markup(html! { p.warning { (text.as_ref()) } })
    }

    /// Adds a bulleted list.
    pub fn list(self, items: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.markup(html! { ul { @for item in items { li { (item.as_ref()) } } } })
    }

    /// Adds a bulleted list that stays folded under `summary` until the reader opens it.
    pub fn folded(
        self,
        summary: impl AsRef<str>,
        items: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        self.markup(html! {
            details { summary { (summary.as_ref()) } ul { @for item in items { li { (item.as_ref()) } } } }
        })
    }

    /// Adds a chart or map. Figures that follow each other stand side by side where they fit.
    pub fn figure(mut self, picture: Svg, caption: impl AsRef<str>) -> Self {
        let figure = html! { figure { (picture.markup()) figcaption { (caption.as_ref()) } } };
        match self.blocks.last_mut() {
            Some(Block::Figures(figures)) => figures.push(figure),
            _ => self.blocks.push(Block::Figures(vec![figure])),
        }
        self
    }

    /// Adds a table.
    pub fn table(self, table: Table) -> Self {
        self.markup(table.markup())
    }

    /// The HTML document.
    pub fn to_html(&self) -> String {
        let document = html! {
            (DOCTYPE)
            html lang="en-GB" {
                head {
                    meta charset="utf-8";
                    meta name="generator" content="meshbeam";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content=(NO_REQUESTS);
                    link rel="icon" href="data:,";
                    title { (self.title) }
                    style { (PreEscaped(STYLE)) (PreEscaped(self.style)) }
                }
                body {
                    main {
                        p.brand { "meshbeam" }
                        h1 { (self.title) }
                        @for block in &self.blocks {
                            @match block {
                                Block::Figures(figures) => .figures { @for one in figures { (one) } },
                                Block::Other(markup) => (markup),
                            }
                        }
                    }
                    script type="module" { (PreEscaped(SCRIPT)) (PreEscaped(self.script)) }
                }
            }
        };
        document.into_string()
    }

    pub(crate) fn markup(mut self, markup: Markup) -> Self {
        self.blocks.push(Block::Other(markup));
        self
    }

    /// Adds more of this crate's own style and script.
    pub(crate) fn with_assets(self, style: &'static str, script: &'static str) -> Self {
        Self { style, script, ..self }
    }
}

const STYLE: &str = include_str!("../assets/page.css");
const SCRIPT: &str = include_str!("../assets/page.js");
const NO_REQUESTS: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

#[derive(Clone, Debug)]
enum Block {
    Figures(Vec<Markup>),
    Other(Markup),
}
