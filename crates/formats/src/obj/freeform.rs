//! Free-form elements: a `curv`, `curv2` or `surf` statement, and its body up to `end`.

use std::fmt::Display;

use glam::DVec4;
use patchlight_scene::{Geometry, MAX_DEGREE, Net, Object};
use patchlight_spline::{BSpline, BSplineSurface, Knots, weighted};

use super::basis::{Basis, Kind, Settings};
use super::statement::{Statement, Word};
use super::vertices::Pool;
use crate::limits::MAX_COPIED_POINTS;
use crate::source::{Fault, Span};
use crate::tolerances;

/// The attributes that carry over from one element to the next.
#[derive(Debug, Default)]
pub(super) struct Attributes {
    kind: Option<Kind>,
    rational: bool,
    directions: [Settings; 2],
}

impl Attributes {
    /// Those that the statements of OBJ 2.11 imply.
    fn cubic(kind: Kind) -> Self {
        let settings = Settings { degree: Some(3), ..Settings::default() };
        Self { kind: Some(kind), rational: false, directions: [settings.clone(), settings] }
    }

    /// Reads `cstype`. A faulty value here or below leaves none, rather than the one before it.
    pub(super) fn set_type(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        self.kind = None;
        self.rational = statement.argument(0, "a type")?.text == "rat";
        let word = statement.argument(usize::from(self.rational), "a type")?;
        self.kind = Some(match word.text {
            "bezier" => Kind::Bezier,
            "bspline" => Kind::BSpline,
            "cardinal" => Kind::Cardinal,
            "taylor" => Kind::Taylor,
            "bmatrix" => Kind::Matrix,
            _ => return Err(word.unexpected("bezier, bspline, cardinal, taylor or bmatrix")),
        });
        Ok(())
    }

    pub(super) fn set_degrees(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        let what = format!("a degree from 1 to {MAX_DEGREE}");
        self.set_pair(statement, &what, MAX_DEGREE, |settings| &mut settings.degree)
    }

    pub(super) fn set_steps(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        self.set_pair(statement, "a step of 1 or more", usize::MAX, |settings| &mut settings.step)
    }

    pub(super) fn set_matrix(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        let matrix = &mut self.directions[direction(statement)?].matrix;
        matrix.clear();
        *matrix = statement.numbers(1)?;
        Ok(())
    }

    fn set_pair(
        &mut self,
        statement: Statement<'_, '_>,
        what: &str,
        max: usize,
        field: fn(&mut Settings) -> &mut Option<usize>,
    ) -> Result<(), Fault> {
        statement.argument(0, what)?;
        for (settings, word) in self.directions.iter_mut().zip(statement.arguments) {
            *field(settings) = word.text.parse().ok().filter(|value| (1..=max).contains(value));
            field(settings).ok_or_else(|| word.unexpected(what))?;
        }
        Ok(())
    }
}

fn direction(statement: Statement<'_, '_>) -> Result<usize, Fault> {
    let word = statement.argument(0, "a direction")?;
    ["u", "v"].iter().position(|&name| name == word.text).ok_or_else(|| word.unexpected("u or v"))
}

/// One parameter direction of an element.
#[derive(Debug)]
struct Axis {
    basis: Basis,
    /// The part to draw, ascending.
    range: [f64; 2],
    parameters: Option<(Vec<f64>, Span)>,
}

/// A curve or surface whose body is being read.
#[derive(Debug)]
pub(super) struct Element {
    keyword: Span,
    kind: Kind,
    rational: bool,
    /// One for a curve, two for a surface.
    axes: Vec<Axis>,
    /// Premultiplied, with u running fastest.
    points: Vec<DVec4>,
    /// For each of those, if it is a surface that has any.
    texture_points: Vec<DVec4>,
    /// Whether it is a `curv2`, which has no range of its own.
    pub(super) is_in_domain: bool,
}

impl Element {
    /// Reads the statement that starts an element with `dimension` parameters.
    pub(super) fn begin(
        statement: Statement<'_, '_>,
        dimension: usize,
        attributes: &Attributes,
        pool: &Pool,
    ) -> Result<Self, Fault> {
        let bound = |i| statement.argument(i, "its parameter range")?.number();
        let ranges = (0..dimension).map(|axis| Ok([bound(2 * axis)?, bound(2 * axis + 1)?]));
        let ranges = ranges.collect::<Result<Vec<_>, Fault>>()?;
        Self::new(
            statement.keyword,
            &ranges,
            &statement.arguments[2 * dimension..],
            attributes,
            pool,
        )
    }

    /// Reads `curv2`, whose points are in `pool`.
    pub(super) fn begin_in_domain(
        statement: Statement<'_, '_>,
        attributes: &Attributes,
        pool: &Pool,
    ) -> Result<Self, Fault> {
        let Statement { keyword, arguments } = statement;
        let element = Self::new(keyword, &[[0.0, 1.0]], arguments, attributes, pool)?;
        Ok(Self { is_in_domain: true, ..element })
    }

    pub(super) fn is_surface(&self) -> bool {
        self.axes.len() == 2
    }

    /// Reads `bzp`, `bsp`, `cdp` or `cdc`: the uniform cubics of OBJ 2.11, which have no body.
    pub(super) fn superseded(statement: Statement<'_, '_>, pool: &Pool) -> Result<Self, Fault> {
        let Statement { keyword, arguments } = statement;
        let (kind, dimension) = match keyword.text {
            "bzp" => (Kind::Bezier, 2),
            "bsp" => (Kind::BSpline, 2),
            "cdp" => (Kind::Cardinal, 2),
            _ => (Kind::Cardinal, 1),
        };
        let ranges = &[[0.0, 1.0]; 2][..dimension];
        let mut element = Self::new(keyword, ranges, arguments, &Attributes::cubic(kind), pool)?;
        for axis in element.axes.iter_mut().filter(|_| kind == Kind::BSpline) {
            axis.parameters = Some(((-3..=4).map(f64::from).collect(), keyword.span()));
        }
        Ok(element)
    }

    fn new(
        keyword: Word<'_>,
        ranges: &[[f64; 2]],
        references: &[Word<'_>],
        attributes: &Attributes,
        pool: &Pool,
    ) -> Result<Self, Fault> {
        let Attributes { kind, rational, ref directions } = *attributes;
        let kind = kind.ok_or_else(|| keyword.fault("no `cstype` statement gives the type"))?;
        let axis = |(&[a, b], settings): (&[f64; 2], _)| {
            let basis = Basis::new(kind, settings).map_err(|error| keyword.fault(error))?;
            Ok(Axis { basis, range: [a.min(b), a.max(b)], parameters: None })
        };
        let point = |&word: &Word<'_>| {
            let point = pool.get(word)?;
            // Taylor and matrix coefficients are not points: only their sums need positive weights.
            if rational && point.w <= 0.0 && !matches!(kind, Kind::Taylor | Kind::Matrix) {
                return Err(
                    word.fault(format!("this vertex's weight, {}, is not positive", point.w))
                );
            }
            Ok(weighted(point.truncate(), if rational { point.w } else { 1.0 }))
        };
        Ok(Self {
            keyword: keyword.span(),
            kind,
            rational,
            axes: ranges.iter().zip(directions).map(axis).collect::<Result<_, Fault>>()?,
            points: references.iter().map(point).collect::<Result<_, _>>()?,
            texture_points: Vec::new(),
            is_in_domain: false,
        })
    }

    /// Reads the texture vertices of `surf`, which the surface's basis blends without its weights.
    pub(super) fn set_texture_points(
        &mut self,
        statement: Statement<'_, '_>,
        pool: &Pool,
    ) -> Result<(), Fault> {
        let words = statement.arguments.iter().skip(4).map(|word| word.part(1));
        let words = words.collect::<Option<Vec<_>>>().filter(|_| !pool.points.is_empty());
        let point = |word| Ok(pool.get(word)?.with_w(1.0));
        self.texture_points =
            words.into_iter().flatten().map(point).collect::<Result<_, Fault>>()?;
        Ok(())
    }

    /// Reads `parm`.
    pub(super) fn set_parameters(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        let axis = self.axes.get_mut(direction(statement)?);
        let axis = axis.ok_or_else(|| statement.keyword.fault("a curve has no v direction"))?;
        axis.parameters = Some((statement.numbers(1)?, statement.keyword.span()));
        Ok(())
    }

    /// The element as a B-spline over the range that is drawn. `added` counts the control points
    /// that this takes beyond those of the file.
    pub(super) fn finish(&self, name: &str, added: &mut usize) -> Result<Object, Fault> {
        let axes = self.axes.iter().map(|axis| self.knots(axis)).collect::<Result<Vec<_>, _>>()?;
        let counts: Vec<_> = axes.iter().map(|(_, count)| *count).collect();
        if counts.iter().fold(1, |product, count| count.saturating_mul(product))
            != self.points.len()
        {
            let expected = counts.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ");
            let found = self.points.len();
            return Err(self
                .fault(format!("expected {expected} control points, found {found}"))
                .hint("the degree and the `parm` values settle the number of control points"));
        }
        // A change of basis may make 256 control points of each one in the file.
        let needed: usize = axes.iter().map(|(knots, _)| knots.point_count()).product();
        let total = *added + needed.saturating_sub(self.points.len());
        if total > MAX_COPIED_POINTS {
            let message = format!("in Bézier form, over {MAX_COPIED_POINTS} points are added");
            return Err(self.fault(message));
        }
        *added = total;
        let points = self.converted(&self.points, self.rational, counts[0])?;
        let knots: Vec<_> = axes.into_iter().map(|(knots, _)| knots).collect();
        let parts: Vec<_> = self.axes.iter().zip(&knots).map(|(a, k)| part(a.range, k)).collect();
        let whole = self.is_in_domain
            || parts.iter().zip(&knots).all(|(part, knots)| *part == knots.domain());
        let geometry = if let [u, v] = &knots[..] {
            BSplineSurface::new([u.clone(), v.clone()], points)
                .and_then(|s| if whole { Ok(s) } else { s.restricted(parts[0], parts[1]) })
                .map(Geometry::Surface)
        } else {
            BSpline::new(knots[0].clone(), points)
                .and_then(|curve| if whole { Ok(curve) } else { curve.restricted(parts[0]) })
                .map(Geometry::Curve)
        };
        let mut object = Object::new(name, geometry.map_err(|error| self.fault(error))?);
        if let [u, v] = &knots[..]
            && !self.texture_points.is_empty()
        {
            let points = self.converted(&self.texture_points, false, counts[0])?;
            let points = points.into_iter().map(|point| point.truncate().truncate()).collect();
            object.texture_surface = BSplineSurface::new([u.clone(), v.clone()], points).ok();
        }
        let keeps_points = whole && matches!(self.kind, Kind::Bezier | Kind::BSpline);
        if !keeps_points && self.kind != Kind::Taylor {
            let net = Net::grid(&self.points, counts[0]);
            object.original_net = net.points.iter().all(|p| p.is_finite()).then_some(net);
        }
        Ok(object)
    }

    fn knots(&self, axis: &Axis) -> Result<(Knots, usize), Fault> {
        if let Some((values, span)) = &axis.parameters {
            return axis.basis.knots(values).map_err(|error| Fault::new(span.clone(), error));
        }
        let count = if self.axes.len() == 1 { self.points.len() } else { 0 };
        let values = axis.basis.even_parameters(axis.range, count);
        let values = values.ok_or_else(|| self.fault("no `parm` statement gives the knots"))?;
        axis.basis.knots(&values).map_err(|error| self.fault(error))
    }

    /// The B-spline's control points, with v running fastest.
    fn converted(
        &self,
        given: &[DVec4],
        rational: bool,
        row_length: usize,
    ) -> Result<Vec<DVec4>, Fault> {
        let rows: Vec<_> =
            given.chunks(row_length).map(|row| self.axes[0].basis.convert(row)).collect();
        let mut points = Vec::new();
        for i in 0..rows[0].len() {
            let column: Vec<_> = rows.iter().map(|row| row[i]).collect();
            points.extend(self.axes.get(1).map(|v| v.basis.convert(&column)).unwrap_or(column));
        }
        if !rational {
            points.iter_mut().for_each(|point| point.w = 1.0);
        }
        if points.iter().all(|point| point.is_finite() && point.w > 0.0) {
            Ok(points)
        } else {
            Err(self.fault("in Bézier form, a point is not finite or its weight is not positive"))
        }
    }

    fn fault(&self, message: impl Display) -> Fault {
        Fault::new(self.keyword.clone(), message)
    }
}

/// The part of the domain that `range` covers. Exporters round the range and the knots differently,
/// so an end that all but reaches the domain's is taken to reach it.
fn part(range: [f64; 2], knots: &Knots) -> [f64; 2] {
    let [start, end] = knots.domain();
    let slack = tolerances::SIX_DIGITS * (end - start);
    if range[1] <= start || range[0] >= end {
        return range;
    }
    [
        if range[0] < start + slack { start } else { range[0] },
        if range[1] > end - slack { end } else { range[1] },
    ]
}
