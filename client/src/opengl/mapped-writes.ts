// Sends what a program writes to mapped buffers: at a flush or an unmap, or before a command that reads the bytes.
import * as GL from '#protocol/gl/enums';
import * as encode from '#protocol/generated/encoders';
import { lowestSlot } from '#protocol/state/vertex-array';
import type { Context } from './context.js';
import type { LocalBuffer } from '../state/local-buffer.js';
import { MappedMemory } from '../state/mapped-memory.js';
import { unwatchIfUnread } from './watch-buffer.js';

/** Fewer unchanged bytes than this cost less to send than a second command does. */
const GAP_BYTES = 32;

/** Where the arrays of mappings come from. */
export interface MappingArrays {
  /** Returns `length` zeros, which start their ArrayBuffer. */
  allocate(buffer: LocalBuffer, offset: number, length: number): Uint8Array;
  free?(buffer: LocalBuffer): void;
}

export class MappedWrites {
  arrays: MappingArrays = { allocate: (_buffer, _offset, length) => new Uint8Array(length) };

  private readonly persistent: Set<LocalBuffer>;

  constructor(private readonly context: Context) {
    this.persistent = context.shareGroup.persistentBuffers;
  }

  /** Gives the buffer's mapping its array. `zeroedBy` is the command that cleared the range, if one did. */
  attach(buffer: LocalBuffer, bytes: Uint8Array, zeroedBy?: number): void {
    const { offset = 0, access = 0 } = buffer.mapping ?? {};
    const isWritable = (access & GL.MAP_WRITE_BIT) !== 0;
    buffer.memory = new MappedMemory(bytes, offset, isWritable);
    if (buffer.isPersistentlyMapped) this.persistent.add(buffer);
    if (zeroedBy === undefined) return;
    buffer.mirror?.fill(0, offset, offset + bytes.length);
    this.logMappedWrite(buffer, zeroedBy, offset, offset + bytes.length);
  }

  /** For a buffer that is unmapped, deleted, or has new storage. */
  detach(buffer: LocalBuffer): void {
    buffer.mapping = buffer.memory = undefined;
    this.persistent.delete(buffer);
    this.arrays.free?.(buffer);
  }

  sendChanges(buffer: LocalBuffer, start: number, end: number): void {
    const { writer } = this.context;
    // Where GL commands have written, the unchanged bytes between two changes may be stale, and must not be sent.
    const isShared = buffer.isPersistentlyMapped && (buffer.takesFeedback || buffer.undelivered.overlaps(start, end));
    buffer.memory?.takeChanges(start, end, isShared ? 1 : GAP_BYTES, (offset, bytes) => {
      encode.writeMappedBuffer(writer, buffer.name, offset, bytes);
      buffer.mirror?.set(bytes, offset);
      this.logMappedWrite(buffer, writer.records, offset, offset + bytes.length);
    });
  }

  /** Before a command that reads this range. */
  beforeRead(buffer: LocalBuffer, start: number, end: number): void {
    if (!this.persistent.has(buffer) || this.context.isInBegin) return;
    if (!((buffer.mapping?.access ?? 0) & GL.MAP_FLUSH_EXPLICIT_BIT)) this.sendChanges(buffer, start, end);
  }

  /**
   * Just before a command that may write this range, or that does write `bytes` there. The program's earlier writes to
   * the mapping are sent first.
   */
  beforeWrite(buffer: LocalBuffer, start: number, end: number, bytes?: Uint8Array): void {
    this.beforeRead(buffer, start, end);
    if (bytes) buffer.mirror?.set(bytes, start);
    else buffer.mirror = undefined;
    const sequence = this.context.writer.records + 1;
    buffer.stale.add(sequence, start, end);
    if (buffer.isPersistentlyMapped) buffer.undelivered.add(sequence, start, end);
  }

  /** Before a command that runs shaders: those in use, or any, as a display list may. */
  beforeShading(shaders: 'inUse' | 'any' = 'inUse'): void {
    const { state, shareGroup, questions } = this.context;
    const hasImages = shareGroup.hasWritableImages && shareGroup.textureBuffers.size > 0;
    if ((hasImages || state.writableBindings.size > 0) && (shaders === 'any' || questions.mayWriteBuffers())) {
      for (const { buffer, offset, size } of state.writableBindings)
        this.beforeShaderWrite(buffer!, offset, offset + (size ?? buffer!.size));
      if (hasImages) for (const buffer of shareGroup.textureBuffers) this.beforeShaderWrite(buffer, 0, buffer.size);
    }
    if (this.persistent.size === 0) return;
    for (const buffer of this.persistent)
      if (buffer.takesFeedback || shareGroup.textureBuffers.has(buffer)) this.beforeRead(buffer, 0, buffer.size);
    for (const { buffer, offset, size } of state.uniformBindings) {
      if (buffer) this.beforeRead(buffer, offset, offset + (size ?? buffer.size));
    }
  }

  /** Before a draw of the vertices from `first` up to `end`, which is Infinity if only the server has the indices. */
  beforeDraw(first: number, end: number, instances: number, baseInstance = 0): void {
    this.beforeShading();
    if (this.persistent.size === 0) return;
    const { enabled, arrays } = this.context.state.vertexArray;
    for (let mask = enabled; mask; mask &= mask - 1) {
      const array = arrays[lowestSlot(mask)]!;
      const { buffer, offset, step, elementBytes } = array;
      const last = step === 0 ? 0 : array.endElement(end, instances, baseInstance) - 1;
      if (buffer)
        this.beforeRead(buffer, offset + array.firstElement(first) * step, offset + last * step + elementBytes);
    }
  }

  private beforeShaderWrite(buffer: LocalBuffer, start: number, end: number): void {
    this.beforeRead(buffer, start, end);
    unwatchIfUnread(this.context, buffer);
    buffer.noteShading(start, end);
    // The server pushes no other buffer.
    if (buffer.isForReading || buffer.isPersistentlyMapped) this.context.shareGroup.shadedBuffers.add(buffer);
  }

  private logMappedWrite(buffer: LocalBuffer, sequence: number, start: number, end: number): void {
    const { shareGroup, stream } = this.context;
    buffer.stale.add(sequence, start, end);
    if (!buffer.isPersistentlyMapped) return;
    // Only a pending fence or request can bring a delivery that is older than this write.
    if (shareGroup.fences.arePending || stream.isAsking) buffer.memory?.noteSentWrite(sequence, start, end);
    else buffer.memory?.forgetWritesUpTo(sequence);
  }
}
