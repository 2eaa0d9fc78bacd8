// Handlers for store state, and for the commands that read the framebuffer, the pixel maps and the stipple.
import * as GL from '#protocol/enums';
import { enforce, invalidEnum } from '#protocol/errors';
import type { Calls } from '#protocol/generated/decoders';
import { Shape } from '#protocol/pixels/shape';
import { setStore } from '#protocol/pixels/store';
import { PackedImage } from '#protocol/wire/events';
import type { Pointer } from '../drivers/pointer.js';
import type { Context } from './context.js';
import { readableSize } from './framebuffers.js';

type Handled = `pixelStore${'f' | 'i'}` | 'readPixels' | `getPixelMap${'f' | 'ui' | 'us'}v` | 'getPolygonStipple';

export function pixelHandlers(context: Context): Pick<Calls, Handled> {
  const { gl, state, packer, answers } = context;

  const mapQuery =
    (type: number, ask: (map: number, values: Pointer) => void): Calls['getPixelMapfv'] =>
    (map, destination) => {
      packer.bufferFor(destination);
      if (map < GL.PIXEL_MAP_I_TO_I || map > GL.PIXEL_MAP_A_TO_A) throw invalidEnum('pixel map', map);
      const size = answers.integer(map - GL.PIXEL_MAP_I_TO_I + GL.PIXEL_MAP_I_TO_I_SIZE);
      return packer.write(new Shape().run(size, type), destination, (values) => ask(map, values));
    };

  return {
    pixelStorei: (pname, param) => enforce(setStore(state, pname, param)),
    pixelStoref: (pname, param) => enforce(setStore(state, pname, param)),

    readPixels(x, y, width, height, format, type, destination) {
      const shape = new Shape().rect(width, height, format, type);
      if (destination !== null || shape.isEmpty) {
        return packer.write(shape, destination, (pixels) => gl.readPixels(x, y, width, height, format, type, pixels));
      }
      // GL leaves memory alone where the rectangle lies outside the framebuffer, so the reply leaves that part out.
      const [maxX, maxY] = readableSize(context, format);
      const [left, bottom] = [Math.max(x, 0), Math.max(y, 0)];
      shape.rect(
        Math.max(Math.min(x + width, maxX) - left, 0),
        Math.max(Math.min(y + height, maxY) - bottom, 0),
        format,
        type,
      );
      const image = packer.write(shape, null, (pixels) =>
        gl.readPixels(left, bottom, shape.width, shape.height, format, type, pixels),
      );
      return image && new PackedImage(shape, image.pixels, left - x, bottom - y, width);
    },
    getPixelMapfv: mapQuery(GL.FLOAT, gl.getPixelMapfv),
    getPixelMapuiv: mapQuery(GL.UNSIGNED_INT, gl.getPixelMapuiv),
    getPixelMapusv: mapQuery(GL.UNSIGNED_SHORT, gl.getPixelMapusv),
    getPolygonStipple: (destination) => packer.write(new Shape().bits(32, 32), destination, gl.getPolygonStipple),
  };
}
