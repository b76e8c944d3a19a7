//! Prices as people type them: an amount, perhaps with a currency before or after it.

/// Each sign, and the codes of the currencies that it may stand for. Longer signs come first.
const SIGNS: [(&str, &str); 16] = [
    ("US$", "USD"),
    ("NZ$", "NZD"),
    ("CA$", "CAD"),
    ("AU$", "AUD"),
    ("A$", "AUD"),
    ("C$", "CAD"),
    ("R$", "BRL"),
    ("$", "USD CAD AUD NZD MXN ARS CLP COP SGD HKD"),
    ("€", "EUR"),
    ("£", "GBP"),
    ("¥", "JPY CNY"),
    ("₹", "INR"),
    ("₦", "NGN"),
    ("₱", "PHP"),
    ("zł", "PLN"),
    ("kr", "SEK NOK DKK ISK"),
];
/// Those that have no sign above.
const OTHER_CODES: &str = "CHF CZK HUF RON TRY UAH ZAR KES UGX TZS RWF GHS IDR MYR THB KRW PEN";

/// The amount, and the currency's sign or code. Any other word stays with the amount, since it may
/// change its meaning, as "k" or "a month" does.
pub(crate) fn split(text: &str) -> (&str, Option<&'static str>) {
    let beside = |currency: &'static str| {
        let is_it = |part: &str| part.eq_ignore_ascii_case(currency);
        let before = text.split_at_checked(currency.len()).filter(|(start, _)| is_it(start));
        let after = text.split_at_checked(text.len().checked_sub(currency.len())?);
        let after = after.filter(|(_, end)| is_it(end));
        let amount = before.map(|parts| parts.1).or(after.map(|parts| parts.0))?;
        Some((amount.trim(), Some(currency)))
    };
    // Most cells are plain numbers.
    if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return (text, None);
    }
    SIGNS.iter().map(|sign| sign.0).chain(codes()).find_map(beside).unwrap_or((text, None))
}

pub(crate) fn is_currency_code(word: &str) -> bool {
    codes().any(|code| code.eq_ignore_ascii_case(word))
}

/// The currency that a heading such as "Price (EUR)" or "Price €" names.
pub(crate) fn currency_in(heading: &str) -> Option<&'static str> {
    split(heading.trim_end_matches([')', ']', ' '])).1
}

/// Whether two signs or codes are known, and cannot stand for one currency.
pub(crate) fn differ(one: &str, other: &str) -> bool {
    let meanings = |text: &str| -> Vec<_> {
        match SIGNS.iter().find(|(sign, _)| *sign == text) {
            Some((_, codes)) => codes.split(' ').collect(),
            None => codes().filter(|code| code.eq_ignore_ascii_case(text)).collect(),
        }
    };
    let (one, other) = (meanings(one), meanings(other));
    !one.is_empty() && !other.is_empty() && !one.iter().any(|code| other.contains(code))
}

fn codes() -> impl Iterator<Item = &'static str> {
    SIGNS.iter().map(|sign| sign.1).chain([OTHER_CODES]).flat_map(|codes| codes.split(' '))
}
