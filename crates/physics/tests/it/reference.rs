use meshbeam_physics::{Atmosphere, Optics, Radio, rain_db_per_km, visibility_db_per_km};
use serde_json::{Value, from_value};

fn rows(table: &str) -> Vec<Value> {
    let all: Value = serde_json::from_str(include_str!("reference.json")).unwrap();
    let rows = all[table].as_array().unwrap().clone();
    assert!(rows.len() >= 9);
    rows
}

#[track_caller]
fn assert_agrees(row: &Value, key: &str, ours: f64) {
    assert!((row[key].as_f64().unwrap() - ours).abs() < 1e-6, "{key} is {ours} for {row}");
}

#[test]
fn radio_availability() {
    for row in rows("rf") {
        let radio: Radio = from_value(row["rf"].clone()).unwrap();
        let interferers: Vec<f64> = from_value(row["interferers_m"].clone()).unwrap();
        let distance_m = row["distance_m"].as_f64().unwrap();
        assert_agrees(&row, "availability", radio.availability(distance_m, &interferers));
    }
}

#[test]
fn optical_budget() {
    for row in rows("fso") {
        let optics: Optics = from_value(row["fso"].clone()).unwrap();
        let air = match row["weather"].as_str().unwrap() {
            "clear" => Atmosphere::CLEAR,
            "rain" => Atmosphere::RAIN,
            _ => Atmosphere::FOG,
        };
        let distance_m = row["distance_m"].as_f64().unwrap();
        assert_agrees(&row, "scintillation_index", optics.scintillation_index(distance_m, air));
        assert_agrees(&row, "margin_db", optics.margin_db(distance_m, air));
        assert_agrees(&row, "availability", optics.availability(distance_m, air));
    }
}

#[test]
fn attenuation() {
    for row in rows("attenuation") {
        let ours = match row["rain_mm_per_h"].as_f64() {
            Some(rain) => rain_db_per_km(rain),
            None => visibility_db_per_km(
                row["visibility_km"].as_f64().unwrap(),
                row["wavelength_nm"].as_f64().unwrap(),
            ),
        };
        assert_agrees(&row, "db_per_km", ours);
    }
}

#[test]
fn a_datasheet_radio_follows_friis() {
    let mut radio = Radio::default();
    radio.frequency_ghz = Some(5.8);
    radio.antenna_gain_dbi = 10.0;
    radio.path_loss_exponent = 2.0;
    // 120 dB may be lost, and free space loses 92.45 + 20 log10(km × GHz).
    let expected_m = 1000.0 * 10f64.powf((120.0 - 92.45) / 20.0) / 5.8;
    assert!((radio.range_m().unwrap() / expected_m - 1.0).abs() < 1e-3);
}

#[test]
fn sites_on_one_roof_and_still_air_stay_finite() {
    assert!(Radio::default().availability(0.0, &[]) > 0.999_999);
    let optics = Optics::default();
    assert_eq!(optics.availability(0.0, Atmosphere::FOG), 1.0);
    assert_eq!(optics.availability(2000.0, Atmosphere::new(0.43, 0.0)), 1.0);
    assert_eq!(optics.availability(2000.0, Atmosphere::new(340.0, 0.0)), 0.0);
}
