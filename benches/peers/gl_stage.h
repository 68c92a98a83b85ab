// What the OpenGL peers share: a picture of 1280x720 with one sample a pixel, a 40 degree vertical
// field of view with z up, and an eye that circles the target.
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { W = 1280, H = 720, WARM_UP = 4, FRAMES = 24 };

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

static void open_stage(void) {
  EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, 0, 0);
  eglInitialize(display, 0, 0);
  eglBindAPI(EGL_OPENGL_API);
  EGLint want[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 1, EGL_NONE};
  EGLContext context = eglCreateContext(display, 0, 0, want);
  if (!context || !eglMakeCurrent(display, 0, 0, context)) fputs("no OpenGL 4.1 through EGL\n", stderr), exit(1);

  GLuint frame, array;
  glGenFramebuffers(1, &frame), glBindFramebuffer(GL_FRAMEBUFFER, frame);
  target(GL_SRGB8_ALPHA8, GL_COLOR_ATTACHMENT0), target(GL_DEPTH_COMPONENT32F, GL_DEPTH_ATTACHMENT);
  glGenVertexArrays(1, &array), glBindVertexArray(array);
  glViewport(0, 0, W, H), glEnable(GL_DEPTH_TEST), glEnable(GL_FRAMEBUFFER_SRGB);
}

// Prints the median frame time and the renderer as one line of JSON.
static void orbit(GLuint program, const float *eye, const float *center, void (*draw)(void)) {
  glUniform1f(glGetUniformLocation(program, "focal"), 1 / tan(20 * M_PI / 180));
  glUniform3fv(glGetUniformLocation(program, "target"), 1, center);
  double times[FRAMES];
  for (int i = -WARM_UP; i < FRAMES; i++) {
    double turn = 2 * M_PI * i / FRAMES, x = eye[0] - center[0], y = eye[1] - center[1], start = now_ms();
    glUniform3f(glGetUniformLocation(program, "eye"), center[0] + x * cos(turn) - y * sin(turn),
                center[1] + x * sin(turn) + y * cos(turn), eye[2]);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw();
    glFinish();
    if (i >= 0) times[i] = now_ms() - start;
  }
  if (glGetError()) fputs("OpenGL reported an error\n", stderr), exit(1);
  qsort(times, FRAMES, sizeof(double), ascending);
  printf("{\"frame_ms\":%.3f,\"renderer\":\"%s\"}\n", times[FRAMES / 2], glGetString(GL_RENDERER));
}
