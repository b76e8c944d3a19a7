//! A figure against the values of a setting, with a line for each combination of the others.

use super::full_demand::with_full_demand;
use crate::{Axis, Chart, Point, Series, Svg};

/// More lines than this can't be told apart, so they go on further charts.
const LINES_PER_CHART: usize = 8;
/// The unit of each setting, by the end of its key.
const UNITS: [(&str, &str); 16] = [
    ("fso.budget", "optical links"),
    ("radios", "at each site"),
    ("stretch", "× the least hops"),
    ("_db_per_km", "dB/km"),
    ("_mm_per_h", "mm/h"),
    ("_mbps", "Mbit/s"),
    ("_dbm", "dBm"),
    ("_dbi", "dBi"),
    ("_db", "dB"),
    ("_ghz", "GHz"),
    ("_deg", "degrees"),
    ("_km", "km"),
    ("_nm", "nm"),
    ("_mrad", "mrad"),
    ("nakagami_m", "no unit"),
    ("_m", "m"),
];

/// The setting along the horizontal axis.
#[derive(Clone, Debug)]
pub struct SweepAxis {
    /// Its key, such as `fso.budget`.
    pub key: String,
    /// Each value as text, and as a number if it is one.
    pub values: Vec<(String, Option<f64>)>,
}

/// One line of [`sweep_charts`].
#[derive(Clone, Debug)]
pub struct SweepLine {
    /// Its name in the legend.
    pub name: String,
    /// For each of the axis's values, the figure if there is one, and whether it lacks a proof.
    pub points: Vec<(Option<f64>, bool)>,
}

/// Draws the lines, a few to a chart, on axes that all the charts share. `unproved` says in the
/// legend what a point without a proof is.
pub fn sweep_charts(
    axis: &SweepAxis,
    lines: &[SweepLine],
    y_label: &str,
    unproved: &str,
    demand_mbps: Option<f64>,
) -> Vec<Svg> {
    let numbers: Option<Vec<f64>> = axis.values.iter().map(|value| value.1).collect();
    let x_of = |at: usize| numbers.as_ref().map_or(at as f64, |numbers| numbers[at]);
    let series = |line: &SweepLine| {
        let mut points: Vec<_> = (0..axis.values.len()).map(x_of).zip(&line.points).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let points = points.into_iter().map(|(x, &(mbps, is_unproved))| {
            Point::new(x, mbps.unwrap_or(f64::NAN)).hollow(is_unproved)
        });
        Series::new(&line.name, points)
    };
    let figures = lines.iter().flat_map(|line| &line.points).filter_map(|point| point.0);
    let highest_mbps = figures.fold(0.0, f64::max);
    let y = Axis::linear(y_label).including(0.0).including(highest_mbps);
    let mut blank = Chart::new(x_axis(axis, numbers.as_deref()), y).hollow_means(unproved);
    if let Some(demand_mbps) = demand_mbps {
        blank = with_full_demand(blank, demand_mbps, highest_mbps);
    }
    let chart = |lines: &[SweepLine]| lines.iter().map(series).fold(blank.clone(), Chart::series);
    lines.chunks(LINES_PER_CHART).map(|lines| chart(lines).to_svg()).collect()
}

fn x_axis(axis: &SweepAxis, numbers: Option<&[f64]>) -> Axis {
    let label = match UNITS.iter().find(|(suffix, _)| axis.key.ends_with(suffix)) {
        Some((_, unit)) => format!("{} ({unit})", axis.key),
        None => axis.key.clone(),
    };
    let Some(numbers) = numbers else {
        return Axis::linear(label)
            .ticks(axis.values.iter().enumerate().map(|(at, (text, _))| (at as f64, text)));
    };
    let mut sorted = numbers.to_vec();
    sorted.sort_by(f64::total_cmp);
    let multiplies = sorted.len() > 2
        && sorted[0] > 0.0
        && sorted.windows(2).all(|pair| pair[1] >= 1.9 * pair[0]);
    if multiplies { Axis::log(label) } else { Axis::linear(label) }
}
