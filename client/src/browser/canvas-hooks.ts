// Steps in wherever the browser sizes a canvas or reads its picture, so that a remote canvas behaves as a local one.
import type { Canvas } from './display.js';
import { prototypeOf, wrapConstructor, wrapMethod, wrapSetter } from './patch.js';
import type { RemoteCanvas } from './remote-canvas.js';

type Find = (canvas: unknown) => RemoteCanvas | undefined;

export function followSizes(find: Find): void {
  function resizing(canvas: Canvas, _: unknown, native: () => unknown): unknown {
    const result = native();
    find(canvas)?.followSize();
    return result;
  }
  for (const className of ['HTMLCanvasElement', 'OffscreenCanvas']) {
    for (const name of ['width', 'height']) wrapSetter(prototypeOf(className), name, resizing);
  }
  for (const name of ['setAttribute', 'removeAttribute']) {
    wrapMethod<Canvas>(prototypeOf('HTMLCanvasElement'), name, (canvas, args, native) =>
      /^(width|height)$/i.test(String(args[0])) ? resizing(canvas, args, native) : native(),
    );
  }
}

export function fetchBeforeReads(find: Find): void {
  function fetching<T>(source: unknown, native: () => T): T {
    find(source)?.fetch();
    return native();
  }
  const fromSelf = (canvas: unknown, _: unknown, native: () => unknown): unknown => fetching(canvas, native);
  const fromArgument = (_: unknown, [source]: unknown[], native: () => unknown): unknown => fetching(source, native);

  const element = prototypeOf('HTMLCanvasElement');
  const offscreen = prototypeOf('OffscreenCanvas');
  wrapMethod(element, 'toDataURL', fromSelf);
  wrapMethod(element, 'toBlob', fromSelf);
  wrapMethod(offscreen, 'convertToBlob', fromSelf);
  for (const className of ['CanvasRenderingContext2D', 'OffscreenCanvasRenderingContext2D']) {
    for (const name of ['drawImage', 'createPattern']) wrapMethod(prototypeOf(className), name, fromArgument);
  }
  wrapMethod(globalThis, 'createImageBitmap', fromArgument);
  wrapConstructor('VideoFrame', ([source], construct) => fetching(source, construct));
  wrapMethod(offscreen, 'transferToImageBitmap', (canvas, _, native) => {
    const bitmap = fetching(canvas, native);
    find(canvas)?.handOver();
    return bitmap;
  });
}
