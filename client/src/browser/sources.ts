// Reads the pixels of images, canvases, bitmaps and video for texture uploads, through a 2D canvas.
import { premultiplied } from '#protocol/frames/alpha';
import type { SourceImage } from '../webgl/index.js';
import { wrapMethod } from './patch.js';

/** The properties that hold each kind's size in pixels. A kind is told by its tag, which another frame's has too. */
const SIZES: Partial<Record<string, readonly [string, string]>> = {
  HTMLImageElement: ['naturalWidth', 'naturalHeight'],
  HTMLVideoElement: ['videoWidth', 'videoHeight'],
  HTMLCanvasElement: ['width', 'height'],
  OffscreenCanvas: ['width', 'height'],
  ImageBitmap: ['width', 'height'],
  VideoFrame: ['displayWidth', 'displayHeight'],
};

/** WebGL uploads a bitmap as it was made, and a bitmap does not tell how that was. */
const straightBitmaps = new WeakSet<object>();

export function watchBitmaps(): void {
  wrapMethod(globalThis, 'createImageBitmap', (_, args, native) => {
    const options = args.slice(1).at(-1) as ImageBitmapOptions | undefined;
    const made = native() as Promise<ImageBitmap>;
    if (options?.premultiplyAlpha !== 'none') return made;
    return made.then((bitmap) => (straightBitmaps.add(bitmap), bitmap));
  });
}

/** Undefined for what is no such source. One from another origin throws a SecurityError, as it does in WebGL. */
export function readSource(source: object, { premultiply }: { premultiply: boolean }): SourceImage | undefined {
  const properties = source as Record<string | symbol, unknown>;
  const kind = String(properties[Symbol.toStringTag]);
  const [width, height] = frameSize(source, kind) ?? SIZES[kind]?.map((name) => Number(properties[name])) ?? [];
  if (width === undefined || height === undefined) return undefined;
  const ignoresUnpack = kind === 'ImageBitmap';
  const multiplies = ignoresUnpack ? !straightBitmaps.has(source) : premultiply;
  const straight = width * height === 0 ? new Uint8Array() : rasterize(source as CanvasImageSource, width, height);
  const data = multiplies ? premultiplied(straight) : straight;
  return { width, height, data, premultiplied: multiplies, ignoresUnpack };
}

/** WebGL uploads a video's own pixels. `videoWidth` and `videoHeight` are stretched where those are not square. */
function frameSize(source: object, kind: string): [number, number] | undefined {
  const video = source as HTMLVideoElement;
  if (kind !== 'HTMLVideoElement' || video.readyState < video.HAVE_CURRENT_DATA || !globalThis.VideoFrame) return;
  const frame = new VideoFrame(video);
  const { visibleRect: box, rotation = 0 } = frame as VideoFrame & { rotation?: number };
  frame.close();
  // A video that is stored on its side is uploaded upright.
  return box ? (rotation % 180 ? [box.height, box.width] : [box.width, box.height]) : undefined;
}

/** Each source gets a new canvas, since one from another origin would spoil it for the rest. */
function rasterize(source: CanvasImageSource, width: number, height: number): Uint8Array {
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true })!;
  context.drawImage(source, 0, 0, width, height);
  return new Uint8Array(context.getImageData(0, 0, width, height).data.buffer);
}
