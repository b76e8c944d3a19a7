use meshbeam_network::plan::MediumKind;
use meshbeam_network::{Demand, Medium, Routing, Scenario, Site};

use crate::{assert_close, details_on_one_channel, hop, instance, listed, plan_of};

#[test]
fn a_site_on_a_poor_link_is_named_as_weak() {
    let star = |mbps| listed(&[("g", "a", 100.0), ("g", "b", 100.0), ("g", "shed", mbps)]);
    let weak = details_on_one_channel(&star(2.0)).weak_site.unwrap();
    assert_eq!((weak.id.as_str(), weak.capacity_mbps), ("shed", 2.0));
    assert_close(weak.scale_without, 50.0);
    assert_eq!(details_on_one_channel(&star(100.0)).weak_site, None);
}

#[test]
fn a_wider_path_names_the_least_stretch_that_admits_it() {
    let mut scenario = listed(&[
        ("g", "a", 100.0),
        ("a", "b", 100.0),
        ("b", "end", 5.0),
        ("b", "c", 80.0),
        ("c", "d", 90.0),
        ("d", "end", 90.0),
    ]);
    scenario.demands = Some(vec![Demand::new("*", "end", 1.0)]);
    let [wider] = &details_on_one_channel(&scenario).wider_paths[..] else { panic!("not one") };
    assert_eq!((wider.allowed_mbps, wider.wider_mbps, wider.hops), (5.0, 80.0, 5));
    for (stretch, max_hops) in [(wider.stretch - 0.01, 4), (wider.stretch, 5)] {
        scenario.routing.stretch = stretch;
        assert_eq!(instance(&scenario).commodities()[0].max_hops, max_hops);
    }
    assert_eq!(details_on_one_channel(&scenario).wider_paths, []);
}

#[test]
fn demands_held_to_their_direct_link_count_only_if_they_have_a_relay() {
    let mut scenario =
        listed(&[("g", "a", 100.0), ("g", "b", 100.0), ("a", "b", 100.0), ("g", "leaf", 100.0)]);
    assert_eq!(details_on_one_channel(&scenario).held_to_direct_link, 2);
    scenario.routing.stretch = 2.0;
    assert_eq!(details_on_one_channel(&scenario).held_to_direct_link, 0);
}

#[test]
fn details_give_channels_loads_and_the_bottleneck() {
    let sites = [("g", 0.0), ("a", 2000.0), ("b", 4000.0)];
    let mut scenario = Scenario::new(sites.map(|(id, x_m)| Site::planar(id, x_m, 0.0)).into());
    (scenario.gateways, scenario.fso.budget) = (vec!["g".into()], 1);
    let instance = instance(&scenario);
    let (trunk, spur) =
        (hop(&instance, "g", "a", Medium::Fso), hop(&instance, "a", "b", Medium::Rf(4)));
    let plan = plan_of(&instance, Routing::single_paths([vec![trunk], vec![trunk, spur]]));
    let details = plan.details.unwrap();

    let channels: Vec<_> = details.sites.iter().map(|site| site.channels.as_slice()).collect();
    assert_eq!(channels, [&[][..], &[5], &[5]]);
    let [optical] = &details.optical_links[..] else { panic!("not one optical link") };
    assert!(optical.line_of_sight_assumed && optical.distance_m == 2000.0);
    assert_close(optical.load_mbps, 2.0 * plan.scale);
    let [full] = &details.bottlenecks[..] else { panic!("not one bottleneck") };
    assert_eq!((full.hop.medium, full.hop.channel), (MediumKind::Rf, Some(5)));
    assert_eq!(full.sites, ["a", "b"]);
    assert_close(details.links[1].shared_airtime, 1.0);
}
