// Runs the real writer and the real decoders on single records.
import { BodyReader } from '#protocol/codec/body';
import { DECODERS } from '#protocol/generated/decoders';
import { SegmentPool } from '#protocol/wire/segments';
import { RecordWriter } from '#protocol/wire/writer';

let taken = [];
const sink = { admit() {}, take: (segment, start, end) => taken.push(Buffer.from(segment.bytes.subarray(start, end))) };
const writer = new RecordWriter(sink, new SegmentPool());
const reader = new BodyReader(1 << 20);

/** The bytes that `write` gives a writer. Its memory is dirty, as reused memory is. */
export function written(write) {
  taken = [];
  writer.seal();
  const at = writer.open(0, 4096);
  writer.bytes.fill(0xa5, at - 4, at + 4096);
  write(writer);
  writer.seal();
  return Buffer.concat(taken);
}

export function readerOf(record) {
  reader.load(new Uint8Array(record), false);
  reader.next();
  return reader;
}

/** The arguments of the call that the record's decoder makes. */
export function decode(record, onCall = () => undefined) {
  const calls = new Proxy(
    {},
    {
      get:
        () =>
        (...args) => (onCall(), args),
    },
  );
  return DECODERS[readerOf(record).opcode](calls)(reader);
}
