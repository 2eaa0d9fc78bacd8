// An EGL library that shows GPUs which are not there, and draws for all of them with the system's software renderer.
//
// EGL_STAND_IN_GPUS has a word for each GPU. A software device follows them.
//   works        draws. As on NVIDIA, FRONT is no name of its pbuffers
//   nvidia       works, with NVIDIA's version. Shares nothing between OpenGL and ES, keeps its context inside begin,
//                and validates a program when it links it
//   dead         eglInitialize fails
//   crashes      eglInitialize raises SIGSEGV
//   es-only      makes no OpenGL context
//   not-robust   makes no context with robust access
//   up-to-4.1    has no later OpenGL. As on NVIDIA, a context has just the version that was asked for
//   driverless   has a device file, but draws as llvmpipe
//   twin         has the device file of the GPU before it, and is dead
//   needs-setuid its first eglInitialize fails under no_new_privs, as NVIDIA's does when it must run nvidia-modprobe
//   was-reset    its first context has been reset before anything is drawn
//
// A clear to the colour (1/4, 1/2, 3/4, EVENT/16) causes that event. GL_RENDERER names the GPU, and GL_VENDOR counts
// the reads of buffers.
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <time.h>

enum Event { NO_EVENT, GUILTY_RESET, INNOCENT_RESET, LATER_RESET, GL_WAITS_FAIL, EGL_WAITS_FAIL };
enum {
  FRONT_LEFT = 0x400, FRONT_RIGHT = 0x401, FRONT = 0x404, BACK = 0x405, READ_BUFFER = 0xc02, DOUBLEBUFFER = 0xc32,
  VENDOR = 0x1f00, RENDERER = 0x1f01, VERSION = 0x1f02, GUILTY = 0x8253, INNOCENT = 0x8254, UNKNOWN = 0x8255, WAIT_FAILED = 0x911d,
  MAJOR_VERSION = 0x821b, MINOR_VERSION = 0x821c, MAX_DEVICES = 8, LATER_NS = 200000000,
};

/** A pointer to one is both an EGLDeviceEXT and its EGLDisplay. */
typedef struct { const char *kind; char node[32]; } Device;

static Device devices[MAX_DEVICES], *current;
static int count, bufferReads, contextsMade, isNotified, lastVersion, isInBegin;
static void *(*lookUp)(const char *);
static EGLDisplay software;
static EGLint error;
static enum Event pending, event;
static unsigned resetStatus;
static int64_t resetTime;

/** No forwarded function has more than six arguments, and all of those are integers or pointers. */
typedef intptr_t Word;
static Word call(const char *name, Word a, Word b, Word c, Word d, Word e, Word f) {
  return ((Word(*)(Word, Word, Word, Word, Word, Word))lookUp(name))(a, b, c, d, e, f);
}
#define ARGUMENTS Word a, Word b, Word c, Word d, Word e, Word f

static int is(const Device *device, const char *kind) { return device && !strcmp(device->kind, kind); }
static int isGpu(const Device *device) { return device && !is(device, "software"); }
static Word fail(EGLint code) { return error = code, 0; }
static int64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000LL + time.tv_nsec;
}

__attribute__((constructor)) static void start(void) {
  lookUp = dlsym(dlopen("libEGL.so.1", RTLD_NOW), "eglGetProcAddress");
  EGLDeviceEXT real[64];
  EGLint found = 0;
  call("eglQueryDevicesEXT", 64, (Word)real, (Word)&found, 0, 0, 0);
  for (int i = 0; i < found; i++) {
    if (!strstr((char *)call("eglQueryDeviceStringEXT", (Word)real[i], EGL_EXTENSIONS, 0, 0, 0, 0), "software")) continue;
    software = (EGLDisplay)call("eglGetPlatformDisplayEXT", EGL_PLATFORM_DEVICE_EXT, (Word)real[i], 0, 0, 0, 0);
  }
  for (char *kind = strtok(strdup(getenv("EGL_STAND_IN_GPUS")), " "); kind; kind = strtok(NULL, " "), count++) {
    devices[count].kind = kind;
    sprintf(devices[count].node, "/dev/dri/renderD%d", 900 + count - is(&devices[count], "twin"));
  }
  devices[count++].kind = "software";
}

static Word getError(void) {
  EGLint own = error, real = call("eglGetError", 0, 0, 0, 0, 0, 0);
  error = 0;
  return own ? own : real;
}

static Word queryDevices(EGLint max, Device **out, EGLint *found) {
  for (*found = 0; *found < count && *found < max; ++*found) out[*found] = &devices[*found];
  return EGL_TRUE;
}

static const char *queryDeviceString(Device *device, EGLint name) {
  if (name != EGL_EXTENSIONS) return device->node;
  return isGpu(device) ? "EGL_EXT_device_drm EGL_EXT_device_drm_render_node" : "EGL_MESA_device_software";
}

static Word queryDisplayDevice(Device *display, EGLint name, Device **out) { return *out = display, EGL_TRUE; }
static Device *getPlatformDisplay(EGLenum platform, Device *device) { return device; }
/** What a program gets that does not choose. */
static Device *getDisplay(void) { return &devices[0]; }

static Word initialize(Device *device, Word major, Word minor) {
  if (is(device, "needs-setuid")) device->kind = prctl(PR_GET_NO_NEW_PRIVS, 0, 0, 0, 0) ? "dead" : "works";
  if (is(device, "crashes")) raise(SIGSEGV);
  if (is(device, "dead") || is(device, "twin")) return fail(EGL_BAD_ACCESS);
  return call("eglInitialize", (Word)software, major, minor, 0, 0, 0);
}

/** The one real display serves the other devices too. */
static Word terminate(void) { return EGL_TRUE; }

static Word createContext(Device *device, Word config, Word share, const EGLint *attributes) {
  if (is(device, "es-only") && (EGLenum)call("eglQueryAPI", 0, 0, 0, 0, 0, 0) == EGL_OPENGL_API) return fail(EGL_BAD_MATCH);
  EGLint sharedApi = 0;
  if (is(device, "nvidia") && share) call("eglQueryContext", (Word)software, share, EGL_CONTEXT_CLIENT_TYPE, (Word)&sharedApi, 0, 0);
  if (sharedApi && sharedApi != (EGLint)call("eglQueryAPI", 0, 0, 0, 0, 0, 0)) return fail(EGL_BAD_CONTEXT);
  int version = 0, isRobust = 0;
  for (const EGLint *each = attributes; *each != EGL_NONE; each += 2) {
    version += each[1] * (each[0] == EGL_CONTEXT_MAJOR_VERSION ? 10 : each[0] == EGL_CONTEXT_MINOR_VERSION);
    isRobust |= each[0] == EGL_CONTEXT_OPENGL_ROBUST_ACCESS || each[0] == EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT;
  }
  if ((is(device, "not-robust") && isRobust) || (is(device, "up-to-4.1") && version > 41)) return fail(EGL_BAD_MATCH);
  lastVersion = version;
  isNotified = 0;
  for (const EGLint *each = attributes; *each != EGL_NONE; each += 2) isNotified |= each[1] == EGL_LOSE_CONTEXT_ON_RESET;
  resetStatus = is(device, "was-reset") && contextsMade++ == 0 ? INNOCENT : 0;
  return call("eglCreateContext", (Word)software, config, share, (Word)attributes, 0, 0);
}

static Word makeCurrent(Device *device, Word draw, Word read, Word context) {
  if (is(device, "nvidia") && isInBegin) return fail(EGL_BAD_CONTEXT);
  current = device;
  return call("eglMakeCurrent", (Word)software, draw, read, context, 0, 0);
}

static Word waitEgl(ARGUMENTS) {
  return event == EGL_WAITS_FAIL ? fail(EGL_CONTEXT_LOST) : call("eglClientWaitSyncKHR", (Word)software, b, c, d, e, f);
}

#define DISPLAY_FUNCTIONS(X) \
  X(eglQueryString) X(eglChooseConfig) X(eglGetConfigs) X(eglGetConfigAttrib) X(eglCreatePbufferSurface) \
  X(eglDestroySurface) X(eglDestroyContext) X(eglWaitSyncKHR) X(eglCreateSyncKHR) X(eglDestroySyncKHR) X(eglGetSyncAttribKHR) \
  X(eglQueryDmaBufFormatsEXT) X(eglQueryDmaBufModifiersEXT) X(eglSetBlobCacheFuncsANDROID)
#define FORWARD(name) static Word name##_(ARGUMENTS) { return call(#name, a ? (Word)software : 0, b, c, d, e, f); }
DISPLAY_FUNCTIONS(FORWARD)

static const char *getString(unsigned name) {
  static char reads[64], renderer[64];
  sprintf(reads, "%d buffer reads", bufferReads);
  sprintf(renderer, "Stand-in GPU %d", (int)(current - devices));
  if (isGpu(current) && !is(current, "driverless") && name == VENDOR) return "Stand-in";
  if (is(current, "nvidia") && name == VERSION) {
    const char *own = (const char *)call("glGetString", name, 0, 0, 0, 0, 0);
    return strstr(own, "OpenGL ES") ? "OpenGL ES 3.2 NVIDIA 580.178.04" : "4.5.0 NVIDIA 580.178.04";
  }
  // The only string that changes, and so the only one that a client asks the renderer for.
  if (name == 0x8874 /* PROGRAM_ERROR_STRING_ARB */) return reads;
  if (isGpu(current) && !is(current, "driverless") && name == RENDERER) return renderer;
  return (const char *)call("glGetString", name, 0, 0, 0, 0, 0);
}

static void begin(unsigned mode) { isInBegin = 1, call("glBegin", mode, 0, 0, 0, 0, 0); }
static void end(void) { isInBegin = 0, call("glEnd", 0, 0, 0, 0, 0, 0); }

static void linkProgram(unsigned program) {
  call("glLinkProgram", program, 0, 0, 0, 0, 0);
  if (is(current, "nvidia")) call("glValidateProgram", program, 0, 0, 0, 0, 0);
}

static void clearColor(float red, float green, float blue, float alpha) {
  pending = red == 0.25 && green == 0.5 && blue == 0.75 ? 16 * alpha : NO_EVENT;
  ((void (*)(float, float, float, float))lookUp("glClearColor"))(red, green, blue, alpha);
}

static void clear(unsigned mask) {
  if (pending && !event) {
    event = pending;
    resetStatus = event == GUILTY_RESET ? GUILTY : event == INNOCENT_RESET ? INNOCENT : event == LATER_RESET ? UNKNOWN : 0;
    resetTime = now() + (event == LATER_RESET ? LATER_NS : 0);
  }
  call("glClear", mask, 0, 0, 0, 0, 0);
}

/** As ARB_robustness allows, a reset is reported once, and only to a context that has asked. */
static unsigned getResetStatus(void) {
  unsigned status = isNotified && now() >= resetTime ? resetStatus : 0;
  if (status) resetStatus = 0;
  return status;
}

static unsigned waitGl(ARGUMENTS) { return event == GL_WAITS_FAIL ? WAIT_FAILED : call("glClientWaitSync", a, b, c, d, e, f); }
static void getBufferSubData(ARGUMENTS) { bufferReads++, call("glGetBufferSubData", a, b, c, d, e, f); }

/** The real driver refuses FRONT_RIGHT as it would any buffer that is not there. */
static unsigned backOnly(unsigned name) { return isGpu(current) && (name == FRONT || name == FRONT_LEFT) ? FRONT_RIGHT : name; }
static void drawBuffer(unsigned name) { call("glDrawBuffer", backOnly(name), 0, 0, 0, 0, 0); }
static void readBuffer(unsigned name) { call("glReadBuffer", backOnly(name), 0, 0, 0, 0, 0); }

static void drawBuffers(int n, const unsigned *names) {
  unsigned changed[16];
  for (int i = 0; i < n && i < 16; i++) changed[i] = names[i] == FRONT ? FRONT : backOnly(names[i]);
  call("glDrawBuffers", n, (Word)changed, 0, 0, 0, 0);
}

static void getAttachment(unsigned target, unsigned attachment, unsigned pname, int *out) {
  call("glGetFramebufferAttachmentParameteriv", target, backOnly(attachment), pname, (Word)out, 0, 0);
}

static void getIntegerv(unsigned pname, int *out) {
  call("glGetIntegerv", pname, (Word)out, 0, 0, 0, 0);
  if (isGpu(current) && pname == READ_BUFFER && *out == FRONT) *out = BACK;
  if (isGpu(current) && pname == DOUBLEBUFFER) *out = 1;
  if (is(current, "up-to-4.1") && pname == MAJOR_VERSION) *out = lastVersion / 10;
  if (is(current, "up-to-4.1") && pname == MINOR_VERSION) *out = lastVersion % 10;
}

#define ENTRY(name) {#name, name##_},
static const struct { const char *name; void *function; } FUNCTIONS[] = {
  DISPLAY_FUNCTIONS(ENTRY)
  {"eglGetError", getError}, {"eglQueryDevicesEXT", queryDevices}, {"eglQueryDeviceStringEXT", queryDeviceString},
  {"eglQueryDisplayAttribEXT", queryDisplayDevice},
  {"eglGetPlatformDisplayEXT", getPlatformDisplay}, {"eglGetDisplay", getDisplay}, {"eglInitialize", initialize},
  {"eglTerminate", terminate}, {"eglCreateContext", createContext}, {"eglMakeCurrent", makeCurrent},
  {"eglClientWaitSyncKHR", waitEgl}, {"glGetString", getString}, {"glLinkProgram", linkProgram}, {"glClearColor", clearColor}, {"glClear", clear},
  {"glGetGraphicsResetStatus", getResetStatus}, {"glGetGraphicsResetStatusARB", getResetStatus},
  {"glGetGraphicsResetStatusEXT", getResetStatus}, {"glGetGraphicsResetStatusKHR", getResetStatus},
  {"glClientWaitSync", waitGl}, {"glGetBufferSubData", getBufferSubData}, {"glDrawBuffer", drawBuffer},
  {"glDrawBuffers", drawBuffers}, {"glReadBuffer", readBuffer}, {"glGetIntegerv", getIntegerv},
  {"glGetFramebufferAttachmentParameteriv", getAttachment}, {"glBegin", begin}, {"glEnd", end},
};

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char *name) {
  for (size_t i = 0; i < sizeof FUNCTIONS / sizeof *FUNCTIONS; i++) {
    if (!strcmp(name, FUNCTIONS[i].name)) return FUNCTIONS[i].function;
  }
  return lookUp(name);
}
