//! JSON and numbers, as the exports write them.

use std::io::{self, Write};

use meshbeam_network::{ArcId, Instance};

/// JSON that is safe to embed in a page. Our types have text keys only, so they always serialise.
pub(crate) fn json_text(write: impl FnOnce(&mut JsonText) -> serde_json::Result<()>) -> String {
    let mut text = JsonText(Vec::new());
    write(&mut text).ok().and_then(|()| String::from_utf8(text.0).ok()).unwrap_or_default()
}

/// A plan's text can take most of a gigabyte, so it is escaped on the way in and never doubled.
pub(crate) struct JsonText(Vec<u8>);

impl Write for JsonText {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.capacity() - self.0.len() < 6 * bytes.len() {
            self.0.reserve_exact(6 * bytes.len() + self.0.len() / 8 + 4096);
        }
        if bytes.contains(&b'<') {
            self.0.extend(
                bytes.split(|&byte| byte == b'<').collect::<Vec<_>>().join(&b"\\u003c"[..]),
            );
        } else {
            self.0.extend_from_slice(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// People read the exports, so they are rounded; `plan.json` keeps every digit.
pub(crate) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale
}

/// To the nearest kbit/s, or to three figures where the rate is less than that can show.
pub(crate) fn rounded_mbps(mbps: f64) -> f64 {
    rounded(mbps, if mbps > 0.0 { (2 - mbps.log10().floor() as i32).clamp(3, 15) } else { 3 })
}

/// Clockwise from true north, or from the y axis on a plane. Sites on one spot have none.
pub(super) fn bearing_deg(instance: &Instance, arc: ArcId) -> Option<f64> {
    let (topology, arc) = (instance.topology(), &instance.topology().arcs()[arc]);
    (arc.distance_m > 0.0).then(|| rounded(topology.bearing_deg(arc.from, arc.to), 1) % 360.0)
}

pub(crate) fn spaced(channels: impl Iterator<Item = i64>) -> String {
    channels.map(|channel| channel.to_string()).collect::<Vec<_>>().join(" ")
}
