//! What the keys and the mouse do.

use std::{collections::HashSet, time::Instant};

use glam::{DVec2, DVec3};
use winit::{event::MouseButton, keyboard::KeyCode};

use crate::{camera::Camera, viewer::Action};

pub(crate) const HELP: [(&str, &str); 13] = [
    ("click, Esc", "take, free the mouse"),
    ("mouse, arrows", "look"),
    ("W A S D", "move"),
    ("F", "walk, fly again"),
    ("Space, Shift", "up, down"),
    ("Ctrl, wheel", "faster, set the speed"),
    ("left, right click", "dig, build"),
    ("middle click", "take a material"),
    ("B, M", "boxes, markers"),
    ("] [", "other structure"),
    ("N", "its next instance"),
    ("C, PgUp, PgDn", "cut, move the cut"),
    ("P", "print this view's flags"),
];

/// Radians for each step of the mouse, and for each second of an arrow key.
const MOUSE_TURN: f64 = 0.0025;
const KEY_TURN: f64 = 1.6;

/// Keys go by their place, so that W A S D lie together in every layout.
pub(crate) fn action_of_key(key: KeyCode, is_repeat: bool) -> Option<Action> {
    Some(match key {
        KeyCode::PageUp => Action::MoveCut(1),
        KeyCode::PageDown => Action::MoveCut(-1),
        _ if is_repeat => return None,
        KeyCode::KeyB => Action::ToggleBoxes,
        KeyCode::KeyM => Action::ToggleMarkers,
        KeyCode::KeyF => Action::ToggleWalking,
        KeyCode::KeyC => Action::ToggleCut,
        KeyCode::BracketRight => Action::OtherStructure { forward: true },
        KeyCode::BracketLeft => Action::OtherStructure { forward: false },
        KeyCode::KeyN => Action::NextInstance,
        KeyCode::KeyP => Action::Print,
        KeyCode::KeyH | KeyCode::F1 => Action::ToggleHelp,
        _ => return None,
    })
}

pub(crate) fn action_of_button(button: MouseButton) -> Option<Action> {
    match button {
        MouseButton::Left => Some(Action::Dig),
        MouseButton::Right => Some(Action::Build),
        MouseButton::Middle => Some(Action::TakeMaterial),
        _ => None,
    }
}

/// Moves the camera while keys are held.
pub(crate) struct Flight {
    pub(crate) held: HashSet<KeyCode>,
    /// Voxels a second.
    speed: f64,
    last_step: Instant,
}

impl Flight {
    pub(crate) fn new() -> Self {
        Self { held: HashSet::new(), speed: 32.0, last_step: Instant::now() }
    }

    /// Returns the new speed.
    pub(crate) fn scroll(&mut self, lines: f64) -> f64 {
        self.speed = (self.speed * 1.25_f64.powf(lines)).clamp(1.0, 2000.0);
        self.speed
    }

    pub(crate) fn look(camera: &mut Camera, (right, down): (f64, f64)) {
        camera.turn(DVec2::new(right, -down) * MOUSE_TURN);
    }

    /// Call it once a frame, and before the held keys change.
    pub(crate) fn step(&mut self, camera: &mut Camera) {
        use KeyCode::*;
        let since = std::mem::replace(&mut self.last_step, Instant::now());
        // After a stall, the camera must not leap out of sight.
        let seconds = (self.last_step - since).as_secs_f64().min(0.5);
        let axis = |more, less| {
            f64::from(self.held.contains(&more)) - f64::from(self.held.contains(&less))
        };
        let boost = if self.held.contains(&ControlLeft) { 4.0 } else { 1.0 };
        let way = DVec3::new(axis(KeyD, KeyA), axis(Space, ShiftLeft), axis(KeyW, KeyS));
        camera.turn(
            DVec2::new(axis(ArrowRight, ArrowLeft), axis(ArrowUp, ArrowDown)) * KEY_TURN * seconds,
        );
        camera.fly(way.normalize_or_zero() * self.speed * boost * seconds);
    }
}
