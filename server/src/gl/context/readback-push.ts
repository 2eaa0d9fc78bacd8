// Pushes a read buffer's new bytes to the client when a fence is signalled, so that mapping it needs no round trip.
// The wire calls such a push a delivery.
import { invalidValue } from '#protocol/gl/errors';
import type { IndexedBinding } from '#protocol/state/context';
import type { Outbox } from './outbox.js';
import { PushedBytes } from './pushed-bytes.js';
import { RangeSet } from './range-set.js';
import type { StoredBuffer } from './stored-buffer.js';

/** Who wrote: the GL (a pack or a copy), the program through `bufferSubData`, or the program through its mapping. */
export type Writer = 'gl' | 'subData' | 'mapping';

/** The bytes that are compared at a time, to find what shaders have written. A multiple of PushedBytes's block. */
const CHUNK_BYTES = 1 << 20;

let chunk: Uint8Array | undefined;

/** For an API whose shaders can write buffers. */
interface ShaderWrites {
  writableRanges(): Iterable<IndexedBinding<StoredBuffer>>;
  readonly copies: { reserve(bytes: number): boolean; release(bytes: number): void };
}

/** What the contexts of a share group have in common. */
export class PushedBuffers {
  /** Buffers with bytes that the client will want and has not got. */
  readonly due = new Set<StoredBuffer>();
  readonly persistent = new Set<StoredBuffer>();
  /** The ranges that have been bound for shaders to write since the last fence. */
  readonly writable = new Map<StoredBuffer, RangeSet>();
  readonly pushedBytes = new Map<StoredBuffer, PushedBytes>();

  constructor(readonly shaders?: ShaderWrites) {}

  /** Undefined if there is no room for it. All that shaders may have written is then pushed. */
  copyOf(buffer: StoredBuffer): PushedBytes | undefined {
    if (!this.pushedBytes.has(buffer) && this.shaders?.copies.reserve(buffer.size))
      this.pushedBytes.set(buffer, new PushedBytes(buffer.size));
    return this.pushedBytes.get(buffer);
  }

  dropCopy(buffer: StoredBuffer): void {
    this.shaders?.copies.release(this.pushedBytes.get(buffer)?.size ?? 0);
    this.pushedBytes.delete(buffer);
  }
}

export class ReadbackPush {
  private readonly due: Set<StoredBuffer>;
  /** The due buffers that this context wrote after its last fence. */
  private readonly unfenced = new Set<StoredBuffer>();
  private readonly persistent: Set<StoredBuffer>;

  /** `isOn` is the `delivery` option. A persistent mapping is pushed even without it, having no other way to be current. */
  constructor(
    private readonly storage: {
      read(buffer: StoredBuffer, offset: number, size: number, into: Uint8Array): Uint8Array;
    },
    private readonly outbox: Outbox,
    private readonly isOn: boolean,
    private readonly shared = new PushedBuffers(),
  ) {
    this.due = shared.due;
    this.persistent = shared.persistent;
  }

  /** Must be called for every write to a buffer. */
  noteWrite(buffer: StoredBuffer, offset: number, size: number, writer: Writer): void {
    buffer.indexRanges.clear();
    const feedsMapping = buffer.isPersistentlyMapped && writer !== 'mapping';
    // A deleted buffer's name may be another's by now.
    if (size === 0 || buffer.isDeleted || !(buffer.isForReading || feedsMapping)) return;
    const { start, end } = feedsMapping ? { start: 0, end: buffer.size } : buffer.readRange;
    buffer.changed.add(Math.max(offset, start), Math.min(offset + size, end));
    if (!feedsMapping && !(this.isOn && writer === 'gl')) return;
    this.due.add(buffer);
    this.unfenced.add(buffer);
  }

  noteMappedWrite(buffer: StoredBuffer, offset: number, bytes: Uint8Array): void {
    this.shared.pushedBytes.get(buffer)?.set(offset, bytes);
    this.noteWrite(buffer, offset, bytes.length, 'mapping');
  }

  /** Shaders can write this range from now on. Without a `size`, it reaches the end of whatever storage the buffer gets. */
  noteWritable(buffer: StoredBuffer, offset: number, size = Infinity): void {
    const { writable } = this.shared;
    if (!writable.has(buffer)) writable.set(buffer, new RangeSet());
    writable.get(buffer)!.add(offset, offset + size);
  }

  /** The client has read these bytes with a call of its own. If they are all that changed, a delivery would only repeat them. */
  noteFetch(buffer: StoredBuffer, offset: number, size: number): void {
    const isAll = buffer.changed.liesWithin(offset, offset + size) && buffer.shaded.liesWithin(offset, offset + size);
    if (!buffer.isPersistentlyMapped && isAll) this.due.delete(buffer);
  }

  noteMapping(buffer: StoredBuffer): void {
    if (!buffer.isPersistentlyMapped) return void this.persistent.delete(buffer);
    this.persistent.add(buffer);
    // The new mapping may start with other bytes than those that were pushed last.
    this.shared.dropCopy(buffer);
  }

  /** The client has none of the bytes of a range that it starts to watch. A `size` of 0 ends the watch. */
  watch(buffer: StoredBuffer, offset: number, size: number): void {
    if (offset < 0 || size < 0) throw invalidValue(`the offset ${offset} or the size ${size} is negative`);
    buffer.watched = size > 0 ? { start: offset, end: offset + size } : undefined;
    const { start, end } = buffer.readRange;
    if (buffer.watched) buffer.changed.add(start, end);
    else if (!buffer.isForReading && !buffer.isPersistentlyMapped) this.forget(buffer);
  }

  /** For a buffer that is deleted, or has new storage. */
  forget(buffer: StoredBuffer): void {
    buffer.changed.clear();
    buffer.shaded.clear();
    this.shared.dropCopy(buffer);
    if (buffer.isDeleted) this.shared.writable.delete(buffer);
    for (const set of [this.due, this.unfenced, this.persistent]) set.delete(buffer);
  }

  /** The buffers to deliver when a fence placed now is signalled. */
  claim(): StoredBuffer[] {
    this.noteFeedback();
    this.noteShaders();
    const buffers = [...this.unfenced];
    this.unfenced.clear();
    return buffers;
  }

  /**
   * Before a reply that shows the GPU to have finished. On a local driver, mappings would by then have all that it wrote.
   * Other buffers still wait for a fence.
   */
  refreshMappings(): void {
    if (this.persistent.size === 0) return;
    this.noteFeedback();
    this.noteShaders();
    for (const buffer of this.persistent) this.deliver(buffer);
  }

  /** Sends all that has changed, later commands' writes included, so that the client's copy is exact as of this command. */
  deliver(buffer: StoredBuffer): void {
    if (!this.due.delete(buffer)) return;
    this.compareShaded(buffer);
    const pieces = buffer.changed.ranges.map(({ start, end }) => ({
      offset: start,
      bytes: this.storage.read(buffer, start, end - start, this.outbox.memoryFor('delivery', end - start)),
    }));
    buffer.changed.clear();
    for (const { offset, bytes } of pieces) this.shared.pushedBytes.get(buffer)?.set(offset, bytes);
    this.outbox.deliver({ buffer: buffer.name, size: buffer.size, pieces });
  }

  /** Any draw or dispatch since the last fence may have written any range that was bound meanwhile. */
  private noteShaders(): void {
    const { writable, shaders } = this.shared;
    const noteBound = (): void => {
      for (const { buffer, offset, size } of shaders?.writableRanges() ?? []) this.noteWritable(buffer!, offset, size);
    };
    noteBound();
    for (const [buffer, { ranges }] of writable) {
      if (buffer.isDeleted || !(buffer.isForReading || buffer.isPersistentlyMapped)) continue;
      const { offset, length } = buffer.isPersistentlyMapped ? buffer.mapping! : { offset: 0, length: 0 };
      for (const wanted of [buffer.readRange, { start: offset, end: offset + length }])
        for (const { start, end } of ranges)
          buffer.shaded.add(Math.max(start, wanted.start), Math.min(end, wanted.end));
      if (!buffer.isPersistentlyMapped && !this.isOn) continue;
      this.due.add(buffer);
      this.unfenced.add(buffer);
    }
    writable.clear();
    noteBound();
  }

  /** Finds the changes among the bytes that shaders may have written. Most bound buffers are only read. */
  private compareShaded(buffer: StoredBuffer): void {
    for (const range of buffer.shaded.ranges) {
      const pushed = this.shared.copyOf(buffer);
      const { start, end } = pushed?.blocksOf(range) ?? range;
      if (!pushed) buffer.changed.add(start, end);
      for (let at = start; pushed && at < end; at += CHUNK_BYTES) {
        const size = Math.min(CHUNK_BYTES, end - at);
        const current = this.storage.read(buffer, at, size, (chunk ??= new Uint8Array(CHUNK_BYTES)).subarray(0, size));
        for (const run of pushed.differences(at, current)) buffer.changed.add(run.start, run.end);
      }
    }
    buffer.shaded.clear();
  }

  /** Transform feedback writes without a command that says where, so all of such a mapping counts as written. */
  private noteFeedback(): void {
    for (const buffer of this.persistent) {
      const { mapping } = buffer;
      if (buffer.takesFeedback && mapping) {
        this.noteWrite(buffer, mapping.offset, mapping.length, 'gl');
      }
    }
  }
}
