use terrain_formula::{BiomeRule, Formula, FormulaBuilder, Rivers};

fn message(land: FormulaBuilder) -> String {
    land.build().unwrap_err().to_string()
}

#[test]
fn a_message_shows_the_place_and_the_cure() {
    assert_eq!(
        message(Formula::builder("8 * hils + 3").with_field("hills", "noise(90)")),
        "height: there is no field `hils`; did you mean `hills`?\n    8 * hils + 3\n        ^^^^ at character 5"
    );
}

#[test]
fn each_mistake_in_a_formula_is_refused_at_its_place() {
    for (formula, place, wanted) in [
        ("", "", "a number, a name or a `(` should come here"),
        ("(1 + 2", "", "add a `)`"),
        ("1 + 2)", ")", "closes nothing"),
        ("2 é", "é", "an operator or the end"),
        ("2 ^ 3", "^", "multiply"),
        ("1 > 0 & 2 > 0", "&", "write `&&`"),
        ("0 < 50 < 10", "<", "do not chain"),
        ("1e9", "1e9", "not a number"),
        ("sin(3)", "sin(3)", "no function `sin`"),
        ("3 + x", "x", "use noise, an image or `distance(0, 0)`"),
        ("y", "y", "only in `hollow`"),
        ("noise3(9)", "noise3(9)", "only in `hollow`"),
        ("slope", "slope", "follows from `height`"),
        ("1 + height", "height", "height → height is a cycle"),
        ("1 / noise(9)", "noise(9)", "from -1 to 1, so it can be zero"),
        ("1 / (2 - 2)", "(2 - 2)", "can be zero"),
        ("1 + 300 * noise(9) * 200", "300 * noise(9) * 200", "can reach 60000"),
        ("99999999999999999999999", "99999999999999999999999", "within ±32767"),
        ("40000", "40000", "can reach 40000"),
        ("noise(0)", "noise(0)", "the wavelength is 0; use 1 to 65536"),
        ("noise(9, 17)", "noise(9, 17)", "octaves is 17"),
        ("noise(noise(9))", "noise(noise(9))", "with constants"),
        ("spline(1, 2, 0, 1, 5)", "spline(1, 2, 0, 1, 5)", "that rise"),
        ("select(1, 2, 3)", "select(1, 2, 3)", "a condition is needed"),
        ("over(1, 2)", "over(1, 2)", "the name of an image"),
    ] {
        let error = Formula::builder(formula).build().unwrap_err();
        assert!(error.to_string().contains(wanted), "{error}");
        assert_eq!(&formula[error.span().unwrap()], place, "{error}");
    }
}

#[test]
fn limits_hold_however_they_are_approached() {
    let sum = |term: &str, count| vec![term; count].join("+");
    let chain = |link: fn(usize) -> String| {
        (0..200).fold(Formula::builder("f200").with_field("f0", "noise(9)"), |land, nth| {
            land.with_field(format!("f{}", nth + 1), link(nth))
        })
    };
    for (land, wanted) in [
        (Formula::builder(" ".repeat(5000)), "4096 bytes"),
        (Formula::builder("(".repeat(4000)), "48 levels of nesting"),
        (Formula::builder("-".repeat(4000)), "48 levels of nesting"),
        (Formula::builder(sum("1", 2000)), "200 terms within terms"),
        (chain(|nth| format!("f{nth}")), "200 terms within terms"),
        (Formula::builder(sum("noise(9)", 41)), "40 reads"),
        (Formula::builder(sum("noise(60000, 16)", 6)), "88 octaves"),
        (
            Formula::builder(sum("cells(60000, 16)", 2)),
            "height: this passes the limit of 1000 units",
        ),
        (Formula::builder("0").with_hollow(sum("noise3(900, 9)", 2) + "> 0"), "16 octaves"),
    ] {
        let message = message(land);
        assert!(message.contains(wanted) && message.len() < 400, "{message}");
    }
    // Each field doubles the work of the one before it.
    let doubling = |land: FormulaBuilder, nth: usize| {
        land.with_field(
            format!("f{}", nth + 1),
            format!("min(warp(f{nth}, {nth}, 1), warp(f{nth}, 2, {nth}))"),
        )
    };
    assert!(
        message((0..50).fold(Formula::builder("f50").with_field("f0", "1"), doubling))
            .contains("limit")
    );
}

#[test]
fn mistakes_between_the_parts_are_refused() {
    let flat = || Formula::builder("0");
    for (land, wanted) in [
        (flat().with_field("a", "b").with_field("b", "1 + a"), "fields.b: a → b → a is a cycle"),
        (Formula::builder("warm").with_field("warm", "height"), "height → warm → height"),
        (flat().with_field("slope", "1"), "fields.slope: `slope` already has a meaning"),
        (flat().with_field("a-b", "1"), "cannot spell"),
        (flat().with_hollow("warp(noise3(9), 1, 1) > 0"), "cannot be warped"),
        (flat().with_hollow("warp(noise(9), y, 1) > 0"), "whole columns"),
        (
            flat().with_field("low", "y < 0").with_biome(BiomeRule::new("a").with_where("low")),
            "fields.low: `y`",
        ),
        (flat().with_biome(BiomeRule::new("a")).with_biome(BiomeRule::new("b")), "biomes[0].where"),
        (flat().with_biome(BiomeRule::new("a").with_cover([("air", 1)])), "not a solid"),
        (
            flat().with_biome(BiomeRule::new("a").with_cover([("a", 40), ("b", 40)])),
            "all layers is 80",
        ),
        (
            flat().with_rivers(Rivers::new().with_spacing(0)),
            "rivers.spacing: this is 0; use 64 to 2048",
        ),
        (flat().with_sea_level(i32::MIN), "sea_level"),
    ] {
        let message = message(land);
        assert!(message.contains(wanted), "{message}");
    }
}
