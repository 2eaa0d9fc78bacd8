// Has fences deliver the part of a buffer that the program keeps reading after shaders wrote it, whatever its usage says.
import * as encode from '#protocol/generated/encoders';
import type { LocalBuffer } from '../state/local-buffer.js';
import type { Context } from './context.js';

/** A range of this size costs little to deliver, even if only a few of its bytes are read. */
const SMALL_BYTES = 64 << 10;
const MAX_UNREAD_DELIVERIES = 8;

/** Before a read that needs a round trip. */
export function noteFetch({ state, writer }: Context, buffer: LocalBuffer, offset: number, length: number): void {
  if (!state.isLater || !buffer.takesShaderWrites || buffer.takesFeedback || buffer.hasReadUsage) return;
  const { watched, size } = buffer;
  const read = { start: offset, end: offset + length };
  if (length === 0 || (watched && watched.start <= read.start && read.end <= watched.end)) return;
  const most = Math.max(SMALL_BYTES, 2 * length);
  const earlier = size <= most ? { start: 0, end: size } : (buffer.fetched ?? read);
  const range = { start: Math.min(earlier.start, read.start), end: Math.max(earlier.end, read.end) };
  if (range.end - range.start > most) {
    if (!watched) Object.assign(buffer, { fetched: read, fetches: 1 });
    return;
  }
  buffer.fetched = range;
  if (++buffer.fetches < buffer.fetchesToWatch) return;
  encode.watchBuffer(writer, buffer.name, range.start, range.end - range.start);
  buffer.setWatched(writer.records, range);
}

/** Before shaders may write the buffer. */
export function unwatchIfUnread(context: Context, buffer: LocalBuffer): void {
  if (!buffer.watched || buffer.unreadDeliveries < MAX_UNREAD_DELIVERIES || buffer.isDeleted || context.isInBegin)
    return;
  encode.watchBuffer(context.writer, buffer.name, 0, 0);
  buffer.setWatched(context.writer.records, undefined);
  // A program that reads now and then must not pay for these deliveries each time.
  buffer.fetchesToWatch *= 4;
}
