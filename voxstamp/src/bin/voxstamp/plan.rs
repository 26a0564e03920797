//! Draws an instance's plan from above, as SVG: its pieces, the ways between them, its locks and its keys.

use std::io::{self, Write};

use voxstamp::{GridBox, GridPos, IVec3, Instance};

/// The room around the plan, in voxels.
const MARGIN: i32 = 6;
/// The pixels of a voxel.
const SCALE: u32 = 8;
const LOCK_COLORS: [&str; 4] = ["#c98a00", "#3d6fb4", "#b0309a", "#1f8f55"];

/// Text as XML takes it.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace(char::is_control, " ")
}

pub(crate) fn write(instance: &Instance, mut out: impl Write) -> io::Result<()> {
    let whole = instance.bounds().grown(IVec3::splat(MARGIN), IVec3::splat(MARGIN));
    let (size, pieces) = (whole.size(), instance.pieces());
    // Numbers count from the corner, since a viewer keeps too few digits for a place far from the origin.
    let offset = |at: GridPos| at.to_vec() - whole.min().to_vec();
    let middle = |bounds: GridBox| offset(bounds.min()).as_dvec3() + bounds.size().as_dvec3() / 2.0;
    let spot = |at: GridPos| offset(at).as_dvec3() + 0.5;
    writeln!(
        out,
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {} {}' width='{}' font-family='sans-serif' \
         font-size='1.7' text-anchor='middle'>\n<rect width='100%' height='100%' fill='#f6f1e7'/>",
        size.x,
        size.z,
        size.x * SCALE
    )?;

    // Higher pieces are drawn later and paler.
    let mut boxes: Vec<_> = pieces.iter().map(|own| own.bounds()).collect();
    boxes.extend(pieces.is_empty().then(|| instance.bounds()));
    boxes.sort_by_key(|bounds| bounds.min().y);
    for bounds in boxes {
        let (min, own) = (offset(bounds.min()), bounds.size());
        let light = 62 + 30 * i64::from(min.y) / i64::from(size.y);
        writeln!(
            out,
            "<rect x='{}' y='{}' width='{}' height='{}' fill='hsl(35,25%,{light}%)' fill-opacity='0.85' \
             stroke='#4a4036' stroke-width='0.2'/>",
            min.x, min.z, own.x, own.z
        )?;
    }
    for (index, joint) in instance.joints().iter().enumerate() {
        let [a, b] = joint.pieces().map(|own| &pieces[own]);
        let closes_a_loop = index + 1 >= pieces.len();
        let (color, width) = if closes_a_loop { ("#d0342c", 0.7) } else { ("#4a4036", 0.3) };
        let [a, at, end] = [middle(a.bounds()), spot(joint.at()), middle(b.bounds())];
        if !b.is_cap() {
            writeln!(
                out,
                "<path d='M{} {}L{} {}L{} {}' fill='none' stroke='{color}' stroke-width='{width}'/>",
                a.x, a.z, at.x, at.z, end.x, end.z
            )?;
        }
    }
    for piece in pieces.iter().filter(|own| own.bounds().size().with_y(u32::MAX).min_element() >= 8)
    {
        let at = middle(piece.bounds());
        writeln!(out, "<text x='{}' y='{}'>{}</text>", at.x, at.z - 2.0, escaped(piece.name()))?;
    }
    for (lock, color) in instance.locks().iter().zip(LOCK_COLORS.iter().cycle()) {
        for (what, at, rounding) in [("lock", lock.joint().at(), 0), ("key", lock.key_at(), 2)] {
            let (at, name) = (spot(at), escaped(lock.name()));
            writeln!(
                out,
                "<g transform='translate({} {})' fill='{color}'><rect x='-1.3' y='-1.3' width='2.6' height='2.6' \
                 rx='{rounding}' stroke='#000' stroke-width='0.2'/><text y='3.4' font-size='2.2' font-weight='bold'>\
                 {name} {what}</text></g>",
                at.x, at.z
            )?;
        }
    }
    writeln!(out, "</svg>")?;
    out.flush()
}
