//! What lies around the land: coordinates, the scale and the legend.

use glam::{DVec2, Vec3};

use super::{
    Chart,
    colors::ramp,
    ink::{Ink, LETTER, rgb, text_size},
    land::Theme,
    number,
    relief::Relief,
    round_number,
    sheet::Sheet,
    sites,
};

pub(super) const PAPER: Vec3 = rgb(0xf6f2e9);
const TEXT: Vec3 = rgb(0x2a2622);
/// The height of a row of the legend, and the room between its items.
const ROW: f64 = 28.0;
const GAP: f64 = 26.0;
const RAMP_WIDTH: f64 = 160.0;

/// The border, and a grid at round coordinates.
pub(super) fn draw(sheet: &Sheet, ink: &mut Ink) {
    if !sheet.is_framed() {
        return;
    }
    let [low, high] = sheet.window();
    ink.outline([low, high], TEXT, 1.0);
    let spacing = round_number((150.0 * sheet.scale).max(1.0));
    for (axis, name) in [(0, "x"), (1, "z")] {
        let (min, end) = (sheet.min[axis], sheet.min[axis] + sheet.size[axis]);
        for line in (min / spacing).ceil() as i64..(end / spacing).ceil() as i64 {
            let at = line as f64 * spacing;
            let (mut from, mut to) = (low - 5.0, high);
            from[axis] = sheet.pixel(DVec2::splat(at))[axis].round();
            to[axis] = from[axis] + 1.0;
            ink.rect([from, to], TEXT, 0.13);
            to[1 - axis] = low[1 - axis];
            ink.rect([from, to], TEXT, 1.0);

            let label = format!("{name} {at}");
            let half = text_size(&label).x / 2.0;
            let along = from[axis].min(high[axis] + 12.0 - half).max(low[axis] - 4.0 + half);
            match axis {
                0 => ink.text(DVec2::new(along - half, 4.0), &label, TEXT),
                _ => ink.upright_text(DVec2::new(4.0, along + half), &label, TEXT),
            }
        }
    }
}

/// What stands before an item's text.
enum Key {
    None,
    /// A bar of this many pixels.
    Scale(f64),
    Swatch(Vec3),
    Mark(Vec3),
    Dot(Vec3),
    Ramp,
}

impl Key {
    fn width(&self) -> f64 {
        match *self {
            Self::None => 0.0,
            Self::Scale(pixels) => pixels + 8.0,
            Self::Ramp => RAMP_WIDTH + 8.0,
            _ => 20.0,
        }
    }

    fn draw(&self, corner: DVec2, ink: &mut Ink) {
        let middle = corner + DVec2::new(7.0, LETTER.y / 2.0);
        let band = |from: f64, to: f64, half: f64| {
            [
                DVec2::new(corner.x + from, middle.y - half),
                DVec2::new(corner.x + to, middle.y + half),
            ]
        };
        match *self {
            Self::None => {}
            Self::Scale(pixels) => {
                ink.outline(band(0.0, pixels, 3.0), TEXT, 1.0);
                for fifth in [0.0, 0.4, 0.8] {
                    ink.rect(band(pixels * fifth, pixels * (fifth + 0.2), 3.0), TEXT, 1.0);
                }
            }
            Self::Swatch(color) => ink.rect(band(0.0, 14.0, 7.0), color, 1.0),
            Self::Mark(color) => sites::mark(ink, middle, color),
            Self::Dot(color) => ink.disc(middle, 5.0, color),
            Self::Ramp => (0..RAMP_WIDTH as u32).map(f64::from).for_each(|x| {
                ink.rect(band(x, x + 1.0, 7.0), ramp((x / RAMP_WIDTH) as f32), 1.0);
            }),
        }
    }
}

/// Items under the land, which flow like words.
pub(super) struct Legend {
    items: Vec<(DVec2, Key, String)>,
    bottom: f64,
}

impl Legend {
    pub(super) fn new(chart: &Chart, relief: &Relief, sheet: &Sheet) -> Self {
        let [low, high] = sheet.window();
        let mut legend = Self { items: Vec::new(), bottom: high.y };
        if !sheet.is_framed() {
            return legend;
        }
        let words =
            |note: &String| note.split(' ').map(|word| (Key::None, word.to_owned())).collect();
        let keys = [measures(chart, relief, sheet), classes(chart, relief), groups(chart)]
            .map(|row| (row, GAP));
        let notes = chart.notes.iter().map(|note| (words(note), LETTER.x));
        let mut at = DVec2::new(low.x, high.y + 12.0);
        for (paragraph, gap) in keys.into_iter().chain(notes).filter(|row| !row.0.is_empty()) {
            for (key, text) in paragraph {
                let width = key.width() + text_size(&text).x;
                if at.x > low.x && at.x + width > f64::from(sheet.width) - 8.0 {
                    at = DVec2::new(low.x, at.y + ROW);
                }
                legend.items.push((at.round(), key, text));
                at.x += width + gap;
            }
            at = DVec2::new(low.x, at.y + ROW);
        }
        Self { bottom: at.y + 4.0, ..legend }
    }

    pub(super) fn picture_height(&self) -> u32 {
        self.bottom as u32
    }

    pub(super) fn draw(&self, ink: &mut Ink) {
        for (corner, key, text) in &self.items {
            key.draw(*corner, ink);
            ink.text(corner + DVec2::X * key.width(), text, TEXT);
        }
    }
}

fn measures(chart: &Chart, relief: &Relief, sheet: &Sheet) -> Vec<(Key, String)> {
    let voxels = round_number((f64::from(sheet.width).min(1200.0) / 10.0 * sheet.scale).max(1.0));
    // One voxel may be wider than the room for a bar.
    let bar = (voxels / sheet.scale).min(f64::from(sheet.width));
    let [low, high] = [relief.range.start(), relief.range.end()].map(|&end| f64::from(end));
    // The ends need no more digits than a tenth of the lines' interval has.
    let unit = 10f64.powf(f64::from(relief.interval).log10().floor() - 1.0);
    let short = |end: f64| number((end / unit).round() * unit);
    let range = match &chart.theme {
        Theme::Values(name) => (Key::Ramp, format!("{name} {} to {}", short(low), short(high))),
        _ => (Key::None, format!("heights {} to {}", number(low.floor()), number(high.floor()))),
    };
    vec![
        (Key::Scale(bar), format!("{voxels} voxels")),
        range,
        (Key::None, format!("lines every {}", number(relief.interval.into()))),
    ]
}

/// Each class with its share of the area.
fn classes(chart: &Chart, relief: &Relief) -> Vec<(Key, String)> {
    let Theme::Classes(names) = &chart.theme else { return Vec::new() };
    let mut counts = vec![0usize; names.len()];
    for cell in &chart.land.cells {
        counts.get_mut(cell.value as usize).into_iter().for_each(|count| *count += 1);
    }
    let item = |(index, (name, count)): (usize, (&String, usize))| {
        let percent = 100.0 * count as f64 / chart.land.cells.len() as f64;
        let share = if count > 0 && percent < 1.0 { "<1".into() } else { format!("{percent:.0}") };
        (Key::Swatch(relief.classes[index]), format!("{name} {share}%"))
    };
    names.iter().zip(counts).enumerate().map(item).collect()
}

/// Each structure with its count.
fn groups(chart: &Chart) -> Vec<(Key, String)> {
    let marks = sites::marked(&chart.groups).map(|(group, color)| (Key::Mark(color), group));
    let scenery = chart.groups.iter().filter(|group| group.is_scenery).filter_map(|group| {
        Some((Key::Dot(group.sites.first()?.plots.first()?.view.mean_color()), group))
    });
    let item = |(key, group): (Key, &sites::Group)| {
        (key, format!("{} ×{}", group.name, group.sites.len()))
    };
    marks.chain(scenery).map(item).collect()
}
