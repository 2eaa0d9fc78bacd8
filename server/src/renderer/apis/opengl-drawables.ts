// The drawables of an `opengl` connection by name, and the commands that act on the selected one.
import { FIRST, MAX_DRAWABLES } from '#protocol/connection/origin';
import { configsOf, findConfig, firstConfig } from '#protocol/frames/configs';
import type { FrameOptions } from '#protocol/frames/messages';
import { GLError, GlwireError, ProtocolError } from '#protocol/gl/errors';
import type { Connection } from '../../gl/context/context.js';
import type { DrawableCalls, FrameCalls } from '../../gl/context/drawable.js';
import { badName } from '../../gl/context/names.js';
import { OpenGLDrawable, type DrawableHost } from '../../gl/context/opengl/drawable.js';
import { topRowFirst } from '../../present/encoders/pixels.js';
import { loadSharp } from '../../present/encoders/sharp-image.js';
import { parseFrameOptions, Presenter } from '../../present/presenter.js';

interface Shown {
  readonly drawable: OpenGLDrawable;
  readonly presenter: Presenter;
}

export class Drawables {
  readonly handlers: FrameCalls & DrawableCalls = {
    createDrawable: (...args) => this.create(...args),
    destroyDrawable: (name) => this.destroy(name),
    selectDrawable: (name) => void this.find((this.selectedName = name)),

    present: (sequence) => this.present(sequence, false),
    presentIfDrawn: (sequence) => this.present(sequence, true),
    swapBuffers: () => {
      const { drawable, presenter } = this.selected;
      presenter.whenFree('swapBuffers', () => drawable.swap());
    },
    writePicture: (firstRow, pixels) => this.write(firstRow, pixels),
    resize: (width, height) => this.selected.presenter.handlers.resize(width, height),
    readPicture: () => this.selected.presenter.handlers.readPicture(),
    flushFrames: () => this.selected.presenter.handlers.flushFrames(),
    configureFrames: (...options) => this.selected.presenter.handlers.configureFrames(...options),
    requestKeyFrame: () => this.selected.presenter.handlers.requestKeyFrame(),
    capture: (format, quality) => this.selected.presenter.handlers.capture(format, quality),
    decodeImage: (...image) => this.selected.presenter.handlers.decodeImage(...image),
  };

  private readonly byName = new Map<number, Shown>();
  private selectedName = FIRST;
  private lastPresenter: Presenter | undefined;

  /** Makes the hello's drawable. The current context must be in its initial state. */
  constructor(
    private readonly connection: Connection,
    private readonly host: DrawableHost,
  ) {
    const { width, height, frames } = connection.hello;
    const config = firstConfig(host.contexts.driver.kind.profile);
    try {
      this.add(FIRST, new OpenGLDrawable(host, config, true), frames).drawable.allocate(width, height);
    } catch (error) {
      if (!(error instanceof GLError)) throw error;
      throw new GlwireError('BadHello', `${width}×${height} is too large: ${error.message}`);
    }
  }

  /** Of the drawable that was presented last. */
  async thumbnail(): Promise<Uint8Array | undefined> {
    return this.lastPresenter?.thumbnail();
  }

  named(name: number): OpenGLDrawable {
    return this.find(name).drawable;
  }

  private get selected(): Shown {
    return this.find(this.selectedName);
  }

  /** A drawable whose size is refused still gets its name, and has no buffers until a `resize` succeeds. */
  private create(...args: Parameters<DrawableCalls['createDrawable']>): void {
    const [
      name,
      width,
      height,
      alphaBits,
      depthBits,
      stencilBits,
      accumBits,
      samples,
      isDouble,
      isSRGB,
      isOpaque,
      quality,
      format,
    ] = args;
    if (name === 0 || this.byName.has(name)) throw badName(name);
    if (this.host.alive.size >= MAX_DRAWABLES) {
      throw new ProtocolError('BadAlloc', `a connection can have ${MAX_DRAWABLES} drawables`);
    }
    const fields = { alphaBits, depthBits, stencilBits, accumBits, samples, doubleBuffer: !!isDouble, sRGB: !!isSRGB };
    const config = findConfig(configsOf(this.host.framebuffers.offer), fields);
    if (!config) throw new ProtocolError('BadValue', `the server has no configuration ${JSON.stringify(fields)}`);
    const frames = parseFrameOptions(format, quality);
    const drawable = new OpenGLDrawable(this.host, config);
    if (isOpaque) drawable.alpha = 'opaque';
    // A window's encoder loads while its program starts up. A failure shows at the first frame.
    if (frames.format === 'auto') loadSharp().catch(() => undefined);
    this.add(name, drawable, frames).presenter.resize(width, height, 'createDrawable');
  }

  private add(name: number, drawable: OpenGLDrawable, frames: FrameOptions): Shown {
    const { outbox, settings } = this.connection;
    const { contexts } = this.host;
    const source = {
      drawable,
      get gl() {
        return contexts.entryPointsOf(drawable.group);
      },
    };
    const presenter = new Presenter(source, frames, outbox, settings, name);
    drawable.beforeMove = () => presenter.releaseCapture();
    const shown = { drawable, presenter };
    this.byName.set(name, shown);
    return shown;
  }

  private destroy(name: number): void {
    const { drawable, presenter } = this.find(name);
    this.byName.delete(name);
    if (presenter === this.lastPresenter) this.lastPresenter = undefined;
    presenter.close();
    drawable.destroy();
  }

  private present(sequence: number, onlyIfDrawn: boolean): void {
    const { drawable, presenter } = this.selected;
    const isDrawn = drawable.takeFrontDrawn() || drawable.isInsideBegin;
    if (onlyIfDrawn && !isDrawn) return presenter.skip(sequence);
    this.lastPresenter = presenter;
    presenter.handlers.present(sequence);
  }

  private write(firstRow: number, pixels: Uint8Array): void {
    const { drawable } = this.selected;
    const { width, height, front } = drawable;
    const rows = pixels.length / (4 * width);
    if (!Number.isInteger(rows) || rows === 0 || firstRow + rows > height) {
      const size = `${width}×${height}`;
      throw new ProtocolError('BadLength', `${pixels.length} bytes from row ${firstRow} are not whole rows of ${size}`);
    }
    try {
      drawable.write(front, [0, height - firstRow - rows, width, rows], topRowFirst({ width, height: rows, pixels }));
    } catch (error) {
      throw error instanceof GLError ? new ProtocolError('BadAlloc', error.message) : error;
    }
  }

  private find(name: number): Shown {
    const shown = this.byName.get(name);
    if (!shown) throw new ProtocolError('GLXBadDrawable', `${name} is not the name of a drawable`);
    return shown;
  }
}
