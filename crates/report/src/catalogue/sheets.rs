//! The installers' sheets: one for each site, with a card for each device.

use maud::{Markup, html};
use meshbeam_catalogue::rollout::{Device, Role, ends_of, site_devices};
use meshbeam_catalogue::{Built, Instance};
use meshbeam_network::{Position, SiteId};

use super::names;
use crate::map::wedge_path;
use crate::number::{counted, fixed};
use crate::page::Page;
use crate::svg::{INK, MUTED, Svg, px};
use crate::table::{Cell, Table};

const STYLE: &str = include_str!("../../assets/sheets.css");
const SCRIPT: &str = include_str!("../../assets/sheets.js");

pub(super) fn sheets(built: &Built<'_>) -> Page {
    let (instance, sites) = (built.instance(), site_devices(built));
    let in_use = || sites.iter().enumerate().filter(|(_, devices)| !devices.is_empty());
    let index = in_use().map(|(site, devices)| {
        let owned = devices.iter().filter(|device| device.is_in_place).count();
        let name = Cell::showing(&instance.sites()[site].id, format!("site-{site}"));
        [name, Cell::number((devices.len() - owned) as f64, 0), Cell::number(owned as f64, 0)]
    });
    Page::new(format!("Installation sheets for {}", counted(in_use().count(), "site")))
        .markup(html! {
            .contents {
                p {
                    "Expected signals are for clear, dry air, with the far end at its stated power. A sector's figures are for the edge of its beam, so a client nearer the middle may read up to 3 dB more. "
                    "A hub is tilted to its farthest client. Tilts need the sites' heights, from the scenario's terrain or each site's " code { "altitude_m" } "."
                }
                (Table::new(["Site", "To install", "In place"]).rows(index).markup())
            }
            @for (site, devices) in in_use() { (sheet(built, site, devices)) }
        })
        .with_assets(STYLE, SCRIPT)
}

fn sheet(built: &Built<'_>, index: SiteId, devices: &[Device]) -> Markup {
    let site = &built.instance().sites()[index];
    let (position, north) = match site.position() {
        Some(Position::Geographic { lat, lon }) => {
            (format!("{lat:.6}, {lon:.6}"), "true north, not magnetic")
        }
        Some(Position::Planar { x_m, y_m }) => {
            (format!("x {} m, y {} m", fixed(x_m, 0), fixed(y_m, 0)), "the y axis")
        }
        None => Default::default(),
    };
    html! {
        section.sheet id={ "site-" (index) } {
            header {
                div {
                    h2 { (site.id) }
                    p { (position) @if site.gateway { " · gateway" } }
                    p.hint { "Azimuths are clockwise from " (north) ". A positive tilt is upwards." }
                    button.more type="button" { "Print this sheet" }
                }
                (compass(built.instance(), devices).markup())
            }
            @for (number, device) in (1..).zip(devices) { (card(built, number, device)) }
            p.signature { span { "Installed by" } span { "Date" } }
        }
    }
}

fn card(built: &Built<'_>, number: usize, device: &Device) -> Markup {
    let instance = built.instance();
    let with_unit =
        |value: Option<f64>, decimals, unit| value.map(|value| fixed(value, decimals) + unit);
    let figures = [
        ("Channel", device.channel.map(|channel| channel.to_string())),
        ("Azimuth", device.azimuth_deg.map(azimuth)),
        ("Tilt", with_unit(device.tilt_deg, 2, "°")),
        ("Mast", with_unit(device.mast_m, 1, " m")),
        (
            if device.role == Role::Hub { "Farthest" } else { "Length" },
            with_unit(device.distance_m, 0, " m"),
        ),
        ("Power", with_unit(device.power_dbm, 1, " dBm")),
        (
            "Limit in a fade",
            with_unit(
                device.full_power_dbm.filter(|&most| Some(most) > device.power_dbm),
                1,
                " dBm",
            ),
        ),
        (
            if device.role == Role::Hub { "Weakest signal" } else { "Expected signal" },
            with_unit(device.signal_dbm, 1, " dBm"),
        ),
        ("Margin", with_unit(device.margin_db, 1, " dB")),
    ];
    html! {
        .device {
            h3 {
                b { (number) } span { (device.role.name())
                @if let Some(&far) = device.faces.first().filter(|_| device.role != Role::Hub) { " to " (site_link(instance, far)) } }
                small { (names::product(instance, device.product)) @if device.is_in_place { ", in place" } }
            }
            dl {
                @for (name, figure) in figures {
                    @if let Some(figure) = figure { div { dt { (name) } dd { (figure) } } }
                }
                @if ![Role::CableEnd, Role::Hub].contains(&device.role) { div { dt { "Measured" } dd.blank {} } }
            }
            @if device.role == Role::Hub { (clients(built, device)) }
        }
    }
}

/// What a hub should hear from each of its clients.
fn clients(built: &Built<'_>, hub: &Device) -> Markup {
    let instance = built.instance();
    let own =
        built.design().connections.iter().enumerate().filter(|(_, one)| one.sector == hub.sector);
    html! {
        ul.clients {
            @for [end, client] in own.map(|(index, _)| ends_of(built, index)) {
                li {
                    (site_link(instance, client.site))
                    @if let Some(deg) = instance.bearing_deg(hub.site, client.site) { " at " (azimuth(deg)) }
                    @if let Some(dbm) = end.signal_dbm { ": " (fixed(dbm, 1)) " dBm" }
                }
            }
        }
    }
}

fn site_link(instance: &Instance, site: SiteId) -> Markup {
    html! { a href={ "#site-" (site) } { (instance.sites()[site].id) } }
}

fn azimuth(deg: f64) -> String {
    fixed((10.0 * deg).round() % 3600.0 / 10.0, 1) + "°"
}

/// The devices from above, by the numbers of their cards.
fn compass(instance: &Instance, devices: &[Device]) -> Svg {
    const MIDDLE: f64 = 75.0;
    const RADIUS: f64 = 52.0;
    let at = |deg: f64, radius: f64| {
        let (east, north) = deg.to_radians().sin_cos();
        [px(MIDDLE + radius * east), px(MIDDLE - radius * north)]
    };
    let aimed =
        || (1..).zip(devices).filter_map(|(number, one)| Some((number, one, one.azimuth_deg?)));
    // A number moves inwards until it is clear of the earlier ones.
    let mut numbers = Vec::<(usize, [f64; 2])>::new();
    for (number, _, deg) in aimed() {
        let is_clear = |[x, y]: &[f64; 2]| {
            numbers.iter().all(|(_, other)| (x - other[0]).hypot(y - other[1]) > 13.0)
        };
        let mut places = (0..4).map(|step| at(deg, RADIUS - 14.0 * f64::from(step)));
        numbers.extend(places.find(is_clear).map(|place| (number, place)));
    }
    let content = html! {
        circle cx=(MIDDLE) cy=(MIDDLE) r=(RADIUS) fill="none" stroke=(MUTED) {}
        text x=(MIDDLE) y="12" text-anchor="middle" fill=(MUTED) { "N" }
        @for (_, device, deg) in aimed() {
            @let width_deg = device.product.and_then(|id| instance.products()[id].sector_deg);
            @let width_deg = width_deg.filter(|_| device.role == Role::Hub).unwrap_or(0.0);
            path d=(wedge_path([MIDDLE; 2], RADIUS, deg, width_deg)) fill-opacity="0.12" stroke=(INK) {}
        }
        @for (number, [x, y]) in numbers {
            circle cx=(x) cy=(y) r="7.5" {}
            text x=(x) y=(px(y + 3.5)) text-anchor="middle" font-size="10" fill="#fff" { (number) }
        }
    };
    Svg::new(2.0 * MIDDLE, MIDDLE + RADIUS + 10.0, "Where each device points", content)
}
