// The fixed numbers of the wire. docs/protocol.md explains each.

export const SUBPROTOCOL = 'glwire.v1';

/** The first byte of a WebSocket message. */
export const MessageKind = { control: 1, batch: 2, acknowledgement: 3 } as const;

export const BATCH_HEADER_BYTES = 12;
export const ACKNOWLEDGEMENT_BYTES = 8;
/** A batch flag: the last record goes on in the next batch. */
export const CONTINUES = 1;
/** The codec of a batch whose records are not compressed. */
export const CODEC_NONE = 0;

export const MAX_BATCH_BYTES = 1 << 20;
export const MAX_MESSAGE_BYTES = BATCH_HEADER_BYTES + MAX_BATCH_BYTES;

/** What a sender may have unacknowledged. */
export const WINDOW_BYTES = 8 << 20;
export const WINDOW_BATCHES = 1024;

/** The longest record, header included, whose length fits the header's 16 bits. */
export const MAX_SHORT_RECORD_BYTES = 0xfffc;
/** What a record may hold beyond the largest payload: its header and fields. */
export const RECORD_SLACK_BYTES = 4096;
/** The length that stands for a null pointer. */
export const NULL_LENGTH = 0xffffffff;

/** WebSocket close codes, by the `code` of the error that a client reports. */
export const CLOSE_CODES = {
  BadMessage: 4000,
  VersionMismatch: 4001,
  BadHello: 4002,
  DriverUnavailable: 4003,
  RendererDied: 4004,
  ServerClosed: 4005,
  ConnectionLost: 4006,
  Busy: 4007,
} as const;
export type CloseReason = keyof typeof CLOSE_CODES;

export function padded(bytes: number): number {
  return Math.ceil(bytes / 4) * 4;
}
