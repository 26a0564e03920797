//! Flattens a `.vox` scene graph into instances.

use std::collections::BTreeSet;

use glam::IVec3;

use super::{
    chunks::{File, NodeKind},
    transform::Transform,
};
use crate::import::{
    content::Instance,
    error::{ImportError, malformed},
    limit::Limit,
};

/// The visible instances, in the order of the graph and on Y-up axes.
pub(super) fn instances(file: &File) -> Result<Vec<Instance>, ImportError> {
    let mut walk =
        Walk { file, instances: Vec::new(), path: BTreeSet::new(), visits: 0, voxels: 0 };
    if file.nodes.is_empty() {
        let shown = if file.animated { file.models.len().min(1) } else { file.models.len() };
        (0..shown).try_for_each(|model| walk.place(model, Transform::default()))?;
    } else {
        walk.visit(0, Transform::default())?;
    }
    Ok(walk.instances)
}

struct Walk<'a> {
    file: &'a File<'a>,
    instances: Vec<Instance>,
    /// The nodes from the root to here.
    path: BTreeSet<i32>,
    visits: usize,
    voxels: usize,
}

impl Walk<'_> {
    fn visit(&mut self, id: i32, outer: Transform) -> Result<(), ImportError> {
        self.visits += 1;
        Limit::SceneNodes.check(self.visits)?;
        let missing = || malformed(format!("the scene needs node {id}, which is missing"));
        let node = self.file.nodes.get(&id).ok_or_else(missing)?;
        if !self.path.insert(id) {
            return Err(ImportError::Cycle(id));
        }
        Limit::Nesting.check(self.path.len())?;
        match node.kind {
            _ if node.hidden => {}
            NodeKind::Transform { layer, .. } if self.file.hidden_layers.contains(&layer) => {}
            NodeKind::Transform { child, transform, .. } => {
                self.visit(child, outer.around(transform)?)?;
            }
            NodeKind::Group { children } => {
                for &child in children {
                    self.visit(i32::from_le_bytes(child), outer)?;
                }
            }
            NodeKind::Shape { model: Some(model) } => self.place(model, outer)?,
            NodeKind::Shape { model: None } => {}
        }
        self.path.remove(&id);
        Ok(())
    }

    fn place(&mut self, model: usize, transform: Transform) -> Result<(), ImportError> {
        let missing = || malformed(format!("the scene needs model {model}, which is missing"));
        let grid = self.file.models.get(model).ok_or_else(missing)?;
        self.voxels += grid.voxels.len();
        Limit::Voxels.check(self.voxels)?;
        Limit::Instances.check(self.instances.len() + 1)?;
        // floor(R·(v + 0.5 − floor(size / 2)) + t) at v = 0, in half voxels.
        let origin = (transform.turn(1 - grid.size / 2 * 2) >> 1) + transform.shift;
        let y_up = |v: IVec3| IVec3::new(v.x, v.z, -v.y);
        let (origin, axes) = (y_up(origin), transform.axes.map(y_up));
        self.instances.push(Instance { model, origin, axes });
        Ok(())
    }
}
