// Handlers for buffer objects and their mappings.
import * as GL from '#protocol/gl/enums';
import { enforce, GLError, invalidEnum, invalidOperation, invalidValue } from '#protocol/gl/errors';
import type { Calls } from '#protocol/generated/decoders';
import type { Profile } from '#protocol/gl/profiles';
import { checkFormat, pixelBits } from '#protocol/pixels/formats';
import { Shape } from '#protocol/pixels/shape';
import { initialStore } from '#protocol/pixels/store';
import { MAP_INVALIDATE_BITS, storageUsage } from '#protocol/state/buffer';
import { WRITABLE_TARGETS } from '#protocol/state/buffer-targets';
import type { Context } from '../context/opengl/context.js';
import type { KeptImage } from '../context/opengl/unpacker.js';
import { checkLength, type StoredBuffer } from '../context/stored-buffer.js';
import { BlockBindings } from './block-bindings.js';

// prettier-ignore
type Handled =
  | 'genBuffers' | 'createBuffers' | 'deleteBuffers' | 'isBuffer' | 'bindBuffer' | 'bindBufferBase' | 'bindBufferRange'
  | `${'buffer' | 'namedBuffer'}${'Data' | 'Storage' | 'SubData'}` | `copy${'' | 'Named'}BufferSubData`
  | `get${'' | 'Named'}Buffer${'SubData' | 'Parameteriv' | 'Parameteri64v'}` | `invalidateBuffer${'' | 'Sub'}Data`
  | 'mapNamedBufferRange' | 'mapHeldBufferRange' | 'writeMappedBuffer' | 'unmapNamedBuffer'
  | 'bindBufferOffsetEXT' | 'clearNamedBufferSubData' | 'bindBufferPoint' | 'watchBuffer';

function orThrow(buffer: StoredBuffer | GLError): StoredBuffer {
  if (buffer instanceof GLError) throw buffer;
  return buffer;
}

export function bufferHandlers(context: Context): Pick<Calls, Handled> {
  const { gl, names, state, storage, readbackPush, arrays, outbox, shareGroup, unpacker } = context;
  const { maxPayloadBytes } = state.limits;
  const blocks = new Map(
    Array.from(state.bindingPoints.keys(), (target) => [target, new BlockBindings(context, target)]),
  );
  const reapply = (buffer: StoredBuffer): void => blocks.forEach((bindings) => bindings.reapply(buffer));
  const targeted = (target: number): StoredBuffer => orThrow(state.targeted(target));
  const named = (name: number): StoredBuffer => orThrow(state.named(name));

  function allocate(buffer: StoredBuffer, size: number, data: Uint8Array | null, usage: number, flags?: number): void {
    enforce(
      flags === undefined
        ? buffer.checkData(size, usage, maxPayloadBytes)
        : buffer.checkStorage(size, flags, maxPayloadBytes),
    );
    if (data) checkLength(data, size);
    readbackPush.forget(buffer);
    // After a failure the driver's storage is undefined, so none of it may be used.
    if (storage.allocate(buffer, size, data, flags === undefined ? usage : storageUsage(flags)))
      buffer.allocate(size, usage, flags);
    else buffer.allocate(0, usage, undefined);
    reapply(buffer);
    shareGroup.bufferTextures.reattach(context, buffer);
  }

  function subData(buffer: StoredBuffer, offset: number, size: number, data: Uint8Array): void {
    enforce(buffer.checkSubData(offset, size));
    checkLength(data, size);
    storage.write(buffer, offset, data);
    readbackPush.noteWrite(buffer, offset, size, 'subData');
  }

  function fetch(buffer: StoredBuffer, offset: number, size: number): Uint8Array {
    readbackPush.noteFetch(buffer, offset, size);
    return storage.read(buffer, offset, size, outbox.memoryFor('bytes', size));
  }

  function getSubData(buffer: StoredBuffer, offset: number, size: number): Uint8Array {
    enforce(buffer.checkRead(offset, size));
    readbackPush.refreshMappings();
    return fetch(buffer, offset, size);
  }

  function copy(
    source: StoredBuffer,
    destination: StoredBuffer,
    readOffset: number,
    writeOffset: number,
    size: number,
  ): void {
    enforce(destination.checkCopyFrom(source, readOffset, writeOffset, size));
    storage.copy(source, destination, readOffset, writeOffset, size);
    readbackPush.noteWrite(destination, writeOffset, size, 'gl');
  }

  function map(buffer: StoredBuffer, offset: number, length: number, access: number): StoredBuffer {
    enforce(buffer.checkMap(offset, length, access));
    // The client starts such a mapping from zeros, and sends only the bytes that differ.
    if (access & MAP_INVALIDATE_BITS) {
      storage.zero(buffer, offset, length);
      readbackPush.noteWrite(buffer, offset, length, 'mapping');
    }
    buffer.mapping = { offset, length, access };
    readbackPush.noteMapping(buffer);
    return buffer;
  }

  function bindIndexed(target: number, index: number, name: number, offset: number, size?: number): void {
    enforce(state.bindBufferRange(target, index, name, offset, size));
    applyPoint(target, index, name, offset, size);
  }

  function applyPoint(target: number, index: number, name: number, offset: number, size: number | undefined): void {
    if (name !== 0 && WRITABLE_TARGETS.includes(target)) readbackPush.noteWritable(named(name), offset, size);
    if (blocks.has(target)) blocks.get(target)!.apply(index);
    else if (size === undefined) gl.bindBufferBase(target, index, names.buffer.driver(name));
    else gl.bindBufferRange(target, index, names.buffer.driver(name), offset, size);
    shareGroup.releaseUnbound();
  }

  /** If the renderer may yet have to bind the buffer, the driver keeps it, and this does what its deletion would have. */
  function deleteShared(buffer: StoredBuffer): void {
    const { elementBuffer, bindings, arrays: slots } = state.vertexArray;
    const reading = slots.filter(({ slot }) => bindings[slot]!.buffer === buffer);
    const feeding = state.feedbackBindings.flatMap((binding, index) => (binding.buffer === buffer ? [index] : []));
    state.deleteBuffer(buffer.name);
    const readers = [...shareGroup.contexts].flatMap((each) => each.arrays.readersOf(buffer));
    if (readers.length > 0) shareGroup.inArrays.set(buffer, () => readers.some((reads) => reads()));
    else if (shareGroup.isBound(buffer)) shareGroup.retained.add(buffer);
    else return;
    names.buffer.forget(buffer.name);
    if (elementBuffer === buffer) gl.bindBuffer(GL.ELEMENT_ARRAY_BUFFER, 0);
    context.errors.quietly(() => {
      for (const array of reading) arrays.applyPointer(array);
      for (const index of feeding) gl.bindBufferBase(GL.TRANSFORM_FEEDBACK_BUFFER, index, 0);
    });
  }

  /** GL allows an invalidated buffer to keep its contents, so this only raises the command's errors. */
  function invalidate(name: number, offset: number, length: number | undefined): void {
    const buffer = state.buffers.get(name);
    if (!buffer) throw new GLError(GL.INVALID_VALUE, `${name} is not the name of a buffer`);
    enforce(buffer.checkUnmappedRange(offset, length ?? buffer.size));
  }

  return {
    genBuffers(buffers) {
      names.buffer.create(buffers);
      state.generateBuffers(buffers);
    },
    createBuffers(buffers) {
      names.buffer.create(buffers);
      for (const name of buffers) state.claimBuffer(name);
    },
    deleteBuffers(buffers) {
      for (const name of buffers) {
        const buffer = state.buffers.get(name);
        shareGroup.unboundBuffers.delete(name);
        if (!buffer) continue;
        if (shareGroup.contexts.size > 1 || arrays.instanced.size > 0) deleteShared(buffer);
        else state.deleteBuffer(name);
        readbackPush.forget(buffer);
        storage.forget(buffer);
        reapply(buffer);
      }
      names.buffer.delete(buffers);
      shareGroup.releaseUnread();
      arrays.applyEnables();
    },
    isBuffer: (name) => state.buffers.has(name),
    bindBuffer(target, name) {
      enforce(state.bindBuffer(target, name));
      if (target !== GL.ELEMENT_ARRAY_BUFFER) return shareGroup.releaseUnbound();
      gl.bindBuffer(target, names.buffer.driver(name));
      if (name !== 0) named(name).holdsIndices = true;
    },
    bindBufferBase: (target, index, name) => bindIndexed(target, index, name, 0),
    bindBufferRange: bindIndexed,
    bindBufferPoint(target, index, name, offset, size) {
      // A size of 0 stands for the whole buffer.
      const range: [number, number | undefined] = size === 0 ? [0, undefined] : [offset, size];
      enforce(state.bindPoint(target, index, name, ...range));
      applyPoint(target, index, name, ...range);
    },
    bindBufferOffsetEXT(target, index, name, offset) {
      enforce(state.bindBufferOffset(target, index, name, offset));
      gl.bindBufferOffsetEXT(target, index, names.buffer.driver(name), offset);
    },

    bufferData: (target, size, data, usage) => allocate(targeted(target), size, data, usage),
    namedBufferData: (name, size, data, usage) => allocate(named(name), size, data, usage),
    bufferStorage: (target, size, data, flags) => allocate(targeted(target), size, data, GL.DYNAMIC_DRAW, flags),
    namedBufferStorage: (name, size, data, flags) => allocate(named(name), size, data, GL.DYNAMIC_DRAW, flags),
    bufferSubData: (target, offset, size, data) => subData(targeted(target), offset, size, data),
    namedBufferSubData: (name, offset, size, data) => subData(named(name), offset, size, data),
    copyBufferSubData: (from, to, ...range) => copy(targeted(from), targeted(to), ...range),
    copyNamedBufferSubData: (from, to, ...range) => copy(named(from), named(to), ...range),
    clearNamedBufferSubData(name, internalformat, offset, size, format, type, data) {
      const buffer = named(name);
      enforce(buffer.checkUnmappedRange(offset, size));
      const bytes = pixelBits(format, type) / 8;
      if (bytes < 1 || checkFormat(format, type)) throw invalidValue('the format and type are not those of a pixel');
      if (data) checkLength(data, bytes);
      // Mesa applies the unpack state to the value.
      const shape = new Shape().run(bytes, GL.UNSIGNED_BYTE);
      const value: KeptImage = { shape, source: data, absence: 'no image', store: initialStore() };
      unpacker.read(value, (pixel) =>
        storage.fill(buffer, offset, size, (target) =>
          gl.clearBufferSubData(target, internalformat, offset, size, format, type, pixel),
        ),
      );
      readbackPush.noteWrite(buffer, offset, size, 'gl');
    },
    invalidateBufferData: (name) => invalidate(name, 0, undefined),
    invalidateBufferSubData: invalidate,

    getBufferSubData: (target, offset, size) => getSubData(targeted(target), offset, size),
    getNamedBufferSubData: (name, offset, size) => getSubData(named(name), offset, size),
    getBufferParameteriv: (target, pname) => [parameter(targeted(target), pname, state.profile)],
    getBufferParameteri64v: (target, pname) => [parameter(targeted(target), pname, state.profile)],
    getNamedBufferParameteriv: (name, pname) => [parameter(named(name), pname, state.profile)],
    getNamedBufferParameteri64v: (name, pname) => [parameter(named(name), pname, state.profile)],

    mapNamedBufferRange(name, offset, length, access) {
      readbackPush.refreshMappings();
      return fetch(map(named(name), offset, length, access), offset, length);
    },
    mapHeldBufferRange: (name, offset, length, access) => void map(named(name), offset, length, access),
    watchBuffer: (name, offset, size) => readbackPush.watch(named(name), offset, size),
    writeMappedBuffer(name, offset, data) {
      const buffer = named(name);
      const { mapping } = buffer;
      if (
        !mapping ||
        !(mapping.access & GL.MAP_WRITE_BIT) ||
        offset < mapping.offset ||
        offset + data.length > mapping.offset + mapping.length
      ) {
        throw invalidOperation(`${data.length} bytes at offset ${offset} of buffer ${name} are not mapped for writing`);
      }
      storage.write(buffer, offset, data);
      readbackPush.noteMappedWrite(buffer, offset, data);
    },
    unmapNamedBuffer(name) {
      const buffer = named(name);
      enforce(buffer.checkMapped());
      buffer.mapping = undefined;
      readbackPush.noteMapping(buffer);
    },
  };
}

function parameter(
  { size, usage, mapping, isImmutable, storageFlags }: StoredBuffer,
  pname: number,
  profile: Profile,
): number {
  const access = mapping?.access ?? 0;
  switch (pname) {
    case GL.BUFFER_SIZE:
      return size;
    case GL.BUFFER_USAGE:
      return usage;
    case GL.BUFFER_MAPPED:
      return Number(mapping !== undefined);
    case GL.BUFFER_MAP_OFFSET:
      return mapping?.offset ?? 0;
    case GL.BUFFER_MAP_LENGTH:
      return mapping?.length ?? 0;
    case GL.BUFFER_ACCESS_FLAGS:
      return access;
    case GL.BUFFER_ACCESS:
      if (profile === 'es' && !mapping) return GL.WRITE_ONLY;
      return [GL.READ_WRITE, GL.READ_ONLY, GL.WRITE_ONLY, GL.READ_WRITE][
        access & (GL.MAP_READ_BIT | GL.MAP_WRITE_BIT)
      ]!;
    case GL.BUFFER_IMMUTABLE_STORAGE:
      return Number(isImmutable);
    case GL.BUFFER_STORAGE_FLAGS:
      return storageFlags;
    default:
      throw invalidEnum('parameter of a buffer', pname);
  }
}
