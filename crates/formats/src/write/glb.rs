use std::borrow::Cow;
use std::io::{self, Write};

use glam::{DAffine3, DMat3, DMat4, DQuat, DVec3, Vec3};
use patchlight_scene::{Aabb, Image, Material, Node, NodeId, Scene, Textures, Tree};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::images;
use super::placed::PlacedMesh;
use crate::tolerances;
use crate::words::printable;

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
const REPEAT: u32 = 10497;
const CLAMP_TO_EDGE: u32 = 33071;
const LINES: u32 = 1;
const TRIANGLES: u32 = 4;
const TRANSMISSION: &str = "KHR_materials_transmission";
const IOR: &str = "KHR_materials_ior";
const VOLUME: &str = "KHR_materials_volume";

#[derive(Default)]
struct Document {
    binary: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    meshes: Vec<Value>,
    nodes: Vec<Value>,
    images: Vec<Value>,
    textures: Vec<Value>,
    /// The index of each of the scene's images that has been added.
    known_images: FxHashMap<*const Image, usize>,
    /// For each material, about how thick its thickest object is.
    thicknesses: FxHashMap<usize, f64>,
}

pub(super) fn write(
    scene: &Scene,
    parts: &[PlacedMesh<'_>],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut document = Document::default();
    let mut origins = FxHashMap::default();
    let mut primitives = FxHashMap::default();
    let mut meshes = FxHashMap::default();
    let mut placed = FxHashMap::default();

    for parts in parts.chunk_by(|a, b| a.instance == b.instance) {
        let instance = &scene.instances[parts[0].instance];
        // A node's matrix may not shear, so a sheared instance gets vertices of its own.
        let own = shears(instance.transform.matrix3).then_some(parts[0].instance);
        let (to_vertices, to_node) = match own {
            Some(_) => (instance.transform, DAffine3::IDENTITY),
            None => (DAffine3::IDENTITY, instance.transform),
        };
        // Vertices are relative to the middle of their shape, where `f32` is most precise.
        let origin = *origins.entry((instance.shape, own)).or_insert_with(|| {
            let positions = parts.iter().flat_map(|part| part.mesh.positions());
            to_vertices.transform_point3(Aabb::of(positions.copied()).center())
        });
        let transform = DAffine3::from_translation(-origin) * to_vertices;

        let mut children = Vec::new();
        for part in parts.iter().filter(|part| part.mesh.face_count() > 0) {
            let key = (instance.shape, own, part.object);
            let material = part.material.unwrap_or(usize::MAX).min(scene.materials.len());
            let name = printable(part.name);
            let mesh = *meshes.entry((key, material)).or_insert_with(|| {
                let bounds = Aabb::of(part.mesh.positions().iter().copied());
                let thickness =
                    (bounds.max - bounds.min).min_element().max(0.01 * bounds.diagonal());
                let known = document.thicknesses.entry(material).or_default();
                *known = known.max(thickness);
                // A material's tiling goes into the coordinates, so that readers need no extension.
                let textures = part.textures(scene);
                let add = || document.add_primitives(&PlacedMesh { transform, ..*part }, textures);
                let mut list =
                    primitives.entry((key, textures.map(|_| material))).or_insert_with(add).clone();
                list.iter_mut().for_each(|primitive| primitive["material"] = material.into());
                push(&mut document.meshes, json!({ "name": name, "primitives": list }))
            });
            children.push(push(&mut document.nodes, json!({ "name": name, "mesh": mesh })));
        }
        if !children.is_empty() {
            let names = [&instance.name, &scene.shapes[instance.shape].name];
            let name = names.into_iter().find(|name| !name.is_empty());
            let matrix = DMat4::from(to_node * DAffine3::from_translation(origin)).to_cols_array();
            let name = printable(name.map_or("instance", String::as_str));
            let node = json!({ "name": name, "matrix": matrix, "children": children });
            placed.insert(parts[0].instance, push(&mut document.nodes, node));
        }
    }
    if placed.is_empty() {
        return Err(io::Error::other("there is nothing to write"));
    }
    let upright = DQuat::from_rotation_arc(scene.up.normalize_or(DVec3::Y), DVec3::Y).to_array();
    let scale = [scene.unit_m.unwrap_or(1.0); 3];
    let tree = Tree::new(scene);
    let children: Vec<_> =
        tree.roots().filter_map(|root| document.add_branch(&tree, root, &placed)).collect();
    let root =
        json!({ "name": "scene", "rotation": upright, "scale": scale, "children": children });
    document.finish(root, &scene.materials, out)
}

fn push(list: &mut Vec<Value>, value: Value) -> usize {
    list.push(value);
    list.len() - 1
}

fn shears(matrix: DMat3) -> bool {
    let [x, y, z] = [0, 1, 2].map(|i| matrix.col(i).normalize_or_zero());
    DVec3::new(x.dot(y), y.dot(z), z.dot(x)).abs().max_element() > tolerances::SAME_DIRECTION
}

fn describe(material: &Material, thickness: f64) -> Value {
    let mut value = json!({
        "name": printable(&material.name),
        "doubleSided": true,
        "pbrMetallicRoughness": {
            "baseColorFactor": material.color.saturate().extend(1.0).to_array(),
            "metallicFactor": material.metallic,
            "roughnessFactor": material.roughness,
        },
    });
    if material.transmission > 0.0 {
        value["extensions"] = json!({
            TRANSMISSION: { "transmissionFactor": material.transmission },
            IOR: { "ior": material.ior },
            // Without a thickness, glTF takes glass for a thin wall that bends no light.
            VOLUME: { "thicknessFactor": thickness },
        });
    }
    value
}

impl Document {
    /// The glTF node of a branch, unless it is empty. `placed` has those of the instances.
    fn add_branch(
        &mut self,
        tree: &Tree,
        node: &Node,
        placed: &FxHashMap<usize, usize>,
    ) -> Option<usize> {
        if let NodeId::Instance(instance) = node.id {
            return placed.get(&instance).copied();
        }
        let children: Vec<_> =
            tree.children(node).filter_map(|child| self.add_branch(tree, child, placed)).collect();
        let is_filled = !children.is_empty();
        is_filled.then(|| {
            push(&mut self.nodes, json!({ "name": printable(node.label()), "children": children }))
        })
    }

    fn add_primitives(&mut self, part: &PlacedMesh<'_>, textures: Option<&Textures>) -> Vec<Value> {
        let mut primitives = Vec::new();
        let triangles: Vec<_> = part.triangles().flatten().collect();
        if !triangles.is_empty() {
            let has_normals = triangles.iter().all(|&(c, _)| part.mesh.corner_normal(c).is_some());
            let normals = has_normals.then(|| part.mesh.normal_indices());
            let vertices = triangles.iter().map(|&(corner, v)| {
                (v, normals.map(|n| n[corner]), part.mesh.texture_indices().get(corner).copied())
            });
            primitives.push(self.add_primitive(part, textures, TRIANGLES, vertices));
        }
        let mut lines = part.mesh.faces().filter(|face| face.len() == 2).flatten().peekable();
        if lines.peek().is_some() {
            primitives.push(self.add_primitive(part, None, LINES, lines.map(|&v| (v, None, None))));
        }
        primitives
    }

    /// glTF has one index to a corner, so each set of a position, a normal and a texture point
    /// becomes a vertex.
    fn add_primitive(
        &mut self,
        part: &PlacedMesh<'_>,
        textures: Option<&Textures>,
        mode: u32,
        corners: impl Iterator<Item = (u32, Option<u32>, Option<u32>)>,
    ) -> Value {
        let world_from_normal = part.world_from_normal();
        let (mut positions, mut normals, mut places) = (Vec::new(), Vec::new(), Vec::new());
        let mut known = FxHashMap::default();
        let index = |corner @ (position, normal, place): (u32, Option<u32>, Option<u32>)| {
            *known.entry(corner).or_insert_with(|| {
                let place = place.map(|k| part.mesh.texture_points()[k as usize]);
                places.extend(place.map(|at| textures.map_or(at, |textures| textures.place(at))));
                positions.push(part.position(position as usize).as_vec3());
                let normal = normal.map(|i| world_from_normal * part.mesh.normals()[i as usize]);
                normals.extend(normal.map(|normal| normal.normalize_or(DVec3::Z).as_vec3()));
                positions.len() as u32 - 1
            })
        };
        let indices: Vec<u32> = corners.map(index).collect();

        let mut attributes = json!({ "POSITION": self.add_vectors(&positions) });
        if !normals.is_empty() {
            attributes["NORMAL"] = self.add_vectors(&normals).into();
        }
        if !places.is_empty() {
            let words =
                places.iter().flat_map(|at| [at.x, 1.0 - at.y].map(|x| (x as f32).to_bits()));
            let view = self.add_view(ARRAY_BUFFER, words);
            let accessor = json!({ "bufferView": view, "componentType": FLOAT, "type": "VEC2", "count": places.len() });
            attributes["TEXCOORD_0"] = push(&mut self.accessors, accessor).into();
        }
        let view = self.add_view(ELEMENT_ARRAY_BUFFER, indices.iter().copied());
        let accessor = json!({
            "bufferView": view, "componentType": UNSIGNED_INT, "type": "SCALAR",
            "count": indices.len(),
        });
        json!({ "mode": mode, "attributes": attributes, "indices": push(&mut self.accessors, accessor) })
    }

    fn add_vectors(&mut self, vectors: &[Vec3]) -> usize {
        let words = vectors.iter().flat_map(|vector| vector.to_array().map(f32::to_bits));
        let view = self.add_view(ARRAY_BUFFER, words);
        let bounds = Aabb::of(vectors.iter().map(|vector| vector.as_dvec3()));
        let accessor = json!({
            "bufferView": view, "componentType": FLOAT, "type": "VEC3", "count": vectors.len(),
            "min": bounds.min.to_array(), "max": bounds.max.to_array(),
        });
        push(&mut self.accessors, accessor)
    }

    fn add_view(&mut self, target: u32, words: impl Iterator<Item = u32>) -> usize {
        let start = self.binary.len();
        self.binary.extend(words.flat_map(u32::to_le_bytes));
        let length = self.binary.len() - start;
        let view =
            json!({ "buffer": 0, "byteOffset": start, "byteLength": length, "target": target });
        push(&mut self.views, view)
    }

    /// Adds a material's images, and names them in its description.
    fn add_textures(&mut self, textures: &Textures, material: &mut Value) -> io::Result<()> {
        let sampler = usize::from(textures.clamped[0]) + 2 * usize::from(textures.clamped[1]);
        let mut add = |image: Cow<Image>| {
            let source = self.add_image(image)?;
            io::Result::Ok(
                json!({ "index": push(&mut self.textures, json!({ "source": source, "sampler": sampler })) }),
            )
        };
        if let Some(image) = &textures.color {
            material["pbrMetallicRoughness"]["baseColorTexture"] = add(Cow::Borrowed(image))?;
        }
        if let Some(image) = images::finish(textures) {
            material["pbrMetallicRoughness"]["metallicRoughnessTexture"] = add(image)?;
        }
        if let Some(image) = &textures.normal {
            material["normalTexture"] = add(Cow::Borrowed(image))?;
            material["normalTexture"]["scale"] = textures.normal_strength.into();
        }
        Ok(())
    }

    fn add_image(&mut self, image: Cow<Image>) -> io::Result<usize> {
        if let Cow::Borrowed(shared) = image {
            let index = *self.known_images.entry(shared).or_insert(self.images.len());
            if index < self.images.len() {
                return Ok(index);
            }
        }
        let (start, file) = (self.binary.len(), images::file(&image)?);
        self.binary.extend(&*file);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        let view = push(
            &mut self.views,
            json!({ "buffer": 0, "byteOffset": start, "byteLength": file.len() }),
        );
        let kind = format!("image/{}", images::kind(&image));
        Ok(push(&mut self.images, json!({ "bufferView": view, "mimeType": kind })))
    }

    /// Writes the container. The default material follows the scene's.
    fn finish(
        mut self,
        root: Value,
        materials: &[Material],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let root = push(&mut self.nodes, root);
        let default = Material::default();
        let thickness = |index: usize| self.thicknesses.get(&index).copied().unwrap_or(0.0);
        let all = materials.iter().chain([&default]).enumerate();
        let mut described: Vec<_> =
            all.map(|(k, material)| describe(material, thickness(k))).collect();
        for (material, value) in materials.iter().zip(&mut described) {
            self.add_textures(&material.textures, value)?;
        }
        let mut document = json!({
            "asset": { "version": "2.0", "generator": "Patchlight" },
            "scene": 0,
            "scenes": [{ "nodes": [root] }],
            "nodes": self.nodes,
            "meshes": self.meshes,
            "materials": described,
            "accessors": self.accessors,
            "bufferViews": self.views,
            "buffers": [{ "byteLength": self.binary.len() }],
        });
        if !self.images.is_empty() {
            let wraps = [REPEAT, CLAMP_TO_EDGE];
            document["samplers"] =
                (0..4).map(|k| json!({ "wrapS": wraps[k % 2], "wrapT": wraps[k / 2] })).collect();
            (document["images"], document["textures"]) = (self.images.into(), self.textures.into());
        }
        if materials.iter().any(|material| material.transmission > 0.0) {
            document["extensionsUsed"] = json!([TRANSMISSION, IOR, VOLUME]);
        }
        let mut text = serde_json::to_vec(&document)?;
        text.resize(text.len().next_multiple_of(4), b' ');

        let length = u32::try_from(28 + text.len() + self.binary.len())
            .map_err(|_| io::Error::other("a .glb file cannot hold more than 4 GiB"))?;
        out.write_all([*b"glTF", 2_u32.to_le_bytes(), length.to_le_bytes()].as_flattened())?;
        for (kind, data) in [(*b"JSON", &text), (*b"BIN\0", &self.binary)] {
            out.write_all([(data.len() as u32).to_le_bytes(), kind].as_flattened())?;
            out.write_all(data)?;
        }
        Ok(())
    }
}
