"""Writes the files in this folder: `pip install rhino3dm`, then here `python3 make.py`."""

import rhino3dm as r

P = r.Point3d


def attributes(name, layer=0, color=None):
    made = r.ObjectAttributes()
    made.Name, made.LayerIndex = name, layer
    if color:
        made.ObjectColor, made.ColorSource = (*color, 255), r.ObjectColorSource.ColorFromObject
    return made


def layer(model, name, color=(0, 0, 0), visible=True, parent=None):
    made = r.Layer()
    made.Name, made.Color, made.Visible = name, (*color, 255), visible
    if parent is not None:
        made.ParentLayerId = model.Layers[parent].Id
    return model.Layers.Add(made)


def box(x, y, z):
    return r.Brep.CreateFromBoundingBox(r.BoundingBox(0, 0, 0, x, y, z))


def circle(center):
    return r.ArcCurve.CreateFromCircle(r.Circle(center, 1))


def square(side):
    return r.PolylineCurve([P(0, 0, 0), P(side, 0, 0), P(side, side, 0), P(0, side, 0), P(0, 0, 0)])


def solids(model):
    layer(model, "Default")
    model.Objects.Add(r.Sphere(P(0, 0, 0), 2).ToBrep(), attributes("ball"))
    model.Objects.Add(r.Cylinder(r.Circle(P(6, 0, 0), 1), 3).ToBrep(True, True), attributes("can"))
    for name, profile in [("ring", circle(P(12, 0, 0))), ("cone", r.LineCurve(P(3, 0, 0), P(0, 4, 0)))]:
        turned = r.RevSurface.Create(profile, r.Line(P(0, 0, 0), P(0, 1, 0)), 0, 6.283185307179586)
        model.Objects.Add(r.Brep.CreateFromRevSurface(turned, False, False), attributes(name))


def plate(model):
    layer(model, "Default")
    made = r.Extrusion.Create(square(4), 2, True)
    made.AddInnerProfile(circle(P(2, 2, 0)))
    glass, own = r.Material(), attributes("plate")
    glass.Name, glass.DiffuseColor, glass.Transparency = "glass", (0, 255, 255, 255), 0.5
    model.Materials.Add(glass)
    own.MaterialIndex, own.MaterialSource = 0, r.ObjectMaterialSource.MaterialFromObject
    model.Objects.Add(made, own)


def sheet(model):
    layer(model, "Default")
    made = r.Mesh()
    for index in range(100):
        made.Vertices.Add(index % 10, index // 10, 0)
    for index in (10 * row + column for row in range(9) for column in range(9)):
        made.Faces.AddFace(index, index + 1, index + 11, index + 10)
    model.Objects.Add(made, attributes("sheet"))


def tree(model):
    model.Settings.ModelUnitSystem = r.UnitSystem.Inches
    top = layer(model, "Größe", (255, 0, 0))
    inner, off = layer(model, "inner", (0, 0, 255), parent=top), layer(model, "off", visible=False)
    member = attributes("brick", top)
    member.ColorSource = r.ObjectColorSource.ColorFromParent
    block = model.InstanceDefinitions.Add("block", "", "", "", P(0, 0, 0), (box(1, 1, 1),), (member,))
    for x, placed in [(0, attributes("left", inner)), (3, attributes("right", top, (0, 255, 0))), (9, attributes("spare", off))]:
        model.Objects.Add(r.InstanceReference(model.InstanceDefinitions[block].Id, r.Transform.Translation(x, 0, 0)), placed)
    model.Objects.Add(r.TextDot("note", P(0, 0, 0)), attributes("note"))


for fill, versions in [(solids, (2, 8)), (plate, (5, 8)), (sheet, (3, 8)), (tree, (4, 7))]:
    for version in versions:
        model = r.File3dm()
        model.Settings.ModelUnitSystem = r.UnitSystem.Millimeters
        fill(model)
        assert model.Write(f"{fill.__name__}-{version}.3dm", version)
