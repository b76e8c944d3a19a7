//! A small plan with everything that routers could get wrong.

use serde_json::json;

use crate::harness::Folder;

/// It would end a comment, stop BIRD and leave the folder, if it did not stay text.
pub(super) const ODD_NAME: &str = "../mühle\n\"; */ include \"x\";";

/// There are three gateways, of which `kiosk` does not relay. `farm` does not relay either, though
/// it lies on the shortest way from `west` to `hill`, which has two connections to the mill.
const RING: &str = r#"format = 1
sites = [
  { id = "west", x_m = 0, y_m = 0, gateway = true },
  { id = "east", x_m = 3000, y_m = 0, gateway = true },
  { id = "kiosk", x_m = 2000, y_m = -900, gateway = true, relay = false },
  { id = "spare", x_m = 0, y_m = 900 },
  { id = "hill", x_m = 1000, y_m = 0 },
  { id = MILL, x_m = 2000, y_m = 0 },
  { id = "farm", x_m = 500, y_m = 500, relay = false },
  { id = "barn", x_m = 2500, y_m = -500 },
]
links = [
  { a = "hill", b = MILL },
  { a = "west", b = "hill", wired_mbps = 100 },
  { a = "west", b = "farm", wired_mbps = 100 },
  { a = "farm", b = "hill", wired_mbps = 100 },
  { a = MILL, b = "east", wired_mbps = 100 },
  { a = MILL, b = "kiosk", wired_mbps = 100 },
  { a = "kiosk", b = "barn", wired_mbps = 100 },
  { a = "barn", b = "east", wired_mbps = 100 },
  { a = "west", b = "east", wired_mbps = 100 },
]
cable_routes = [{ a = "hill", b = MILL }]
products = [
  { name = "optical", kind = "optical", price = 5000, fso = { capacity_mbps = 1000 } },
  { name = "fibre", kind = "cable", price = 500, price_per_m = 1, capacity_mbps = 1000 },
]
demands = [
  { from = "*", to = "hill", mbps = 1 }, { from = "hill", to = "*", mbps = 1 },
  { from = "*", to = MILL, mbps = 1 }, { from = MILL, to = "*", mbps = 1 },
  { from = "*", to = "farm", mbps = 1 }, { from = "farm", to = "*", mbps = 1 },
  { from = "*", to = "barn", mbps = 1 }, { from = "barn", to = "*", mbps = 1 },
  { from = "barn", to = "farm", mbps = 1 }, { from = "farm", to = "barn", mbps = 1 },
  { from = "west", to = "hill", mbps = 1 },
]
conditions = [
  { name = "fog", optics_down = true, keep = 1 },
  { name = "west lost", sites_down = ["west"] },
  { name = "only through the farm", links_down = [["west", "hill"], ["hill", MILL], ["west", "east"]] },
]
"#;

/// The catalogue's fixtures, with `ring.toml` and its plan, `ring.json`.
pub(super) fn folder_with_ring() -> Folder {
    let folder = Folder::with_priced_plans();
    folder.write("ring.toml", RING.replace("MILL", &json!(ODD_NAME).to_string()));
    let connections = [
        (Some("fibre"), "hill", ODD_NAME, 40),
        (Some("optical"), "hill", ODD_NAME, 10),
        (None, "west", "hill", 25),
        (None, "west", "farm", 1),
        (None, "farm", "hill", 2),
        (None, ODD_NAME, "east", 30_000),
        (None, ODD_NAME, "kiosk", 7),
        (None, "kiosk", "barn", 5),
        (None, "barn", "east", 3),
        (None, "west", "east", 100_000),
    ];
    let connections = connections.map(
        |(product, a, b, metric)| json!({ "product": product, "a": a, "b": b, "metric": metric }),
    );
    folder.write("ring.json", json!({ "connections": connections }));
    folder
}
