//! From the corners of a course to a smooth line of voxels.

use glam::IVec2;
use map_format::noise::{NOISE_ONE, Octave, noise};

use crate::{ONE, length};

/// The gap between the beads that are smoothed, and how often each moves towards its neighbours. Together
/// they round a corner over about 7 voxels to each side.
const BEAD: i32 = 3 * ONE;
const ROUNDS: usize = 12;
/// About three times the usual fine distance by which a line sways to each side.
const SWAY: i32 = 7 * ONE;
/// More voxels than it ever sways.
pub(crate) const MOST_SWAY: i32 = 2 * SWAY / ONE + 2;
/// The direction at a voxel is that between the points this many before and after it.
const SIGHT: usize = 3;

/// One column of a road's middle. Each shares a side with the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) at: IVec2,
    /// From the column's centre to the nearest point of the true line.
    pub(crate) offset: IVec2,
    /// The line's direction, with a length of [`ONE`].
    pub(crate) along: IVec2,
    /// The fine length of the line since the step before. It is at most one voxel.
    pub(crate) run: i32,
}

/// The line through some corners. Its ends stay, and smoothing moves no part of it onto a barred column.
pub(crate) fn line(
    corners: &[IVec2],
    sway: Octave,
    is_barred: impl Fn(IVec2) -> bool,
) -> Vec<Step> {
    let origin = corners[0];
    let column = |fine: IVec2| -> IVec2 { origin + ((fine + ONE / 2) >> 8) };
    let fine: Vec<_> = corners.iter().map(|&at| (at - origin) * ONE).collect();
    let mut beads = spaced(&fine, BEAD);
    // The lattice has only 16 headings, which long straight runs would show.
    let count = beads.len();
    for (index, bead) in beads.iter_mut().enumerate() {
        let (at, from_end) = (column(*bead), index.min(count - 1 - index).saturating_sub(2).min(8));
        let push = IVec2::new(noise(sway, at.x, at.y), noise(sway, at.y, !at.x));
        let moved = *bead + push * from_end as i32 / 8 * SWAY / NOISE_ONE;
        *bead = if is_barred(column(moved)) { *bead } else { moved };
    }
    for _ in 0..ROUNDS {
        let old = beads.clone();
        // Two beads stay at each end, so that a road leaves straight.
        for index in 2..old.len().saturating_sub(2) {
            let moved = (old[index - 1] + 2 * old[index] + old[index + 1] + 2) >> 2;
            if !is_barred(column(moved)) {
                beads[index] = moved;
            }
        }
    }
    let points = spaced(&cut_corners(&beads), ONE / 2);
    let mut steps = Vec::<Step>::new();
    for (index, &point) in points.iter().enumerate() {
        let ahead =
            points[(index + SIGHT).min(points.len() - 1)] - points[index.saturating_sub(SIGHT)];
        let along = ahead * ONE / length(ahead).max(1);
        let step = |at: IVec2| {
            let across = along.perp();
            let offset = across * ((point - (at - origin) * ONE).dot(across) / ONE) / ONE;
            Step { at, offset, along, run: 0 }
        };
        let at = column(point);
        if let Some(last) = steps.last().map(|last| last.at).filter(|last| last.cmpne(at).all()) {
            let ways = [step(last.with_x(at.x)), step(at.with_x(last.x))];
            push(
                &mut steps,
                std::cmp::min_by_key(ways[0], ways[1], |own| own.offset.length_squared()),
            );
        }
        push(&mut steps, step(at));
    }
    steps
}

fn push(steps: &mut Vec<Step>, step: Step) {
    match steps[..] {
        [.., last] if last.at == step.at => {}
        // A line that grazes a column comes back to the one before.
        [.., before, _] if before.at == step.at => _ = steps.pop(),
        [.., last] => {
            let run = (step.at - last.at).dot(step.along).clamp(0, ONE);
            steps.push(Step { run, ..step });
        }
        [] => steps.push(step),
    }
}

/// The same line, with points at most `gap` apart.
fn spaced(points: &[IVec2], gap: i32) -> Vec<IVec2> {
    let parts = points.windows(2).flat_map(|pair| {
        let (from, step) = (pair[0], pair[1] - pair[0]);
        let count = (length(step) + gap - 1) / gap;
        (0..count).map(move |part| from + step * part / count)
    });
    parts.chain(points.last().copied()).collect()
}

/// One round of Chaikin's corner cutting.
fn cut_corners(points: &[IVec2]) -> Vec<IVec2> {
    let inner = points.windows(2).flat_map(|pair| [3 * pair[0] + pair[1], pair[0] + 3 * pair[1]]);
    let (first, last) = (points.first().copied(), points.last().copied());
    first.into_iter().chain(inner.map(|sum| (sum + 2) >> 2)).chain(last).collect()
}
