// Writes a message as one binary WebSocket frame (RFC 6455, section 5.2), without copying a large body.

export const FINAL = 0x80;
export const FINAL_BINARY = FINAL | 2;
export const MASKED = 0x80;
/** Lengths that say that the real one follows, in so many bits. */
export const LENGTH_16 = 126;
export const LENGTH_64 = 127;

/** Up to this size, a copy is quicker than a second write. */
const COPIED_BYTES = 2 << 10;

/** The part of a Node socket that is needed. */
export interface ByteStream {
  write(bytes: Uint8Array, written?: () => void): unknown;
  cork(): void;
  uncork(): void;
}

export class OutgoingFrames {
  /**
   * A client must mask its frames, so that a web page's script cannot choose the bytes that a proxy sees. A Node
   * program can do that anyway, so its mask is zero, which costs neither end anything.
   */
  constructor(
    private readonly stream: ByteStream,
    private readonly areMasked: boolean,
    private readonly allocate: (size: number) => Uint8Array,
  ) {}

  /** `body` must stay as it is until it has been written. */
  send(header: Uint8Array, body?: Uint8Array, written?: () => void): void {
    const { stream, areMasked } = this;
    const length = header.length + (body?.length ?? 0);
    const isCopied = !body || body.length <= COPIED_BYTES;
    const lengthEnd = length < LENGTH_16 ? 2 : length <= 0xffff ? 4 : 10;
    const at = lengthEnd + (areMasked ? 4 : 0);
    const start = this.allocate(at + (isCopied ? length : header.length));
    start[0] = FINAL_BINARY;
    start[1] = (areMasked ? MASKED : 0) | (lengthEnd === 2 ? length : lengthEnd === 4 ? LENGTH_16 : LENGTH_64);
    for (let i = lengthEnd - 1, rest = length; i >= 2; i--, rest >>>= 8) start[i] = rest;
    for (let i = lengthEnd; i < at; i++) start[i] = 0;
    start.set(header, at);
    if (isCopied) {
      if (body) start.set(body, at + header.length);
      stream.write(start, written);
      return;
    }
    stream.cork();
    stream.write(start);
    stream.write(body, written);
    stream.uncork();
  }
}
