// Opens the system's EGL driver on one device, for both APIs: the device asked for, or a GPU that works, or software.
import { accessSync, constants } from 'node:fs';
import {
  distinctGpus,
  gpusWithoutDriver,
  listDevices,
  softwareDevice,
  type Device,
  type GpuFailure,
} from './devices.js';
import {
  canCreate,
  EGL,
  EglContext,
  EglDisplay,
  loadEgl,
  unavailable,
  type DisplayRequest,
  type EglLibrary,
} from './egl.js';
import { driverStrings } from './entry-points.js';

export interface SystemDriverSettings {
  readonly eglLibrary: string;
  /** Which of EGL's devices to use, from 0. No other is tried. */
  readonly device?: number | undefined;
}

/** What a renderer found, for the gateway. Devices go by `Device.name`. */
export interface DeviceReport {
  /** The GPUs that it could choose from, in EGL's order. */
  readonly gpus: string[];
  /** The device of its `opengl` context, if it has one. */
  readonly chosen?: string | undefined;
  readonly failures: GpuFailure[];
}

const INSTALL_HINT =
  'On Debian or Ubuntu: `sudo apt-get install libegl1 libegl-mesa0 libgl1-mesa-dri`. ' +
  'On Fedora: `sudo dnf install libglvnd-egl mesa-libEGL mesa-dri-drivers`.';

const REQUEST: DisplayRequest = {
  renderable: EGL.OPENGL_BIT,
  framebuffer: [
    ...[EGL.RED_SIZE, EGL.GREEN_SIZE, EGL.BLUE_SIZE, EGL.ALPHA_SIZE, EGL.STENCIL_SIZE].map(
      (name) => [name, 8] as const,
    ),
    [EGL.DEPTH_SIZE, 24],
    [EGL.SAMPLES, 0],
  ],
};

/** So that the report fits in a message to the gateway. */
const MAX_REPORTED_FAILURES = 32;

/** Mesa gives these for a device file whose GPU it has no driver for. */
const SOFTWARE_RENDERER = /^(llvmpipe|softpipe)/;

export function loadSystemEgl(eglLibrary: string): EglLibrary {
  try {
    return loadEgl(eglLibrary);
  } catch (error) {
    throw unavailable(
      `The OpenGL driver is missing: ${eglLibrary} does not load (${(error as Error).message}). ${INSTALL_HINT}`,
    );
  }
}

/** Tries devices in turn, and keeps the errors of the GPUs that fail. */
export class DeviceSearch {
  readonly egl: EglLibrary;

  private readonly gpus: readonly Device[];
  private readonly candidates: readonly Device[];
  private readonly failures: GpuFailure[];
  private readonly drawInSoftware = new Set<Device>();
  private chosen: Device | undefined;

  /** The search starts at GPU number `turn`, counting round and round. */
  constructor(
    private readonly settings: SystemDriverSettings,
    turn = 0,
  ) {
    this.egl = loadSystemEgl(settings.eglLibrary);
    const devices = listDevices(this.egl);
    this.failures = gpusWithoutDriver(devices);
    if (settings.device === undefined) {
      const gpus = (this.gpus = distinctGpus(devices));
      this.candidates = [...gpus.map((_, i) => gpus[(turn + i) % gpus.length]!), softwareDevice(devices)];
      return;
    }
    const device = devices[settings.device];
    if (!device) {
      const missing = `There is no EGL device ${settings.device}: this machine has ${devices.length}, numbered from 0.`;
      throw unavailable([missing, ...this.failures.map(({ error }) => error)].join(' '));
    }
    this.gpus = device.isGpu ? [device] : [];
    this.candidates = [device];
  }

  get report(): DeviceReport {
    return {
      gpus: this.gpus.map(({ name }) => name),
      chosen: this.chosen?.name,
      failures: this.failures.slice(0, MAX_REPORTED_FAILURES),
    };
  }

  /** Returns a context for the `opengl` API, which is current. */
  openContext(): EglContext {
    const reasons = this.failures.map(({ error }) => error);
    for (const device of this.candidates) {
      try {
        const context = this.openOn(device);
        this.chosen = device;
        return context;
      } catch (cause) {
        this.egl.terminate(this.displayOf(device));
        const error = `${describe(device)} fails: ${(cause as Error).message}.${accessProblem(device)}`;
        if (device.isGpu) this.failures.push({ device: device.name, error });
        reasons.push(error);
      }
    }
    if (this.settings.device !== undefined) throw unavailable(reasons.at(-1)!);
    throw unavailable(
      `No driver gives OpenGL 3.3 with the compatibility profile. ${reasons.join(' ')} ${INSTALL_HINT}`,
    );
  }

  /** After `openContext`: its device, unless that is software or none and a GPU has OpenGL ES 3, as many ARM ones do. */
  displayForWebGL(): bigint {
    const device = this.chosen?.isGpu
      ? this.chosen
      : this.candidates.find((each) => each === this.chosen || this.hasOpenGLES(each));
    if (device) return this.displayOf(device)!;
    const reasons = this.failures.map(({ error }) => error);
    if (this.settings.device !== undefined && reasons.length > 0) throw unavailable(reasons.at(-1)!);
    throw unavailable(['No driver gives OpenGL ES 3, which WebGL runs on.', ...reasons, INSTALL_HINT].join(' '));
  }

  private openOn(device: Device): EglContext {
    const context = new EglContext(new EglDisplay(this.egl, this.displayOf(device), REQUEST));
    const { renderer } = driverStrings(context.gl);
    if (!device.isGpu || !device.node || !SOFTWARE_RENDERER.test(renderer)) return context;
    this.drawInSoftware.add(device);
    throw unavailable(`Mesa has no driver for it, and would draw with ${renderer}`);
  }

  private hasOpenGLES(device: Device): boolean {
    const { egl } = this;
    const display = this.displayOf(device);
    if (this.drawInSoftware.has(device) || !display || !egl.initialize(display, null, null)) return false;
    const hasIt = canCreate({ egl, display, config: null }, 'es', [[EGL.CONTEXT_MAJOR_VERSION, 3]]);
    if (!hasIt) egl.terminate(display);
    return hasIt;
  }

  /** EGL gives the same display each time. */
  private displayOf({ platform, handle }: Device): bigint | null {
    return this.egl.getPlatformDisplayEXT(platform, handle, null);
  }
}

export function openSystemDriver(settings: SystemDriverSettings): EglContext {
  return new DeviceSearch(settings).openContext();
}

function describe({ name, node }: Device): string {
  return name === 'software' ? "Mesa's software renderer" : `EGL device ${name}${node ? ` (${node})` : ''}`;
}

/** The commonest cause, which EGL's error code does not show. */
function accessProblem({ node }: Device): string {
  try {
    if (node) accessSync(node, constants.R_OK | constants.W_OK);
    return '';
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return ` The renderer cannot open that file (${code}): its user needs the file's group, and a container the device.`;
  }
}
