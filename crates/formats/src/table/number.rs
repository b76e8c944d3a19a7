//! Numbers with a decimal point or a decimal comma.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// Why a cell has no value: the end of a sentence that starts with the cell, and a remedy.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Unreadable {
    pub(crate) cause: &'static str,
    pub(crate) remedy: &'static str,
}

pub(crate) const NOT_A_NUMBER: Unreadable =
    Unreadable { cause: "is not a number", remedy: "write a plain number, with no unit or note" };
const AMBIGUOUS: Unreadable = Unreadable {
    cause: "is ambiguous, as its mark may set off either decimals or thousands",
    remedy: "leave out a thousands separator, or add a 0 after the decimals",
};

const AMBIGUOUS_PRICE: Unreadable = Unreadable {
    remedy: "write the price with no thousands separator, and at most two decimals",
    ..AMBIGUOUS
};

/// What a file has shown of its decimal mark. That settles "1,500" and "1.500".
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Decimals {
    saw_point: bool,
    saw_comma: bool,
    /// The delimiter, unless the file stores numbers as numbers.
    delimiter: Option<u8>,
}

impl Decimals {
    pub(crate) fn in_text(delimiter: u8) -> Self {
        Self { delimiter: Some(delimiter), ..Self::default() }
    }

    /// Learns from a numeric cell. A `small` quantity, such as a latitude, has no thousands.
    pub(crate) fn observe(&mut self, text: &str, small: bool) {
        let text = plain(text);
        if let Some(mark) = decimal_mark(&text).filter(|_| small || !could_be_thousands(&text)) {
            self.saw_point |= mark == '.';
            self.saw_comma |= mark == ',';
        }
    }

    pub(crate) fn parse(self, text: &str) -> Result<f64, Unreadable> {
        let text = plain(text);
        let mut mark = decimal_mark(&text);
        if could_be_thousands(&text) {
            let commas_likely = self.saw_comma || self.delimiter == Some(b';');
            match (mark, self.saw_point, self.saw_comma) {
                (Some(','), false, true) => {}
                (Some(','), true, false) => mark = None,
                (Some(','), ..) => return Err(AMBIGUOUS),
                (_, false, _) if commas_likely && self.delimiter.is_some() => {
                    return Err(AMBIGUOUS);
                }
                _ => {}
            }
        }
        with_mark(&text, mark).ok_or(NOT_A_NUMBER)
    }

    /// Prices seldom have three decimals, so "1.500" is either 1500 or refused.
    pub(crate) fn parse_price(self, amount: &str, has_currency: bool) -> Result<f64, Unreadable> {
        let amount = plain(amount);
        if !could_be_thousands(&amount) {
            return self.parse(&amount);
        }
        let groups_thousands = match decimal_mark(&amount) {
            Some(',') => !self.saw_comma && (self.saw_point || has_currency),
            _ => self.saw_comma && !self.saw_point,
        };
        with_mark(&amount, None).filter(|_| groups_thousands).ok_or(AMBIGUOUS_PRICE)
    }
}

/// A quantity that never reaches a thousand, so that either mark sets off decimals.
pub(crate) fn parse_small(text: &str) -> Option<f64> {
    let parsed = text.parse().or_else(|_| plain(text).replacen(',', ".", 1).parse());
    parsed.ok().filter(|number: &f64| number.is_finite())
}

/// Turns full-width digits, typographic minus signs and thin spaces into ASCII.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let ascii = |c| match c {
        '−' | '–' | '‐' => '-',
        '’' => '\'',
        other => other,
    };
    text.nfkc().map(ascii).collect()
}

/// The last point or comma, unless it is repeated and so groups thousands.
fn decimal_mark(text: &str) -> Option<char> {
    let last = text.chars().rfind(|c| matches!(c, '.' | ','))?;
    (text.matches(last).count() == 1).then_some(last)
}

fn could_be_thousands(text: &str) -> bool {
    let groups = text.trim_start_matches(['-', '+']).split_once(['.', ',']);
    groups.is_some_and(|(first, second)| is_first_group(first) && is_group(second))
}

fn with_mark(text: &str, mark: Option<char>) -> Option<f64> {
    let (whole, fraction) = mark.and_then(|mark| text.split_once(mark)).unwrap_or((text, ""));
    let groups: Vec<_> = whole.split(['.', ',', ' ', '\'']).collect();
    if let [first, rest @ ..] = groups.as_slice()
        && !rest.is_empty()
        && !(is_first_group(first.trim_start_matches(['-', '+']))
            && rest.iter().all(|group| is_group(group)))
    {
        return None;
    }
    let point = if mark.is_some() { "." } else { "" };
    let number: f64 = format!("{}{point}{fraction}", groups.concat()).parse().ok()?;
    number.is_finite().then_some(number)
}

fn is_first_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0') && all_digits(digits)
}

fn is_group(digits: &str) -> bool {
    digits.len() == 3 && all_digits(digits)
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(seen: &str, delimiter: u8) -> Decimals {
        let mut decimals = Decimals::in_text(delimiter);
        decimals.observe(seen, false);
        decimals
    }

    #[test]
    fn clear_numbers_need_no_context() {
        for (text, value) in [
            ("12", 12.0),
            ("12,5", 12.5),
            ("0,125", 0.125),
            ("1234,567", 1234.567),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("-1,234,567", -1_234_567.0),
            ("1\u{a0}234,5", 1234.5),
            ("−１２.5", -12.5),
            ("1,5E+03", 1500.0),
        ] {
            assert_eq!(after("", b';').parse(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn other_cells_settle_a_lone_group_of_three() {
        assert_eq!(after("2,5", b';').parse("1,500"), Ok(1.5));
        assert_eq!(after("2.5", b',').parse("1,500"), Ok(1500.0));
        assert_eq!(after("2.5", b';').parse("1.500"), Ok(1.5));
        assert_eq!(after("2", b',').parse("1.500"), Ok(1.5));
        assert_eq!(after("2", b',').parse("1,500"), Err(AMBIGUOUS));
        assert_eq!(after("2", b';').parse("1.500"), Err(AMBIGUOUS));
        assert_eq!(after("2,5", b'\t').parse("1.500"), Err(AMBIGUOUS));
    }

    #[test]
    fn near_numbers_are_refused() {
        for text in ["", "nan", "inf", "1e999", "12 km", "1,2,3", "1 2", "(12)", "12-", "#REF!"] {
            assert_eq!(after("", b',').parse(text), Err(NOT_A_NUMBER), "{text}");
        }
    }
}
