// The client's copy of a buffer's bytes, kept current by the readback that the server pushes with each fence.
import { ProtocolError } from '#protocol/gl/errors';
import { BufferState, type ByteRange } from '#protocol/state/buffer';
import type { RefusedStorage } from '#protocol/state/refused-storage';
import type { Delivery } from '#protocol/connection/events';
import type { MappedMemory } from './mapped-memory.js';
import { UNFENCED, WriteLog } from './write-log.js';

export class LocalBuffer extends BufferState {
  /** The program's view of the mapping, once it has one. */
  memory: MappedMemory | undefined;
  /** The ranges in which `copy` is out of date. */
  readonly stale = new WriteLog();
  /** The ranges that GL commands have written, and that the persistent mapping does not show yet. */
  readonly undelivered = new WriteLog();
  /** All the bytes, kept for the next write-only mapping once one has fetched them. A write by GL itself drops them. */
  mirror: Uint8Array | undefined;
  /** What opengl/watch-buffer.ts decides by: the reads that needed a round trip, a range around them, and the deliveries since the last read. */
  fetches = 0;
  fetched: ByteRange | undefined;
  fetchesToWatch = 2;
  unreadDeliveries = 0;

  /** Kept only for a buffer that is for reading. If absent, every byte that is not stale is zero. */
  private copy: Uint8Array | undefined;
  private allocatedBy = 0;
  /** A delivery has shown that the server allocated the storage. Until then it may yet report OUT_OF_MEMORY. */
  private isConfirmed = false;

  /** Command `sequence` has given the buffer new storage. `flags` are those of `bufferStorage`. */
  setStorage(sequence: number, size: number, data: Uint8Array | null, usage: number, flags?: number): void {
    this.allocate(size, usage, flags);
    this.memory = undefined;
    this.allocatedBy = sequence;
    this.isConfirmed = false;
    this.stale.forgetUpTo(UNFENCED);
    this.undelivered.forgetUpTo(UNFENCED);
    this.copy = data && this.isForReading ? new Uint8Array(data) : undefined;
    if (data && !this.copy) this.stale.add(sequence, 0, this.size);
    this.mirror &&= data ? new Uint8Array(data) : undefined;
  }

  /** Command `sequence` was `watchBuffer`. */
  setWatched(sequence: number, range: ByteRange | undefined): void {
    this.watched = this.fetched = range;
    this.fetches = this.unreadDeliveries = 0;
    if (this.hasReadUsage) return;
    this.copy = undefined;
    this.stale.add(sequence, 0, this.size);
  }

  /** A shader may write this range. No delivery covers that before the next fence. */
  noteShading(start: number, end: number): void {
    this.mirror = undefined;
    this.stale.add(UNFENCED, start, Math.min(end, this.size));
    if (this.isPersistentlyMapped) this.undelivered.add(UNFENCED, start, Math.min(end, this.size));
  }

  /** The server refused command `sequence` its storage. The buffer keeps its old bytes, which the client has dropped. */
  revert({ size, usage }: RefusedStorage, sequence: number): void {
    if (sequence !== this.allocatedBy) return;
    const { mapping } = this;
    this.allocate(size, usage, undefined);
    this.mapping = mapping;
    this.copy = this.mirror = undefined;
    this.stale.add(sequence, 0, size);
  }

  /**
   * Fills `destination` from the local copy if that is current, and returns whether it did. To start a mapping for
   * writing returns no data to the program, so that case does not need the storage to be confirmed.
   */
  tryRead(offset: number, destination: Uint8Array, isForWriting = false): boolean {
    const end = offset + destination.length;
    this.unreadDeliveries = 0;
    if (!(this.isConfirmed || isForWriting) || this.takesFeedback) return false;
    const mirror = isForWriting ? this.mirror : undefined;
    if (!mirror && this.stale.overlaps(offset, end)) return false;
    const source = mirror ?? this.copy;
    if (source) destination.set(source.subarray(offset, end));
    else destination.fill(0);
    return true;
  }

  /** Takes bytes as the server had them after command `sequence`. The ranges that later commands write stay stale. */
  receive({ size, pieces }: Delivery, sequence: number): void {
    if (sequence < this.allocatedBy || size !== this.size) return;
    for (const { offset, bytes } of pieces) {
      if (offset + bytes.length > size)
        throw new ProtocolError('BadMessage', `a delivery lies outside buffer ${this.name}`);
      if (this.isForReading) (this.copy ??= new Uint8Array(size)).set(bytes, offset);
      if (this.isPersistentlyMapped) this.memory?.refresh(offset, bytes, sequence);
    }
    this.undelivered.forgetUpTo(sequence);
    if (!this.isForReading) return;
    const { start, end } = this.readRange;
    this.stale.forgetUpTo(sequence);
    // A delivery says nothing of the bytes around a watched range.
    this.stale.add(sequence, 0, start);
    this.stale.add(sequence, end, size);
    this.isConfirmed = true;
    this.unreadDeliveries++;
  }
}
