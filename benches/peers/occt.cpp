// Open CASCADE reads and meshes a STEP file, and this prints what that took as JSON.
// usage: occt FILE SHARE [OUT]
// SHARE is the deflection, as a share of the diagonal. OUT gets nine doubles for each triangle.
#include <BRepBndLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Poly_Triangulation.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>

static double now_ms() {
  using namespace std::chrono;
  return duration<double, std::milli>(steady_clock::now().time_since_epoch()).count();
}

int main(int argc, char **argv) {
  if (argc != 3 && argc != 4) return 2;
  Message::DefaultMessenger()->ChangePrinters().Clear();

  double start = now_ms();
  STEPControl_Reader reader;
  if (reader.ReadFile(argv[1]) != IFSelect_RetDone) return 1;
  reader.TransferRoots();
  TopoDS_Shape shape = reader.OneShape();
  double ms = now_ms() - start;

  // The box is not timed, since a viewer could make do with a rougher one.
  Bnd_Box box;
  for (TopExp_Explorer it(shape, TopAbs_FACE); it.More(); it.Next())
    BRepBndLib::AddOptimal(it.Current(), box, false, false);
  if (box.IsVoid()) return 1;
  double tolerance = atof(argv[2]) * sqrt(box.SquareExtent());

  start = now_ms();
  BRepMesh_IncrementalMesh(shape, tolerance, false, 0.5, true);
  ms += now_ms() - start;

  FILE *out = argc == 4 ? fopen(argv[3], "wb") : nullptr;
  long triangles = 0;
  for (TopExp_Explorer it(shape, TopAbs_FACE); it.More(); it.Next()) {
    TopLoc_Location at;
    auto mesh = BRep_Tool::Triangulation(TopoDS::Face(it.Current()), at);
    if (mesh.IsNull()) continue;
    triangles += mesh->NbTriangles();
    for (int t = 1; out && t <= mesh->NbTriangles(); t++)
      for (int k = 1; k <= 3; k++) {
        int corner = it.Current().Orientation() == TopAbs_REVERSED ? 4 - k : k;
        gp_Pnt p = mesh->Node(mesh->Triangle(t)(corner)).Transformed(at.Transformation());
        double xyz[] = {p.X(), p.Y(), p.Z()};
        fwrite(xyz, sizeof xyz, 1, out);
      }
  }
  if (out && fclose(out)) return 1;
  printf("{\"ms\":%.3f,\"tolerance\":%.9g,\"triangles\":%ld}\n", ms, tolerance, triangles);
}
