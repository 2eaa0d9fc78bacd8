// The methods that map buffers.
import * as GL from '#protocol/gl/enums';
import { invalidEnum, invalidOperation, invalidValue, type GLError, type Verdict } from '#protocol/gl/errors';
import * as encode from '#protocol/generated/encoders';
import { MAP_INVALIDATE_BITS } from '#protocol/state/buffer';
import * as replies from '../connection/replies.js';
import { Methods, type Context } from './context.js';
import type { LocalBuffer } from '../state/local-buffer.js';
import { noteFetch } from './watch-buffer.js';

type BufferOrError = LocalBuffer | GLError;
type Mapped = Promise<Uint8Array | null>;

export class MapBufferMethods extends Methods {
  mapBuffer(target: number, access: number): Mapped {
    return mapWhole(this.context, 'mapBuffer', this.context.state.targeted(target), access);
  }

  mapNamedBuffer(buffer: number, access: number): Mapped {
    return mapWhole(this.context, 'mapNamedBuffer', this.context.state.named(buffer), access);
  }

  /** Needs no round trip if `access` has an INVALIDATE bit, or if a fence has delivered the range. */
  mapBufferRange(target: number, offset: number, length: number, access: number): Mapped {
    return map(this.context, 'mapBufferRange', this.context.state.targeted(target), offset, length, access);
  }

  mapNamedBufferRange(buffer: number, offset: number, length: number, access: number): Mapped {
    return map(this.context, 'mapNamedBufferRange', this.context.state.named(buffer), offset, length, access);
  }

  flushMappedBufferRange(target: number, offset: number, length: number): void {
    flush(this.context, 'flushMappedBufferRange', this.context.state.targeted(target), offset, length);
  }

  flushMappedNamedBufferRange(buffer: number, offset: number, length: number): void {
    flush(this.context, 'flushMappedNamedBufferRange', this.context.state.named(buffer), offset, length);
  }

  /** Needs no round trip: the mapping is client memory, which cannot be corrupted. False means a GL error. */
  unmapBuffer(target: number): boolean {
    return unmap(this.context, 'unmapBuffer', this.context.state.targeted(target));
  }

  unmapNamedBuffer(buffer: number): boolean {
    return unmap(this.context, 'unmapNamedBuffer', this.context.state.named(buffer));
  }
}

const ACCESS_BITS: Partial<Record<number, number>> = {
  [GL.READ_ONLY]: GL.MAP_READ_BIT,
  [GL.WRITE_ONLY]: GL.MAP_WRITE_BIT,
  [GL.READ_WRITE]: GL.MAP_READ_BIT | GL.MAP_WRITE_BIT,
};

function mapWhole(context: Context, command: string, found: BufferOrError, access: number): Mapped {
  const bits = ACCESS_BITS[access];
  const isLacking = context.state.profile === 'es' && access !== GL.WRITE_ONLY;
  if (!bits || isLacking) return map(context, command, invalidEnum('access', access), 0, 0, 0);
  return map(context, command, found, 0, 'size' in found ? found.size : 0, bits);
}

function map(
  context: Context,
  command: string,
  found: BufferOrError,
  offset: number,
  length: number,
  access: number,
): Mapped {
  const { stream, writer, mappedWrites } = context;
  const buffer = context.validateBuffer(command, found);
  if (!buffer || !context.validate(command, buffer.checkMap(offset, length, access))) return stream.known(null);

  const mapping = { offset, length, access };
  const invalidates = (access & MAP_INVALIDATE_BITS) !== 0;
  const local = mappedWrites.arrays.allocate(buffer, offset, length);
  if (invalidates || buffer.tryRead(offset, local, !(access & GL.MAP_READ_BIT))) {
    encode.mapHeldBufferRange(writer, buffer.name, offset, length, access);
    buffer.mapping = mapping;
    mappedWrites.attach(buffer, local, invalidates ? writer.records : undefined);
    return stream.known(local);
  }
  noteFetch(context, buffer, offset, length);
  encode.mapNamedBufferRange(writer, buffer.name, offset, length, access);
  buffer.mapping = mapping;
  return stream.ask((reply) => {
    const bytes = replies.bytes(reply, length);
    // The program may have unmapped the buffer without awaiting the mapping. The promise still gives the bytes.
    if (buffer.mapping !== mapping) return bytes && bytes.slice();
    if (!bytes) {
      mappedWrites.detach(buffer);
      return null;
    }
    local.set(bytes);
    if (length === buffer.size && access === GL.MAP_WRITE_BIT && !buffer.takesShaderWrites)
      buffer.mirror = bytes.slice();
    mappedWrites.attach(buffer, local);
    return local;
  });
}

function checkFlush(buffer: LocalBuffer, offset: number, length: number): Verdict {
  const { mapping } = buffer;
  if (offset < 0 || length < 0) return buffer.checkRange(offset, length);
  if (!mapping) return buffer.checkMapped();
  if (!(mapping.access & GL.MAP_FLUSH_EXPLICIT_BIT))
    return invalidOperation('the mapping lacks MAP_FLUSH_EXPLICIT_BIT');
  if (offset + length <= mapping.length) return undefined;
  return invalidValue(`${length} bytes at offset ${offset} do not fit in the mapping, which has ${mapping.length}`);
}

function flush(context: Context, command: string, found: BufferOrError, offset: number, length: number): void {
  const buffer = context.validateBuffer(command, found);
  if (!buffer || !context.validate(command, checkFlush(buffer, offset, length))) return;
  const start = (buffer.mapping?.offset ?? 0) + offset;
  context.mappedWrites.sendChanges(buffer, start, start + length);
}

function unmap(context: Context, command: string, found: BufferOrError): boolean {
  const buffer = context.validateBuffer(command, found);
  if (!buffer || !context.validate(command, buffer.checkMapped())) return false;
  if (!((buffer.mapping?.access ?? 0) & GL.MAP_FLUSH_EXPLICIT_BIT))
    context.mappedWrites.sendChanges(buffer, 0, buffer.size);
  encode.unmapNamedBuffer(context.writer, buffer.name);
  context.mappedWrites.detach(buffer);
  return true;
}
