//! Gives each shell of facets one orientation, by the rules that `orient` has for patches.

use patchlight_scene::Aabb;

use super::Facets;
use super::links::Links;
use crate::orient::{Survey, Verdicts};

/// Turns triangles over, marks the closed ones, and gives the boxes of the closed shells.
pub(super) fn orient(facets: &mut Facets, links: &Links) -> Vec<Aabb> {
    let mut flipped: Vec<Option<bool>> = vec![None; facets.triangles.len()];
    let (mut shell, mut verdicts) = (Vec::new(), Verdicts::default());
    for seed in 0..flipped.len() {
        if flipped[seed].is_some() {
            continue;
        }
        let is_watertight = flood(facets, links, seed, &mut flipped, &mut shell);
        // In the order of the file, neighbours are near in memory.
        shell.sort_unstable();
        let is_flipped = |triangle: u32| flipped[triangle as usize] == Some(true);
        let apex = facets.points_of(&facets.triangles[seed])[0];
        let (mut volume, mut hull) = ([0.0; 2], Aabb::EMPTY);
        for &triangle in shell.iter().take_while(|_| is_watertight) {
            let points = facets.points_of(&facets.triangles[triangle as usize]);
            let [a, b, c] = points.map(|point| point - apex);
            let cone = a.dot(b.cross(c));
            volume[0] += if is_flipped(triangle) { -cone } else { cone };
            volume[1] += a.length() * (b - a).cross(c - a).length();
            hull = hull.union(Aabb::of(points));
        }
        let survey = Survey {
            object: facets.object(seed),
            count: shell.len(),
            as_given: shell.iter().filter(|&&triangle| !is_flipped(triangle)).count(),
            volume,
        };
        let (keeps, closed) = verdicts.judge(&survey, || hull);
        for triangle in shell.iter().map(|&triangle| triangle as usize) {
            facets.triangles[triangle].closed = closed;
            if is_flipped(triangle as u32) == keeps {
                facets.triangles[triangle].corners.swap(1, 2);
                facets.corner_normals.get_mut(triangle).into_iter().for_each(|n| n.swap(1, 2));
            }
        }
    }
    verdicts.closed_shells
}

/// Collects the shell of `seed`, oriented like it. Tells whether it is orientable and has no border.
fn flood(
    facets: &Facets,
    links: &Links,
    seed: usize,
    flipped: &mut [Option<bool>],
    shell: &mut Vec<u32>,
) -> bool {
    shell.clear();
    shell.push(seed as u32);
    flipped[seed] = Some(false);
    let (mut is_watertight, mut done) = (true, 0);
    while let Some(triangle) = shell.get(done).map(|&triangle| triangle as usize) {
        done += 1;
        for side in 3 * triangle..3 * triangle + 3 {
            let Some(other) = links.across(side) else {
                is_watertight = false;
                continue;
            };
            let disagrees = facets.ends(side)[0] == facets.ends(other)[0];
            let wanted = flipped[triangle].map(|flipped| flipped != disagrees);
            if flipped[other / 3].is_none() {
                flipped[other / 3] = wanted;
                shell.push(other as u32 / 3);
            }
            is_watertight &= flipped[other / 3] == wanted;
        }
    }
    is_watertight
}
