// Puts the pixels of a pack command into the pack buffer, or, only when none is bound, into the reply.
import * as GL from '#protocol/enums';
import { enforce, invalidOperation, outOfMemory, ProtocolError } from '#protocol/errors';
import { scatter } from '#protocol/pixels/rows';
import type { Shape } from '#protocol/pixels/shape';
import { tightStore, type PixelStore } from '#protocol/pixels/store';
import { PackedImage } from '#protocol/wire/events';
import type { Pointer } from '../drivers/pointer.js';
import type { Context } from './context.js';
import { DriverStore } from './driver-store.js';
import type { StoredBuffer } from './storage.js';

/** An offset into the pack buffer (the `_noreply` form), or null for the reply. */
export type Destination = number | null;

export class Packer {
  private readonly driverStore: DriverStore;

  constructor(private readonly context: Pick<Context, 'gl' | 'state' | 'storage' | 'errors' | 'deliveries'>) {
    this.driverStore = new DriverStore(context.gl, 'pack');
  }

  /** The pack buffer, if the command's form suits the binding. This comes before any other check of a pack command. */
  bufferFor(destination: Destination): StoredBuffer | undefined {
    const buffer = this.context.state.bound(GL.PIXEL_PACK_BUFFER);
    if (destination !== null && !buffer) {
      throw new ProtocolError('GLXBadContextState', 'it gives an offset, but no buffer is bound to PIXEL_PACK_BUFFER');
    }
    if (destination === null && buffer)
      throw invalidOperation('a pack buffer is bound, so the destination must be an offset');
    return buffer;
  }

  /** Everything that can refuse an image of this shape. Returns the pack buffer, if the image goes there. */
  check(shape: Shape, destination: Destination): StoredBuffer | undefined {
    const { pack, limits } = this.context.state;
    const buffer = this.bufferFor(destination);
    enforce(shape.check());
    if (buffer) enforce(shape.checkPlace(pack, destination ?? 0, buffer.size) ?? buffer.checkUnmapped());
    else if (shape.size > limits.maxPayloadBytes) {
      throw outOfMemory(
        `${shape.toString()} has ${shape.size} bytes, and the server's limit for a reply is ${limits.maxPayloadBytes}`,
      );
    }
    return buffer;
  }

  /** Has `use` call the driver with a pointer to room for the image. Returns the reply, if there is to be one. */
  write(shape: Shape, destination: Destination, use: (pixels: Pointer) => unknown): PackedImage | null {
    const { state, storage, errors } = this.context;
    const buffer = this.check(shape, destination);
    if (buffer && destination !== null) {
      this.layOut(state.pack, shape);
      storage.throughBuffer(GL.PIXEL_PACK_BUFFER, buffer, destination, use);
      this.noteWrite(buffer, shape, destination);
      return null;
    }
    const pixels = new Uint8Array(shape.size);
    this.layOut(tightStore(state.pack), shape);
    return errors.succeeds(() => use(pixels)) ? new PackedImage(shape, pixels) : null;
  }

  /** As `write`, for an image that the renderer has made itself: rows without padding. */
  put(shape: Shape, destination: Destination, pixels: Uint8Array): PackedImage | null {
    const { state, storage } = this.context;
    const buffer = this.check(shape, destination);
    if (!buffer || destination === null) return new PackedImage(shape, pixels);
    if (shape.isEmpty) return null;
    const memory = storage.read(buffer, destination, shape.extent(state.pack));
    scatter(shape, state.pack, pixels, memory);
    storage.write(buffer, destination, memory);
    this.noteWrite(buffer, shape, destination);
    return null;
  }

  /** Gives the driver the store state for its next read. The program's own is given again when it is needed. */
  layOut(store: Readonly<PixelStore>, shape: Shape): void {
    this.driverStore.apply(store, shape);
  }

  private noteWrite(buffer: StoredBuffer, shape: Shape, offset: number): void {
    const { state, deliveries } = this.context;
    const first = shape.isEmpty ? 0 : shape.firstByte(state.pack);
    deliveries.noteWrite(buffer, offset + first, shape.extent(state.pack) - first, 'gl');
  }
}
