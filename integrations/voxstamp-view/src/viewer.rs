//! Everything that the viewer knows and does, apart from its window.

use std::{
    collections::VecDeque,
    io::{self, Write},
    time::{Duration, Instant},
};

use glam::{DVec2, DVec3, UVec2};
use voxstamp::{Error, GridPos, World, WorldWatcher, stream::View, wgpu};

use crate::{
    args::{Args, Source},
    boxes::Surroundings,
    camera::{Camera, middle_of_voxel},
    device::Device,
    failure::{Failure, Result, note},
    hud::Hud,
    job::{Job, Latest},
    map::{Edits, Map},
    naming,
    render::{Pass, Picked, Renderer, Sight},
    tour::{Stop, Tour},
    walking::Walking,
};

/// A reloaded world streams out of sight for at most this long, so that the picture does not blink.
const HANDOVER: Duration = Duration::from_millis(1500);

/// Something that a key or a click asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Dig,
    Build,
    TakeMaterial,
    ToggleBoxes,
    ToggleMarkers,
    ToggleCut,
    ToggleWalking,
    MoveCut(i32),
    OtherStructure { forward: bool },
    NextInstance,
    Print,
    ToggleHelp,
}

/// What an update made stale.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stale {
    pub(crate) picture: bool,
    pub(crate) overlay: bool,
}

/// What the command line asks for, worked out before any window opens.
pub(crate) struct Start {
    watcher: Option<WorldWatcher>,
    world: World,
    camera: Camera,
    cut: Option<i32>,
    tour: Option<Tour>,
}

impl Start {
    pub(crate) fn new(args: &Args) -> Result<Self> {
        let watched = args.source.world.as_ref().filter(|_| args.screenshot.is_none());
        let watcher = watched.map(WorldWatcher::new).transpose().map_err(Failure::Thread)?;
        let world = args.source.load()?;
        world.warnings().iter().for_each(|warning| note(format_args!("warning: {warning}")));

        let terrain = world.terrain()?;
        let ground = terrain.column(0, 0).water();
        let toward = middle_of_voxel(args.toward.unwrap_or([0, ground, 0].into()));
        let mut camera = match args.at {
            Some(at) => Camera::new(middle_of_voxel(at), toward),
            None => Camera::overlooking(terrain, toward, 120.0),
        };
        let (mut cut, mut tour) = (args.cut, args.around.as_deref().map(Tour::new));
        if let Some(tour) = &mut tour {
            let near = args.at.unwrap_or(toward.as_ivec3()).into();
            let stop =
                tour.next(&world, near)?.ok_or(Failure::NoneFound(tour.structure.clone()))?;
            (camera, cut) = (stop.camera, cut.or(stop.cut));
        }
        Ok(Self { watcher, world, camera, cut, tour })
    }
}

type Answer<T> = std::result::Result<T, Error>;

pub(crate) struct Viewer {
    pub(crate) camera: Camera,
    /// From −1 to 1, to the right and up. `None` is outside the window.
    pub(crate) pointer: Option<DVec2>,
    pub(crate) size: UVec2,
    pub(crate) hud: Hud,
    device: Device,
    renderer: Renderer,
    source: Source,
    watcher: Option<WorldWatcher>,
    loading: Job<Answer<World>>,
    view: View,
    map: Map,
    incoming: Option<(Map, Instant)>,
    edits: Edits,
    /// What a click builds with. Without one, it copies the voxel that it builds on.
    material: Option<String>,
    cut: Option<i32>,
    walking: Option<Walking>,
    shows_boxes: bool,
    shows_markers: bool,
    surroundings: Latest<GridPos, Answer<Surroundings>>,
    description: Latest<Picked, Answer<[String; 2]>>,
    tour: Option<Tour>,
    search: Job<(Tour, Answer<Option<Stop>>)>,
    /// Actions on the pointed voxel wait until it is known.
    queue: VecDeque<Action>,
    last_sight: Option<Sight>,
}

impl Viewer {
    pub(crate) fn new(
        args: &Args,
        start: Start,
        device: &Device,
        format: wgpu::TextureFormat,
    ) -> Result<Self> {
        let Start { watcher, world, camera, cut, tour } = start;
        let radius = args.radius.unwrap_or(if device.is_software() { 10 } else { 32 });
        // Detail 3 fits the 128 MiB that every adapter has, at any radius.
        let is_roomy = device.gpu.device().limits().max_storage_buffer_binding_size >= 1 << 30;
        let detail =
            args.full_detail.unwrap_or(if is_roomy && !device.is_software() { 5 } else { 3 });
        let view = Map::view(radius, detail);
        let map = Map::new(world, view, &device.gpu, &Edits::new())?;
        let renderer = Renderer::new(&device.gpu, &map, format);
        device.poll()?;
        Ok(Self {
            walking: args.walk.then(|| Walking::new(&map, &camera)),
            camera,
            pointer: None,
            size: args.resolution,
            hud: Hud::new(),
            device: device.clone(),
            renderer,
            source: args.source.clone(),
            watcher,
            loading: Job::idle(),
            view,
            map,
            incoming: None,
            edits: Edits::new(),
            material: None,
            cut,
            shows_boxes: args.boxes,
            shows_markers: args.markers,
            surroundings: Latest::new(),
            description: Latest::new(),
            tour,
            search: Job::idle(),
            queue: VecDeque::new(),
            last_sight: None,
        })
    }

    pub(crate) fn request(&mut self, action: Action) {
        self.queue.push_back(action);
    }

    /// Whether more updates would change nothing, until there is input or a file is saved.
    pub(crate) fn is_settled(&self) -> bool {
        let is_working =
            self.loading.is_busy() || self.search.is_busy() || self.surroundings.is_busy();
        let is_waiting = self.incoming.is_some() || !self.queue.is_empty();
        let knows_pointed = self.renderer.picker.has_answer() && !self.description.is_busy();
        self.map.is_settled() && knows_pointed && !is_working && !is_waiting
    }

    /// Streams, and takes in whatever has finished. It never waits.
    pub(crate) fn update(&mut self) -> Result<Stale> {
        self.device.poll()?;
        self.renderer.picker.collect(self.pointer);
        let overlay = self.look_around()? | self.act_on_next()?;
        let is_reloaded = self.reload()?;
        self.finish_search();
        let is_streaming = self.map.update(&self.camera, self.cut)?;
        self.walking.iter_mut().for_each(|own| own.follow(&self.map, &mut self.camera));
        let sight = self.sight();
        let has_moved = self.last_sight.replace(sight) != Some(sight);
        let picture = is_reloaded || is_streaming || has_moved;
        self.renderer.pick(&self.map, &sight, picture);
        Ok(Stale { picture, overlay: self.hud.take_change() || overlay })
    }

    /// One action in a frame, since an edit changes what the next click points at. It comes between one
    /// pick and the next, because a camera in flight never stops picking.
    fn act_on_next(&mut self) -> Result<bool> {
        let is_ready = self.renderer.picker.has_answer() && !self.search.is_busy();
        let can_act = |action: &Action| match action {
            Action::Print => is_ready && !self.description.is_busy(),
            _ => is_ready || !action.needs_pointed(),
        };
        let action = self.queue.front().copied().filter(can_act);
        let Some(action) = action.and_then(|_| self.queue.pop_front()) else { return Ok(false) };
        self.act(action).map(|()| true)
    }

    fn sight(&self) -> Sight {
        Sight { camera: self.camera, size: self.size, cut: self.cut }
    }

    /// Returns whether a new world has taken the old one's place.
    fn reload(&mut self) -> Result<bool> {
        if !self.loading.is_busy() && self.watcher.as_ref().is_some_and(WorldWatcher::take_change) {
            let source = self.source.clone();
            self.loading.start(move || source.load())?;
            self.hud.tell("Loading...");
        }
        if let Some(world) = self.loading.finished() {
            self.incoming = None;
            match world.and_then(|world| Map::new(world, self.view, &self.device.gpu, &self.edits))
            {
                Ok(map) => self.incoming = Some((map, Instant::now())),
                Err(error) => self.hud.show_mistake(&error),
            }
        }
        let Some((mut map, since)) = self.incoming.take() else { return Ok(false) };
        if let Err(error) = map.update(&self.camera, self.cut) {
            self.hud.show_mistake(&error);
            return Ok(false);
        } else if !map.is_settled() && since.elapsed() < HANDOVER {
            self.incoming = Some((map, since));
            return Ok(false);
        }
        self.map = map;
        self.walking = self.walking.take().map(|_| Walking::new(&self.map, &self.camera));
        self.renderer.set_world(self.map.world());
        self.surroundings.outdate();
        self.description.outdate();
        self.hud.show_reloaded(&self.source.name(), self.map.world());
        Ok(true)
    }

    /// Keeps the pointed voxel's description and the boxes current. Returns whether either changed.
    fn look_around(&mut self) -> Result<bool> {
        let world = self.map.world().clone();
        let describe = move |picked: Picked| naming::describe(&world, picked.voxel, picked.word);
        let is_described = self.description.ask(self.renderer.picker.picked(), describe)?;

        let world = self.map.world().clone();
        let is_wanted = self.shows_boxes || self.shows_markers;
        let center = is_wanted.then(|| Surroundings::center(self.camera.voxel()));
        let is_listed = self.surroundings.ask(center, move |at| Surroundings::find(&world, at))?;
        if let (true, Some(Err(error))) = (is_listed, self.surroundings.answer()) {
            self.hud.tell(format_args!("No boxes or markers: {error}"));
        }
        Ok(is_described || is_listed)
    }

    fn act(&mut self, action: Action) -> Result {
        let picked = self.renderer.picker.picked();
        let materials = self.map.world().materials();
        let material = picked.and_then(|picked| materials.get(picked.word.material()));
        let material = material.map(|info| info.name().to_owned());
        match (action, picked) {
            (Action::Dig, Some(picked)) => self.edit(picked.voxel, None),
            (Action::Build, Some(picked)) => {
                self.edit(picked.voxel + picked.normal, self.material.clone().or(material));
            }
            (Action::TakeMaterial, _) => {
                let name = material.as_deref().unwrap_or("whatever is clicked");
                self.hud.tell(format_args!("Building with {name}"));
                self.material = material;
            }
            (Action::Dig | Action::Build, None) => {}
            (Action::ToggleBoxes, _) => self.shows_boxes ^= true,
            (Action::ToggleMarkers, _) => self.shows_markers ^= true,
            (Action::ToggleWalking, _) => {
                let walking = Some(Walking::new(&self.map, &self.camera));
                self.walking = walking.filter(|_| self.walking.is_none());
                self.hud.tell(if self.walking.is_some() { "Walking" } else { "Flying" });
            }
            (Action::ToggleHelp, _) => self.hud.shows_help ^= true,
            (Action::ToggleCut, _) if self.cut.is_some() => self.cut = None,
            (Action::ToggleCut | Action::MoveCut(_), _) => {
                let first = picked.map_or(self.camera.voxel(), |picked| picked.voxel).y - 1;
                let step = if let Action::MoveCut(step) = action { step } else { 0 };
                self.cut = Some(self.cut.map_or(first, |cut| cut + step));
            }
            (Action::OtherStructure { forward }, _) => {
                self.tour = Tour::beside(self.map.world(), self.tour.as_ref(), forward);
                self.start_search()?;
            }
            (Action::NextInstance, _) => {
                self.tour = self.tour.take().or_else(|| Tour::beside(self.map.world(), None, true));
                self.start_search()?;
            }
            (Action::Print, _) => self.print(),
        }
        Ok(())
    }

    fn edit(&mut self, at: GridPos, material: Option<String>) {
        if !self.map.can_edit(at) {
            return self.hud.tell("That is too far away to edit");
        }
        self.map.edit(at, material.clone());
        self.incoming.iter_mut().for_each(|(map, _)| map.edit(at, material.clone()));
        self.edits.insert(at, material);
    }

    fn start_search(&mut self) -> Result {
        let Some(mut tour) = self.tour.clone() else {
            self.hud.tell("No layer of this world places a structure");
            return Ok(());
        };
        self.hud.tell(format_args!("Looking for {}...", tour.structure));
        let (world, near) = (self.map.world().clone(), self.camera.voxel());
        self.search.start(move || {
            let stop = tour.next(&world, near);
            (tour, stop)
        })
    }

    fn finish_search(&mut self) {
        let Some((tour, stop)) = self.search.finished() else { return };
        match stop {
            Ok(Some(Stop { instance, camera, cut })) => {
                let GridPos { x, y, z } = instance.anchor();
                self.hud.tell(format_args!("{} at {x},{y},{z}", tour.structure));
                (self.camera, self.cut, self.walking) = (camera, cut, None);
            }
            Ok(None) => self.hud.tell(Failure::NoneFound(tour.structure.clone())),
            Err(error) => self.hud.tell(error),
        }
        self.tour = Some(tour);
    }

    /// Writes the flags that give this view, and what is pointed at.
    fn print(&mut self) {
        let ahead = self.camera.position() + self.camera.axes()[2] * 1000.0;
        let [at, toward] = [self.camera.position(), ahead].map(|point| {
            let [x, y, z] = point.floor().as_ivec3().to_array();
            format!("{x},{y},{z}")
        });
        let cut = self.cut.map_or(String::new(), |cut| format!(" --cut {cut}"));
        let pointed = self.pointed().map_or("nothing".to_owned(), |lines| lines.join("; "));
        writeln!(io::stdout(), "--at {at} --toward {toward}{cut}  # {pointed}").ok();
        self.hud.tell("Printed this view's flags");
    }

    fn pointed(&self) -> Option<Vec<String>> {
        let description = self.description.answer()?.as_ref();
        Some(description.map_or_else(|error| vec![error.to_string()], |lines| lines.to_vec()))
    }

    /// Traces a pass if one is given, and draws the picture with its overlay.
    /// Text is drawn only with a `zoom`: the display's pixels for each usual one.
    pub(crate) fn draw(
        &mut self,
        target: &wgpu::TextureView,
        pass: Option<Pass>,
        zoom: Option<f64>,
    ) {
        let sight = self.sight();
        if let Some(pass) = pass {
            self.renderer.trace(&self.map, &sight, pass);
        }
        let mut sketch = self.renderer.sketch(&sight, zoom.unwrap_or(1.0));
        if let Some(Ok(surroundings)) = self.surroundings.answer() {
            if self.shows_boxes {
                surroundings.draw_boxes(&mut sketch, self.cut);
            }
            if self.shows_markers {
                surroundings.draw_markers(&mut sketch, self.cut);
            }
        }
        if let Some(picked) = self.renderer.picker.picked() {
            sketch.cage(picked.voxel.to_vec().as_dvec3(), DVec3::ONE, [0, 0, 0, 220]);
        }
        if zoom.is_some() {
            let is_aiming = self.pointer == Some(DVec2::ZERO);
            let pointed = self.pointed().unwrap_or_default();
            self.hud.draw(&mut sketch, &sight, &pointed, is_aiming);
        }
        self.renderer.compose(target, &sketch);
    }
}

impl Action {
    fn needs_pointed(self) -> bool {
        matches!(self, Self::Dig | Self::Build | Self::TakeMaterial | Self::ToggleCut | Self::Print)
    }
}
