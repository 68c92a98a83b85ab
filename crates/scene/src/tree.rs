//! The assembly tree, as people browse it and name its branches.

use std::ops::Range;

use crate::{NodeId, Scene};

/// Deeper assemblies count as part of the one at this depth, so that callers may recurse.
const MAX_DEPTH: usize = 64;

/// A scene's instances under their assemblies. Assemblies that hold no instance are left out.
///
/// ```
/// use patchlight_scene::{Scene, Tree};
///
/// let mut scene = Scene::from_objects(Vec::new());
/// scene.instances[0].name = "left".into();
/// scene.enclose("axle");
/// let tree = Tree::new(&scene);
/// let wheel = tree.find("axle/left").next().expect("the path leads to it");
/// assert_eq!((wheel.depth, tree.instances(wheel).count()), (1, 1));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Tree {
    nodes: Vec<Node>,
    /// The place in `nodes` of each assembly that has one, and of each instance.
    assemblies: Vec<Option<usize>>,
    instances: Vec<usize>,
}

/// An assembly, or a part at the end of a branch.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// Which it is.
    pub id: NodeId,
    /// The name of this occurrence, or else of its part.
    pub name: String,
    /// The name of the product, which all its occurrences share.
    pub part: String,
    /// The number of nodes above it.
    pub depth: usize,
    parent: Option<usize>,
    /// Its own place in the tree's list, and those of all below it.
    branch: Range<usize>,
}

impl Node {
    /// What to call it in a list: its name, unless that is only a number that a program made up.
    pub fn label(&self) -> &str {
        let stem = self.name.trim_matches(|c: char| c.is_ascii_digit() || "=>[]:#_ ".contains(c));
        let is_made_up = stem.is_empty() || stem.eq_ignore_ascii_case("NAUO");
        if is_made_up && !self.part.is_empty() { &self.part } else { &self.name }
    }

    /// Its place in [`Tree::nodes`], and those of all nodes below it.
    pub fn branch(&self) -> Range<usize> {
        self.branch.clone()
    }
}

impl Tree {
    /// The tree of a scene. Each node's children are in the order of their first instances.
    pub fn new(scene: &Scene) -> Self {
        let count = scene.assemblies.len();
        // For each assembly: the one that stands for it, that one's parent, and its depth.
        let mut levels: Vec<(usize, Option<usize>, usize)> = Vec::with_capacity(count);
        for (index, assembly) in scene.assemblies.iter().enumerate() {
            levels.push(match assembly.parent.and_then(|parent| levels.get(parent)) {
                Some(&deepest) if deepest.2 == MAX_DEPTH => deepest,
                Some(&(parent, _, depth)) => (index, Some(parent), depth + 1),
                None => (index, None, 0),
            });
        }
        // The last list is the roots'.
        let mut children = vec![Vec::new(); count + 1];
        for (index, instance) in scene.instances.iter().enumerate() {
            let mut child = NodeId::Instance(index);
            let mut parent = instance.parent.and_then(|k| levels.get(k)).map(|level| level.0);
            loop {
                let siblings: &mut Vec<NodeId> = &mut children[parent.unwrap_or(count)];
                siblings.push(child);
                let Some(new) = parent.filter(|_| siblings.len() == 1) else { break };
                (child, parent) = (NodeId::Assembly(new), levels[new].1);
            }
        }
        let (assemblies, instances) = (vec![None; count], vec![0; scene.instances.len()]);
        let mut tree = Self { nodes: Vec::new(), assemblies, instances };
        children[count].iter().for_each(|&root| tree.add(scene, &children, root, None));
        tree
    }

    fn add(&mut self, scene: &Scene, children: &[Vec<NodeId>], id: NodeId, parent: Option<usize>) {
        let place = self.nodes.len();
        let (name, part, below) = match id {
            NodeId::Assembly(index) => {
                self.assemblies[index] = Some(place);
                let assembly = &scene.assemblies[index];
                (&assembly.name, assembly.part.as_str(), &children[index][..])
            }
            NodeId::Instance(index) => {
                self.instances[index] = place;
                let instance = &scene.instances[index];
                let part = scene.shapes.get(instance.shape).map(|shape| match &shape.objects[..] {
                    [only] if shape.name.is_empty() => only.name.as_str(),
                    _ => &shape.name,
                });
                (&instance.name, part.unwrap_or_default(), &[][..])
            }
        };
        let name = if name.is_empty() { part } else { name }.to_owned();
        let depth = parent.map_or(0, |parent| self.nodes[parent].depth + 1);
        self.nodes.push(Node {
            id,
            name,
            part: part.to_owned(),
            depth,
            parent,
            branch: place..place,
        });
        below.iter().for_each(|&child| self.add(scene, children, child, Some(place)));
        self.nodes[place].branch.end = self.nodes.len();
    }

    /// All nodes, each before those below it.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node with this id.
    pub fn node(&self, id: NodeId) -> Option<&Node> {
        self.nodes.get(match id {
            NodeId::Assembly(index) => (*self.assemblies.get(index)?)?,
            NodeId::Instance(index) => *self.instances.get(index)?,
        })
    }

    /// The nodes at the top.
    pub fn roots(&self) -> impl Iterator<Item = &Node> {
        self.siblings(0..self.nodes.len())
    }

    /// The nodes directly below one.
    pub fn children(&self, node: &Node) -> impl Iterator<Item = &Node> + use<'_> {
        self.siblings(node.branch.start + 1..node.branch.end)
    }

    fn siblings(&self, places: Range<usize>) -> impl Iterator<Item = &Node> {
        let at = move |place: usize| self.nodes.get(place).filter(|_| place < places.end);
        std::iter::successors(at(places.start), move |node| at(node.branch.end))
    }

    /// The node directly above one.
    pub fn parent(&self, node: &Node) -> Option<&Node> {
        self.nodes.get(node.parent?)
    }

    /// The indices of the scene's instances at and below a node.
    pub fn instances(&self, node: &Node) -> impl Iterator<Item = usize> + use<'_> {
        self.nodes.get(node.branch()).into_iter().flatten().filter_map(|node| match node.id {
            NodeId::Instance(index) => Some(index),
            NodeId::Assembly(_) => None,
        })
    }

    /// The labels from the top down to a node, as `a/b/c`.
    pub fn path(&self, node: &Node) -> String {
        let above = self.parent(node).map(|parent| self.path(parent) + "/");
        above.unwrap_or_default() + node.label()
    }

    /// The nodes that have `name` as their own or their part's. It may be a path `a/b/c` from any
    /// node down.
    pub fn find<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Node> {
        self.nodes.iter().filter(move |node| self.ends_at(name, node))
    }

    /// Names may hold slashes themselves, so all ways to cut the path are followed together.
    fn ends_at(&self, path: &str, node: &Node) -> bool {
        let mut rests = vec![path];
        for node in std::iter::successors(Some(node), |node| self.parent(node)) {
            let names = [&node.name, &node.part].into_iter().filter(|name| !name.is_empty());
            let heads = names.flat_map(|name| rests.iter().filter_map(|r| r.strip_suffix(&**name)));
            if heads.clone().any(str::is_empty) {
                return true;
            }
            rests = heads.filter_map(|head| head.strip_suffix('/')).collect();
            rests.sort_unstable();
            rests.dedup();
            if rests.is_empty() {
                break;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Assembly, Instance, Shape};

    fn cart() -> Scene {
        let mut scene = Scene::new();
        scene.shapes = ["wheel", "M6/20"].map(|name| Shape::new(name, Vec::new())).into();
        scene.assemblies = vec![
            Assembly::new("", "cart", None),
            Assembly::new("empty", "", Some(0)),
            Assembly::new("rear", "axle", Some(0)),
            Assembly::new("NAUO7", "axle", Some(0)),
        ];
        let leaf =
            |(shape, parent)| Instance { shape, parent: Some(parent), ..Instance::default() };
        scene.instances = [(0, 3), (0, 2), (1, 0), (1, 3)].map(leaf).into();
        scene
    }

    #[test]
    fn branches_are_found_by_name_part_or_path() {
        let tree = Tree::new(&cart());
        let paths: Vec<_> = tree.nodes().iter().map(|node| tree.path(node)).collect();
        assert_eq!(paths[1..5], ["cart/axle", "cart/axle/wheel", "cart/axle/M6/20", "cart/rear"]);
        let found = |name| tree.find(name).flat_map(|n| tree.instances(n)).collect::<Vec<_>>();
        assert_eq!(found("axle"), [0, 3, 1]);
        assert_eq!(found("rear/wheel"), [1]);
        assert_eq!(found("cart/M6/20"), [2]);
        assert!(["empty", "20", "", "heel", "cart/wheel"].iter().all(|n| found(n).is_empty()));
        assert_eq!(tree.roots().flat_map(|root| tree.children(root)).count(), 3);
    }

    #[test]
    fn faulty_and_endless_parents_make_a_tree_all_the_same() {
        let mut scene = cart();
        scene.assemblies =
            (0..100_000).map(|k: usize| Assembly::new("a", "a", k.checked_sub(1))).collect();
        scene.assemblies[0].parent = Some(5);
        (scene.instances[0].parent, scene.instances[1].parent) = (Some(99_999), Some(usize::MAX));
        let tree = Tree::new(&scene);
        let depths = [0, 1].map(|k| tree.node(NodeId::Instance(k)).unwrap().depth);
        assert_eq!(depths, [MAX_DEPTH + 1, 0]);
        assert_eq!(tree.find(&("a/".repeat(MAX_DEPTH) + "wheel")).count(), 1);
    }
}
