//! Carrying a curve along a rail, in frames that turn as little as they can.

use glam::{DMat3, DVec3, DVec4};

use crate::error::require;
use crate::{BSpline, BSplineSurface, Bezier, Error, Knots, project};

/// How far the surface may be from the true sweep, as a share of the size of rail and profile.
const ACCURACY: f64 = 1e-6;
/// The same as a share of the profile's size alone, which keeps a thin wire on a long rail round.
const PROFILE_ACCURACY: f64 = 1e-4;
/// The most cubics that stand for one span of the rail.
const MAX_PIECES: usize = 256;
/// The most that the rail's direction may jump at a knot, in radians.
const MAX_KINK: f64 = 1e-4;
/// Where the rail stands still, its direction is taken this far into the span.
const INSET: f64 = 1e-6;

/// A place on the rail. Derivatives are by the parameter of its span, from 0 to 1.
#[derive(Clone, Copy)]
struct Sample {
    point: DVec3,
    velocity: DVec3,
    tangent: DVec3,
    /// The angular velocity of the frame.
    spin: DVec3,
    /// The turn from the start of the rail.
    frame: DMat3,
    /// The length of the chords up to here.
    distance: f64,
}

impl BSplineSurface<DVec4> {
    /// Carries `profile` along `rail`, from where it lies as the rail starts. It turns with the
    /// rail, and does not roll, except evenly as far as a smooth closed rail needs to close it.
    ///
    /// u runs along the profile and v along the rail. The true sweep is no spline, so it is followed
    /// by cubics to a millionth of its size. A rail with a corner or a gap is refused.
    ///
    /// ```
    /// use patchlight_spline::{BSpline, BSplineSurface, glam::DVec3, project};
    ///
    /// let rail = BSpline::ellipse(DVec3::ZERO, DVec3::X * 3.0, DVec3::Y * 3.0)?;
    /// let profile = BSpline::ellipse(DVec3::X * 3.0, DVec3::X, DVec3::Z)?;
    /// let point = project(BSplineSurface::sweep(&profile, &rail)?.eval(0.3, 0.4));
    /// assert!(((point.truncate().length() - 3.0).hypot(point.z) - 1.0).abs() < 1e-5);
    /// # Ok::<(), patchlight_spline::Error>(())
    /// ```
    pub fn sweep(profile: &BSpline<DVec4>, rail: &BSpline<DVec4>) -> Result<Self, Error> {
        let origin = project(rail.eval(rail.knots.domain()[0]));
        let offsets: Vec<_> = profile.points.iter().map(|&p| project(p) - origin).collect();
        let of_rail = rail.points.iter().map(|&point| project(point).distance(origin));
        let size = offsets.iter().map(|offset| offset.length()).chain(of_rail).fold(0.0, f64::max);

        let spans = rail.to_beziers();
        let gap = |[a, b]: &[Bezier<DVec4>; 2]| project(a.eval(1.0)).distance(project(b.eval(0.0)));
        require(
            !spans.array_windows().any(|pair| gap(pair) > ACCURACY * size),
            "the rail has a gap",
        )?;
        let mut pieces = vec![1; spans.len()];
        let samples = loop {
            let (samples, mut is_done) = (samples(&spans, &pieces, rail.is_loop())?, true);
            for (of_span, pieces) in samples.iter().zip(&mut pieces) {
                if !triples(of_span).all(|triple| is_close(triple, &offsets, *pieces, size)) {
                    (*pieces, is_done) = (2 * *pieces, false);
                    require(*pieces <= MAX_PIECES, "the rail turns too sharply to be followed")?;
                }
            }
            if is_done {
                break samples;
            }
        };

        let mut points = Vec::new();
        for (&offset, point) in offsets.iter().zip(&profile.points) {
            points.push(*point);
            for (of_span, &pieces) in samples.iter().zip(&pieces) {
                let rest = triples(of_span).flat_map(|triple| {
                    let [_, b, c, d] = cubic(triple, offset, pieces);
                    [b, c, d]
                });
                points.extend(rest.map(|place| (place * point.w).extend(point.w)));
            }
        }
        let cut = |([from, to], pieces): ([f64; 2], usize)| {
            (0..pieces).map(move |k| from + (to - from) * k as f64 / pieces as f64)
        };
        let breaks = rail.knots.spans().zip(pieces).flat_map(cut).chain([rail.knots.domain()[1]]);
        let along = Knots::chained(3, &breaks.collect::<Vec<_>>())?;
        Self::new([profile.knots.clone(), along], points)
    }
}

/// Every second sample ends a cubic, and those in between measure it.
fn triples(samples: &[Sample]) -> impl Iterator<Item = &[Sample; 3]> {
    samples.array_windows().step_by(2)
}

/// Whether one cubic follows each offset well enough. None follows a rail that doubles back.
fn is_close(triple: &[Sample; 3], offsets: &[DVec3], pieces: usize, size: f64) -> bool {
    let error = |triple: &[Sample; 3], offset: DVec3| {
        let [a, b, c, d] = cubic(triple, offset, pieces);
        ((a + 3.0 * (b + c) + d) / 8.0).distance(triple[1].carry(offset)[0])
    };
    let turning = triple.map(|at| Sample { point: DVec3::ZERO, velocity: DVec3::ZERO, ..at });
    triple.array_windows().all(|[a, b]| a.tangent.dot(b.tangent) > 0.0)
        && offsets.iter().all(|&offset| {
            error(triple, offset) <= 0.5 * ACCURACY * size
                && error(&turning, offset) <= PROFILE_ACCURACY * offset.length()
        })
}

/// The Hermite cubic that an offset follows from the first of three samples to the last.
fn cubic(triple: &[Sample; 3], offset: DVec3, pieces: usize) -> [DVec3; 4] {
    let ([a, leaving], [d, arriving]) = (triple[0].carry(offset), triple[2].carry(offset));
    let third = 1.0 / (3 * pieces) as f64;
    [a, a + leaving * third, d - arriving * third, d]
}

/// For each span, the samples at the ends and middles of its `pieces`. The frames come from the
/// double reflection of Wang, Jüttler, Zheng and Liu (2008).
fn samples(
    spans: &[Bezier<DVec4>],
    pieces: &[usize],
    is_loop: bool,
) -> Result<Vec<Vec<Sample>>, Error> {
    let (mut all, mut last) = (Vec::<Vec<Sample>>::new(), None::<Sample>);
    for (span, steps) in spans.iter().zip(pieces.iter().map(|pieces| 2 * pieces)) {
        let first = span.derivative();
        let derivatives = [span, &first, &first.derivative()];
        let mut of_span = Vec::new();
        for step in 0..=steps {
            let mut next = Sample::at(derivatives, step as f64 / steps as f64);
            require(next.tangent != DVec3::ZERO, "the rail stands still")?;
            if let Some(last) = last {
                let is_smooth = last.tangent.distance(next.tangent) <= MAX_KINK;
                require(step > 0 || is_smooth, "the rail has a corner")?;
                let chord = if step == 0 { last.tangent } else { next.point - last.point };
                let mirror = reflection(chord);
                next.frame = reflection(next.tangent - mirror * last.tangent) * mirror * last.frame;
                next.distance = last.distance + last.point.distance(next.point);
            }
            last = Some(*of_span.push_mut(next));
        }
        all.push(of_span);
    }
    if let Some(end) =
        last.filter(|end| is_loop && end.tangent.distance(all[0][0].tangent) <= MAX_KINK)
    {
        let side = end.tangent.any_orthonormal_vector();
        let returned = end.frame * side;
        let gap = returned.cross(side).dot(end.tangent).atan2(returned.dot(side));
        let roll = gap / end.distance;
        for sample in all.iter_mut().flatten() {
            let turn = DMat3::from_axis_angle(sample.tangent, roll * sample.distance);
            sample.frame = turn * sample.frame;
            sample.spin += sample.velocity * roll;
        }
    }
    Ok(all)
}

fn reflection(normal: DVec3) -> DMat3 {
    let normal = normal.normalize_or_zero();
    let [x, y, z] = DVec3::AXES.map(|axis| axis.reflect(normal));
    DMat3::from_cols(x, y, z)
}

impl Sample {
    /// From a homogeneous span and its first two derivatives.
    fn at(derivatives: [&Bezier<DVec4>; 3], t: f64) -> Self {
        let jet = |t: f64| {
            let [p, first, second] = derivatives.map(|curve| curve.eval(t));
            let point = project(p);
            let velocity = (first.truncate() - point * first.w) / p.w;
            let acceleration = second.truncate() - point * second.w - 2.0 * first.w * velocity;
            [point, velocity, acceleration / p.w]
        };
        let [point, velocity, acceleration] = jet(t);
        let [_, heading, acceleration] = match velocity.length() <= INSET * acceleration.length() {
            true => jet(t.clamp(INSET, 1.0 - INSET)),
            false => [point, velocity, acceleration],
        };
        Self {
            point,
            velocity,
            tangent: heading.normalize_or_zero(),
            spin: heading.cross(acceleration) / heading.length_squared(),
            frame: DMat3::IDENTITY,
            distance: 0.0,
        }
    }

    /// Where an offset from the start of the rail has come to, and its velocity.
    fn carry(&self, offset: DVec3) -> [DVec3; 2] {
        let offset = self.frame * offset;
        [self.point + offset, self.velocity + self.spin.cross(offset)]
    }
}
