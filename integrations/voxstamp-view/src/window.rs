//! The window and its events.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use glam::{DVec2, UVec2};
use voxstamp::wgpu::{self, CurrentSurfaceTexture};
use winit::{
    application::ApplicationHandler,
    dpi::{LogicalSize, PhysicalSize},
    event::{DeviceEvent, DeviceId, ElementState, KeyEvent, MouseScrollDelta, WindowEvent},
    event_loop::{ActiveEventLoop, ControlFlow, EventLoop},
    keyboard::{KeyCode, PhysicalKey},
    window::{CursorGrabMode, Window, WindowId},
};

use crate::{
    args::Args,
    controls::{self, Flight},
    device::Device,
    failure::{Failure, Result, note},
    pace::Pace,
    viewer::{Start, Viewer},
};

/// How long to sleep between updates while something is under way, and when nothing is.
const BUSY_PAUSE: Duration = Duration::from_millis(4);
const IDLE_PAUSE: Duration = Duration::from_millis(50);

pub(crate) fn run(args: &Args) -> Result {
    let start = Some(Start::new(args)?);
    let events = EventLoop::new().map_err(no_display)?;
    let mut app = App { args, start, open: None, outcome: Ok(()) };
    events.run_app(&mut app).map_err(no_display)?;
    app.outcome
}

fn no_display(error: impl ToString) -> Failure {
    // winit puts the place in its own source before the cause.
    let text = error.to_string();
    let cause = text.strip_prefix("os error at ").and_then(|rest| rest.split_once(": "));
    Failure::NoDisplay(cause.map_or(&*text, |(_, cause)| cause).trim_end_matches('.').to_owned())
}

struct App<'a> {
    args: &'a Args,
    start: Option<Start>,
    open: Option<Open>,
    outcome: Result,
}

impl App<'_> {
    /// A failure ends the loop, and is reported after it.
    fn with_open(&mut self, events: &ActiveEventLoop, work: impl FnOnce(&mut Open) -> Result) {
        if let Some(Err(failure)) = self.open.as_mut().map(work) {
            (self.open, self.outcome) = (None, Err(failure));
            events.exit();
        }
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let Some(start) = self.start.take() else { return };
        match Open::new(self.args, start, events) {
            Ok(open) => self.open = Some(open),
            Err(failure) => {
                self.outcome = Err(failure);
                events.exit();
            }
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            event => self.with_open(events, |open| open.handle(event)),
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let (Some(open), DeviceEvent::MouseMotion { delta }) = (&mut self.open, event)
            && open.has_mouse
        {
            Flight::look(&mut open.viewer.camera, delta);
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        self.with_open(events, |open| {
            events.set_control_flow(ControlFlow::wait_duration(open.update()?));
            Ok(())
        });
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go while the display is still connected.
        self.open = None;
    }
}

struct Open {
    viewer: Viewer,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    instance: wgpu::Instance,
    device: Device,
    window: Arc<Window>,
    flight: Flight,
    pace: Pace,
    has_mouse: bool,
}

impl Open {
    fn new(args: &Args, start: Start, events: &ActiveEventLoop) -> Result<Self> {
        let attributes = Window::default_attributes()
            .with_title(format!("{} - voxstamp-view", args.source.name()))
            .with_inner_size(LogicalSize::new(args.resolution.x, args.resolution.y));
        let window = Arc::new(events.create_window(attributes).map_err(no_display)?);
        let display = Box::new(events.owned_display_handle());
        let instance = wgpu::Instance::new(
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(display),
        );
        let surface = instance
            .create_surface(window.clone())
            .map_err(|error| Failure::NoAdapter(error.to_string()))?;
        let device = Device::open(&instance, Some(&surface))?;
        note(format_args!("Drawing on {}", device.gpu.adapter()));

        let formats = surface.get_capabilities(&device.adapter).formats;
        let format = formats.into_iter().find(|format| format.has_srgb_suffix());
        let (Some(format), Some(config)) =
            (format, surface.get_default_config(&device.adapter, 1, 1))
        else {
            return Err(Failure::NoAdapter("it cannot show sRGB in this window".to_owned()));
        };
        let config = wgpu::SurfaceConfiguration {
            format,
            present_mode: wgpu::PresentMode::AutoVsync,
            ..config
        };
        let viewer = Viewer::new(args, start, &device, format)?;
        let (flight, pace) = (Flight::new(), Pace::new(device.is_software()));
        let mut open = Self {
            viewer,
            surface,
            config,
            instance,
            device,
            window,
            flight,
            pace,
            has_mouse: false,
        };
        open.configure();
        Ok(open)
    }

    fn configure(&mut self) {
        let PhysicalSize { width, height } = self.window.inner_size();
        let largest = self.device.gpu.device().limits().max_texture_dimension_2d;
        self.viewer.size = UVec2::new(width, height).clamp(UVec2::ONE, UVec2::splat(largest));
        [self.config.width, self.config.height] = self.viewer.size.to_array();
        self.surface.configure(self.device.gpu.device(), &self.config);
        self.pace.picture_changed();
    }

    /// Returns how long to sleep.
    fn update(&mut self) -> Result<Duration> {
        self.flight.step(&mut self.viewer.camera);
        let stale = self.viewer.update()?;
        if stale.picture {
            self.pace.picture_changed();
        }
        if stale.overlay || self.pace.due().is_some() {
            self.window.request_redraw();
        }
        let is_idle = self.viewer.is_settled() && self.flight.held.is_empty();
        Ok(if is_idle { IDLE_PAUSE } else { BUSY_PAUSE })
    }

    fn handle(&mut self, event: WindowEvent) -> Result {
        match event {
            WindowEvent::RedrawRequested => return self.redraw(),
            WindowEvent::Resized(_) => self.configure(),
            WindowEvent::Occluded(false) => self.window.request_redraw(),
            WindowEvent::Focused(false) => {
                self.flight.held.clear();
                self.hold_mouse(false);
            }
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => self.key(&event),
            WindowEvent::MouseInput { state: ElementState::Pressed, button, .. } => {
                match controls::action_of_button(button) {
                    Some(action) if self.has_mouse => self.viewer.request(action),
                    _ => self.hold_mouse(true),
                }
            }
            WindowEvent::MouseWheel { delta, .. } => {
                let speed = self.flight.scroll(match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines.into(),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / 40.0,
                });
                self.viewer.hud.tell(format_args!("{speed:.0} voxels a second"));
            }
            WindowEvent::CursorMoved { position, .. } if !self.has_mouse => {
                let share = DVec2::new(position.x, position.y) / self.viewer.size.as_dvec2();
                self.viewer.pointer = Some((share * 2.0 - 1.0) * DVec2::new(1.0, -1.0));
            }
            WindowEvent::CursorLeft { .. } if !self.has_mouse => self.viewer.pointer = None,
            _ => {}
        }
        Ok(())
    }

    fn key(&mut self, event: &KeyEvent) {
        let PhysicalKey::Code(key) = event.physical_key else { return };
        self.flight.step(&mut self.viewer.camera);
        if !event.state.is_pressed() {
            self.flight.held.remove(&key);
        } else if key == KeyCode::Escape {
            self.hold_mouse(false);
        } else if let Some(action) = controls::action_of_key(key, event.repeat) {
            self.viewer.request(action);
        } else {
            self.flight.held.insert(key);
        }
    }

    fn hold_mouse(&mut self, holds: bool) {
        // Each platform has only one of the two ways. With neither, looking still works inside the window.
        let [first, second] = match holds {
            true => [CursorGrabMode::Locked, CursorGrabMode::Confined],
            false => [CursorGrabMode::None; 2],
        };
        self.window.set_cursor_grab(first).or_else(|_| self.window.set_cursor_grab(second)).ok();
        self.window.set_cursor_visible(!holds);
        (self.has_mouse, self.viewer.pointer) = (holds, holds.then_some(DVec2::ZERO));
        self.window.request_redraw();
    }

    fn redraw(&mut self) -> Result {
        let start = Instant::now();
        let frame = match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => {
                frame
            }
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => {
                // Nothing else holds the loop back while the window is hidden.
                std::thread::sleep(IDLE_PAUSE);
                return Ok(());
            }
            CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => {
                self.configure();
                return self.device.poll();
            }
            CurrentSurfaceTexture::Lost => {
                self.surface =
                    self.instance.create_surface(self.window.clone()).map_err(no_display)?;
                self.configure();
                return self.device.poll();
            }
        };
        let pass = self.pace.due();
        let target = frame.texture.create_view(&Default::default());
        self.viewer.draw(&target, pass, Some(self.window.scale_factor()));
        self.window.pre_present_notify();
        self.device.gpu.queue().present(frame);
        if let Some(pass) = pass {
            self.pace.drawn(pass, start.elapsed());
        }
        Ok(())
    }
}
