//! Angles in the horizontal plane, in degrees clockwise from north.

/// The angle between two directions, from 0 to 180. It is 0 if either is missing.
pub fn off_axis_deg(one_deg: Option<f64>, other_deg: Option<f64>) -> f64 {
    let Some((one_deg, other_deg)) = one_deg.zip(other_deg) else { return 0.0 };
    let apart_deg = (one_deg - other_deg).abs();
    let apart_deg = if apart_deg > 360.0 { apart_deg % 360.0 } else { apart_deg };
    apart_deg.min(360.0 - apart_deg)
}

/// The middle and the width of the narrowest arc that holds these bearings, which it sorts.
pub fn covering_arc_deg(bearings_deg: &mut [f64]) -> (f64, f64) {
    bearings_deg.sort_unstable_by(f64::total_cmp);
    let (Some(&first), Some(&last)) = (bearings_deg.first(), bearings_deg.last()) else {
        return (0.0, 0.0);
    };
    let gaps = bearings_deg.windows(2).map(|pair| (pair[1] - pair[0], pair[1]));
    let wider = |widest: (f64, f64), gap: (f64, f64)| if gap.0 > widest.0 { gap } else { widest };
    let (gap_deg, start_deg) = gaps.fold((first + 360.0 - last, first), wider);
    let width_deg = 360.0 - gap_deg;
    ((start_deg + width_deg / 2.0).rem_euclid(360.0), width_deg)
}
