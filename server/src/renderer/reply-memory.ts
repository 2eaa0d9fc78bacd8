// Memory for the bytes of a large reply, used again once they have been copied out. A renderer has one context.
import { WINDOW_BYTES } from '#protocol/wire/constants';

/** Below this, fresh memory is as cheap. Above the other, keeping it would cost more than it saves. */
const MIN_BYTES = 64 << 10;
const MAX_BYTES = 2 * WINDOW_BYTES;

let spare: Uint8Array | undefined;
let lent: Uint8Array | undefined;

/** It may hold an earlier reply, so all of it must be written. */
export function replyMemory(size: number): Uint8Array {
  if (size < MIN_BYTES || size > MAX_BYTES) return new Uint8Array(size);
  lent = spare && spare.buffer.byteLength >= size ? new Uint8Array(spare.buffer, 0, size) : new Uint8Array(size);
  spare = undefined;
  return lent;
}

export function noteReplied(reply: unknown): void {
  if (lent && reply === lent) [spare, lent] = [lent, undefined];
}
