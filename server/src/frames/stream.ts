// Sends pictures as frames: no faster than the link takes them, and once more at their best when they come to rest.
import { GlwireError } from '#protocol/errors';
import { FRAME, PRESENTED, type FrameFormat, type FrameHeader, type FrameOptions } from '#protocol/frames/messages';
import { Pacing } from '#protocol/frames/pacing';
import type { Outbox } from '../renderer/outbox.js';
import { encodePicture, isOpaque } from './encoding.js';
import { Quality } from './quality.js';
import type { Picture } from './screen.js';

/** How long a picture must stay the same to be at rest. */
const REST_MS = 200;
/** Frames that hold the link for longer go one at a time, since the second would only grow stale behind the first. */
const BULKY_MS = 150;

interface Encoded {
  readonly format: FrameFormat;
  readonly quality: number;
  readonly data: Uint8Array;
}

export class FrameStream {
  /** What the client has, or is about to get. */
  picture: Picture | undefined;

  private readonly pacing = new Pacing();
  private readonly quality: Quality;
  private header: FrameHeader | undefined;
  private presented = 0;
  private isEncoding = false;
  /** Until the link has been timed, any frame may be. */
  private isBulky = true;
  private restTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly outbox: Outbox,
    private readonly options: FrameOptions,
    private readonly maxBytes: number,
    private readonly onRoom: () => void,
  ) {
    this.quality = new Quality(options.quality);
  }

  get hasRoom(): boolean {
    return !this.isEncoding && (this.isBulky ? this.pacing.underWay === 0 : this.pacing.room > 0);
  }

  confirm(sequence: number): void {
    this.presented = sequence;
    this.outbox.notify(PRESENTED, { sequence });
  }

  /** Returns the memory of a picture that is needed no more. */
  send(picture: Picture, sequence: number): Uint8Array | undefined {
    const last = this.picture;
    if (this.header && last && isSame(picture, last)) {
      this.header = { ...this.header, sequence };
      this.outbox.notify(FRAME, this.header);
      this.outbox.whenAcknowledged(this.onRoom);
      return picture.pixels;
    }
    this.picture = picture;
    clearTimeout(this.restTimer);
    void this.sendMoving(picture, sequence);
    return last?.pixels;
  }

  private async sendMoving(picture: Picture, sequence: number): Promise<void> {
    const { format: wanted, quality: best } = this.options;
    const format = wanted !== 'auto' ? wanted : isOpaque(picture) ? 'jpeg' : 'webp';
    this.isEncoding = true;
    this.header = undefined;
    const frame = await this.encode(picture, format, this.quality.current);
    this.isEncoding = false;
    if (frame) {
      const { quality } = frame;
      const bytes = frame.data.length;
      this.transmit(picture, sequence, frame, () => this.quality.adapt(bytes, quality));
      const isBest = wanted !== 'auto' && (quality === best || format === 'png' || format === 'raw');
      if (!isBest) this.restTimer = setTimeout(() => void this.sendResting(picture), REST_MS);
    }
    this.onRoom();
  }

  /** The best frame may hold the link for long, so the picture must first have rested for as long. */
  private async sendResting(picture: Picture): Promise<void> {
    const { format, quality } = this.options;
    const frame = await this.encode(picture, format === 'auto' ? 'png' : format, quality);
    if (!frame || picture !== this.picture) return;
    const send = (): void => this.header && this.transmit(picture, this.header.sequence, frame);
    this.restTimer = setTimeout(send, Math.max(0, this.quality.transferMs(frame.data.length) - REST_MS));
  }

  private async encode(picture: Picture, format: FrameFormat, quality: number): Promise<Encoded | undefined> {
    try {
      const data = await encodePicture(picture, format, quality);
      if (data.length <= this.maxBytes) return { format, quality, data };
      throw new RangeError(`it has ${data.length} bytes, and the server's limit is ${this.maxBytes} (maxPayloadMiB)`);
    } catch (error) {
      const reason = `no ${format} frame of ${picture.width}×${picture.height} can be sent: ${(error as Error).message}`;
      this.outbox.error(new GlwireError('BadFrame', reason), 'present');
      this.outbox.whenAcknowledged(this.onRoom);
      return undefined;
    }
  }

  /** A short notice goes just ahead, so the time between the two acknowledgements is the frame's own time on the link. */
  private transmit(
    { width, height }: Picture,
    sequence: number,
    { format, data }: Encoded,
    onTimed?: () => void,
  ): void {
    const { outbox, pacing } = this;
    const bytes = data.length;
    let reachedAt = 0;
    this.confirm(this.presented);
    outbox.whenAcknowledged(() => (reachedAt = performance.now()));
    this.header = { sequence, width, height, format };
    outbox.notify(FRAME, this.header, data);
    pacing.depart(performance.now());
    outbox.whenAcknowledged(() => {
      const now = performance.now();
      pacing.arrive(now);
      this.quality.observe(bytes, now - reachedAt);
      onTimed?.();
      this.isBulky = this.quality.transferMs(bytes) > BULKY_MS;
      this.onRoom();
    });
  }
}

function isSame(a: Picture, b: Picture): boolean {
  return a.width === b.width && a.alpha === b.alpha && Buffer.compare(a.pixels, b.pixels) === 0;
}
