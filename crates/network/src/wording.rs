//! Numbers and lists as people read them. The layers above share these, so that every message
//! words them alike. They are not part of the stable API.

/// Writes a number for reading: about four significant digits, and commas between thousands.
pub fn format_number(value: f64) -> String {
    if value == 0.0 || !value.is_finite() {
        return fixed(value, 0);
    }
    if !(1e-6..1e12).contains(&value.abs()) {
        return format!("{value:.2e}");
    }
    let decimals = (3.0 - value.abs().log10().floor()).max(0.0) as usize;
    let text = fixed(value, decimals);
    if decimals == 0 {
        return text;
    }
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// Writes exactly `decimals` decimals, so that a column lines up.
pub fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return "–".to_owned();
    }
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let mut text = String::new();
    if value < 0.0 && digits.chars().any(|c| ('1'..='9').contains(&c)) {
        text.push('−');
    }
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text + fraction
}

/// A price with its label, as in `12,840 USD`. Cents are shown only if there are any.
pub fn money(amount: f64, currency: Option<&str>) -> String {
    let number = fixed(amount, if (amount - amount.round()).abs() < 0.005 { 0 } else { 2 });
    currency.map_or(number.clone(), |currency| format!("{number} {currency}"))
}

/// A count with its noun, as in `1 site` or `1,200 sites`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", fixed(count as f64, 0), if count == 1 { "" } else { "s" })
}

/// The first `most` items, and how many more there are, as in `a, b and 3 more`.
pub fn first_of(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let rest = items.len().saturating_sub(most);
    let shown = items.take(most).collect::<Vec<_>>().join(", ");
    if rest == 0 { shown } else { format!("{shown} and {rest} more") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_groups_and_extremes() {
        assert_eq!(fixed(-1234567.891, 1), "−1,234,567.9");
        assert_eq!(fixed(-0.004, 1), "0.0");
        assert_eq!(format_number(1000.0), "1,000");
        assert_eq!(format_number(100.0), "100");
        assert_eq!(format_number(0.012345), "0.01235");
        assert_eq!(format_number(1e-14), "1.00e-14");
        assert_eq!(format_number(f64::NAN), "–");
    }
}
