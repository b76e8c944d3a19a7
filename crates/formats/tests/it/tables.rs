//! Tables of sites, links and demands.

use meshbeam_formats::{InputError, ScenarioFile};
use meshbeam_network::{Demand, Link, Site};

use crate::support::{assert_refused, assert_says, scenario_with, sites, utf16, xlsx};

pub(crate) const SITES: &str = "name,latitude,longitude,gateway
Café,50.375,-3.75,yes
Mill,50.38,-3.76,no
";

fn expected() -> [Site; 2] {
    [Site::geographic("Café", 50.375, -3.75).as_gateway(), Site::geographic("Mill", 50.38, -3.76)]
}

fn with(key: &str, table: &str) -> Result<ScenarioFile, InputError> {
    let files = [("s.csv", SITES.as_bytes()), ("t.csv", table.as_bytes())];
    scenario_with(format!("sites = 's.csv'\n{key} = 't.csv'"), &files)
}

#[test]
fn every_way_of_saving_a_table_reads_the_same() {
    let texts = [
        SITES.into(),
        format!("\u{feff}{}", SITES.replace('\n', "\r\n")),
        SITES.replace('\n', "\r"),
        SITES.replace(',', ";").replace('.', ","),
        SITES.replace(',', " | "),
        SITES.replace('é', "e\u{301}").replace('-', "−"),
        format!("sep=,\nSurvey of 3 May; draft\nName:,Roofs\n\n{}", SITES.replace('\n', ",\n,,,\n  \n")),
        format!("# a comment\n{SITES}# another\n{SITES:.32}"),
        "\"id\", \"lat\", \"lng\", \"Gateway?\"\n\"Café\", \"50.375\", \"-3.75\", \"TRUE\"\nMill,50.38,-3.76".into(),
        "Notes,LON,\"Lat\n(deg)\", Site Name ,Gateway\n\"a,\nb\",\"-3,75\",\"50,375\",Café,x\n,-3.76,50.38,Mill,".into(),
        "type,base_lon,base_lat,site_name\nPOP,003.750W,50.375N,Café\nDN,W3.76,N50.38,Mill".into(),
        "name,lat,lon,gateway\nCafé,50°22'30\"N,3°45'W,1\nMill,50.38,-3.76,0".into(),
        "X,Y,name,lat,latitude,lon,gateway\n7,8,Café,50.375,50.375,-3.75,y\n9,9,Mill,50.38,,-3.76,n".into(),
    ];
    let binary = [
        utf16(&format!("\u{feff}{}", SITES.replace(',', "\t"))),
        format!("\u{feff}{SITES}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        xlsx(&[("Notes", "Name,Survey"), ("Roofs", &format!("Title\n\n{SITES}"))]),
    ];
    for form in texts.map(String::into_bytes).into_iter().chain(binary) {
        let shown = String::from_utf8_lossy(&form).into_owned();
        let file = sites(form).unwrap_or_else(|error| panic!("{error}\n{shown}"));
        assert_eq!(file.scenario().sites, expected(), "{shown}");
        assert_eq!(file.warnings(), [""; 0], "{shown}");
    }
}

#[test]
fn a_code_page_is_guessed_aloud() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    for (encoding, name) in [
        (WINDOWS_1252, "Café"),
        (WINDOWS_1252, "Tromsø"),
        (WINDOWS_1251, "Северная башня"),
        (SHIFT_JIS, "東京のアンテナ"),
        (GBK, "北京中心大楼"),
    ] {
        let file = sites(encoding.encode(&SITES.replace("Café", name)).0).unwrap();
        assert_eq!(file.scenario().sites[0].id, name);
        assert_says(&file.warnings()[0], &[encoding.name(), name]);
    }
    let stray = ["name,x_m,y_m\nÉté à,0,0\nCaf".as_bytes(), b"\xe9,1,1"].concat();
    assert_refused(sites(stray), &["line 3", "UTF-8"]);
}

#[test]
fn a_workbook_may_hold_all_three_lists() {
    let book = xlsx(&[
        ("Links", "a,b\nCafé,Mill"),
        ("Sites", SITES),
        ("demands", "site,mbps\nMill,1.125"),
    ]);
    let file = sites(book).unwrap();
    assert_eq!(file.scenario().links, Some(vec![Link::new("Café", "Mill")]));
    assert_eq!(file.scenario().demands, Some(vec![Demand::new("*", "Mill", 1.125)]));
    assert_refused(
        sites(xlsx(&[("Old", SITES), ("New", SITES)])),
        &["\"Old\", \"New\"", "\"sites\""],
    );
    let bad = xlsx(&[("Roofs", &SITES.replace("50.38", "north"))]);
    assert_refused(sites(bad), &["sheet \"Roofs\", row 3: \"north\""]);
}

#[test]
fn links_go_by_other_tools_names_and_count_once() {
    for header in ["a,b", "site1,site2", "tx_site,rx_site", "From Site,To Site"] {
        let file = with("links", &format!("{header}\nCafé,Mill\nMill,Café\n")).unwrap();
        assert_eq!(file.instance().unwrap().topology().links(), [Link::new("Café", "Mill")]);
    }
    let file =
        with("links", "a;b;RF (Mbit/s);fso;installed\nCafé;Mill;2,5;no;\nMill;Café;;;x").unwrap();
    let links = file.scenario().links.iter().flatten();
    let values: Vec<_> = links.map(|link| (link.rf_mbps, link.fso, link.installed)).collect();
    assert_eq!(values, [(Some(2.5), false, false), (None, true, true)]);
    assert_refused(file.instance(), &["row 3", "twice with different values"]);
}

#[test]
fn a_demand_never_gets_its_default_rate_in_silence() {
    let file = with("demands", "from,to,gbps\n*,Mill,2").unwrap();
    assert_says(&file.warnings()[0], &["each demand is 1 Mbit/s"]);
    assert_refused(with("demands", "from,to,mbps\n*,Mill,"), &["row 2: the rate is empty"]);
    assert_refused(with("demands", "from;to;mbps\n*;Mill;1.500"), &["\"1.500\"", "ambiguous"]);
}

#[test]
fn of_id_and_name_the_one_in_use_is_taken() {
    let table: &[u8] = b"id,name,x_m,y_m\n1,Hill,0,0\n2,Mill,9,0";
    for (gateway, column) in [("1", "id"), ("Hill", "name")] {
        let file = scenario_with(format!("sites = 's'\ngateways = ['{gateway}']"), &[("s", table)])
            .unwrap();
        assert_eq!(file.scenario().sites[0].id, gateway);
        assert_says(&file.warnings()[0], &[&format!("{column} was taken")]);
    }
}

#[test]
fn doubtful_tables_are_refused_with_cause_and_row() {
    let cases: [(&str, &[&str]); 15] = [
        ("name,lat,lon\na,151.2,-33.9", &["row 2", "swapped"]),
        ("name,lat,lon\na,3.7W,50.3N", &["row 2", "swapped"]),
        ("name,lat,lon\na,50.1,-3.1\nb,50.2,-3.2\nc,-3.15,50.15", &["row 4", "swapped"]),
        ("name,lat,lon\na,-73.9,40.7\nb,-73.91,40.71", &["row 2", "Antarctica", "swapped"]),
        ("name,lat,latitude,lon\na,1,1,1\nb,2,3,1", &["row 3", "\"lat\" and \"latitude\""]),
        ("name,lat,lon\na,1,1\n\na,1,1.01", &["row 4", "row 2 has it at another place"]),
        ("name,x,y\na,-3.7,50.3", &["degrees or metres"]),
        ("name,x_m,y_m,lat,lon\na,1,1,1,1", &["row 2", "mixed coordinates"]),
        ("name,x (km),y (km)\na,1,1", &["no column for the position", "\"x (km)\""]),
        ("name,lat,lon\na,50,3,-3,7", &["row 2", "5 cells", "decimal comma"]),
        ("name,lat,lon,note\na,1,1,\"tall\nb,2,2,", &["row 2", "never closed"]),
        (
            "name,lat,lon,radios,gateway\n,1,1\nb,,1\nc,1,2,1.5,maybe",
            &["row 2", "row 3", "\"1.5\"", "\"maybe\""],
        ),
        ("a,50.1,-3.1", &["no row names the columns", "name,latitude,longitude"]),
        ("lat,lon\n1,1", &["the sites' names"]),
        ("name,lat,lon\n", &["no sites below the header"]),
    ];
    for (table, words) in cases {
        assert_refused(sites(table), words);
    }
    assert_refused(sites(b"\xD0\xCF\x11\xE0\xA1"), &[".xls"]);
    assert_eq!(sites("name,lat,lon\na,69.0S,39.6E").unwrap().scenario().sites[0].lat, Some(-69.0));
}

#[test]
fn what_is_not_read_draws_a_warning() {
    let file = sites("name,x,y,gatewy\na,0,0,x\nb,900,0,\nTotal,900,0,").unwrap();
    assert_eq!(file.scenario().sites.len(), 2);
    assert_says(
        &file.warnings().join("\n"),
        &["row 4: skipped as a row of totals", "\"gatewy\" is not read"],
    );
    let file = with("links", "a,b,Capacity (Mbps)\nCafé,Mill,300").unwrap();
    assert_says(&file.warnings()[0], &["should it be rf_mbps?"]);
}

/// Of a table of links between the sites a, b and c.
fn link_warnings(links: &str) -> String {
    let files = [("s", b"id,x_m,y_m\na,0,0\nb,1,0\nc,2,0".as_slice()), ("l", links.as_bytes())];
    scenario_with("sites = 's'\nlinks = 'l'", &files).unwrap().warnings().join("\n")
}

#[test]
fn a_link_that_passes_for_a_header_draws_a_warning() {
    assert_says(&link_warnings("a,b\nb,c"), &["row 1: taken as the header"]);
    assert_eq!(link_warnings("a,b\na,b\nb,c"), "");
}

#[test]
fn a_lone_column_in_mbps_is_the_demand_and_two_are_named() {
    for (table, unread) in
        [("site,Peak (Mbit/s)\nMill,20", 0), ("site,Up Mbps,weight\nMill,90,20", 1)]
    {
        let file = with("demands", table).unwrap();
        assert_eq!(file.scenario().demands.as_ref().unwrap()[0].mbps, 20.0);
        assert_eq!(file.warnings().len(), unread);
    }
    let file = with("demands", "site,Up Mbps,Down Mbps\nMill,5,20").unwrap();
    assert_says(&file.warnings().join("\n"), &["\"Up Mbps\" is not", "\"Down Mbps\" is not"]);
}

#[test]
fn a_link_marked_as_blocked_draws_a_warning() {
    assert_says(
        &link_warnings("from,to,Status,LOS\na,b,up,yes\nb,c,up,no"),
        &["\"los\" (1 \"no\", 1"],
    );
    assert_says(&link_warnings("from,to,Blocked\na,b,\nb,c,x"), &["\"blocked\" (1 \"x\")"]);
    assert_eq!(link_warnings("from,to,Line of sight\na,b,clear\nb,c,clear"), "");
}

fn workbook_links(links: &str) -> Result<ScenarioFile, InputError> {
    sites(xlsx(&[("sites", &format!("{SITES}Barn,50.37,-3.76")), ("links", links)]))
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let file = workbook_links("from,to,rf_mbps,fso\nCafé,Mill,6,no\n^,Barn,^,^").unwrap();
    let links = file.scenario().links.iter().flatten();
    let values: Vec<_> = links.map(|link| (link.a.as_str(), link.rf_mbps, link.fso)).collect();
    assert_eq!(values, [("Café", Some(6.0), false); 2]);
    // A site that spans two rows of notes is still one site.
    let book = xlsx(&[("sites", "name,lat,lon,notes\nCafé,50.375,-3.75,dish\n^,^,^,mast")]);
    assert_eq!(sites(book).unwrap().scenario().sites.len(), 1);
}

#[test]
fn a_formula_with_no_saved_value_is_refused_where_it_is_read() {
    let refused = workbook_links("from,to,rf_mbps\nCafé,Mill,=2*3\nCafé,Barn,=2*4");
    assert_refused(refused, &["row 2", "\"rf_mbps\"", "row 3", "open the workbook", "save it"]);
    workbook_links("from,to,length\nCafé,Mill,=2*3").unwrap();
}

#[test]
fn rows_that_share_a_cause_make_one_error_and_warnings_come_with_it() {
    let rows: String = (0..30).map(|row| format!("s{row},north {row},1,\n")).collect();
    let error = sites(format!("name,lat,lon,gatewy\n{rows}t,1,east,")).unwrap_err();
    let words = ["2 problems", "row 2: \"north 0\"", "row 3 (\"north 1\")", "19 more", "\"east\""];
    assert_says(&error.to_string(), &words);
    assert_eq!((error.to_string().lines().count(), error.faults().len()), (3, 31));
    assert_says(&error.warnings()[0], &["\"gatewy\" is not read"]);
}

#[test]
fn control_codes_in_names_are_shown_escaped() {
    let file = sites("name,lat,lon\n\u{1b}[32mAlder,47.1,9.2\n\u{202e}Beech,47.1,9.2").unwrap();
    assert_says(&file.warnings()[0], &[r"\u{1b}[32mAlder", r"\u{202e}Beech"]);
}
