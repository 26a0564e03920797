//! Roads that cannot be meant are refused at load.

use voxstamp::WorldFile;

use super::on_noise;
use crate::kit::{CASES, area, load_case};

#[test]
fn each_mistake_names_its_key_and_its_cure() {
    for (right, wrong, expected) in [
        (
            "[\"villages\"]",
            "[\"vilages\"]",
            "layers[1].between[0]: there is no layer `vilages`; did you mean `villages`?",
        ),
        ("[\"villages\"]", "[\"roads\"]", "between[0]: roads join places"),
        ("[\"villages\"]", "[]", "between: there are 0"),
        ("[\"villages\"]", "[\"woods\"]", "reach: about"),
        ("grade = 0.25", "grade = 0", "grade: 0 is out of range"),
        ("reach = 1024", "reach = 5000", "reach: 5000 is out of range; use 16 to 4096"),
        ("width = 3", "width = 0", "width: 0 is out of range"),
        ("width = 3", "spacing = 3", "spacing: this means nothing in a layer of roads"),
        ("\"gravel\"", "\"gravl\"", "surface: there is no material `gravl`"),
        ("\"lining\", longest = 128", "\"lining\", longest = 9999", "tunnel.longest: 9999"),
        ("every = 32", "every = 0", "every: 0 is out of range"),
        ("\"post\", every", "\"village\", every", "only plain stamps stand on a road's verge"),
        (
            "\"oak\", biomes",
            "\"oak\", every = 4, biomes",
            "every: only the entries of a layer of roads",
        ),
        ("\"oak\", biomes", "\"roads\", biomes", "this is a layer of roads"),
        ("spacing = 8", "avoid = [\"roads\"]", "villages → roads → villages"),
        ("name = \"roads\"", "name = \"oak\"", "the name `oak` is used twice"),
    ] {
        let text = on_noise(3).replace(right, wrong);
        let error =
            WorldFile::from_text(&text, CASES).builder().and_then(|own| own.build()).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_box_with_too_many_roads_is_refused_before_the_work() {
    let error = load_case(&on_noise(3)).explain(area([0, 0, 0], [40_000, 1, 40_000])).unwrap_err();
    assert!(error.to_string().contains("too large to find its roads"), "{error}");
}
