// For handlers that work on pixels themselves: rows lie end to end, in this machine's byte order.
import type { ImageArgument } from '#protocol/codec/body';
import * as GL from '#protocol/enums';
import { TYPES } from '#protocol/pixels/formats';
import { scatter } from '#protocol/pixels/rows';
import type { Shape } from '#protocol/pixels/shape';
import type { PixelStore } from '#protocol/pixels/store';
import type { PackedImage } from '#protocol/wire/events';
import type { Context } from '../opengl/context.js';

export function unpackRows({ unpacker }: Context, image: ImageArgument): Uint8Array | null {
  const { shape, store, source } = unpacker.keep(image);
  return source && reordered(shape, store, source);
}

export function packRows(context: Context, shape: Shape, rows: Uint8Array, offset: number | null): PackedImage | null {
  const { packer, state, storage } = context;
  if (rows.length !== shape.size) throw new Error(`pack needs ${shape.size} bytes, but got ${rows.length}`);
  const ordered = reordered(shape, state.pack, rows);
  return packer.write(shape, offset, (pixels) => {
    const buffer = state.bound(GL.PIXEL_PACK_BUFFER);
    if (!buffer || offset === null) return (pixels as Uint8Array).set(ordered);
    if (shape.isEmpty) return;
    const memory = storage.read(buffer, offset, shape.extent(state.pack));
    scatter(shape, state.pack, ordered, memory);
    storage.write(buffer, offset, memory);
  });
}

/** A copy, so it starts at a place that suits any typed array. */
function reordered({ type, dimensions }: Shape, { swapBytes }: Readonly<PixelStore>, rows: Uint8Array): Uint8Array {
  const copy = new Uint8Array(rows);
  const size = swapBytes && dimensions > 0 ? (TYPES.get(type)?.bytes ?? 1) : 1;
  if (size > 1) Buffer.from(copy.buffer)[size === 2 ? 'swap16' : 'swap32']();
  return copy;
}
