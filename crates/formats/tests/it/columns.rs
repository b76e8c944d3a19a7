//! No column that matters is passed over in silence.

use meshbeam_formats::ScenarioFile;

use crate::networks::{NETJSON, THREE_SITES, WKT, with_links};
use crate::support::{assert_refused, assert_says, gzipped, names_of, scenario_with, sites};

pub(crate) const SPLIT: &str = "site,lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec
Ridge,40,58,30.0,-75,59,6.0
Mill,41,1,12.0,-76,1,3.0
";

fn warnings(file: &ScenarioFile) -> String {
    file.warnings().join("\n")
}

#[track_caller]
fn assert_positions(table: &str, expected: [[f64; 2]; 2]) {
    let file = sites(table).unwrap_or_else(|error| panic!("{error}\n{table}"));
    assert_eq!(file.scenario().sites.len(), 2);
    for (site, [lat, lon]) in file.scenario().sites.iter().zip(expected) {
        let off = (site.lat.unwrap() - lat).abs() + (site.lon.unwrap() - lon).abs();
        assert!(off < 1e-9, "{site:?}\n{table}");
    }
}

#[test]
fn minutes_and_seconds_may_have_columns_of_their_own() {
    let signed = SPLIT.split_once('\n').unwrap().1;
    let lettered = "Ridge,40,58,30,N,75,59,6,W\nMill,41,1,12,N,76,1,3,W";
    for table in [
        SPLIT.into(),
        SPLIT.replace(',', ";").replace('.', ","),
        format!("name,Latitude,Min,Sec,Longitude,Min,Sec\n{signed}"),
        format!("name,LatD,LatM,LatS,LongD,LongM,LongS\n{signed}"),
        format!("name,Lat (deg),Lat (min),Lat (sec),Lon (deg),Lon (min),Lon (sec)\n{signed}"),
        format!("name,lat_degrees,lat_minutes,lat_seconds,lat_direction,long_degrees,long_minutes,long_seconds,long_direction\n{lettered}"),
        format!("name,Lat,M,S,Hem,Lon,M,S,Hem\n{lettered}"),
        "name,lat,lon,Minutes latitude,Minutes longitude\nRidge,40,-75,58.5,59.1\nMill,41°,-76°,1.2',1.05'".into(),
        "name,lat,lat_min,lon,lon_min\nRidge,40,58.5 N,75,59.1 W\nMill,41.02,,-76.0175,".into(),
        "name,latitude,longitude,lat_deg,lat_min\nRidge,40.975,-75.985,40,58\nMill,41.02,-76.0175,41,1".into(),
        "site_a,lat_deg_a,lat_min_a,lon_deg_a,lon_min_a,ew_a,site_b,lat_deg_b,lat_min_b,lon_deg_b,lon_min_b,ew_b\n\
         Ridge,40,58.5,75,59.1,W,Mill,41,1.2,76,1.05,W".into(),
    ] {
        assert_positions(&table, [[40.975, -75.985], [41.02, -76.0175]]);
    }
    assert_says(&warnings(&sites(SPLIT).unwrap()), &["\"lat_min\"", "part of the positions"]);
    assert_positions(
        "name,lat,lat_min,lon,lon_min\na,-0,30,0,30\nb,0,6,-0,6",
        [[-0.5, 0.5], [0.1, -0.1]],
    );
}

#[test]
fn hemispheres_may_have_columns_of_their_own() {
    for table in [
        "site,Latitude,N/S,Longitude,E/W\na,51.48,N,0.02,W\nb,51.482,N,0.015,E",
        "site,Latitude,Longitude,E/W\na,51.48,0.02,west\nb,51.482,0.015,east",
        "site,lat,,lon,\na,51.48,N,0.02,W\nb,51.482,N,0.015,E",
        "site,lat,lon,LongitudeRef\na,51.48,-0.02,W\nb,51.482,0.015,E",
        "site,lon_sign,lat,lon\na,-1,51.48,0.02\nb,1,51.482,0.015",
    ] {
        assert_positions(table, [[51.48, -0.02], [51.482, 0.015]]);
    }
}

#[test]
fn columns_that_only_look_like_parts_move_no_site() {
    for table in [
        "name,lat,lon,lat_min,lat_max\na,47.1,9.2,47.0,47.2\nb,47.11,9.21,47.0,47.2",
        "name,facing,ns,lat,lon\na,W,ns1.example,47.1,9.2\nb,E,ns2.example,47.11,9.21",
        "name,lat,leased,lon,min,zone,Datum\na,47.1,N,9.2,5,1,3.5.2031\nb,47.11,N,9.21,7,2,4.5.2031",
    ] {
        assert_positions(table, [[47.1, 9.2], [47.11, 9.21]]);
    }
}

#[test]
fn a_part_of_a_position_that_cannot_be_used_is_refused() {
    let rows = SPLIT.split_once('\n').unwrap().1;
    let cases: [(&str, &[&str]); 14] = [
        (&SPLIT.replace("30.0", ""), &["row 2", "lacks its minutes or seconds"]),
        (&SPLIT.replace("lon_min", "lon_mni"), &["\"lat_min\"", "lon_min"]),
        (&SPLIT.replace("lat_sec", "Sek."), &["\"lon_sec\"", "lat_sec"]),
        (&SPLIT.replace("Ridge", "").replace("Mill", ""), &["row 2", "no name"]),
        (
            &format!("name,lat,Minuten,Sekunden,lon,Minuten,Sekunden\n{rows}"),
            &["\"Minuten\"", "lat_min"],
        ),
        (&format!("name,Latitude,,,Longitude,,\n{rows}"), &["number 3", "minutes"]),
        (&SPLIT.replace(",58,", ",61,"), &["row 2", "\"40 61 30.0\""]),
        (&SPLIT.replace(",58,", ",,"), &["row 2", "minutes"]),
        (&SPLIT.replace(",40,", ",40.5,"), &["row 2", "disagree"]),
        ("name,lat,lon,side\na,51.48,0.02,W\nb,51.48,0.01,E", &["\"side\"", "head it E/W"]),
        ("name,lat,lon,E/W\na,51.48,-0.02,E\nb,51.48,0.01,E", &["row 2", "sign"]),
        ("name,lat,lon,E/W\na,51.48,0.02,W\nb,51.48,0.01,", &["row 3", "hemisphere", "empty"]),
        (
            "name,easting,northing,UTM zone\na,735000,5216000,32T\nb,275000,5216300,33T",
            &["\"UTM zone\"", "several systems"],
        ),
        ("name,lat,lon,datum\na,40.1,-75.1,NAD27\nb,40.2,-75.1,NAD83", &["\"datum\"", "WGS 84"]),
    ];
    for (table, words) in cases {
        assert_refused(sites(table), words);
    }
}

#[test]
fn every_filled_column_that_is_not_read_is_named() {
    let table = "name,lat,lon,status,demand_mbps,Kosten,spare,Survey notes\n\
                 Hub,47.10,9.20,Active,,100,,tall\nMill,47.11,9.21,Abandoned,500,,,";
    let file = sites(table).unwrap();
    assert_says(
        &warnings(&file),
        &["1 \"Abandoned\"", "columns \"demand_mbps\", \"Kosten\" are not read"],
    );
    assert_eq!(file.warnings().len(), 2);
    assert_eq!(warnings(&with_links("id,a,b,distance_m\n1,Alder,Beech,445").unwrap()), "");
    for heading in ["capacity_gbps", "Frequenz", "band", "link state", "€"] {
        let file = with_links(format!("from,to,{heading}\nAlder,Beech,1.8")).unwrap();
        assert_says(&warnings(&file), &[&format!("\"{heading}\" is not read")]);
    }
}

#[test]
fn a_column_that_any_list_reads_is_not_named() {
    let table: &[u8] = b"site,lat,lon,mbps\na,47.1,9.2,5\nb,47.11,9.2,7";
    let read = |scenario| warnings(&scenario_with(scenario, &[("s", table)]).unwrap());
    assert_says(&read("sites = 's'"), &["\"mbps\" is not read"]);
    assert_eq!(read("sites = 's'\ndemands = 's'"), "");
    let paired =
        sites("from,to,from_lat,from_lon,to_lat,to_lon,rf_mbps,GHz\na,b,47.1,9.2,47.11,9.2,90,18");
    assert_says(&warnings(&paired.unwrap()), &["the column \"GHz\" is not read"]);
}

#[test]
fn properties_of_maps_and_graphs_are_named_too() {
    let geojson = r##"{"type":"FeatureCollection","features":[
        {"properties":{"name":"a","rent":9,"marker-color":"#f00"},"geometry":{"type":"Point","coordinates":[9.2,47.1]}},
        {"properties":{"name":"b"},"geometry":{"type":"Point","coordinates":[9.2,47.11]}},
        {"properties":{"name":"x","GHz":60,"rf_mbps":9},"geometry":{"type":"LineString","coordinates":[[9.2,47.1],[9.2,47.11]]}}]}"##;
    let file = sites(gzipped(geojson)).unwrap();
    assert_says(&warnings(&file), &["points' property \"rent\" is", "lines' property \"GHz\" is"]);
    assert_eq!(sites(WKT).unwrap().warnings(), [""; 0]);
    assert_says(
        &warnings(
            &sites(WKT.replace("Line 1,", "Line 1,5").replace("description", "GHz")).unwrap(),
        ),
        &["\"GHz\""],
    );
    let graph = sites(NETJSON.replace("\"cost\": 1.4", "\"properties\": {\"GHz\": 60}")).unwrap();
    assert_says(&warnings(&graph), &["lines' property \"GHz\" is"]);
}

#[test]
fn a_kind_or_status_that_changes_nothing_is_named() {
    let file =
        with_links("from,to,type\nAlder,Beech,DTD\nBeech,Cedar,pon\nAlder,Cedar,60 GHz").unwrap();
    let rates: Vec<_> =
        file.scenario().links.iter().flatten().map(|link| link.wired_mbps).collect();
    assert_eq!(rates, [Some(1000.0), Some(1000.0), None]);
    assert_says(&warnings(&file), &["whatever their \"type\" (1 \"60 GHz\")"]);
    for (column, value) in
        [("medium", "fso"), ("type", "wifi 60"), ("status", "planned"), ("blocked", "yes")]
    {
        let file = with_links(format!("from,to,{column}\nAlder,Beech,{value}")).unwrap();
        assert_says(&warnings(&file), &[&format!("(1 \"{value}\")")]);
    }
    assert_eq!(warnings(&with_links("from,to,type,status\nAlder,Beech,Wi-Fi,Active").unwrap()), "");
    let roles = sites(THREE_SITES.replace("gateway", "role").replace("yes", "supernode")).unwrap();
    assert_says(&warnings(&roles), &["\"role\"", "1 \"supernode\""]);
}

#[test]
fn sites_are_not_named_after_what_belongs_to_their_links() {
    let list = |[a, b, c, d]: [&str; 4]| {
        sites(format!(
            "link,tx_lat,tx_lon,rx_lat,rx_lon,tx_q,rx_q\nL1,47.10,9.20,47.11,9.21,{a},{b}\n\
             L2,47.11,9.21,47.12,9.19,{c},{d}"
        ))
    };
    for values in [["18010", "19020", "18120", "19130"], ["HP2", "HP3", "HP4", "HP6"]] {
        assert_refused(list(values), &["no columns name the sites", "\"tx_q\"", "site1"]);
    }
    let file = list(["1", "2", "2", "3"]).unwrap();
    assert_eq!(names_of(&file), ["1", "2", "3"]);
    assert_says(&warnings(&file), &["took \"tx_q\" and \"rx_q\""]);
}
