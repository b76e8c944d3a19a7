use std::sync::LazyLock;
static P: LazyLock<[f64; 80]> = LazyLock::new(|| {
    let mut all = [f64::NAN; 80];
    for part in std::env::var("P").unwrap_or_default().split(',') {
        if let Some((k, v)) = part.split_once('=') {
            all[k.parse::<usize>().unwrap()] = v.parse().unwrap();
        }
    }
    all
});
pub(crate) fn p(i: usize, default: f64) -> f64 {
    if P[i].is_nan() { default } else { P[i] }
}
