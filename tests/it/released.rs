//! The flags, JSON keys, files and CSV columns of every release are still there. More may come.
//! `cargo xtask semver` does the same for the libraries.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::harness::{Folder, root};
use crate::saved::format_1;

const RELEASES: [&str; 2] = ["release-0.1.0", "release-8fb12b8"];

/// A folder with the inputs, and one part of what each released binary gave for each command.
fn released(part: &str) -> (Folder, Vec<(String, Value)>) {
    let read = |release: &str, name: &str| {
        fs::read_to_string(root().join("tests/saved").join(release).join(name)).unwrap()
    };
    let folder = format_1();
    folder.write("weather.csv", read(RELEASES[0], "weather.csv"));
    let commands = RELEASES.into_iter().flat_map(|release| {
        let interface: Value = serde_json::from_str(&read(release, "interface.json")).unwrap();
        interface[part].as_object().unwrap().clone()
    });
    (folder, commands.collect())
}

#[track_caller]
fn assert_kept<'a>(place: &str, old: impl Iterator<Item = &'a str>, new: &BTreeSet<String>) {
    let lost: Vec<_> = old.filter(|&name| !name.is_empty() && !new.contains(name)).collect();
    assert!(lost.is_empty(), "{place} has lost {lost:?}");
}

/// Adds each key at any depth, as `/routes/paths/mbps`.
fn add_keys(value: &Value, prefix: &str, keys: &mut BTreeSet<String>) {
    for item in value.as_array().into_iter().flatten() {
        add_keys(item, prefix, keys);
    }
    for (key, item) in value.as_object().into_iter().flatten() {
        keys.insert(format!("{prefix}/{key}"));
        add_keys(item, &format!("{prefix}/{key}"), keys);
    }
}

#[test]
fn every_flag_is_kept() {
    let (folder, commands) = released("flags");
    for (command, old) in commands {
        let help = folder.run(&format!("{command} --help")).ends_with(0).stdout;
        let new = help.lines().filter_map(|line| line.split_whitespace().next().map(str::to_owned));
        assert_kept(&command, old.as_str().unwrap().split(' '), &new.collect());
    }
}

#[test]
fn every_json_key_is_kept() {
    let (folder, commands) = released("keys");
    for (command, old) in commands {
        let mut new = BTreeSet::new();
        add_keys(&folder.run(&format!("{command} --json")).json(), "", &mut new);
        assert_kept(&command, old.as_str().unwrap().split(' '), &new);
    }
}

#[test]
fn every_file_and_column_is_kept() {
    let (folder, commands) = released("files");
    for (command, old) in commands {
        folder.run(&format!("{command} --out out")).ends_with(0);
        for (name, columns) in old.as_object().unwrap() {
            let text = folder.read(&format!("out/{name}"));
            let header = text.trim_start_matches('\u{feff}').lines().next().unwrap();
            let new = header.split(',').map(str::to_owned).collect();
            assert_kept(name, columns.as_str().unwrap().split(','), &new);
        }
    }
}
