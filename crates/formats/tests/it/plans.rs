//! Plan files.

use meshbeam_formats::{InputError, plan_json, read_plan};
use meshbeam_network::Plan;

use crate::exports::example;
use crate::support::{Folder, assert_refused, utf16};

pub(crate) const BARE: &str = r#"{
  "format": 1, "status": "optimal", "scale": 85.2, "throughput_mbps": 85.2, "bound_mbps": null,
  "fso_links": [["a", "c"]],
  "routes": [{ "from": "*", "to": "b", "paths": [{ "mbps": 85.2, "hops": [
    { "from": "a", "to": "c", "medium": "fso" },
    { "from": "c", "to": "b", "medium": "rf", "channel": 1 }] }] }],
  "unserved": []
}"#;

fn read(bytes: impl AsRef<[u8]>) -> Result<Plan, InputError> {
    read_plan(&Folder::new().write("plan.json", bytes))
}

#[test]
fn a_plan_reads_back_to_the_last_digit() {
    let (_, plan) = example(3.0);
    let json = plan_json(&plan);
    assert!(!json.contains('<'));
    assert_eq!(read(&json).unwrap(), plan);
    // This is what `>` makes of it in Windows PowerShell.
    assert_eq!(read(utf16(&format!("\u{feff}{json}"))).unwrap(), plan);
}

#[test]
fn a_plan_from_elsewhere_needs_no_details() {
    let plan = read(BARE.replace("\"unserved\"", "\"links\": 7, \"unserved\"")).unwrap();
    assert_eq!((plan.routes[0].paths[0].hops[1].channel, plan.details), (Some(1), None));
}

#[test]
fn what_is_not_a_plan_is_refused() {
    assert_refused(read(r#"{ "routes": 3, "format": 2 }"#), &["format 2 is newer", "upgrade"]);
    assert_refused(
        read(BARE.replace("\"rf\"", "\"radio\"")),
        &["line 6", "radio", "`rf` or `fso`"],
    );
    assert_refused(read(BARE.replace("\"scale\"", "\"size\"")), &["missing field `scale`"]);
    assert_refused(read(&BARE[..100]), &["cut short"]);
    assert_refused(read("format = 1"), &["not a plan"]);
}
