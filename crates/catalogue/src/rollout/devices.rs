//! What to mount at each site, where to aim it, and what it should then read.

use meshbeam_network::settings::Weather;
use meshbeam_network::{ProductKind, SiteId};

use crate::built::Built;
use crate::instance::{Instance, ProductId};

/// Four thirds of the Earth's radius, which allows for refraction.
const EFFECTIVE_RADIUS_M: f64 = 4.0 / 3.0 * 6_371_000.0;

/// A dish, hub, optical head, or the end of a cable. Signals are for clear, dry air.
#[derive(Clone, Debug)]
pub struct Device {
    /// Where it stands.
    pub site: SiteId,
    /// What it does.
    pub role: Role,
    /// A wire has none.
    pub product: Option<ProductId>,
    /// Whether it stands already.
    pub is_in_place: bool,
    /// An index into the design's connections. A hub has one for each client, and none here.
    pub connection: Option<usize>,
    /// An index into the design's sectors, for a hub and its clients.
    pub sector: Option<usize>,
    /// The far end, or a hub's clients.
    pub faces: Vec<SiteId>,
    /// How far that is: for a hub, the farthest client.
    pub distance_m: Option<f64>,
    /// Its channel, if its product has a band.
    pub channel: Option<u32>,
    /// Clockwise from true north, or from the y axis on a plane.
    pub azimuth_deg: Option<f64>,
    /// Above the horizontal, if the heights are known. A hub is tilted to its farthest client.
    pub tilt_deg: Option<f64>,
    /// Its height above the roof or ground.
    pub mast_m: Option<f64>,
    /// Its height above sea level.
    pub height_m: Option<f64>,
    /// What it sends under power control.
    pub power_dbm: Option<f64>,
    /// The most that it may send, in a fade.
    pub full_power_dbm: Option<f64>,
    /// What a radio then receives: a hub, from its weakest client.
    pub signal_dbm: Option<f64>,
    /// How far what it receives may fade, once the far end is at full power.
    pub margin_db: Option<f64>,
}

/// What a device does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// A sector's antenna.
    Hub,
    /// A dish that a sector serves.
    Client,
    /// One of a pair of dishes.
    Dish,
    /// One of a pair of optical heads.
    OpticalHead,
    /// An end of a cable or a wire. It does not count towards `max_devices`.
    CableEnd,
}

/// For each site, its devices: hubs first, and each kind clockwise from north.
pub fn site_devices(built: &Built<'_>) -> Vec<Vec<Device>> {
    let design = built.design();
    let hubs = (0..design.sectors.len()).map(|sector| hub_of(built, sector));
    let ends = (0..design.connections.len()).flat_map(|connection| ends_of(built, connection));
    let mut sites = vec![Vec::new(); built.instance().sites().len()];
    for device in hubs.chain(ends.filter(|end| end.role != Role::Hub)) {
        sites[device.site].push(device);
    }
    for devices in &mut sites {
        devices.sort_by_key(|device| (device.role, device.azimuth_deg.map(f64::to_bits)));
    }
    sites
}

/// The devices at a connection's `a` and `b`. A hub is given as it serves this one client.
pub fn ends_of(built: &Built<'_>, index: usize) -> [Device; 2] {
    let (instance, design) = (built.instance(), built.design());
    let connection = &design.connections[index];
    let offer = &instance.offers()[connection.offer];
    let roles = match instance.kind_of(connection.offer) {
        Some(ProductKind::Sector) => [Role::Hub, Role::Client],
        Some(ProductKind::Radio) => [Role::Dish; 2],
        Some(ProductKind::Optical) => [Role::OpticalHead; 2],
        _ => [Role::CableEnd; 2],
    };
    // An owned connection that works where the model says it cannot has other figures.
    let signals = instance.signals(connection.offer, &Weather::default());
    let received = |end: usize| {
        let signal = signals?[1 - end];
        (offer.owned.is_none() || signal.margin_db >= 0.0).then_some(signal)
    };
    let sites = [offer.a, offer.b];
    let bare = [0, 1].map(|end| Device::on(instance, sites[end], roles[end], offer.product));
    [0, 1].map(|end| {
        let bearing_deg = instance.bearing_deg(sites[end], sites[1 - end]);
        let bearing_deg = bearing_deg.filter(|_| roles[end] != Role::CableEnd);
        let hub = connection.sector.filter(|_| end == 0).map(|sector| &design.sectors[sector]);
        let heights_m = bare[end].height_m.zip(bare[1 - end].height_m);
        Device {
            is_in_place: offer.is_in_place(),
            connection: Some(index),
            sector: connection.sector,
            faces: vec![sites[1 - end]],
            distance_m: Some(offer.distance_m),
            channel: design.channel_of(connection),
            azimuth_deg: hub.map(|hub| hub.azimuth_deg.rem_euclid(360.0)).or(bearing_deg),
            tilt_deg: bearing_deg.and(heights_m).map(|both| tilt_deg(both, offer.distance_m)),
            power_dbm: signals.map(|both| both[end].power_dbm),
            full_power_dbm: signals.map(|both| both[end].full_power_dbm),
            signal_dbm: received(end).and_then(|signal| signal.received_dbm),
            margin_db: received(end).map(|signal| signal.margin_db),
            ..bare[end].clone()
        }
    })
}

/// A sector's hub, with all of its clients.
pub fn hub_of(built: &Built<'_>, index: usize) -> Device {
    let (design, sector) = (built.design(), &built.design().sectors[index]);
    let mut hub = Device {
        sector: Some(index),
        channel: Some(sector.channel),
        azimuth_deg: Some(sector.azimuth_deg.rem_euclid(360.0)),
        ..Device::on(built.instance(), sector.site, Role::Hub, Some(sector.product))
    };
    let least = |one: Option<f64>, other| one.into_iter().chain(other).reduce(f64::min);
    for client in
        (0..design.connections.len()).filter(|&id| design.connections[id].sector == hub.sector)
    {
        let [end, _] = ends_of(built, client);
        if end.distance_m > hub.distance_m {
            (hub.distance_m, hub.tilt_deg) = (end.distance_m, end.tilt_deg);
        }
        hub.is_in_place |= end.is_in_place;
        (hub.power_dbm, hub.full_power_dbm) = (end.power_dbm, end.full_power_dbm);
        hub.signal_dbm = least(hub.signal_dbm, end.signal_dbm);
        hub.margin_db = least(hub.margin_db, end.margin_db);
        hub.faces.extend(end.faces);
    }
    hub
}

/// The far end sinks below the horizon by half the angle that the line spans at the Earth's centre.
fn tilt_deg((own_m, far_m): (f64, f64), distance_m: f64) -> f64 {
    ((far_m - own_m).atan2(distance_m) - distance_m / (2.0 * EFFECTIVE_RADIUS_M)).to_degrees()
}

impl Device {
    /// One that is mounted, but not yet aimed.
    fn on(instance: &Instance, site: SiteId, role: Role, product: Option<ProductId>) -> Self {
        let stated = &instance.sites()[site];
        let (mast_m, height_m) = match instance.line_of_sight().and_then(|it| it.antenna(stated)) {
            _ if role == Role::CableEnd => (None, None),
            Some(antenna) => (Some(antenna.mast_m), Some(antenna.height_m)),
            None => {
                let usual_m = instance.scenario().terrain.as_ref().map(|terrain| terrain.mast_m);
                let mast_m = stated.mast_m.or(usual_m);
                (mast_m, stated.altitude_m.map(|roof_m| roof_m + mast_m.unwrap_or(0.0)))
            }
        };
        Self {
            site,
            role,
            product,
            is_in_place: false,
            connection: None,
            sector: None,
            faces: Vec::new(),
            distance_m: None,
            channel: None,
            azimuth_deg: None,
            tilt_deg: None,
            mast_m,
            height_m,
            power_dbm: None,
            full_power_dbm: None,
            signal_dbm: None,
            margin_db: None,
        }
    }
}

impl Role {
    /// A word or two for a table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hub => "sector hub",
            Self::Client => "sector client",
            Self::Dish => "dish",
            Self::OpticalHead => "optical head",
            Self::CableEnd => "cable end",
        }
    }
}
