//! Ways to spend the hours that may be missed.

use super::results::RecordedWeather;

/// The shares of those hours that go to the worst rain. The worst fog gets the rest.
const RAIN_SHARES: [f64; 4] = [1.0, 2.0 / 3.0, 1.0 / 3.0, 0.0];

/// The weathers that a plan must hold in, by their indices.
#[derive(Debug, PartialEq)]
pub(super) struct Split {
    pub(super) is_required: Vec<bool>,
    /// The heaviest rain and the thickest fog among them. They are apart, since a plan for both at
    /// once would buy too much: light passes through rain, and millimetre waves through fog.
    pub(super) worst: Vec<usize>,
}

/// The splits that differ in their worst weathers. `weathers` has the heaviest rain first.
pub(super) fn splits(weathers: &[RecordedWeather], hours_allowed: f64) -> Vec<Split> {
    let by_rain: Vec<_> = (0..weathers.len()).collect();
    let mut by_fog = by_rain.clone();
    by_fog.sort_by(|&a, &b| weathers[a].visibility_km.total_cmp(&weathers[b].visibility_km));
    let mut splits = Vec::<Split>::new();
    for rain_share in RAIN_SHARES {
        let (mut is_required, mut hours_spent) = (vec![true; weathers.len()], 0.0);
        // What the fog cannot use goes back to the rain.
        for (order, share) in [(&by_rain, rain_share), (&by_fog, 1.0), (&by_rain, 1.0)] {
            for &index in order {
                let hours = if is_required[index] { weathers[index].hours } else { 0.0 };
                if hours_spent + hours > share * hours_allowed {
                    break;
                }
                (is_required[index], hours_spent) = (false, hours_spent + hours);
            }
        }
        let first = |order: &Vec<usize>| order.iter().copied().find(|&index| is_required[index]);
        let mut worst: Vec<_> = [&by_rain, &by_fog].into_iter().filter_map(first).collect();
        worst.dedup();
        if splits.iter().all(|earlier| earlier.worst != worst) {
            splits.push(Split { is_required, worst });
        }
    }
    splits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hours_go_to_rain_to_fog_and_to_both_and_never_too_many() {
        let rains = [50.0, 40.0, 30.0, 20.0].map(|rain| (rain, 5.0, 1.0));
        let fogs = [0.1, 0.2, 0.3, 0.4].map(|km| (0.0, km, 1.0));
        let weathers = [&rains[..], &fogs, &[(0.0, 20.0, 992.0)]].concat().into_iter().map(
            |(rain_mm_per_h, visibility_km, hours)| RecordedWeather {
                rain_mm_per_h,
                visibility_km,
                hours,
            },
        );
        let weathers: Vec<_> = weathers.collect();
        let worst = |hours| splits(&weathers, hours).into_iter().map(|split| split.worst);
        assert_eq!(worst(3.01).collect::<Vec<_>>(), [[3, 4], [2, 5], [1, 6], [0, 7]]);
        assert_eq!(worst(0.9).collect::<Vec<_>>(), [[0, 4]]);
    }
}
