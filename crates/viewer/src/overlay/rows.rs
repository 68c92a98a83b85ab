//! The rows that the tree lists. They are worked out when something changes, and not in each frame.

use std::collections::BTreeSet;

use patchlight_render::Part;
use patchlight_scene::{Node, NodeId, Tree};

use crate::assembly::Assembly;
use crate::document::Document;
use crate::parts::{self, object_count};

/// A model opens with as many levels unfolded as have no more rows than this.
const FIRST_ROWS: usize = 24;

/// A node, or one object of an instance that has several. Rows are listed in their own order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row {
    /// In [`Tree::nodes`].
    pub(super) place: usize,
    pub(super) object: Option<usize>,
}

impl Row {
    pub(super) fn node(self, tree: &Tree) -> &Node {
        &tree.nodes()[self.place]
    }

    /// The part that it is, unless it is an assembly or cannot be drawn.
    pub(super) fn part(self, document: &Document, tree: &Tree) -> Option<Part> {
        let instance = document.patches.instance_of(self.node(tree).id)?;
        Some(self.object.map_or(Part::whole(instance), |object| Part::object(instance, object)))
    }

    pub(super) fn parts(self, document: &Document, tree: &Tree) -> Vec<Part> {
        self.part(document, tree).map_or_else(
            || parts::below(document, tree, self.node(tree)).collect(),
            |part| vec![part],
        )
    }

    pub(super) fn has_children(self, document: &Document, tree: &Tree) -> bool {
        let node = self.node(tree);
        self.object.is_none() && (node.branch().len() > 1 || listed_objects(document, node) > 0)
    }
}

fn listed_objects(document: &Document, node: &Node) -> usize {
    let count =
        document.patches.instance_of(node.id).map(|instance| object_count(document, instance));
    count.filter(|&count| count > 1).unwrap_or(0)
}

/// How many instances below a node there are, and how many of them are so marked.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub(super) all: u32,
    pub(super) hidden: u32,
    /// Those with anything hidden.
    pub(super) veiled: u32,
    pub(super) selected: u32,
}

#[derive(Debug, Default)]
pub(super) struct Rows {
    pub(super) list: Vec<Row>,
    /// The rows that match the search, if there is one.
    pub(super) matches: Vec<Row>,
    /// The places of the nodes that are unfolded.
    open: BTreeSet<usize>,
    /// The tree's edition.
    edition: u64,
    /// The search that `list` was made for; `None` if it is out of date.
    listed: Option<String>,
    /// For each node.
    tallies: Vec<Tally>,
    /// The revisions of the hidden and the selected parts that were tallied.
    tallied: Option<[u64; 2]>,
}

impl Rows {
    pub(super) fn refresh(&mut self, document: &Document, assembly: &Assembly, search: &str) {
        let tree = &assembly.tree;
        if self.edition != assembly.edition {
            *self = Self {
                edition: assembly.edition,
                open: first_open(document, tree),
                ..Self::default()
            };
        }
        if self.listed.as_deref() != Some(search) {
            self.listed = Some(search.to_owned());
            self.matches.clear();
            match search.trim() {
                "" => self.list_open(document, tree),
                words => self.list_matches(document, tree, &words.to_lowercase()),
            }
        }
        let revisions = [assembly.hidden.revision(), assembly.selected.revision()];
        if self.tallied.replace(revisions) != Some(revisions) {
            self.count(document, assembly);
        }
    }

    fn list_open(&mut self, document: &Document, tree: &Tree) {
        self.list.clear();
        let mut place = 0;
        while let Some(node) = tree.nodes().get(place) {
            self.list.push(Row { place, object: None });
            let is_open = self.open.contains(&place);
            let objects = if is_open { listed_objects(document, node) } else { 0 };
            self.list.extend((0..objects).map(|object| Row { place, object: Some(object) }));
            place = if is_open { place + 1 } else { node.branch().end };
        }
    }

    /// Lists the rows that have `text` in a name, and those above them.
    fn list_matches(&mut self, document: &Document, tree: &Tree, text: &str) {
        let has_text = |name: &str| name.to_lowercase().contains(text);
        let of_shapes: Vec<Vec<_>> = (document.scene.shapes.iter())
            .map(|shape| {
                (0..shape.objects.len())
                    .filter(|&k| shape.objects.len() > 1 && has_text(&shape.objects[k].name))
                    .collect()
            })
            .collect();
        let mut above = BTreeSet::new();
        for (place, node) in tree.nodes().iter().enumerate() {
            let known = self.matches.len();
            self.matches.extend(
                (has_text(node.label()) || has_text(&node.part))
                    .then_some(Row { place, object: None }),
            );
            if let Some(instance) = document.patches.instance_of(node.id) {
                let objects = &of_shapes[document.patches.instances()[instance].shape];
                self.matches
                    .extend(objects.iter().map(|&object| Row { place, object: Some(object) }));
            }
            let mut next = Some(node).filter(|_| self.matches.len() > known);
            while let Some(node) = next.filter(|node| above.insert(node.branch().start)) {
                next = tree.parent(node);
            }
        }
        self.list = above.into_iter().map(|place| Row { place, object: None }).collect();
        self.list.extend(self.matches.iter().filter(|row| row.object.is_some()));
        self.list.sort_unstable();
    }

    fn count(&mut self, document: &Document, Assembly { tree, hidden, selected, .. }: &Assembly) {
        self.tallies = vec![Tally::default(); tree.nodes().len()];
        // Backwards, each node is complete before it is added to its parent.
        for (place, node) in tree.nodes().iter().enumerate().rev() {
            if let Some(instance) = document.patches.instance_of(node.id) {
                self.tallies[place] = Tally {
                    all: 1,
                    hidden: hidden.contains(Part::whole(instance)).into(),
                    veiled: hidden.within(instance).next().is_some().into(),
                    selected: selected.contains(Part::whole(instance)).into(),
                };
            }
            if let Some(parent) = tree.parent(node) {
                let (own, sum) = (self.tallies[place], &mut self.tallies[parent.branch().start]);
                (sum.all, sum.hidden) = (sum.all + own.all, sum.hidden + own.hidden);
                (sum.veiled, sum.selected) = (sum.veiled + own.veiled, sum.selected + own.selected);
            }
        }
    }

    pub(super) fn tally(&self, row: Row, document: &Document, assembly: &Assembly) -> Tally {
        let Some(part) = row.object.and_then(|_| row.part(document, &assembly.tree)) else {
            return self.tallies[row.place];
        };
        let hidden = assembly.hidden.contains(part).into();
        Tally { all: 1, hidden, veiled: hidden, selected: assembly.selected.contains(part).into() }
    }

    pub(super) fn is_open(&self, row: Row) -> bool {
        self.open.contains(&row.place)
    }

    pub(super) fn toggle(&mut self, row: Row) {
        if !self.open.remove(&row.place) {
            self.open.insert(row.place);
        }
        self.listed = None;
    }

    /// Unfolds all above a part, and returns its row.
    pub(super) fn reveal(&mut self, document: &Document, tree: &Tree, part: Part) -> Option<Row> {
        let node = tree.node(NodeId::Instance(document.scene_instance(part)?))?;
        let first = if part.object.is_some() { Some(node) } else { tree.parent(node) };
        self.open.extend(
            std::iter::successors(first, |node| tree.parent(node)).map(|node| node.branch().start),
        );
        self.listed = None;
        Some(Row { place: node.branch().start, object: part.object })
    }
}

/// A lone root is always unfolded, and annotations never are.
fn first_open(document: &Document, tree: &Tree) -> BTreeSet<usize> {
    let has_parts = |node: &&Node| {
        tree.instances(node)
            .any(|k| document.scene.instances.get(k).is_some_and(|i| !i.is_annotation))
    };
    let (mut open, mut level) = (BTreeSet::new(), tree.roots().collect::<Vec<_>>());
    let mut count = level.len();
    while !level.is_empty() {
        level.retain(has_parts);
        let below: Vec<_> = level.iter().flat_map(|node| tree.children(node)).collect();
        count +=
            below.len() + level.iter().map(|node| listed_objects(document, node)).sum::<usize>();
        if count > FIRST_ROWS && level.len() > 1 {
            break;
        }
        open.extend(level.iter().map(|node| node.branch().start));
        level = below;
    }
    open
}
