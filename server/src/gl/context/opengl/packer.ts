// Puts the pixels of a pack command into the pack buffer, or into the reply if no pack buffer is bound.
import * as GL from '#protocol/gl/enums';
import { enforce, invalidOperation } from '#protocol/gl/errors';
import { gather, scatter, swap } from '#protocol/pixels/rows';
import type { Shape } from '#protocol/pixels/shape';
import { tightStore } from '#protocol/pixels/store';
import { PackedImage } from '#protocol/pixels/packed-image';
import type { Pointer } from '#protocol/notation/c-signature';
import { offsetWithoutBuffer } from './buffer-storage.js';
import type { Context } from './context.js';
import { DriverPixelStore, needsCopy } from '../driver-pixel-store.js';
import type { StoredBuffer } from '../stored-buffer.js';

/** An offset into the pack buffer (the `_noreply` form), or null for the reply. */
export type Destination = number | null;

export class Packer {
  readonly driverStore: DriverPixelStore;

  constructor(private readonly context: Context) {
    this.driverStore = new DriverPixelStore(context.gl, 'pack');
  }

  /** The bound pack buffer. Throws if `destination` does not suit the binding, which is a pack command's first check. */
  bufferFor(destination: Destination): StoredBuffer | undefined {
    const buffer = this.context.state.bound(GL.PIXEL_PACK_BUFFER);
    if (destination !== null && !buffer) throw offsetWithoutBuffer('PACK');
    if (destination === null && buffer)
      throw invalidOperation('a pack buffer is bound, so the destination must be an offset');
    return buffer;
  }

  /** Checks the format, the size and the destination. Returns the pack buffer, if one is bound. */
  check(shape: Shape, destination: Destination): StoredBuffer | undefined {
    const { pack, limits } = this.context.state;
    const buffer = this.bufferFor(destination);
    enforce(shape.check() ?? shape.checkBlockSkips(pack));
    if (buffer) enforce(shape.checkPlace(pack, destination ?? 0, buffer.size) ?? buffer.checkUnmapped());
    else enforce(shape.checkSize(limits.maxPayloadBytes));
    return buffer;
  }

  /** Calls `use` with the pointer or offset at which the driver is to write. Returns the reply's image, if any. */
  write(shape: Shape, destination: Destination, use: (pixels: Pointer) => unknown): PackedImage | null {
    const { state, storage, outbox, workarounds, readbackPush } = this.context;
    const buffer = this.check(shape, destination);
    if (!buffer || destination === null) {
      readbackPush.refreshMappings();
      const pixels = this.fetch(shape, use, () => outbox.memoryFor('image', shape.size).fill(0));
      return pixels && new PackedImage(shape.inBlocks(state.pack)?.[0] ?? shape, pixels);
    }
    if (!needsCopy(workarounds, state.pack, shape)) {
      this.driverStore.applyWithoutSkips(state.pack, shape);
      storage.withPixelBuffer(GL.PIXEL_PACK_BUFFER, buffer, destination + shape.firstByte(state.pack), use);
      this.noteWrite(buffer, shape, destination);
    } else {
      // The rows start with the buffer's contents, since `readPixels` skips pixels outside the framebuffer.
      this.updateRows(buffer, shape, destination, (memory) =>
        this.fetch(shape, use, () => gather(shape, state.pack, memory)),
      );
    }
    return null;
  }

  /** Calls `use` with memory for rows without padding. Returns the rows, or null after a GL error. */
  fetch(
    shape: Shape,
    use: (pixels: Pointer) => unknown,
    allocate = (): Uint8Array => new Uint8Array(shape.size),
  ): Uint8Array | null {
    const { state, errors } = this.context;
    enforce(shape.checkSize(state.limits.maxPayloadBytes));
    const pixels = swap(shape, state.pack, allocate());
    this.driverStore.apply(tightStore(state.pack), shape);
    return errors.succeeds(() => use(pixels)) ? swap(shape, state.pack, pixels) : null;
  }

  /** Like `write`, for an image that the renderer has computed. Its rows have no padding. */
  put(shape: Shape, destination: Destination, pixels: Uint8Array): PackedImage | null {
    const buffer = this.check(shape, destination);
    if (!buffer || destination === null) {
      this.context.readbackPush.refreshMappings();
      return new PackedImage(shape, pixels);
    }
    if (!shape.isEmpty) this.updateRows(buffer, shape, destination, () => pixels);
    return null;
  }

  private updateRows(
    buffer: StoredBuffer,
    shape: Shape,
    offset: number,
    rows: (memory: Uint8Array) => Uint8Array | null,
  ): void {
    const { state, storage } = this.context;
    const memory = storage.read(buffer, offset, shape.extent(state.pack));
    const pixels = rows(memory);
    if (!pixels) return;
    scatter(shape, state.pack, pixels, memory);
    storage.write(buffer, offset, memory);
    this.noteWrite(buffer, shape, offset);
  }

  private noteWrite(buffer: StoredBuffer, shape: Shape, offset: number): void {
    const { state, readbackPush } = this.context;
    const first = shape.firstByte(state.pack);
    readbackPush.noteWrite(buffer, offset + first, shape.extent(state.pack) - first, 'gl');
  }
}
