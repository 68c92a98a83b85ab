// OpenGL 4 tessellation shaders as peer: draws the bicubic patches of a .bpt file with
// frustum culling and levels from the second-difference bound.
// usage: gl_tess FILE.bpt PIXEL_ERROR EYE_X EYE_Y EYE_Z TARGET_X TARGET_Y TARGET_Z
#include "gl_stage.h"

#define HEAD "#version 410\nuniform vec3 eye, target; uniform float focal, error;\n"
static const char *VERTEX = HEAD
    "in vec3 p; out vec3 c; void main() { vec3 f = normalize(target - eye), r = normalize(cross(f, vec3(0,0,1)));"
    "c = (p - eye) * mat3(r, cross(r, f), f); }";
static const char *CONTROL = HEAD
    "layout(vertices = 16) out; in vec3 c[]; out vec3 q[];"
    "float bend(int o, int s) { return 6. * max(length(c[o] - 2.*c[o+s] + c[o+2*s]), length(c[o+s] - 2.*c[o+2*s] + c[o+3*s])); }"
    "float depth(int o, int s) { return max(1e-3, min(min(c[o].z, c[o+s].z), min(c[o+2*s].z, c[o+3*s].z))); }"
    "float level(int o, int s) { return max(1., sqrt(bend(o, s) * focal * 360. / (4. * error * depth(o, s)))); }"
    "void main() { q[gl_InvocationID] = c[gl_InvocationID]; if (gl_InvocationID != 0) return;"
    "vec4 inside = vec4(-1.);"
    "for (int i = 0; i < 16; i++) inside = max(inside, c[i].z + vec4(c[i].xy, -c[i].xy) * focal * vec2(720. / 1280., 1.).xyxy);"
    "if (any(lessThan(inside, vec4(0.)))) { for (int i = 0; i < 4; i++) gl_TessLevelOuter[i] = 0.; return; }"
    "gl_TessLevelOuter[0] = level(0, 4); gl_TessLevelOuter[1] = level(0, 1);"
    "gl_TessLevelOuter[2] = level(3, 4); gl_TessLevelOuter[3] = level(12, 1);"
    "gl_TessLevelInner[0] = max(max(level(0, 1), level(4, 1)), max(level(8, 1), level(12, 1)));"
    "gl_TessLevelInner[1] = max(max(level(0, 4), level(1, 4)), max(level(2, 4), level(3, 4))); }";
static const char *EVALUATE = HEAD
    "layout(quads) in; in vec3 q[]; out vec3 n;"
    "vec4 b(float t) { float s = 1. - t; return vec4(s*s*s, 3.*s*s*t, 3.*s*t*t, t*t*t); }"
    "vec4 d(float t) { float s = 1. - t; return vec4(-s*s, s*s - 2.*s*t, 2.*s*t - t*t, t*t); }"
    "mat4x3 row(int o) { return mat4x3(q[o], q[o+1], q[o+2], q[o+3]); }"
    "mat4x3 column(vec4 w) { return mat4x3(row(0) * w, row(4) * w, row(8) * w, row(12) * w); }"
    "void main() { vec2 t = gl_TessCoord.xy; mat4x3 m = column(b(t.x)); vec3 p = m * b(t.y);"
    "n = cross(column(d(t.x)) * b(t.y), m * d(t.y)) + 1e-20;"
    "gl_Position = vec4(p.x * focal * 720. / 1280., p.y * focal, p.z - .02, p.z); }";
static const char *FRAGMENT = HEAD
    "in vec3 n; out vec4 colour; void main() { float l = abs(dot(normalize(n), vec3(.3, .5, -.81)));"
    "colour = vec4(vec3(.8, .6, .3) * l + pow(l, 40.), 1.); }";

static int count;

static void draw(void) { glDrawArrays(GL_PATCHES, 0, count); }

int main(int argc, char **argv) {
  FILE *file = argc > 8 ? fopen(argv[1], "r") : 0;
  int patches, m, n;
  if (!file || fscanf(file, "%d", &patches) != 1) return 2;
  float *points = malloc(patches * 48 * sizeof(float)), a[7];
  for (int p = 0; p < patches; p++) {
    if (fscanf(file, "%d %d", &m, &n) != 2 || m != 3 || n != 3) return 2;
    for (int i = 0; i < 48; i++) if (fscanf(file, "%f", points + p * 48 + i) != 1) return 2;
  }
  for (int i = 0; i < 7; i++) a[i] = atof(argv[2 + i]);

  open_stage();
  GLuint program = glCreateProgram(), buffer;
  attach(program, GL_VERTEX_SHADER, VERTEX);
  attach(program, GL_TESS_CONTROL_SHADER, CONTROL);
  attach(program, GL_TESS_EVALUATION_SHADER, EVALUATE);
  attach(program, GL_FRAGMENT_SHADER, FRAGMENT);
  glLinkProgram(program);
  glUseProgram(program);
  glGenBuffers(1, &buffer), glBindBuffer(GL_ARRAY_BUFFER, buffer);
  glBufferData(GL_ARRAY_BUFFER, patches * 48 * sizeof(float), points, GL_STATIC_DRAW);
  glVertexAttribPointer(0, 3, GL_FLOAT, 0, 0, 0), glEnableVertexAttribArray(0);
  glPatchParameteri(GL_PATCH_VERTICES, 16);
  glUniform1f(glGetUniformLocation(program, "error"), a[0]);
  count = patches * 16;
  orbit(program, a + 1, a + 4, draw);
}
