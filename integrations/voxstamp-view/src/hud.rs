//! The text over the picture.

use std::{
    fmt::Display,
    time::{Duration, Instant},
};

use glam::DVec2;
use voxstamp::{Error, GridPos, World};

use crate::{
    controls::HELP,
    failure::note,
    render::{Color, Sight, Sketch},
};

const NEWS_TIME: Duration = Duration::from_secs(5);
const MAX_WARNINGS: usize = 3;
const DARK: Color = [0, 0, 0, 190];
const RED: Color = [130, 10, 10, 240];
const AMBER: Color = [110, 75, 0, 230];

pub(crate) struct Hud {
    pub(crate) shows_help: bool,
    news: Option<(String, Instant)>,
    /// What is wrong with the world's files, and its colour. It stays until they are saved again.
    trouble: Option<(Vec<String>, Color)>,
    is_changed: bool,
}

impl Hud {
    pub(crate) fn new() -> Self {
        Self { shows_help: true, news: None, trouble: None, is_changed: false }
    }

    /// Shows a line for a few seconds.
    pub(crate) fn tell(&mut self, news: impl Display) {
        (self.news, self.is_changed) = (Some((news.to_string(), Instant::now())), true);
    }

    pub(crate) fn show_mistake(&mut self, error: &Error) {
        note(format_args!("error: {error}"));
        let lines = vec![error.to_string(), "The last good world is still shown.".to_owned()];
        (self.trouble, self.news, self.is_changed) = (Some((lines, RED)), None, true);
    }

    pub(crate) fn show_reloaded(&mut self, name: &str, world: &World) {
        let mut warnings: Vec<_> =
            world.warnings().iter().map(|w| format!("warning: {w}")).collect();
        warnings.iter().for_each(note);
        warnings.truncate(MAX_WARNINGS);
        self.trouble = Some((warnings, AMBER));
        note(format_args!("Reloaded {name}"));
        self.tell(format_args!("Reloaded {name}"));
    }

    /// Whether the text has changed since the last call.
    pub(crate) fn take_change(&mut self) -> bool {
        let has_expired = self.news.take_if(|(_, since)| since.elapsed() > NEWS_TIME).is_some();
        std::mem::take(&mut self.is_changed) || has_expired
    }

    pub(crate) fn draw(
        &self,
        sketch: &mut Sketch,
        sight: &Sight,
        pointed: &[String],
        is_aiming: bool,
    ) {
        let GridPos { x, y, z } = sight.camera.voxel();
        let cut = sight.cut.map_or(String::new(), |cut| format!("   cut above {cut}"));
        let mut status = Vec::from_iter(self.news.as_ref().map(|(news, _)| news.clone()));
        status.push(format!("{x},{y},{z}{cut}   H: keys"));
        sketch.panel(DVec2::new(0.0, 1.0), &status, DARK);
        sketch.panel(DVec2::new(1.0, 1.0), pointed, DARK);
        if self.shows_help {
            let lines = HELP.map(|(keys, effect)| format!("{keys:<20}{effect}"));
            sketch.panel(DVec2::new(1.0, 0.0), &lines, DARK);
        }
        if let Some((lines, color)) = &self.trouble {
            sketch.panel(DVec2::ZERO, lines, *color);
        }
        if is_aiming {
            sketch.crosshair();
        }
    }
}
