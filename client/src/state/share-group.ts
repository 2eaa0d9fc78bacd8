// What shared contexts have in common: the names and records of buffers, textures, programs, lists and syncs.
import { FIRST } from '#protocol/connection/origin';
import * as encode from '#protocol/generated/encoders';
import * as GL from '#protocol/gl/enums';
import { REFUSED_STORAGE, RefusedStorage } from '#protocol/state/refused-storage';
import type { CommandStream } from '../connection/command-stream.js';
import { Fences, type Fence } from './fences.js';
import { Lists } from './lists.js';
import type { LocalBuffer } from './local-buffer.js';
import { createNames, SHARED_KINDS } from './names.js';
import { ProgramObjects } from './program-objects.js';
import { ProgramReports } from './program-reports.js';

export class ShareGroup {
  readonly names = createNames(SHARED_KINDS);
  readonly buffers = new Map<number, LocalBuffer>();
  readonly unboundBuffers = new Set<number>();
  /** The buffers that are persistently mapped. */
  readonly persistentBuffers = new Set<LocalBuffer>();
  /** Any draw may read these, and write them too once there have been writable images. */
  readonly textureBuffers = new Set<LocalBuffer>();
  hasWritableImages = false;
  /** The buffers that shaders may have written since the last fence. */
  readonly shadedBuffers = new Set<LocalBuffer>();
  readonly fences = new Fences();
  /** The results of `compileShader` and `linkProgram`. */
  readonly programReports: ProgramReports;
  /** For `opengl`. A WebGL program holds its own records. */
  readonly programs = new ProgramObjects();
  readonly lists = new Lists();
  /** Whether the source of some `opengl` shader has named gl_DrawID. */
  readsDrawID = false;
  /** Identifies the group's objects since the last `reset`. A record that holds another value is invalid. */
  generation: object = {};

  private readonly stopListening: () => void;

  /** `schedule` decides when the program sees that a fence is signalled. By default it does so at once. */
  constructor(
    readonly stream: CommandStream,
    schedule = (signal: () => void): void => signal(),
    readonly name = FIRST,
  ) {
    this.programReports = new ProgramReports(stream);
    this.stopListening = stream.listen(
      REFUSED_STORAGE,
      RefusedStorage,
      (kept, _, sequence) => this.buffers.get(kept.buffer)?.revert(kept, sequence),
      { shareGroup: name },
    );
    stream.notifications.set(name, {
      delivery: (delivery, sequence) => this.buffers.get(delivery.buffer)?.receive(delivery, sequence),
      signal: (sync, sequence) => {
        schedule(() => this.fences.signal(sync));
        for (const buffer of this.persistentBuffers) buffer.memory?.forgetWritesUpTo(sequence);
      },
    });
  }

  /** Whether GL may have written bytes that a persistent mapping does not show yet. */
  get mayOweMappings(): boolean {
    return this.mayOweMappingsWith(GL.MAP_PERSISTENT_BIT);
  }

  get mayOweReadableMappings(): boolean {
    return this.mayOweMappingsWith(GL.MAP_READ_BIT);
  }

  /** After the record of a `fenceSync`, at which the server starts to push what shaders have written so far. */
  noteFence(): void {
    const { records } = this.stream.writer;
    for (const buffer of this.shadedBuffers) for (const log of [buffer.stale, buffer.undelivered]) log.fence(records);
    this.shadedBuffers.clear();
  }

  /** A fence without a name that the program could use. The current context must be able to take `fenceSync`. */
  placeFence(): Fence {
    const { writer } = this.stream;
    const name = this.names.sync.next();
    const fence = this.fences.add(name);
    this.fences.byName.delete(name);
    encode.fenceSync(writer, GL.SYNC_GPU_COMMANDS_COMPLETE, 0, name);
    this.noteFence();
    encode.deleteSync(writer, name);
    return fence;
  }

  /** When its last context is destroyed. A `clientWaitSync` that still waits for one of its fences ends. */
  destroy(): void {
    this.stopListening();
    this.programReports.close();
    this.stream.notifications.delete(this.name);
    this.fences.signalAll();
  }

  /** Drops every object, as a context loss does. Their names are not reused. */
  reset(): void {
    this.generation = {};
    for (const records of [this.buffers, this.persistentBuffers, this.fences.byName]) records.clear();
  }

  private mayOweMappingsWith(bit: number): boolean {
    for (const { mapping, takesFeedback, undelivered } of this.persistentBuffers)
      if (mapping!.access & bit && (takesFeedback || undelivered.overlaps(0, Infinity))) return true;
    return false;
  }
}
