//! Fits sentences and lists of any length on one screen.

use console::measure_text_width;

const LINES: usize = 24;
pub(crate) const COLUMNS: usize = 100;
/// Stands for a space at which no line may break. It is printed as a plain one.
pub(super) const NO_BREAK: &str = "\u{a0}";

/// Sentences that always show, and lists that show as many entries as there is room for.
#[derive(Default)]
pub(crate) struct Screen {
    blocks: Vec<Block>,
}

struct Block {
    /// The lines of each entry.
    entries: Vec<Vec<String>>,
    shown: usize,
    /// Completes "… and 12 more". Without it, entries are left out in silence.
    rest: Option<&'static str>,
}

impl Screen {
    pub(crate) fn say(&mut self, text: impl AsRef<str>) {
        self.blocks.push(Block { entries: vec![wrapped(text.as_ref())], shown: 1, rest: None });
    }

    /// An indented list, which may be cut short. `rest` says what was left out, and where it is.
    pub(crate) fn list(&mut self, entries: impl IntoIterator<Item = String>, rest: &'static str) {
        self.blocks.push(Block { entries: indented(entries), shown: 0, rest: Some(rest) });
    }

    /// The same, not indented.
    pub(crate) fn unindented_list(
        &mut self,
        entries: impl IntoIterator<Item = String>,
        rest: &'static str,
    ) {
        let entries = entries.into_iter().map(|entry| wrapped(&entry)).collect();
        self.blocks.push(Block { entries, shown: 0, rest: Some(rest) });
    }

    /// Indented sentences that show only in the room that the lists leave.
    pub(crate) fn extras(&mut self, entries: impl IntoIterator<Item = String>) {
        self.blocks.push(Block { entries: indented(entries), shown: 0, rest: None });
    }

    /// Gives each list a few entries, and then the rest of the room to each in turn.
    pub(crate) fn render(mut self) -> String {
        for (lists, most) in [(true, 1), (true, 3), (true, LINES), (false, LINES)] {
            for index in 0..self.blocks.len() {
                let Block { entries, shown: least, rest } = &self.blocks[index];
                if rest.is_some() != lists {
                    continue;
                }
                for shown in (*least..=entries.len().min(most).max(*least)).rev() {
                    self.blocks[index].shown = shown;
                    if self.lines().count() <= LINES {
                        break;
                    }
                }
            }
        }
        self.lines().map(|line| line.replace(NO_BREAK, " ") + "\n").collect()
    }

    fn lines(&self) -> impl Iterator<Item = String> {
        self.blocks.iter().flat_map(|block| {
            let (shown, hidden) = block.entries.split_at(block.shown);
            let rest = block.rest.filter(|_| !hidden.is_empty());
            let more = rest.map(|rest| format!("  … and {} more {rest}", hidden.len()));
            shown.iter().flatten().cloned().chain(more)
        })
    }
}

fn indented(entries: impl IntoIterator<Item = String>) -> Vec<Vec<String>> {
    entries.into_iter().map(|entry| wrapped(&format!("  {entry}"))).collect()
}

/// Breaks at spaces. Later lines hang under an indented first line.
pub(crate) fn wrapped(text: &str) -> Vec<String> {
    let indent = if text.starts_with(' ') { "    " } else { "" };
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in text.split_inclusive(' ') {
        if measure_text_width(&line) + measure_text_width(word.trim_end()) > COLUMNS {
            lines.push(line.trim_end().to_owned());
            line = indent.to_owned();
        }
        line += word;
    }
    lines.push(line);
    lines
}
