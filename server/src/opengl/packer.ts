// Puts the pixels of a pack command into the pack buffer, or, only when none is bound, into the reply.
import * as GL from '#protocol/enums';
import { enforce, invalidOperation, outOfMemory, ProtocolError } from '#protocol/errors';
import type { Shape } from '#protocol/pixels/shape';
import { tightStore } from '#protocol/pixels/store';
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

  /** Has `use` call the driver with a pointer to room for the image. Returns the reply, if there is to be one. */
  write(shape: Shape, destination: Destination, use: (pixels: Pointer) => unknown): PackedImage | null {
    const { state, storage, errors, deliveries } = this.context;
    const buffer = this.bufferFor(destination);
    enforce(shape.check());
    if (buffer && destination !== null) {
      enforce(shape.checkPlace(state.pack, destination, buffer.size) ?? buffer.checkUnmapped());
      this.driverStore.apply(state.pack, shape);
      storage.throughBuffer(GL.PIXEL_PACK_BUFFER, buffer, destination, use);
      const first = shape.isEmpty ? 0 : shape.firstByte(state.pack);
      deliveries.noteWrite(buffer, destination + first, shape.extent(state.pack) - first, 'gl');
      return null;
    }
    const { maxPayloadBytes } = state.limits;
    if (shape.size > maxPayloadBytes) {
      throw outOfMemory(
        `${shape.toString()} has ${shape.size} bytes, and the server's limit for a reply is ${maxPayloadBytes}`,
      );
    }
    const pixels = new Uint8Array(shape.size);
    this.driverStore.apply(tightStore(state.pack), shape);
    return errors.succeeds(() => use(pixels)) ? new PackedImage(shape, pixels) : null;
  }
}
