// What the client needs of its platform: a WebSocket, and a way to let that be read.
import type { GlwireError } from '#protocol/errors';

export interface SocketEvents {
  open?(): void;
  message?(bytes: Uint8Array): void;
  /** No socket could be had. */
  fail(reason: GlwireError): void;
  /** The open socket has closed. `code` is the WebSocket close code; 1006 means that there was no close frame. */
  close(code: number, reason: string): void;
}

export interface Socket {
  /** Sends both as one message. They are only good during the call. */
  send(header: Uint8Array, body?: Uint8Array): void;
  /** Ends the socket soon, whatever its state, and whether or not the peer answers. */
  close(): void;
}

export interface Transport {
  open(url: URL, events: SocketEvents): Socket;
  /** Calls back after what has arrived on sockets has been read. */
  nextTask(callback: () => void): void;
}
