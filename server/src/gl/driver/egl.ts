// EGL without a window system: a display, and its contexts.
import koffi from 'koffi';
import * as GL from '#protocol/gl/enums';
import { GlwireError, hex } from '#protocol/gl/errors';
import { DEFAULT_KIND, isLater, type ContextKind, type Profile } from '#protocol/gl/profiles';
import { parseCSignature } from '#protocol/notation/c-signature';
import {
  bindEntryPoints,
  bindFunction,
  withBufferReads,
  type EntryPoints,
  type GetProcAddress,
} from './entry-points.js';
import { createEglFences, type EglFences } from './egl-fences.js';
import { ResetWatch } from './reset-watch.js';
import type { Pointer } from '#protocol/notation/c-signature';

// prettier-ignore
export const EGL = {
  ALPHA_SIZE: 0x3021, BLUE_SIZE: 0x3022, GREEN_SIZE: 0x3023, RED_SIZE: 0x3024, DEPTH_SIZE: 0x3025, STENCIL_SIZE: 0x3026,
  SAMPLES: 0x3031, SURFACE_TYPE: 0x3033, NONE: 0x3038, RENDERABLE_TYPE: 0x3040, EXTENSIONS: 0x3055, HEIGHT: 0x3056,
  WIDTH: 0x3057, CONTEXT_MAJOR_VERSION: 0x3098, OPENGL_ES_API: 0x30a0, OPENGL_API: 0x30a2, CONTEXT_MINOR_VERSION: 0x30fb,
  CONTEXT_OPENGL_PROFILE_MASK: 0x30fd, PLATFORM_DEVICE: 0x313f, CONTEXT_OPENGL_ROBUST_ACCESS: 0x31b2,
  CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY: 0x31bd, LOSE_CONTEXT_ON_RESET: 0x31bf, PLATFORM_SURFACELESS: 0x31dd,
  CONTEXT_ROBUST_ACCESS_EXT: 0x30bf, CONTEXT_RESET_NOTIFICATION_STRATEGY_EXT: 0x3138,
  CONTEXT_OPENGL_DEBUG: 0x31b0, CONTEXT_OPENGL_FORWARD_COMPATIBLE: 0x31b1,
  PBUFFER_BIT: 1, OPENGL_BIT: 8, OPENGL_ES3_BIT: 0x40, CORE_PROFILE_BIT: 1, COMPATIBILITY_PROFILE_BIT: 2,
} as const;

type Handle = bigint | null;

interface EglFunctions {
  getError: () => number;
  queryString: (display: Handle, name: number) => string | null;
  queryDevicesEXT: (max: number, devices: Pointer, count: Pointer) => number;
  queryDeviceStringEXT: (device: Handle, name: number) => string | null;
  getPlatformDisplayEXT: (platform: number, native: Handle, attributes: Pointer) => Handle;
  getPlatformDisplay: (platform: number, native: Handle, pointerSizedAttributes: Pointer) => Handle;
  initialize: (display: Handle, major: Pointer, minor: Pointer) => number;
  terminate: (display: Handle) => number;
  bindAPI: (api: number) => number;
  chooseConfig: (display: Handle, attributes: Pointer, configs: Pointer, max: number, count: Pointer) => number;
  getConfigAttrib: (display: Handle, config: Handle, attribute: number, value: Pointer) => number;
  createContext: (display: Handle, config: Handle, share: Handle, attributes: Pointer) => Handle;
  createPbufferSurface: (display: Handle, config: Handle, attributes: Pointer) => Handle;
  destroyContext: (display: Handle, context: Handle) => number;
  makeCurrent: (display: Handle, draw: Handle, read: Handle, context: Handle) => number;
  createSyncKHR: (display: Handle, type: number, attributes: Pointer) => Handle;
  clientWaitSyncKHR: (display: Handle, sync: Handle, flags: number, timeout: bigint) => number;
  waitSyncKHR: (display: Handle, sync: Handle, flags: number) => number;
  destroySyncKHR: (display: Handle, sync: Handle) => number;
}

const SIGNATURES: Record<keyof EglFunctions, string> = {
  getError: 'int ()',
  queryString: 'string (pointer, int)',
  queryDevicesEXT: 'uint (int, pointer, pointer)',
  queryDeviceStringEXT: 'string (pointer, int)',
  getPlatformDisplayEXT: 'pointer (enum, pointer, pointer)',
  getPlatformDisplay: 'pointer (enum, pointer, pointer)',
  initialize: 'uint (pointer, pointer, pointer)',
  terminate: 'uint (pointer)',
  bindAPI: 'uint (enum)',
  chooseConfig: 'uint (pointer, pointer, pointer, int, pointer)',
  getConfigAttrib: 'uint (pointer, pointer, int, pointer)',
  createContext: 'pointer (pointer, pointer, pointer, pointer)',
  createPbufferSurface: 'pointer (pointer, pointer, pointer)',
  destroyContext: 'uint (pointer, pointer)',
  makeCurrent: 'uint (pointer, pointer, pointer, pointer)',
  createSyncKHR: 'pointer (pointer, enum, pointer)',
  clientWaitSyncKHR: 'int (pointer, pointer, int, uint64)',
  waitSyncKHR: 'int (pointer, pointer, int)',
  destroySyncKHR: 'uint (pointer, pointer)',
};

/** Pairs of an attribute and its value. */
export type Attributes = readonly (readonly [number, number])[];

export function attributeList(attributes: Attributes): Int32Array {
  return Int32Array.from([...attributes.flat(), EGL.NONE]);
}

export function unavailable(message: string): GlwireError {
  return new GlwireError('DriverUnavailable', message);
}

export interface EglLibrary extends EglFunctions {
  readonly getProcAddress: GetProcAddress;
}

/** From EGL_SUCCESS on. */
// prettier-ignore
const ERROR_NAMES = [
  'SUCCESS', 'NOT_INITIALIZED', 'BAD_ACCESS', 'BAD_ALLOC', 'BAD_ATTRIBUTE', 'BAD_CONFIG', 'BAD_CONTEXT',
  'BAD_CURRENT_SURFACE', 'BAD_DISPLAY', 'BAD_MATCH', 'BAD_NATIVE_PIXMAP', 'BAD_NATIVE_WINDOW', 'BAD_PARAMETER',
  'BAD_SURFACE', 'CONTEXT_LOST',
];

export function lastError(egl: EglLibrary): string {
  const code = egl.getError();
  const name = ERROR_NAMES[code - 0x3000];
  return `EGL error ${hex(code)}${name ? `, EGL_${name}` : ''}`;
}

/** koffi unloads a library once its own functions are collected, though those that it has given by address live on. */
const keptLoaded = new Set<GetProcAddress>();

export function loadEgl(path: string): EglLibrary {
  const getProcAddress = koffi.load(path).func('void *eglGetProcAddress(const char *name)') as GetProcAddress;
  keptLoaded.add(getProcAddress);
  const functions = Object.entries(SIGNATURES).map(([name, text]) => [
    name,
    bindFunction(getProcAddress, `egl${name[0]!.toUpperCase()}${name.slice(1)}`, parseCSignature(text)),
  ]);
  return { ...(Object.fromEntries(functions) as EglFunctions), getProcAddress };
}

export interface DisplayRequest {
  readonly renderable: number;
  /** The exact sizes of the default framebuffer's parts. */
  readonly framebuffer: Attributes;
}

export type EglSurface = bigint;

/** A display, with the one framebuffer configuration that all its contexts and pbuffers have. */
export class EglDisplay {
  readonly gl: EntryPoints;
  readonly fences: EglFences;
  readonly config: Handle;
  /** A pbuffer of 1×1, on which every context is current. A drawable is made of renderbuffers. */
  readonly placeholder: EglSurface;

  constructor(
    readonly egl: EglLibrary,
    readonly display: Handle,
    request: DisplayRequest,
  ) {
    if (!display || !egl.initialize(display, null, null)) throw this.failure('the display does not start');
    if (!egl.bindAPI(EGL.OPENGL_API)) throw this.failure('the display lacks the API');
    this.config = this.findConfig(request);
    this.placeholder = this.createPbuffer(1, 1);
    this.gl = bindEntryPoints(egl.getProcAddress);
    this.fences = createEglFences(egl, display, this.gl);
  }

  /** Its contents are undefined. */
  private createPbuffer(width: number, height: number): EglSurface {
    const size = attributeList([
      [EGL.WIDTH, width],
      [EGL.HEIGHT, height],
    ]);
    const surface = this.egl.createPbufferSurface(this.display, this.config, size);
    if (!surface) throw this.failure(`no framebuffer of ${width}×${height} can be made`);
    return surface;
  }

  /** EGL takes sizes as minimums and sorts deeper colour first, so the exact match has to be looked for. */
  private findConfig({ renderable, framebuffer }: DisplayRequest): Handle {
    const { egl, display } = this;
    const wanted = attributeList([
      [EGL.SURFACE_TYPE, EGL.PBUFFER_BIT],
      [EGL.RENDERABLE_TYPE, renderable],
      ...framebuffer,
    ]);
    const configs = new BigUint64Array(256);
    const value = new Int32Array(1);
    egl.chooseConfig(display, wanted, configs, configs.length, value);
    const config = configs
      .subarray(0, value[0])
      .find((each) =>
        framebuffer.every(([name, size]) => egl.getConfigAttrib(display, each, name, value) && value[0] === size),
      );
    if (config === undefined) throw unavailable('the display has no pbuffer of the needed format');
    return config;
  }

  failure(what: string): GlwireError {
    return unavailable(`${what} (${lastError(this.egl)})`);
  }
}

const PROFILE_ATTRIBUTES: Readonly<Record<Profile, Attributes>> = {
  compatibility: [[EGL.CONTEXT_OPENGL_PROFILE_MASK, EGL.COMPATIBILITY_PROFILE_BIT]],
  core: [[EGL.CONTEXT_OPENGL_PROFILE_MASK, EGL.CORE_PROFILE_BIT]],
  es: [],
};

/** The no-error flag never reaches the driver, whose checks are part of what keeps a client in bounds. */
function kindAttributes({ profile, version, flags }: ContextKind): Attributes {
  // The renderer's own calls need OpenGL ES 3.2, whatever version the program sees.
  const [major = 0, minor = 0] = (profile === 'es' ? '3.2' : version).split('.').map(Number);
  return [
    [EGL.CONTEXT_MAJOR_VERSION, major],
    [EGL.CONTEXT_MINOR_VERSION, minor],
    ...PROFILE_ATTRIBUTES[profile],
    ...(flags & GL.CONTEXT_FLAG_DEBUG_BIT ? [[EGL.CONTEXT_OPENGL_DEBUG, 1] as const] : []),
    ...(flags & GL.CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT ? [[EGL.CONTEXT_OPENGL_FORWARD_COMPATIBLE, 1] as const] : []),
  ];
}

/** Robust access bounds what shaders read, which the renderer cannot check. The best choice is first. */
const SAFETIES = [
  { isRobust: true, isNotified: true },
  { isRobust: true, isNotified: false },
  { isRobust: false, isNotified: true },
  { isRobust: false, isNotified: false },
] as const;
type Safety = (typeof SAFETIES)[number];

/** For OpenGL ES, drivers take only the attributes of EGL_EXT_create_context_robustness. */
function safetyAttributes({ isRobust, isNotified }: Safety, profile: Profile): Attributes {
  const [access, strategy] =
    profile === 'es'
      ? [EGL.CONTEXT_ROBUST_ACCESS_EXT, EGL.CONTEXT_RESET_NOTIFICATION_STRATEGY_EXT]
      : [EGL.CONTEXT_OPENGL_ROBUST_ACCESS, EGL.CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY];
  return [
    ...(isRobust ? [[access, 1] as const] : []),
    ...(isNotified ? [[strategy, EGL.LOSE_CONTEXT_ON_RESET] as const] : []),
  ];
}

/** EGL's two client APIs. */
export type ClientApi = 'desktop' | 'es';

export const clientApiOf = ({ profile }: ContextKind): ClientApi => (profile === 'es' ? 'es' : 'desktop');

const bindApi = (egl: EglLibrary, api: ClientApi): unknown =>
  egl.bindAPI(api === 'es' ? EGL.OPENGL_ES_API : EGL.OPENGL_API);

/** Whether the driver makes such a context, which is then destroyed. It leaves the API of desktop OpenGL bound. */
export function canCreate(
  { egl, display, config }: Pick<EglDisplay, 'egl' | 'display' | 'config'>,
  api: ClientApi,
  attributes: Attributes,
  sharesWith: Handle = null,
): boolean {
  bindApi(egl, api);
  const handle = egl.createContext(display, config, sharesWith, attributeList(attributes));
  if (handle) egl.destroyContext(display, handle);
  bindApi(egl, 'desktop');
  return Boolean(handle);
}

/** Whether the driver makes a context of this kind with robust access. */
export function hasRobustContext(display: EglDisplay, kind: ContextKind): boolean {
  const robust = safetyAttributes({ isRobust: true, isNotified: false }, kind.profile);
  return canCreate(display, clientApiOf(kind), [...kindAttributes(kind), ...robust]);
}

/** Whether a context of OpenGL ES can share objects with `desktop`. EGL does not promise it, and NVIDIA's refuses. */
export function sharesWithES({ display, safety, handle }: EglContext): boolean {
  return canCreate(display, 'es', [[EGL.CONTEXT_MAJOR_VERSION, 3], ...safetyAttributes(safety, 'es')], handle);
}

/** A new context is current on this thread. */
export class EglContext {
  readonly gl: EntryPoints;
  readonly resets: ResetWatch;
  readonly safety: Safety;
  handle: Handle = null;

  constructor(
    readonly display: EglDisplay,
    sharesWith?: EglContext,
    readonly kind: ContextKind = DEFAULT_KIND,
  ) {
    const { egl, config } = display;
    const isES = kind.profile === 'es';
    bindApi(egl, clientApiOf(kind));
    // Only robust access bounds indirect draws, storage buffers and images.
    const granted = SAFETIES.filter(({ isRobust }) => isRobust || !isLater(kind)).find((safety) => {
      const attributes = attributeList([...kindAttributes(kind), ...safetyAttributes(safety, kind.profile)]);
      return (this.handle = egl.createContext(display.display, config, sharesWith?.handle ?? null, attributes));
    });
    if (!granted) throw display.failure('no context of the needed version can be made');
    this.safety = granted;
    this.resets = new ResetWatch(granted.isNotified ? display.gl.getGraphicsResetStatusARB : undefined);
    const gl = isES ? withBufferReads(display.gl) : display.gl;
    this.gl = { ...gl, clientWaitSync: this.resets.guard(gl.clientWaitSync) };
    this.makeCurrent();
  }

  makeCurrent(): void {
    const { egl, display, placeholder: surface } = this.display;
    // EGL's fences go to the current context of the API that is bound.
    bindApi(egl, clientApiOf(this.kind));
    if (!egl.makeCurrent(display, surface, surface, this.handle)) throw this.display.failure('the context cannot draw');
  }

  destroy(): void {
    this.display.egl.destroyContext(this.display.display, this.handle);
  }
}
