// One end of the numbered, acknowledged stream of batches. Client and server use the same one.
import { ProtocolError } from '../errors.js';
import {
  ACKNOWLEDGEMENT_BYTES,
  BATCH_HEADER_BYTES,
  CODEC_NONE,
  CONTINUES,
  MessageKind,
  URGENT,
  WINDOW_BATCHES,
  WINDOW_BYTES,
} from './constants.js';
import { SegmentPool, type Segment } from './segments.js';
import { RecordWriter, type RecordSink } from './writer.js';

/** Long records leave in pieces of this size, so that the peer copies one while the next is on its way. */
const CHUNK_BYTES = 256 << 10;
/** An acknowledgement waits for a batch to ride on, until this much is owed. */
const OWED_BYTES = 32 << 10;
const OWED_BATCHES = 32;

/** Sends `header` and `body` as one message. Both are only good during the call. */
export type Send = (header: Uint8Array, body?: Uint8Array) => void;

export interface ChannelPort extends Pick<RecordSink, 'admit'> {
  /** It may lose messages, if `resend` is called before it sends any more. */
  readonly send: Send;
}

export interface IncomingBatch {
  readonly records: Uint8Array;
  readonly continues: boolean;
  readonly isUrgent: boolean;
}

interface OutgoingBatch {
  readonly segment: Segment;
  readonly start: number;
  readonly end: number;
  readonly continues: boolean;
  readonly onAcknowledged: (() => void) | undefined;
}

export class Channel {
  readonly writer: RecordWriter;
  batchesSent = 0;
  /** Sealed, but held back by the window. */
  waitingBytes = 0;

  private readonly pool = new SegmentPool();
  private readonly header = new Uint8Array(BATCH_HEADER_BYTES);
  private readonly headerView = new DataView(this.header.buffer);
  private readonly waiting: OutgoingBatch[] = [];
  private readonly unacknowledged: OutgoingBatch[] = [];
  private unacknowledgedBytes = 0;
  private isOpen = true;
  /** For the last batch of the seal that is under way. */
  private onAcknowledged: (() => void) | undefined;

  // Sequence numbers are 32 bits and wrap, so they are only ever compared by their difference.
  private received = 0;
  private consumed = 0;
  private unconsumedBytes = 0;
  private owedBytes = 0;
  private owedBatches = 0;

  constructor(private readonly port: ChannelPort) {
    const sink: RecordSink = {
      admit: (opcode, size) => port.admit(opcode, size),
      take: (segment, start, end) => this.queue(segment, start, end),
    };
    this.writer = new RecordWriter(sink, this.pool);
  }

  /** Whether batches are waiting for the peer to acknowledge earlier ones. */
  get isFull(): boolean {
    return this.waiting.length > 0;
  }

  /** Takes a batch or an acknowledgement. Returns the batch if it is a new one; pass it to `consume` when done. */
  receive(message: Uint8Array): IncomingBatch | undefined {
    const view = new DataView(message.buffer, message.byteOffset, message.length);
    const isBatch = message[0] === MessageKind.batch && message.length >= BATCH_HEADER_BYTES;
    if (!isBatch && (message[0] !== MessageKind.acknowledgement || message.length !== ACKNOWLEDGEMENT_BYTES)) {
      throw new ProtocolError('BadMessage', `no message of kind ${message[0] ?? 'none'} has ${message.length} bytes`);
    }
    this.release(view.getUint32(4, true));
    if (!isBatch) return undefined;

    const sequence = view.getUint32(8, true);
    const ahead = (sequence - this.received) | 0;
    if (ahead <= 0) return undefined;
    if (ahead > 1) throw new ProtocolError('BadMessage', `batch ${sequence} came after batch ${this.received}`);
    const codec = view.getUint8(1);
    if (codec !== CODEC_NONE) throw new ProtocolError('BadMessage', `batch ${sequence} has the unknown codec ${codec}`);
    // A plain Uint8Array, because `slice` on Node's Buffer does not copy.
    const records = new Uint8Array(message.buffer, message.byteOffset, message.length).subarray(BATCH_HEADER_BYTES);
    this.received = sequence;
    this.unconsumedBytes += records.length;
    if (this.unconsumedBytes > WINDOW_BYTES || ((this.received - this.consumed) | 0) > WINDOW_BATCHES) {
      const window = `${WINDOW_BYTES} bytes and ${WINDOW_BATCHES} batches`;
      throw new ProtocolError('BadMessage', `batch ${sequence} overruns the window of ${window}`);
    }
    const flags = view.getUint8(2);
    return { records, continues: (flags & CONTINUES) !== 0, isUrgent: (flags & URGENT) !== 0 };
  }

  /** Gives the peer credit for a batch that has been dealt with. */
  consume(batch: IncomingBatch): void {
    this.consumed = (this.consumed + 1) >>> 0;
    this.unconsumedBytes -= batch.records.length;
    this.owedBytes += batch.records.length;
    this.owedBatches++;
    // The end of a long record is acknowledged at once, since the peer holds all of it until then.
    if (this.owedBytes < OWED_BYTES && this.owedBatches < OWED_BATCHES && !batch.continues && !batch.isUrgent) return;
    this.acknowledge();
    if (batch.continues) this.owedBytes = OWED_BYTES;
  }

  /** Seals what has just been written, and calls back as soon as the peer has dealt with it. */
  sealUrgently(onAcknowledged: () => void): void {
    this.onAcknowledged = onAcknowledged;
    this.writer.seal();
    this.onAcknowledged = undefined;
  }

  /** Sends an acknowledgement, then each batch that the peer may lack. Those up to `after` it is known to have. */
  resend(send: Send = this.port.send, after?: number): void {
    this.acknowledge(send);
    this.unacknowledged.forEach((batch, i, all) => {
      const sequence = this.batchesSent - all.length + i + 1;
      if (after === undefined || sequence > after) this.sendBatch(send, batch, sequence);
    });
  }

  /** One that says nothing new is a heartbeat. */
  acknowledge(send: Send = this.port.send): void {
    if (!this.isOpen) return;
    this.writeHeader(MessageKind.acknowledgement, 0);
    send(this.header.subarray(0, ACKNOWLEDGEMENT_BYTES));
  }

  /** Drops what is queued, and from now on whatever is written. */
  shut(): void {
    this.isOpen = false;
    this.waiting.length = this.unacknowledged.length = this.waitingBytes = this.unacknowledgedBytes = 0;
  }

  private queue(segment: Segment, start: number, end: number): void {
    if (!this.isOpen) return;
    for (let at = start; at < end; at += CHUNK_BYTES) {
      const chunkEnd = Math.min(at + CHUNK_BYTES, end);
      segment.holders++;
      const continues = chunkEnd < end;
      const onAcknowledged = continues ? undefined : this.onAcknowledged;
      this.waiting.push({ segment, start: at, end: chunkEnd, continues, onAcknowledged });
    }
    this.waitingBytes += end - start;
    this.transmit();
  }

  private release(acknowledged: number): void {
    const count = (acknowledged - (this.batchesSent - this.unacknowledged.length)) | 0;
    if (count <= 0 || !this.isOpen) return;
    if (count > this.unacknowledged.length) {
      throw new ProtocolError('BadMessage', `batch ${acknowledged} is acknowledged, but was never sent`);
    }
    const released = this.unacknowledged.splice(0, count);
    for (const { segment, start, end } of released) {
      this.unacknowledgedBytes -= end - start;
      this.pool.release(segment);
    }
    this.transmit();
    for (const { onAcknowledged } of released) onAcknowledged?.();
  }

  private transmit(): void {
    for (let batch = this.waiting[0]; batch; batch = this.waiting[0]) {
      const size = batch.end - batch.start;
      if (this.unacknowledgedBytes + size > WINDOW_BYTES || this.unacknowledged.length === WINDOW_BATCHES) return;
      this.waiting.shift();
      this.waitingBytes -= size;
      this.unacknowledged.push(batch);
      this.unacknowledgedBytes += size;
      this.sendBatch(this.port.send, batch, ++this.batchesSent);
    }
  }

  private sendBatch(
    send: Send,
    { segment, start, end, continues, onAcknowledged }: OutgoingBatch,
    sequence: number,
  ): void {
    this.writeHeader(MessageKind.batch, (continues ? CONTINUES : 0) | (onAcknowledged ? URGENT : 0));
    this.headerView.setUint32(8, sequence, true);
    send(this.header, segment.bytes.subarray(start, end));
  }

  private writeHeader(kind: number, flags: number): void {
    this.headerView.setUint32(0, kind | (CODEC_NONE << 8) | (flags << 16), true);
    this.headerView.setUint32(4, this.consumed, true);
    this.owedBytes = this.owedBatches = 0;
  }
}
