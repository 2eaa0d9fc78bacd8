// The methods for buffer objects.
import * as GL from '#protocol/gl/enums';
import * as encode from '#protocol/generated/encoders';
import * as replies from '../connection/replies.js';
import * as check from './checks.js';
import { Methods, type Context } from './context.js';
import type { LocalBuffer } from '../state/local-buffer.js';
import { destinationBytes, leadingBytes, memoryBytes, type Memory } from './memory.js';
import { noteFetch } from './watch-buffer.js';

export class BufferMethods extends Methods {
  genBuffers(n: number): number[] {
    const buffers = this.context.generateNames('genBuffers', 'buffer', n);
    encode.genBuffers(this.writer, buffers);
    if (!this.context.isInBegin) this.context.state.generateBuffers(buffers);
    return buffers;
  }

  createBuffers(n: number): number[] {
    const buffers = this.context.generateNames('createBuffers', 'buffer', n);
    encode.createBuffers(this.writer, buffers);
    if (!this.context.isInBegin) for (const name of buffers) this.context.state.claimBuffer(name);
    return buffers;
  }

  deleteBuffers(buffers: ArrayLike<number>): void {
    const { state, mappedWrites, isInBegin } = this.context;
    for (let i = 0; i < buffers.length && !isInBegin; i++) {
      const buffer = state.buffers.get(buffers[i]! >>> 0);
      if (buffer) {
        // A vertex array object or a texture may go on reading what a persistent mapping has written.
        mappedWrites.beforeRead(buffer, 0, buffer.size);
        mappedWrites.detach(buffer);
        this.context.shareGroup.shadedBuffers.delete(buffer);
      }
      state.deleteBuffer(buffers[i]! >>> 0);
    }
    encode.deleteBuffers(this.writer, buffers);
  }

  bindBuffer(target: number, buffer: number): void {
    encode.bindBuffer(this.writer, target, buffer);
    if (!this.context.isInBegin) this.context.state.bindBuffer(target >>> 0, buffer >>> 0);
  }

  bindBufferBase(target: number, index: number, buffer: number): void {
    encode.bindBufferBase(this.writer, target, index, buffer);
    if (!this.context.isInBegin)
      this.context.state.bindBufferRange(target >>> 0, index >>> 0, buffer >>> 0, 0, undefined);
  }

  bindBufferRange(target: number, index: number, buffer: number, offset: number, size: number): void {
    encode.bindBufferRange(this.writer, target, index, buffer, offset, size);
    if (!this.context.isInBegin)
      this.context.state.bindBufferRange(target >>> 0, index >>> 0, buffer >>> 0, offset, size);
  }

  bindBufferOffsetEXT(target: number, index: number, buffer: number, offset: number): void {
    encode.bindBufferOffsetEXT(this.writer, target, index, buffer, offset);
    if (!this.context.isInBegin) this.context.state.bindBufferOffset(target >>> 0, index >>> 0, buffer >>> 0, offset);
  }

  /** With null for `data`, the buffer is filled with zeros. */
  bufferData(target: number, size: number, data: Memory | null, usage: number): void {
    allocate(this.context, 'bufferData', encode.bufferData, target, size, data, usage);
  }

  namedBufferData(buffer: number, size: number, data: Memory | null, usage: number): void {
    allocate(this.context, 'namedBufferData', encode.namedBufferData, buffer, size, data, usage);
  }

  bufferStorage(target: number, size: number, data: Memory | null, flags: number): void {
    allocate(this.context, 'bufferStorage', encode.bufferStorage, target, size, data, flags);
  }

  namedBufferStorage(buffer: number, size: number, data: Memory | null, flags: number): void {
    allocate(this.context, 'namedBufferStorage', encode.namedBufferStorage, buffer, size, data, flags);
  }

  bufferSubData(target: number, offset: number, size: number, data: Memory): void {
    write(this.context, 'bufferSubData', encode.bufferSubData, target, offset, size, data);
  }

  namedBufferSubData(buffer: number, offset: number, size: number, data: Memory): void {
    write(this.context, 'namedBufferSubData', encode.namedBufferSubData, buffer, offset, size, data);
  }

  copyBufferSubData(from: number, to: number, readOffset: number, writeOffset: number, size: number): void {
    copy(this.context, 'copyBufferSubData', encode.copyBufferSubData, from, to, readOffset, writeOffset, size);
  }

  copyNamedBufferSubData(from: number, to: number, readOffset: number, writeOffset: number, size: number): void {
    copy(
      this.context,
      'copyNamedBufferSubData',
      encode.copyNamedBufferSubData,
      from,
      to,
      readOffset,
      writeOffset,
      size,
    );
  }

  /** Resolves to `data`, or to null after a GL error. Needs no round trip if a fence has delivered the range. */
  getBufferSubData<T extends ArrayBufferView>(
    target: number,
    offset: number,
    size: number,
    data: T,
  ): Promise<T | null> {
    return read(this.context, 'getBufferSubData', encode.getBufferSubData, target, offset, size, data);
  }

  getNamedBufferSubData<T extends ArrayBufferView>(
    buffer: number,
    offset: number,
    size: number,
    data: T,
  ): Promise<T | null> {
    return read(this.context, 'getNamedBufferSubData', encode.getNamedBufferSubData, buffer, offset, size, data);
  }
}

/** `key` is a buffer's name for the `…Named…` form of a command, and a target for the other form. */
function find(context: Context, command: string, key: number): LocalBuffer | undefined {
  const isNamed = command.startsWith('named') || command.includes('Named');
  return context.validateBuffer(command, isNamed ? context.state.named(key) : context.state.targeted(key));
}

function allocate(
  context: Context,
  command: string,
  send: typeof encode.bufferData,
  key: number,
  size: number,
  data: Memory | null,
  usageOrFlags: number,
): void {
  const { writer, mappedWrites, stream } = context;
  const bytes = data === null ? null : leadingBytes(command, memoryBytes(command, data), size);
  const buffer = find(context, command, key);
  if (!buffer) return;
  const isStorage = command.endsWith('Storage');
  const max = stream.limits.maxPayloadBytes;
  const error = isStorage ? buffer.checkStorage(size, usageOrFlags, max) : buffer.checkData(size, usageOrFlags, max);
  if (!context.validate(command, error)) return;
  send(writer, key, size, bytes, usageOrFlags);
  mappedWrites.detach(buffer);
  if (isStorage) buffer.setStorage(writer.records, size, bytes, GL.DYNAMIC_DRAW, usageOrFlags | 0);
  else buffer.setStorage(writer.records, size, bytes, usageOrFlags);
}

function write(
  context: Context,
  command: string,
  send: typeof encode.bufferSubData,
  key: number,
  offset: number,
  size: number,
  data: Memory,
): void {
  const bytes = leadingBytes(command, memoryBytes(command, data), size);
  const buffer = find(context, command, key);
  if (!buffer || !context.validate(command, buffer.checkSubData(offset, size))) return;
  context.mappedWrites.beforeWrite(buffer, offset, offset + size, bytes);
  send(context.writer, key, offset, size, bytes);
}

function copy(
  context: Context,
  command: string,
  send: typeof encode.copyBufferSubData,
  readKey: number,
  writeKey: number,
  readOffset: number,
  writeOffset: number,
  size: number,
): void {
  const source = find(context, command, readKey);
  const destination = source && find(context, command, writeKey);
  if (!source || !destination) return;
  if (!context.validate(command, destination.checkCopyFrom(source, readOffset, writeOffset, size))) return;
  context.mappedWrites.beforeRead(source, readOffset, readOffset + size);
  context.mappedWrites.beforeWrite(destination, writeOffset, writeOffset + size);
  send(context.writer, readKey, writeKey, readOffset, writeOffset, size);
}

function read<T extends ArrayBufferView>(
  context: Context,
  command: string,
  send: typeof encode.getBufferSubData,
  key: number,
  offset: number,
  size: number,
  data: T,
): Promise<T | null> {
  const { stream, writer, mappedWrites } = context;
  check.memory(data, command, 'data');
  const destination = leadingBytes(command, destinationBytes(command, data), size);
  const buffer = find(context, command, key);
  if (!buffer || !context.validate(command, buffer.checkRead(offset, size))) return stream.known(null);
  mappedWrites.beforeRead(buffer, offset, offset + size);
  if (buffer.tryRead(offset, destination)) return stream.known(data);
  noteFetch(context, buffer, offset, size);
  send(writer, key, offset, size);
  return stream.ask((reply) => {
    const bytes = replies.bytes(reply, size);
    if (bytes) destination.set(bytes);
    return bytes && data;
  });
}
