// The state that decides which bytes a command touches: pixel store, buffer bindings and vertex arrays.
//
// Client and server each keep a copy, by these rules. The server's guards the driver. The client's decides what to
// send, and saves round trips.
import * as GL from '../gl/enums.js';
import { GLError, invalidEnum, invalidOperation, invalidValue, type Verdict } from '../gl/errors.js';
import { esParameters } from '../gl/es-parameters.js';
import { DEFAULT_KIND, isLater, type Edition, type Profile } from '../gl/profiles.js';
import { initialStore, isBlockParameter, setStore, type PixelStore } from '../pixels/store.js';
import type { Limits } from '../connection/control.js';
import type { BufferState } from './buffer.js';
import { bindingPointCount, checkBoundRange, checkBufferTarget, WRITABLE_TARGETS } from './buffer-targets.js';
import {
  checkArrayFormat,
  FIXED_SLOTS,
  largestIndex,
  MAX_OFFSET,
  MAX_TEXTURE_COORDS,
  Slot,
  VertexArray,
  type ClientMemory,
  type Conversion,
} from './vertex-array.js';

/** A binding point of an indexed target. `size` is absent when the whole buffer is bound. */
export interface IndexedBinding<B> {
  buffer: B | undefined;
  offset: number;
  size: number | undefined;
}

/** The part of a transform feedback object that says which buffers it keeps. */
export interface FeedbackState<B> {
  readonly bindings: readonly IndexedBinding<B>[];
  /** Only the server knows this. While it is set, the driver refuses every change to the bindings. */
  isActive: boolean;
}

/** PRIMITIVE_RESTART, PRIMITIVE_RESTART_FIXED_INDEX and PRIMITIVE_RESTART_INDEX. */
interface Restart {
  isEnabled: boolean;
  isFixed: boolean;
  index: number;
}

/** The range of vertices that `lockArraysEXT` was given. A count of 0 means that none is locked. */
interface Lock {
  readonly first: number;
  readonly count: number;
}

/** What the contexts of one share group have in common. */
export interface SharedBuffers<B> {
  /** By name. */
  readonly buffers: Map<number, B>;
  /** The names from `genBuffers` that have not been bound yet. The core profile binds no other new name. */
  readonly unboundBuffers: Set<number>;
  readonly textureBuffers?: Set<B>;
}

interface SavedAttribs<B> {
  readonly pixels?: { pack: PixelStore; unpack: PixelStore; packBuffer: B | undefined; unpackBuffer: B | undefined };
  readonly arrays?: {
    owner: VertexArray<B>;
    copy: VertexArray<B>;
    arrayBuffer: B | undefined;
    texture: number;
    restart: Restart;
    lock: Lock;
  };
}

export function notGenerated(name: number): GLError {
  return invalidOperation(`${name} has been deleted or was never generated, and this profile binds no such name`);
}

export class ContextState<B extends BufferState> {
  readonly profile: Profile;
  readonly version: string;
  /** Whether the context is of OpenGL 4 or OpenGL ES 3. */
  readonly isLater: boolean;
  pack: PixelStore = initialStore();
  unpack: PixelStore = initialStore();
  readonly uniformBindings: readonly IndexedBinding<B>[];
  /** Of the bound object. The client does not follow which that is. */
  feedback: FeedbackState<B>;
  /** By target, for uniform buffers and for those of WRITABLE_TARGETS that the context has. */
  readonly bindingPoints = new Map<number, readonly IndexedBinding<B>[]>();
  /** The binding points of WRITABLE_TARGETS that have a buffer. */
  readonly writableBindings = new Set<IndexedBinding<B>>();
  readonly vertexArrays = new Map<number, VertexArray<B>>([[0, new VertexArray<B>(0)]]);
  vertexArray: VertexArray<B> = this.vertexArrays.get(0)!;
  /** The unit that `clientActiveTexture` chose, from 0. */
  clientTexture = 0;
  restart: Restart = { isEnabled: false, isFixed: false, index: 0 };
  lock: Lock = { first: 0, count: 0 };
  /** By name. Contexts of one share group have the same map. */
  readonly buffers: Map<number, B>;
  readonly attribStack: SavedAttribs<B>[] = [];

  private readonly bindings = new Map<number, B | undefined>();

  constructor(
    readonly limits: Limits,
    private readonly createBuffer: (name: number) => B,
    private readonly shared: SharedBuffers<B> = { buffers: new Map(), unboundBuffers: new Set() },
    edition: Edition = DEFAULT_KIND,
  ) {
    this.profile = edition.profile;
    this.version = edition.version;
    this.isLater = isLater(edition);
    this.buffers = shared.buffers;
    const unbound = (): IndexedBinding<B> => ({ buffer: undefined, offset: 0, size: undefined });
    this.uniformBindings = Array.from({ length: limits.maxUniformBufferBindings }, unbound);
    this.feedback = { bindings: Array.from({ length: limits.maxFeedbackBufferBindings }, unbound), isActive: false };
    this.bindingPoints.set(GL.UNIFORM_BUFFER, this.uniformBindings);
    for (const target of this.isLater ? WRITABLE_TARGETS : []) {
      const length = bindingPointCount(limits, target);
      if (length > 0) this.bindingPoints.set(target, Array.from({ length }, unbound));
    }
  }

  get feedbackBindings(): readonly IndexedBinding<B>[] {
    return this.feedback.bindings;
  }

  /** Undefined for a target that is not indexed, or that the context lacks. */
  pointsOf(target: number): readonly IndexedBinding<B>[] | undefined {
    return target === GL.TRANSFORM_FEEDBACK_BUFFER ? this.feedbackBindings : this.bindingPoints.get(target);
  }

  /** The index that starts a new primitive in a draw with this type of indices, if any does. */
  restartIndex(type: number): number | undefined {
    const { isEnabled, isFixed, index } = this.restart;
    return isFixed ? largestIndex(type) : isEnabled ? index : undefined;
  }

  setStore(pname: number, param: number): Verdict {
    const isLacking =
      this.profile === 'es' ? !esParameters(this.version).has(pname) : !this.isLater && isBlockParameter(pname);
    return isLacking ? invalidEnum('pixel store parameter of this version', pname) : setStore(this, pname, param);
  }

  bound(target: number): B | undefined {
    return target === GL.ELEMENT_ARRAY_BUFFER ? this.vertexArray.elementBuffer : this.bindings.get(target);
  }

  /** The buffer that a command on `target` works on, or why there is none. */
  targeted(target: number): B | GLError {
    return this.bound(target) ?? this.checkTarget(target) ?? invalidOperation('no buffer is bound to the target');
  }

  named(name: number): B | GLError {
    return this.buffers.get(name) ?? invalidOperation(`${name} is not the name of a buffer`);
  }

  generateBuffers(names: Iterable<number>): void {
    for (const name of names) this.shared.unboundBuffers.add(name);
  }

  /** The buffer of that name, which is created if the name is new. */
  claimBuffer(name: number): B | undefined {
    if (name !== 0 && !this.buffers.has(name)) {
      this.buffers.set(name, this.createBuffer(name));
      this.shared.unboundBuffers.delete(name);
    }
    return this.buffers.get(name);
  }

  bindBuffer(target: number, name: number): Verdict {
    const verdict = this.checkTarget(target) ?? this.checkBindable(name);
    if (verdict) return verdict;
    if (target === GL.ELEMENT_ARRAY_BUFFER) this.vertexArray.elementBuffer = this.claimBuffer(name);
    else this.bindings.set(target, this.claimBuffer(name));
    return undefined;
  }

  bindBufferRange(target: number, index: number, name: number, offset: number, size: number | undefined): Verdict {
    const verdict =
      this.checkPoint(target, index) ??
      this.checkBindable(name) ??
      (name === 0 || size === undefined ? undefined : checkBoundRange(this.limits, target, offset, size));
    return verdict ?? this.bindBuffer(target, name) ?? this.bindPoint(target, index, name, offset, size);
  }

  /** One element of `bindBuffersRange`, which creates no buffer and leaves the target's own binding alone. */
  bindPoint(target: number, index: number, name: number, offset: number, size: number | undefined): Verdict {
    const buffer = name === 0 ? undefined : this.named(name);
    if (buffer instanceof GLError) return buffer;
    const verdict =
      this.checkPoint(target, index) ??
      (buffer && size !== undefined ? checkBoundRange(this.limits, target, offset, size) : undefined);
    if (verdict || (target === GL.TRANSFORM_FEEDBACK_BUFFER && this.feedback.isActive)) return verdict;
    this.setPoint(this.pointsOf(target)![index]!, buffer, offset, size, WRITABLE_TARGETS.includes(target));
    if (buffer && target === GL.TRANSFORM_FEEDBACK_BUFFER) buffer.takesFeedback = true;
    return undefined;
  }

  /** Whether a target or an indexed binding point has it. The arrays of vertex array objects do not count. */
  isBound(buffer: B): boolean {
    const indexed = [...this.uniformBindings, ...this.feedbackBindings, ...this.writableBindings];
    return [...this.bindings.values()].includes(buffer) || indexed.some((binding) => binding.buffer === buffer);
  }

  /** `bindBufferOffsetEXT` binds a feedback buffer from an offset to its end. */
  bindBufferOffset(target: number, index: number, name: number, offset: number): Verdict {
    if (target !== GL.TRANSFORM_FEEDBACK_BUFFER) return invalidEnum('target of a feedback buffer', target);
    if (offset < 0 || offset % 4 !== 0) return invalidValue(`the offset ${offset} is not a multiple of 4`);
    return this.bindBufferRange(target, index, name, offset, undefined);
  }

  /** Unbinds the buffer everywhere but in the vertex array objects that are not current, which keep it alive. */
  deleteBuffer(name: number): B | undefined {
    const buffer = this.buffers.get(name);
    this.shared.unboundBuffers.delete(name);
    if (!buffer) return undefined;
    this.buffers.delete(name);
    buffer.isDeleted = true;
    this.shared.textureBuffers?.delete(buffer);
    buffer.mapping = undefined;
    for (const [target, bound] of this.bindings) if (bound === buffer) this.bindings.set(target, undefined);
    const feeding = this.feedback.isActive ? [] : this.feedbackBindings;
    for (const user of [...this.uniformBindings, ...feeding, ...this.vertexArray.bindings]) {
      if (user.buffer === buffer) user.buffer = undefined;
    }
    for (const point of this.writableBindings)
      if (point.buffer === buffer) this.setPoint(point, undefined, 0, undefined, true);
    if (this.vertexArray.elementBuffer === buffer) this.vertexArray.elementBuffer = undefined;
    return buffer;
  }

  createVertexArray(name: number, exists = false): void {
    this.vertexArrays.set(name, Object.assign(new VertexArray<B>(name), { exists }));
  }

  bindVertexArray(name: number): Verdict {
    const vertexArray = this.vertexArrays.get(name);
    if (!vertexArray) return invalidOperation(`${name} is not the name of a vertex array object`);
    vertexArray.exists = true;
    this.vertexArray = vertexArray;
    return undefined;
  }

  deleteVertexArray(name: number): void {
    const vertexArray = this.vertexArrays.get(name);
    if (name === 0 || !vertexArray) return;
    if (vertexArray === this.vertexArray) this.bindVertexArray(0);
    vertexArray.isDeleted = true;
    this.vertexArrays.delete(name);
  }

  setClientTexture(texture: number): Verdict {
    const unit = texture - GL.TEXTURE0;
    if (!(unit >= 0 && unit < MAX_TEXTURE_COORDS)) return invalidEnum('texture coordinate set', texture);
    this.clientTexture = unit;
    return undefined;
  }

  /** The slot that `enableClientState(array)` means, if any. */
  slotOf(array: number): number | undefined {
    if (this.profile !== 'compatibility') return undefined;
    return array === GL.TEXTURE_COORD_ARRAY ? Slot.texCoord + this.clientTexture : FIXED_SLOTS.get(array);
  }

  /** Whether `cap` is set by `enableClientState`. Drivers take the same in `enable`, as EXT_vertex_array did. */
  isClientState(cap: number): boolean {
    return this.slotOf(cap) !== undefined || (cap === GL.PRIMITIVE_RESTART_NV && this.profile === 'compatibility');
  }

  /** NV_primitive_restart has the state of OpenGL 3.1 under other names. */
  setClientState(cap: number, isEnabled: boolean): Verdict {
    const slot = this.slotOf(cap);
    if (slot !== undefined) this.setEnabled(slot, isEnabled);
    else if (this.isClientState(cap)) this.restart.isEnabled = isEnabled;
    else return invalidEnum('vertex array', cap);
    return undefined;
  }

  lockArrays(first: number, count: number): Verdict {
    if (first < 0 || count <= 0) return invalidValue(`${count} vertices from ${first} on are no range`);
    if (this.lock.count > 0) return invalidOperation('the arrays are locked already');
    this.lock = { first, count };
    return undefined;
  }

  unlockArrays(): Verdict {
    if (this.lock.count === 0) return invalidOperation('the arrays are not locked');
    this.lock = { first: 0, count: 0 };
    return undefined;
  }

  setEnabled(slot: number, isEnabled: boolean): void {
    if (isEnabled) this.vertexArray.enabled |= 1 << slot;
    else this.vertexArray.enabled &= ~(1 << slot);
  }

  /** Points an array at `offset` in the bound array buffer, or in `memory`. */
  setPointer(
    slot: number,
    size: number,
    type: number,
    conversion: Conversion,
    stride: number,
    offset: number,
    memory?: ClientMemory,
  ): Verdict {
    const buffer = this.bound(GL.ARRAY_BUFFER);
    if (this.profile === 'core' && this.vertexArray.name === 0)
      return invalidOperation('the core profile has no default vertex array object, so one must be bound');
    const verdict = checkArrayFormat(slot, size, type, conversion, stride, this);
    if (verdict) return verdict;
    if (offset < 0 || offset > MAX_OFFSET) return invalidValue(`no buffer has the offset ${offset}`);
    if (buffer && memory) return invalidOperation('an array buffer is bound, so the pointer must be an offset');
    if (!buffer && (memory || offset !== 0) && this.vertexArray.name !== 0) {
      return invalidOperation('the arrays of a vertex array object must be in buffers');
    }
    const array = this.vertexArray.arrays[slot]!;
    array.size = size;
    array.type = type;
    array.conversion = conversion;
    array.stride = stride;
    array.pointerOffset = offset;
    array.relativeOffset = 0;
    const binding = (array.binding = this.vertexArray.bindings[slot]!);
    binding.buffer = buffer;
    binding.memory = memory;
    binding.offset = offset;
    binding.step = stride || array.elementBytes;
    return undefined;
  }

  checkGenerated(name: number): Verdict {
    return name === 0 || this.buffers.has(name) || this.shared.unboundBuffers.has(name)
      ? undefined
      : notGenerated(name);
  }

  private checkPoint(target: number, index: number): Verdict {
    const points = this.pointsOf(target);
    if (!points) return invalidEnum('indexed buffer target', target);
    return points[index] ? undefined : invalidValue(`the target has no binding point ${index}`);
  }

  private setPoint(
    point: IndexedBinding<B>,
    buffer: B | undefined,
    offset: number,
    size: number | undefined,
    isWritable: boolean,
  ): void {
    point.buffer = buffer;
    point.offset = offset;
    point.size = size;
    if (!isWritable) return;
    if (!buffer) return void this.writableBindings.delete(point);
    this.writableBindings.add(point);
    buffer.takesShaderWrites = true;
  }

  private checkBindable(name: number): Verdict {
    return this.profile === 'core' ? this.checkGenerated(name) : undefined;
  }

  private checkTarget(target: number): Verdict {
    return checkBufferTarget(this, this.limits, target);
  }
}
