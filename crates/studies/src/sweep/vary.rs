//! A key and the values to try for it.

use std::str::FromStr;

use serde_json::Value;

use meshbeam_formats::Override;

use super::error::SweepError;

pub(super) const MOST_ROWS: usize = 10_000;

/// A scenario key and its values. It parses from `KEY=VALUES`, where commas separate the values and
/// each may be a range `FIRST..LAST` or `FIRST..LAST:STEP`, with both ends included.
///
/// ```
/// let vary: meshbeam_studies::sweep::Vary = "routing.stretch=1..1.3:0.1,2".parse()?;
/// assert_eq!(vary.values().collect::<Vec<_>>(), ["1", "1.1", "1.2", "1.3", "2"]);
/// # Ok::<(), meshbeam_studies::sweep::SweepError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Vary {
    key: String,
    pub(super) choices: Vec<Choice>,
}

#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub(super) text: String,
    pub(super) value: Value,
    pub(super) setting: Override,
}

/// A larger value of one of these keys keeps every plan valid, and no slower.
const LOOSENING: [&str; 8] = [
    "budget",
    "routing.max_hops",
    "fso.budget",
    "rf.channels",
    "rf.radios",
    "routing.stretch",
    "fso.capacity_mbps",
    "rf.rate_mbps",
];

impl Vary {
    /// The key, such as `fso.budget`.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The values in the order given, each once.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &str> {
        self.choices.iter().map(|choice| choice.text.as_str())
    }

    /// Whether the key is sure to leave the links and their lines of sight as they are.
    pub(super) fn keeps_links(&self) -> bool {
        let starts = ["fso.budget", "rf.channels", "rf.radios", "routing.", "weather."];
        starts.iter().any(|start| self.key.starts_with(start))
    }

    /// The indices of the values from the tightest to the loosest, if the key has such an order.
    pub(super) fn loosening_order(&self) -> Option<Vec<usize>> {
        let looseness = |choice: &Choice| match self.key.as_str() {
            "routing.mode" => Some(f64::from(choice.text == "split")),
            key => choice.value.as_f64().filter(|_| LOOSENING.contains(&key)),
        };
        let looseness: Vec<f64> = self.choices.iter().map(looseness).collect::<Option<_>>()?;
        let mut order: Vec<_> = (0..looseness.len()).collect();
        order.sort_by(|&a, &b| looseness[a].total_cmp(&looseness[b]));
        Some(order)
    }
}

impl FromStr for Vary {
    type Err = SweepError;

    fn from_str(text: &str) -> Result<Self, SweepError> {
        let refuse = |message: &str| SweepError::Values(format!("--vary {text}: {message}"));
        let items = text.split_once('=').map(|(key, values)| (key.trim(), items(values)));
        let Some((key, items)) = items.filter(|(_, items)| !items.contains(&"")) else {
            return Err(refuse(
                "a value is missing; write KEY=VALUES, as in fso.budget=0..12 or weather.preset=clear,fog",
            ));
        };
        let mut choices: Vec<Choice> = Vec::new();
        for item in items {
            for text in expand(item).map_err(|message| refuse(&message))? {
                let setting = Override::from_str(&format!("{key}={text}")).map_err(|error| {
                    let fault = &error.faults()[0];
                    refuse(&format!("{}; {}", fault.cause, fault.remedy))
                })?;
                let text = text.trim_matches(['"', '\'']).to_owned();
                let value = typed(&text);
                if choices.iter().all(|earlier| earlier.value != value) {
                    choices.push(Choice { text, value, setting: setting.from_flag("--vary") });
                }
            }
            if choices.len() > MOST_ROWS {
                return Err(refuse(&too_many()));
            }
        }
        Ok(Self { key: key.to_owned(), choices })
    }
}

/// Splits at the commas that are outside brackets and quotes.
fn items(values: &str) -> Vec<&str> {
    let (mut depth, mut quoted) = (0, false);
    let parts = values.split(|c| {
        match c {
            '"' => quoted = !quoted,
            '[' | '{' if !quoted => depth += 1,
            ']' | '}' if !quoted => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && !quoted
    });
    parts.map(str::trim).collect()
}

fn expand(item: &str) -> Result<Vec<String>, String> {
    const SHAPE: &str = "write a range as FIRST..LAST or FIRST..LAST:STEP, as in 1..2:0.25";
    // Without a number on either side, as in ../sites.csv, two dots are no range.
    let is_range = |(first, rest): &(&str, &str)| number(first).or(number(rest)).is_some();
    let Some((first, rest)) = item.split_once("..").filter(is_range) else {
        return Ok(vec![item.to_owned()]);
    };
    let rest = rest.strip_prefix('=').unwrap_or(rest);
    let (last, step) = rest.split_once(':').map_or((rest, None), |(last, step)| (last, Some(step)));
    let ends = number(first).zip(number(last)).filter(|_| !last.starts_with('.'));
    let (first, last) = ends.ok_or(format!("{item} is not a range; {SHAPE}"))?;
    let span = (last - first).abs();
    let step = match step.map(number) {
        None if (span - span.round()).abs() < 1e-9 && (span == 0.0 || span > 0.5) => 1.0,
        None => return Err(format!("steps of 1 miss the end of {item}; {SHAPE}")),
        Some(Some(step)) if step > 0.0 || (step < 0.0 && last < first) => step.abs(),
        Some(_) => return Err(format!("the step of {item} leads nowhere; {SHAPE}")),
    };
    let steps = (span / step - 1e-9).ceil();
    if steps >= MOST_ROWS as f64 {
        return Err(too_many());
    }
    let before_last =
        (0..steps as usize).map(|index| first + index as f64 * step.copysign(last - first));
    Ok(before_last.chain([last]).map(|value| tidy(value, step)).collect())
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// Drops the error of adding up steps, so that 0.1 + 0.2 is written 0.3.
fn tidy(value: f64, step: f64) -> String {
    let rounded = number(&format!("{value:.11e}")).unwrap_or(value);
    match rounded.abs() {
        size if size < step * 1e-12 => "0".to_owned(),
        1e-6..1e15 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

fn typed(text: &str) -> Value {
    match number(text) {
        Some(whole) if whole.fract() == 0.0 && whole.abs() < 1e15 => (whole as i64).into(),
        Some(number) => number.into(),
        None => serde_json::from_str(text).unwrap_or_else(|_| text.into()),
    }
}

fn too_many() -> String {
    format!("that is more than {MOST_ROWS} values; take a longer step")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(text: &str) -> String {
        text.parse::<Vary>().unwrap().values().collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ranges_include_both_ends() {
        assert_eq!(values("fso.budget=0..2, 2..7:2"), "0 1 2 4 6 7");
        assert_eq!(values("fso.budget=3..=1"), "3 2 1");
        assert_eq!(values("fso.budget=4..4"), "4");
        assert_eq!(values("rf.shadowing_db=-0.3..0.1:0.1"), "-0.3 -0.2 -0.1 0 0.1");
        assert_eq!(values("weather.cn2=1e-14..3e-14:1e-14"), "1e-14 2e-14 3e-14");
        assert_eq!(values("gateways=[a,b],[c]"), "[a,b] [c]");
        assert_eq!(values("sites=../a.csv,\"b,c.csv\""), "../a.csv b,c.csv");
    }

    #[test]
    fn a_refusal_names_the_cause() {
        for (text, cause) in [
            ("fso.budget", "missing"),
            ("fso.budget=1,,2", "missing"),
            ("fso.budgte=1", "budget"),
            ("fso.budget=1..", "not a range"),
            ("fso.budget=..4", "not a range"),
            ("fso.budget=0...4", "not a range"),
            ("routing.stretch=1..1.5", "miss the end"),
            ("fso.budget=1..4:0", "leads nowhere"),
            ("fso.budget=1..4:-1", "leads nowhere"),
            ("fso.budget=0..1e300", "more than"),
        ] {
            let message = text.parse::<Vary>().unwrap_err().to_string();
            assert!(message.split_once(": ").unwrap().1.contains(cause), "{message}");
        }
    }
}
