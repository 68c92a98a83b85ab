// Times OpenSubdiv from a Catmull-Clark cage of quadrilaterals to points and unit normals on a grid
// over each face. Usage: osd CAGE.obj SAMPLES_A_SIDE. Prints one line of JSON.
#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <sstream>

using namespace OpenSubdiv;

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  const int side = atoi(argv[2]);
  std::vector<float> points, patch, sharpness;
  std::vector<int> corners, creases;
  std::ifstream file(argv[1]);
  for (std::string line, word; getline(file, line);) {
    std::istringstream words(line);
    words >> word;
    if (word == "v") for (float x; words >> x;) points.push_back(x);
    if (word == "f") for (int index; words >> index;) corners.push_back(index - 1);
    int a, b;
    float s;
    if (sscanf(line.c_str(), "t crease 2/1/0 %d %d %f", &a, &b, &s) == 3)
      creases.insert(creases.end(), {a, b}), sharpness.push_back(s);
  }
  std::vector<int> sizes(corners.size() / 4, 4);
  std::vector<float> samples(sizes.size() * side * side * 6, 1);

  auto start = std::chrono::steady_clock::now();
  Far::TopologyDescriptor cage;
  cage.numVertices = points.size() / 3, cage.numFaces = sizes.size();
  cage.numVertsPerFace = sizes.data(), cage.vertIndicesPerFace = corners.data();
  cage.numCreases = sharpness.size();
  cage.creaseVertexIndexPairs = creases.data(), cage.creaseWeights = sharpness.data();
  Sdc::Options rules;
  rules.SetVtxBoundaryInterpolation(Sdc::Options::VTX_BOUNDARY_EDGE_AND_CORNER);
  using Factory = Far::TopologyRefinerFactory<Far::TopologyDescriptor>;
  Bfr::RefinerSurfaceFactory<> surfaces(*Factory::Create(cage, {Sdc::SCHEME_CATMARK, rules}));
  Bfr::Surface<float> surface;
  float *out = samples.data();
  for (int face = 0; face < surfaces.GetNumFaces(); face++) {
    if (!surfaces.InitVertexSurface(face, &surface)) return 1;
    patch.resize(surface.GetNumPatchPoints() * 3);
    surface.PreparePatchPoints(points.data(), 3, patch.data(), 3);
    for (int k = 0; k < side * side; k++, out += 6) {
      float uv[2] = {k / side / (side - 1.f), k % side / (side - 1.f)}, a[3], b[3], *n = out + 3;
      surface.Evaluate(uv, patch.data(), 3, out, a, b);
      for (int i = 0; i < 3; i++) n[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
      float scale = 1 / std::sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
      for (int i = 0; i < 3; i++) n[i] *= scale;
    }
  }
  std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;

  float top = -INFINITY;
  for (size_t z = 2; z < samples.size(); z += 6) top = std::max(top, samples[z]);
  printf("{\"ms\":%f,\"top\":%f}\n", took.count(), top);
}
