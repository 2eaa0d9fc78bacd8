// The buffer state that client and server both track, and GL's rules for it (OpenGL 3.3 section 2.9,
// ARB_buffer_storage).
import * as GL from '../gl/enums.js';
import { hex, invalidEnum, invalidOperation, invalidValue, outOfMemory, type Verdict } from '../gl/errors.js';

const READ_OR_WRITE = GL.MAP_READ_BIT | GL.MAP_WRITE_BIT;
export const MAP_INVALIDATE_BITS = GL.MAP_INVALIDATE_RANGE_BIT | GL.MAP_INVALIDATE_BUFFER_BIT;
/** The bits of a mapping's access that its buffer's storage must have too. */
const STORAGE_ACCESS_BITS = READ_OR_WRITE | GL.MAP_PERSISTENT_BIT | GL.MAP_COHERENT_BIT;
const STORAGE_BITS = STORAGE_ACCESS_BITS | GL.DYNAMIC_STORAGE_BIT | GL.CLIENT_STORAGE_BIT;
const ACCESS_BITS = STORAGE_ACCESS_BITS | MAP_INVALIDATE_BITS | GL.MAP_FLUSH_EXPLICIT_BIT | GL.MAP_UNSYNCHRONIZED_BIT;

const READ_USAGES: readonly number[] = [GL.STREAM_READ, GL.STATIC_READ, GL.DYNAMIC_READ];
// prettier-ignore
const USAGES: readonly number[] = [
  ...READ_USAGES, GL.STREAM_DRAW, GL.STREAM_COPY, GL.STATIC_DRAW, GL.STATIC_COPY, GL.DYNAMIC_DRAW, GL.DYNAMIC_COPY,
];

/** The usage that comes nearest to the flags of `bufferStorage`. */
export function storageUsage(flags: number): number {
  if (flags & GL.MAP_READ_BIT) return GL.STREAM_READ;
  return flags & (GL.MAP_WRITE_BIT | GL.DYNAMIC_STORAGE_BIT) ? GL.DYNAMIC_DRAW : GL.STATIC_DRAW;
}

export interface Mapping {
  readonly offset: number;
  readonly length: number;
  readonly access: number;
}

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export class BufferState {
  size = 0;
  usage: number = GL.STATIC_DRAW;
  storageFlags = 0;
  isImmutable = false;
  isDeleted = false;
  mapping: Mapping | undefined;
  /** Whether it has been bound for transform feedback, whose writes neither client nor server can track. */
  takesFeedback = false;
  /** Whether it has been bound where shaders can write it. */
  takesShaderWrites = false;
  /** The range that the client has asked with `watchBuffer` to be pushed. It may reach beyond the storage. */
  watched: ByteRange | undefined;

  constructor(readonly name: number) {}

  /** Whether the usage, the storage flags or the client say that the program reads it. Only then is it pushed ahead of a fence. */
  get isForReading(): boolean {
    return this.watched !== undefined || this.hasReadUsage;
  }

  get hasReadUsage(): boolean {
    return this.isImmutable ? (this.storageFlags & GL.MAP_READ_BIT) !== 0 : READ_USAGES.includes(this.usage);
  }

  /** The part that is for reading, which may be empty. */
  get readRange(): ByteRange {
    const { size } = this;
    const { start = 0, end = 0 } = this.hasReadUsage ? { end: size } : (this.watched ?? {});
    return { start: Math.min(start, size), end: Math.min(end, size) };
  }

  /** Whether it may change with no command that names it, so that no copy of its bytes can be relied on. */
  get isWrittenUnseen(): boolean {
    return this.takesFeedback || this.takesShaderWrites;
  }

  get isPersistentlyMapped(): boolean {
    return this.mapping !== undefined && (this.mapping.access & GL.MAP_PERSISTENT_BIT) !== 0;
  }

  checkData(size: number, usage: number, maxSize: number): Verdict {
    if (size < 0) return invalidValue(`the size ${size} is negative`);
    return USAGES.includes(usage) ? this.checkAllocation(size, maxSize) : invalidEnum('usage', usage);
  }

  checkStorage(size: number, flags: number, maxSize: number): Verdict {
    if (size <= 0) return invalidValue(`the size ${size} is not positive`);
    if (flags & ~STORAGE_BITS) return invalidValue(`${hex(flags & ~STORAGE_BITS)} are not storage flags`);
    if (flags & GL.MAP_PERSISTENT_BIT && !(flags & READ_OR_WRITE)) {
      return invalidValue('MAP_PERSISTENT_BIT needs MAP_READ_BIT or MAP_WRITE_BIT');
    }
    if (flags & GL.MAP_COHERENT_BIT && !(flags & GL.MAP_PERSISTENT_BIT)) {
      return invalidValue('MAP_COHERENT_BIT needs MAP_PERSISTENT_BIT');
    }
    return this.checkAllocation(size, maxSize);
  }

  /** New storage ends any mapping. `flags` are those of `bufferStorage`, and absent for `bufferData`. */
  allocate(size: number, usage: number, flags: number | undefined): void {
    this.size = size;
    this.usage = usage;
    this.isImmutable = flags !== undefined;
    this.storageFlags = flags ?? READ_OR_WRITE | GL.DYNAMIC_STORAGE_BIT;
    this.mapping = undefined;
  }

  checkRange(offset: number, size: number): Verdict {
    if (offset < 0 || size < 0) return invalidValue(`the offset ${offset} or the size ${size} is negative`);
    if (offset + size <= this.size) return undefined;
    return invalidValue(`${size} bytes at offset ${offset} do not fit in buffer ${this.name}, which has ${this.size}`);
  }

  /** GL may not touch a mapped buffer, unless the mapping is persistent. */
  checkUnmapped(): Verdict {
    return this.mapping && !this.isPersistentlyMapped ? invalidOperation(`buffer ${this.name} is mapped`) : undefined;
  }

  checkMapped(): Verdict {
    return this.mapping ? undefined : invalidOperation(`buffer ${this.name} is not mapped`);
  }

  checkRead(offset: number, size: number): Verdict {
    return this.checkRange(offset, size) ?? this.checkUnmapped();
  }

  /** For commands that GL allows while a different range of the buffer is mapped. */
  checkUnmappedRange(offset: number, size: number): Verdict {
    const { mapping } = this;
    const overlaps = mapping && offset < mapping.offset + mapping.length && mapping.offset < offset + size;
    return this.checkRange(offset, size) ?? (overlaps ? this.checkUnmapped() : undefined);
  }

  checkSubData(offset: number, size: number): Verdict {
    const isFixed = this.isImmutable && !(this.storageFlags & GL.DYNAMIC_STORAGE_BIT);
    return (
      this.checkUnmappedRange(offset, size) ??
      (isFixed ? invalidOperation(`buffer ${this.name} was made without DYNAMIC_STORAGE_BIT`) : undefined)
    );
  }

  checkCopyFrom(source: BufferState, readOffset: number, writeOffset: number, size: number): Verdict {
    const overlaps = source === this && Math.abs(readOffset - writeOffset) < size;
    return (
      source.checkUnmapped() ??
      this.checkUnmapped() ??
      source.checkRange(readOffset, size) ??
      this.checkRange(writeOffset, size) ??
      (overlaps ? invalidValue('the two ranges overlap') : undefined)
    );
  }

  checkMap(offset: number, length: number, access: number): Verdict {
    if (offset < 0 || length < 0) return this.checkRange(offset, length);
    if (length === 0) return invalidOperation('the range to map is empty');
    if (access & ~ACCESS_BITS) return invalidValue(`${hex(access & ~ACCESS_BITS)} are not access bits`);
    if (!(access & READ_OR_WRITE)) return invalidOperation('the access has neither MAP_READ_BIT nor MAP_WRITE_BIT');
    if (access & GL.MAP_READ_BIT && access & (MAP_INVALIDATE_BITS | GL.MAP_UNSYNCHRONIZED_BIT)) {
      return invalidOperation('a mapping for reading can neither invalidate nor be unsynchronized');
    }
    if (access & GL.MAP_FLUSH_EXPLICIT_BIT && !(access & GL.MAP_WRITE_BIT)) {
      return invalidOperation('MAP_FLUSH_EXPLICIT_BIT needs MAP_WRITE_BIT');
    }
    const missing = access & STORAGE_ACCESS_BITS & ~this.storageFlags;
    if (missing) return invalidOperation(`the storage of buffer ${this.name} lacks the flags ${hex(missing)}`);
    return (
      this.checkRange(offset, length) ??
      (this.mapping ? invalidOperation(`buffer ${this.name} is mapped already`) : undefined)
    );
  }

  private checkAllocation(size: number, maxSize: number): Verdict {
    if (this.isImmutable) return invalidOperation(`the storage of buffer ${this.name} is immutable`);
    return size > maxSize
      ? outOfMemory(`${size} bytes are more than the server's limit of ${maxSize} for a buffer`)
      : undefined;
  }
}
