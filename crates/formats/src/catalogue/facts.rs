//! The named figures of each site, connection and device. The tables write them as columns, and
//! the maps as properties.

use std::collections::BTreeSet;

use meshbeam_catalogue::rollout::{Device, Role, Service, ends_of, site_devices};
use meshbeam_catalogue::{ProductId, Verdict};
use meshbeam_network::SiteId;
use serde_json::{Value, json};

use crate::output::csv::{Cell, csv_text};
use crate::output::text::{rounded, rounded_mbps, spaced};

/// Rows of one kind have the same keys, with null for what does not apply.
pub(super) type Row = Vec<(&'static str, Value)>;

/// The keys of [`aim`] in a device's own row, and at each end of a connection.
const AIM_KEYS: [[&str; 3]; 7] = [
    ["azimuth_deg", "a_azimuth_deg", "b_azimuth_deg"],
    ["tilt_deg", "a_tilt_deg", "b_tilt_deg"],
    ["mast_m", "a_mast_m", "b_mast_m"],
    ["power_dbm", "a_power_dbm", "b_power_dbm"],
    ["max_power_dbm", "a_max_power_dbm", "b_max_power_dbm"],
    ["signal_dbm", "a_signal_dbm", "b_signal_dbm"],
    ["margin_db", "a_margin_db", "b_margin_db"],
];

pub(super) struct Facts<'a> {
    pub(super) verdict: &'a Verdict<'a>,
    pub(super) service: Service,
    /// For each site.
    pub(super) devices: Vec<Vec<Device>>,
    is_paid: Vec<bool>,
}

impl<'a> Facts<'a> {
    pub(super) fn new(verdict: &'a Verdict<'a>) -> Self {
        let built = &verdict.built;
        Self {
            verdict,
            service: Service::of(verdict, 0),
            devices: site_devices(built),
            is_paid: built.design().paid_sites(built.instance()),
        }
    }

    pub(super) fn site(&self, id: SiteId) -> Row {
        let (site, devices) = (&self.verdict.built.instance().sites()[id], &self.devices[id]);
        let channels: BTreeSet<_> = devices.iter().filter_map(|device| device.channel).collect();
        let [first, second] = if site.lat.is_some() { ["lat", "lon"] } else { ["x_m", "y_m"] };
        let [down, up] = self.service.sites[id];
        let [asks_down, gets_down, asks_up, gets_up] = [
            (down, down.asks_mbps),
            (down, down.gets_mbps),
            (up, up.asks_mbps),
            (up, up.gets_mbps),
        ]
        .map(|(flow, mbps)| json!((flow.asks_mbps > 0.0).then(|| rounded_mbps(mbps))));
        vec![
            ("id", json!(site.id)),
            (first, json!(site.lat.or(site.x_m))),
            (second, json!(site.lon.or(site.y_m))),
            ("gateway", json!(site.gateway)),
            ("service", json!(self.service.standings[id].name())),
            ("asks_down_mbps", asks_down),
            ("gets_down_mbps", gets_down),
            ("peak_down_mbps", json!(down.peak_mbps.map(rounded_mbps))),
            ("asks_up_mbps", asks_up),
            ("gets_up_mbps", gets_up),
            ("peak_up_mbps", json!(up.peak_mbps.map(rounded_mbps))),
            ("hops", json!(down.hops.max(up.hops))),
            ("mounted", json!(devices.iter().filter(|one| one.role != Role::CableEnd).count())),
            ("channels", json!(spaced(channels.into_iter().map(i64::from)))),
            ("paid", json!(site.price.filter(|_| self.is_paid[id]))),
            ("price", json!(site.price)),
            ("max_devices", json!(site.max_devices)),
            ("relay", json!(site.relay)),
            ("mast_m", json!(site.mast_m)),
            ("altitude_m", json!(site.altitude_m)),
        ]
    }

    pub(super) fn connection(&self, index: usize) -> Row {
        let Verdict { built, carried, .. } = self.verdict;
        let (instance, connection) = (built.instance(), &built.design().connections[index]);
        let (offer, own) = (&instance.offers()[connection.offer], &carried[0]);
        let [a, b] = ends_of(built, index);
        let [capacity, load] =
            [&own.capacity_mbps, &own.load_mbps].map(|all| all[index].map(rounded_mbps));
        let conditions = instance.situations().iter().zip(carried);
        let down = conditions.filter(|(_, carried)| carried.capacity_mbps[index][0] == 0.0);
        let down: Vec<_> = down.filter_map(|(situation, _)| situation.name.as_deref()).collect();
        let mut row = vec![
            ("a", json!(instance.sites()[offer.a].id)),
            ("b", json!(instance.sites()[offer.b].id)),
            ("product", self.product(offer.product)),
            ("connection", json!(index)),
            ("sector", json!(connection.sector)),
            ("channel", json!(a.channel)),
            ("metric", json!(connection.metric)),
            ("owned", json!(offer.is_in_place())),
            ("price", json!(rounded(offer.price, 2))),
            ("distance_m", json!(rounded(offer.distance_m, 1))),
            ("capacity_a_to_b_mbps", json!(capacity[0])),
            ("capacity_b_to_a_mbps", json!(capacity[1])),
            ("load_a_to_b_mbps", json!(load[0])),
            ("load_b_to_a_mbps", json!(load[1])),
            ("fill", json!(rounded(own.fill[index][0].max(own.fill[index][1]), 4))),
            ("down_in", json!(down.join("; "))),
            ("wired_mbps", json!(offer.product.is_none().then_some(capacity[0]))),
        ];
        for (role_key, device, column) in [("a_role", a, 1), ("b_role", b, 2)] {
            row.push((role_key, json!(device.role.name())));
            row.extend(aim(&device, column));
        }
        row
    }

    pub(super) fn device(&self, device: &Device) -> Row {
        let sites = self.verdict.built.instance().sites();
        let faces: Vec<_> = device.faces.iter().map(|&site| &*sites[site].id).collect();
        let mut row = vec![
            ("site", json!(sites[device.site].id)),
            ("role", json!(device.role.name())),
            ("product", self.product(device.product)),
            ("status", json!(if device.is_in_place { "owned" } else { "new" })),
            ("faces", json!(faces.join("; "))),
            ("distance_m", json!(device.distance_m.map(|metres| rounded(metres, 1)))),
            ("channel", json!(device.channel)),
        ];
        row.extend(aim(device, 0));
        row.extend([("connection", json!(device.connection)), ("sector", json!(device.sector))]);
        row
    }

    fn product(&self, product: Option<ProductId>) -> Value {
        json!(product.map(|id| &self.verdict.built.instance().products()[id].name))
    }
}

/// What an installer sets and reads, under one column of [`AIM_KEYS`].
fn aim(device: &Device, column: usize) -> impl Iterator<Item = (&'static str, Value)> + use<> {
    let tenths = |figure: Option<f64>| figure.map(|figure| rounded(figure, 1) + 0.0);
    let figures = [
        tenths(device.azimuth_deg).map(|deg| deg % 360.0),
        device.tilt_deg.map(|deg| rounded(deg, 2) + 0.0),
        tenths(device.mast_m),
        tenths(device.power_dbm),
        tenths(device.full_power_dbm),
        tenths(device.signal_dbm),
        tenths(device.margin_db),
    ];
    AIM_KEYS.into_iter().zip(figures).map(move |(keys, figure)| (keys[column], json!(figure)))
}

/// The rows as CSV, under the first one's keys.
pub(super) fn table(rows: impl Iterator<Item = Row>) -> String {
    let mut rows = rows.peekable();
    let header: Vec<_> = rows.peek().into_iter().flatten().map(|(key, _)| *key).collect();
    let cell = |(_, value): (_, Value)| match value {
        Value::String(text) => Cell::from(text),
        Value::Bool(flag) => flag.into(),
        other => other.as_f64().into(),
    };
    csv_text(&header, rows.map(|row| row.into_iter().map(cell).collect()))
}
