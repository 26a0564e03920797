use std::{
    io::{BufRead, BufReader, Read},
    process::{Child, Command, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::{Duration, Instant},
};

use crate::{Project, WORLD, vox_cube};

const PATIENCE: Duration = Duration::from_secs(180);

/// A child process that ends with the test, and the lines that it prints.
struct Running {
    child: Child,
    out: Receiver<String>,
    err: Receiver<String>,
}

impl Running {
    fn start(command: &mut Command) -> Self {
        let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = child.expect("on Debian, install xvfb and xdotool");
        let (out, err) = (lines(child.stdout.take().unwrap()), lines(child.stderr.take().unwrap()));
        Self { child, out, err }
    }

    fn await_note(&self, words: &str) {
        while !self.err.recv_timeout(PATIENCE).expect(words).contains(words) {}
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

fn lines(pipe: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        BufReader::new(pipe).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    lines
}

struct Session {
    viewer: Running,
    display: String,
    _server: Running,
}

impl Session {
    fn start(project: &Project, flags: &str) -> Self {
        let server = "-displayfd 1 -nolisten tcp -screen 0 320x240x24".split(' ');
        let server = Running::start(Command::new("Xvfb").args(server));
        let display = format!(":{}", server.out.recv_timeout(PATIENCE).unwrap());
        let viewer = Running::start(project.viewer(flags).env("DISPLAY", &display));
        viewer.await_note("Drawing on");
        let session = Self { viewer, display, _server: server };
        // There is no window manager to give it the focus.
        session.send("search --name voxstamp-view windowfocus --sync mousemove 80 60");
        session
    }

    fn send(&self, events: &str) {
        let mut xdotool = Command::new("xdotool");
        assert!(
            xdotool
                .args(events.split(' '))
                .env("DISPLAY", &self.display)
                .status()
                .unwrap()
                .success()
        );
    }

    /// Presses P until the line that it prints passes.
    fn until(&self, passes: impl Fn(&str) -> bool) -> String {
        let start = Instant::now();
        loop {
            self.send("key p");
            let line = self.viewer.out.recv_timeout(PATIENCE).unwrap();
            if passes(&line) {
                return line;
            }
            assert!(start.elapsed() < PATIENCE, "it stays at: {line}");
            thread::sleep(Duration::from_millis(100));
        }
    }

    fn sees(&self, words: &str) {
        self.until(|line| line.contains(words));
    }
}

#[test]
fn a_designer_points_edits_saves_and_flies() {
    let project = Project::new(WORLD);
    let session = Session::start(&project, "--at 40,20,-30 --toward 40,0,-30");
    session.sees("# wall at 40,5,-30; structure hut, variant 0, layer landmark");
    session.send("mousemove 10 60");
    session.sees("; terrain");

    // The first click only takes the mouse.
    session.send("click 1 click 1");
    session.sees("# wall at 40,4,-30; structure hut");
    session.send("click 3");
    session.sees("# wall at 40,5,-30; your edit");

    project.write("hut.vox", vox_cube(3));
    session.viewer.await_note("Reloaded");
    session.sees("# wall at 40,5,-30; your edit");
    session.send("click 1");
    session.sees("# wall at 40,3,-30; structure hut");

    project.write("world.toml", WORLD.replace("hut.vox", "shed.vox"));
    session.viewer.await_note("shed.vox");
    session.sees("# wall at 40,3,-30; structure hut");
    project.write("shed.vox", vox_cube(7));
    session.sees("# wall at 40,7,-30; structure hut");

    session.send("key c");
    session.sees("--cut 6  # wall at 40,6,-30");
    session.send("key Next key Next");
    session.sees("--cut 4  # wall at 40,4,-30");

    let at = |line: &str| line.split(' ').nth(1).unwrap().to_owned();
    session.send("keydown space");
    session.until(|line| at(line) != "40,20,-30");
    session.send("keyup space");
    let risen = session.until(|line| at(line).starts_with("40,") && at(line).ends_with(",-30"));
    session.send("mousemove_relative -- 0 -50");
    session
        .until(|line| at(line) == at(&risen) && line.split(' ').nth(3) != risen.split(' ').nth(3));

    session.send("key n");
    session.until(|line| !at(line).starts_with("40,") && line.contains("structure hut"));
}

#[test]
fn a_changed_formula_or_image_shows_and_a_mistake_leaves_the_land() {
    let world = |height: &str| {
        format!(
            "version = 3\n[terrain]\nkind = 'formula'\nheight = '{height}'\n\
             images.drawn = {{ file = 'drawn.r16', at = [0, -64], scale = 16, range = [0, 10] }}"
        )
    };
    let project = Project::new(&world("3"));
    project.write("drawn.r16", [0; 2 * 8 * 8]);
    let session = Session::start(&project, "--at 40,30,-30 --toward 40,0,-30");
    session.sees(" at 40,3,-30; terrain");

    project.write("world.toml", world("over(drawn, 0) + 5"));
    session.sees(" at 40,5,-30; terrain");
    project.write("drawn.r16", [255; 2 * 8 * 8]);
    session.sees(" at 40,15,-30; terrain");

    project.write("world.toml", world("over(drawm, 0)"));
    session.viewer.await_note("drawm");
    session.sees(" at 40,15,-30; terrain");
}

#[test]
fn a_walker_climbs_single_steps_and_stops_at_a_cliff() {
    // Toward the north the ground rises by one at 4 and at 8, and by three at 14.
    let height = "select(d > 14, 5, select(d > 8, 2, select(d > 4, 1, 0)))";
    let project = Project::new(&format!(
        "version = 3\nterrain = {{ kind = 'formula', sea_level = -9, height = '{height}', fields.d = 'distance(0, 0)' }}"
    ));
    let session = Session::start(&project, "--at 0,20,0 --toward 0,20,-50 --walk");
    session.sees("--at 0,2,0 ");
    session.send("keydown w");
    session.sees("--at 0,4,-14 ");
    session.send("keyup w key f keydown space");
    session.until(|line| !line.starts_with("--at 0,4,-14 "));
}
