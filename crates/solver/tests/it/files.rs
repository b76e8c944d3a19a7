//! Exported files, as text and as solvers read them.

use meshbeam_solver::{FileFormat, Model};

/// Every kind of bound, each deciding the optimum, under names that no reader would take.
fn awkward() -> Model {
    let mut model = Model::new();
    let free = model.continuous("free", f64::NEG_INFINITY, f64::INFINITY);
    let negative = model.continuous("e1", f64::NEG_INFINITY, -1.5);
    let many = model.integer("2 roofs: ü", 0.0, f64::INFINITY);
    let twin = model.integer("2 roofs: é", -3.0, 4.0);
    let flag = model.binary("inflow(a,b)");
    let above = model.continuous("", 2.0, f64::INFINITY);
    model.binary("unused");
    model.at_least("objective", [(free, 0.5)], -2.0);
    model.at_most("a <= b", [(many, 2.0), (flag, 1e-7)], 11.0);
    model.equal("empty", [], 0.0);
    model.maximise([
        (free, -1.0),
        (negative, 1.0),
        (many, 1.0),
        (twin, -1.0),
        (flag, 1.0),
        (above, -1.0),
    ]);
    model
}

fn text(format: FileFormat) -> String {
    let mut bytes = Vec::new();
    awkward().write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn names_are_legal_unique_and_still_readable() {
    let lp = text(FileFormat::Lp);
    assert!(lp.contains(" objective_2: + 0.5 _free >= -2\n"), "{lp}");
    assert!(lp.contains(" a____b: + 2 _2_roofs___ + 1e-7 _inflow(a,b) <= 11\n"), "{lp}");
    assert!(lp.contains(" -3 <= _2_roofs____2 <= 4\n"), "{lp}");
    assert!(text(FileFormat::Mps).contains("OBJSENSE\n    MAX\n"));
}

#[test]
fn an_unsound_model_is_refused() {
    let mut model = awkward();
    model.at_most("limitless", [], f64::INFINITY);
    let error = model.write(FileFormat::Lp, Vec::new()).unwrap_err();
    assert!(error.to_string().contains("limitless"));
}

#[cfg(feature = "scip")]
#[test]
fn scip_reads_both_formats_back_to_the_same_optimum() {
    let folder = tempfile::tempdir().unwrap();
    for (format, name) in [(FileFormat::Lp, "model.lp"), (FileFormat::Mps, "model.mps")] {
        let path = folder.path().join(name);
        std::fs::write(&path, text(format)).unwrap();
        let scip = russcip::Model::new().hide_output().include_default_plugins();
        let solved = scip.read_prob(path.to_str().unwrap()).unwrap().solve();
        assert!((solved.obj_val() - (4.0 - 1.5 + 5.0 + 3.0 + 1.0 - 2.0)).abs() < 1e-6, "{name}");
    }
}
