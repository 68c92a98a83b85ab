use glam::{BVec3, DAffine3, DVec3};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    /// The least coordinates.
    pub min: DVec3,
    /// The greatest coordinates.
    pub max: DVec3,
}

impl Aabb {
    /// The box that holds nothing: the identity of [`union`](Self::union).
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    /// The smallest box around `points`.
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::including)
    }

    /// This box, grown to hold `point`.
    #[must_use]
    #[inline]
    pub fn including(self, point: DVec3) -> Self {
        Self { min: self.min.min(point), max: self.max.max(point) }
    }

    /// The smallest box around both.
    #[must_use]
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Whether the box holds no point. The box of a single point is not empty.
    #[inline]
    pub fn is_empty(self) -> bool {
        !self.min.cmple(self.max).all()
    }

    /// The middle; the origin for an empty box.
    #[inline]
    pub fn center(self) -> DVec3 {
        if self.is_empty() { DVec3::ZERO } else { self.min * 0.5 + self.max * 0.5 }
    }

    /// The length of the diagonal; zero for an empty box.
    #[inline]
    pub fn diagonal(self) -> f64 {
        if self.is_empty() { 0.0 } else { self.min.distance(self.max) }
    }

    /// The eight corners. Bits 0, 1 and 2 of the index choose the greater x, y and z.
    pub fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|i| {
            DVec3::select(BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min)
        })
    }

    /// Whether `point` is inside the box or on it.
    #[inline]
    pub fn contains(self, point: DVec3) -> bool {
        (self.min.cmple(point) & point.cmple(self.max)).all()
    }

    /// Whether the two boxes come within `gap` of each other along every axis.
    #[inline]
    pub fn touches(self, other: Self, gap: f64) -> bool {
        (self.min - other.max).max(other.min - self.max).max_element() <= gap
    }

    /// The smallest axis-aligned box around the image of this one.
    #[must_use]
    pub fn transformed(self, transform: &DAffine3) -> Self {
        if self.is_empty() {
            return Self::EMPTY;
        }
        Self::of(self.corners().map(|corner| transform.transform_point3(corner)))
    }
}

impl Default for Aabb {
    fn default() -> Self {
        Self::EMPTY
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_stays_empty_and_a_point_is_not() {
        assert!(Aabb::EMPTY.transformed(&DAffine3::from_rotation_x(1.0)).is_empty());
        assert_eq!((Aabb::EMPTY.center(), Aabb::EMPTY.diagonal()), (DVec3::ZERO, 0.0));
        assert!(Aabb::of([DVec3::ONE]).contains(DVec3::ONE));
    }

    #[test]
    fn a_mirror_keeps_the_corners_in_order() {
        let mirror = DAffine3::from_scale(DVec3::new(-2.0, 1.0, 1.0));
        let image = Aabb::of([DVec3::ZERO, DVec3::ONE]).transformed(&mirror);
        assert_eq!(image, Aabb { min: DVec3::new(-2.0, 0.0, 0.0), max: DVec3::new(0.0, 1.0, 1.0) });
    }
}
