// A viewer that meshes once as peer: draws one static, indexed buffer, and culls nothing.
// usage: gl_mesh FILE EYE_X EYE_Y EYE_Z TARGET_X TARGET_Y TARGET_Z
// The file holds the numbers of vertices and of indices, then a position and a normal for each
// vertex, then the indices, all as words of 32 bits.
#include "gl_stage.h"

static const char *VERTEX =
    "#version 410\nuniform vec3 eye, target; uniform float focal;"
    "layout(location = 0) in vec3 position; layout(location = 1) in vec3 normal; out vec3 n;"
    "void main() { vec3 f = normalize(target - eye), r = normalize(cross(f, vec3(0,0,1)));"
    "mat3 view = mat3(r, cross(r, f), f); vec3 p = (position - eye) * view; n = normal * view;"
    "float near = .01 * length(target - eye);"
    "gl_Position = vec4(p.xy * focal * vec2(720. / 1280., 1.), p.z - 2. * near, p.z); }";
static const char *FRAGMENT =
    "#version 410\nin vec3 n; out vec4 colour;"
    "void main() { float l = abs(dot(normalize(n), vec3(.3, .5, -.81)));"
    "colour = vec4(vec3(.8, .6, .3) * l + pow(l, 40.), 1.); }";

static unsigned counts[2];

static void draw(void) { glDrawElements(GL_TRIANGLES, counts[1], GL_UNSIGNED_INT, 0); }

static void fill(GLenum binding, size_t words, FILE *file) {
  GLuint buffer;
  void *contents = malloc(4 * words);
  if (!contents || fread(contents, 4, words, file) != words) exit(2);
  glGenBuffers(1, &buffer), glBindBuffer(binding, buffer);
  glBufferData(binding, 4 * words, contents, GL_STATIC_DRAW);
  free(contents);
}

int main(int argc, char **argv) {
  FILE *file = argc == 8 ? fopen(argv[1], "rb") : 0;
  if (!file || fread(counts, 4, 2, file) != 2) return 2;
  float camera[6];
  for (int i = 0; i < 6; i++) camera[i] = atof(argv[2 + i]);

  open_stage();
  GLuint program = glCreateProgram();
  attach(program, GL_VERTEX_SHADER, VERTEX);
  attach(program, GL_FRAGMENT_SHADER, FRAGMENT);
  glLinkProgram(program);
  glUseProgram(program);
  fill(GL_ARRAY_BUFFER, 6 * (size_t)counts[0], file);
  fill(GL_ELEMENT_ARRAY_BUFFER, counts[1], file);
  glVertexAttribPointer(0, 3, GL_FLOAT, 0, 24, 0), glEnableVertexAttribArray(0);
  glVertexAttribPointer(1, 3, GL_FLOAT, 0, 24, (void *)12), glEnableVertexAttribArray(1);
  orbit(program, camera, camera + 3, draw);
}
