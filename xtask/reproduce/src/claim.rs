//! A claim of the paper, the rule that tests it, and the verdict.

pub(crate) struct Claim {
    pub(crate) says: &'static str,
    /// What one case must show.
    pub(crate) rule: &'static str,
    pub(crate) cases: Vec<Case>,
}

/// One network, weather or budget to which a rule applies.
pub(crate) struct Case {
    pub(crate) passes: bool,
    pub(crate) numbers: String,
}

pub(crate) const HOW_JUDGED: &str = "A claim holds if every case passes its rule (✓), does not \
    hold if every case fails it (✗), and otherwise holds partly.";

impl Claim {
    pub(crate) fn verdict(&self) -> &'static str {
        match self.cases.iter().filter(|case| case.passes).count() {
            0 => "does not hold",
            passed if passed == self.cases.len() => "holds",
            _ => "partly",
        }
    }

    pub(crate) fn numbers(&self) -> impl Iterator<Item = String> {
        let marked =
            |case: &Case| format!("{} {}", if case.passes { '✓' } else { '✗' }, case.numbers);
        self.cases.iter().map(marked)
    }
}

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, n), value| (sum + value, n + 1.0));
    sum / count
}

/// The least and the greatest.
pub(crate) fn extremes(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let widest = (f64::INFINITY, f64::NEG_INFINITY);
    values.into_iter().fold(widest, |(low, high), value| (low.min(value), high.max(value)))
}

/// The share of the variance in y that a straight line explains, or 0 if y is constant.
pub(crate) fn r_squared(points: &[(f64, f64)]) -> f64 {
    let (x, y) = (mean(points.iter().map(|p| p.0)), mean(points.iter().map(|p| p.1)));
    let covariance = mean(points.iter().map(|p| (p.0 - x) * (p.1 - y)));
    let x_variance = mean(points.iter().map(|p| (p.0 - x).powi(2)));
    let y_variance = mean(points.iter().map(|p| (p.1 - y).powi(2)));
    if y_variance > 1e-18 * y * y { covariance.powi(2) / (x_variance * y_variance) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_verdict_follows_the_cases() {
        let verdict = |passes: [bool; 2]| {
            let cases = passes.map(|passes| Case { passes, numbers: String::new() }).into();
            Claim { says: "", rule: "", cases }.verdict()
        };
        assert_eq!(verdict([true, true]), "holds");
        assert_eq!(verdict([false, true]), "partly");
        assert_eq!(verdict([false, false]), "does not hold");
    }

    #[test]
    fn r_squared_tells_a_line_from_a_step() {
        assert!((r_squared(&[(0.0, 1.0), (1.0, 3.0), (2.0, 5.0)]) - 1.0).abs() < 1e-12);
        assert!((r_squared(&[(0.0, 0.0), (1.0, 0.0), (2.0, 3.0)]) - 0.75).abs() < 1e-12);
        assert_eq!(r_squared(&[(0.0, 0.1), (1.0, 0.1), (2.0, 0.1)]), 0.0);
    }
}
