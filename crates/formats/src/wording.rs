//! Small pieces that messages are built from.

const LONGEST_QUOTE: usize = 60;
const EXAMPLES: usize = 3;

pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", one_line(text, LONGEST_QUOTE))
}

/// Users' text, made safe for a terminal and cut to `most` characters.
pub(crate) fn one_line(text: &str, most: usize) -> String {
    let mut shown = String::new();
    for c in text.chars().take(most) {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown.extend(text.chars().nth(most).map(|_| '…'));
    shown
}

/// "1 site", "2 sites".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few items, and how many more there are.
pub(crate) fn examples(items: impl ExactSizeIterator<Item = String>) -> String {
    first_of(items, EXAMPLES)
}

pub(crate) fn first_of(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let rest = items.len().saturating_sub(most);
    let shown = items.take(most).collect::<Vec<_>>().join(", ");
    if rest == 0 { shown } else { format!("{shown} and {rest} more") }
}

/// The candidate most like `word`, and its likeness from 0 to 1.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<(&'a str, f64)> {
    let word: String = word.to_lowercase().chars().take(LONGEST_QUOTE).collect();
    // Edits catch slips of the finger; Jaro-Winkler catches a unit left off the end.
    let likeness = |known: &str| {
        (strsim::normalized_damerau_levenshtein(&word, known) + strsim::jaro_winkler(&word, known))
            / 2.0
    };
    candidates.into_iter().map(|known| (known, likeness(known))).max_by(|a, b| a.1.total_cmp(&b.1))
}
