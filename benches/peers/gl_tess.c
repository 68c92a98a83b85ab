// OpenGL 4 tessellation shaders as peer: draws the bicubic patches of a .bpt file with
// frustum culling and levels from the second-difference bound.
// Prints the median frame time and the renderer as one line of JSON.
// usage: gl_tess FILE.bpt PIXEL_ERROR EYE_X EYE_Y EYE_Z TARGET_X TARGET_Y TARGET_Z
// 1280x720, 40 degree vertical field of view, z up, one sample a pixel; the eye circles the target.
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { W = 1280, H = 720, WARM_UP = 4, FRAMES = 24 };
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

static void attach(GLuint program, GLenum stage, const char *source) {
  GLuint shader = glCreateShader(stage);
  GLint ok;
  char log[2048];
  glShaderSource(shader, 1, &source, 0);
  glCompileShader(shader);
  glGetShaderiv(shader, GL_COMPILE_STATUS, &ok);
  if (!ok) glGetShaderInfoLog(shader, sizeof log, 0, log), fputs(log, stderr), exit(1);
  glAttachShader(program, shader);
}

static void target(GLenum format, GLenum slot) {
  GLuint buffer;
  glGenRenderbuffers(1, &buffer);
  glBindRenderbuffer(GL_RENDERBUFFER, buffer);
  glRenderbufferStorage(GL_RENDERBUFFER, format, W, H);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, slot, GL_RENDERBUFFER, buffer);
}

static double now_ms(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec * 1e3 + t.tv_nsec / 1e6;
}

static int ascending(const void *a, const void *b) { return (*(double *)a > *(double *)b) * 2 - 1; }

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

  EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, 0, 0);
  eglInitialize(display, 0, 0);
  eglBindAPI(EGL_OPENGL_API);
  EGLint want[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 1, EGL_NONE};
  EGLContext context = eglCreateContext(display, 0, 0, want);
  if (!context || !eglMakeCurrent(display, 0, 0, context)) return fputs("no OpenGL 4.1 through EGL\n", stderr), 1;

  GLuint program = glCreateProgram(), frame, array, buffer;
  attach(program, GL_VERTEX_SHADER, VERTEX);
  attach(program, GL_TESS_CONTROL_SHADER, CONTROL);
  attach(program, GL_TESS_EVALUATION_SHADER, EVALUATE);
  attach(program, GL_FRAGMENT_SHADER, FRAGMENT);
  glLinkProgram(program);
  glUseProgram(program);
  glGenFramebuffers(1, &frame), glBindFramebuffer(GL_FRAMEBUFFER, frame);
  target(GL_SRGB8_ALPHA8, GL_COLOR_ATTACHMENT0), target(GL_DEPTH_COMPONENT32F, GL_DEPTH_ATTACHMENT);
  glGenVertexArrays(1, &array), glBindVertexArray(array);
  glGenBuffers(1, &buffer), glBindBuffer(GL_ARRAY_BUFFER, buffer);
  glBufferData(GL_ARRAY_BUFFER, patches * 48 * sizeof(float), points, GL_STATIC_DRAW);
  glVertexAttribPointer(0, 3, GL_FLOAT, 0, 0, 0), glEnableVertexAttribArray(0);
  glPatchParameteri(GL_PATCH_VERTICES, 16);
  glViewport(0, 0, W, H), glEnable(GL_DEPTH_TEST), glEnable(GL_FRAMEBUFFER_SRGB);
  glUniform1f(glGetUniformLocation(program, "focal"), 1 / tan(20 * M_PI / 180));
  glUniform1f(glGetUniformLocation(program, "error"), a[0]);
  glUniform3f(glGetUniformLocation(program, "target"), a[4], a[5], a[6]);

  double times[FRAMES];
  for (int i = -WARM_UP; i < FRAMES; i++) {
    double turn = 2 * M_PI * i / FRAMES, x = a[1] - a[4], y = a[2] - a[5], start = now_ms();
    glUniform3f(glGetUniformLocation(program, "eye"), a[4] + x * cos(turn) - y * sin(turn),
                a[5] + x * sin(turn) + y * cos(turn), a[3]);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDrawArrays(GL_PATCHES, 0, patches * 16);
    glFinish();
    if (i >= 0) times[i] = now_ms() - start;
  }
  if (glGetError()) return fputs("OpenGL reported an error\n", stderr), 1;
  qsort(times, FRAMES, sizeof(double), ascending);
  printf("{\"frame_ms\":%.3f,\"renderer\":\"%s\"}\n", times[FRAMES / 2], glGetString(GL_RENDERER));
}
