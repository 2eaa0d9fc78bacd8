// Stands in for msgpackr in the bundle, of which that would take an eighth. It has the plain types of MessagePack.
import { fromUtf8, toUtf8 } from '#protocol/wire/text';

export class Packr {
  /** It writes the longest form of each type, since a client packs nothing but its hello. */
  pack(value: unknown): Uint8Array {
    return Uint8Array.from(packed(value));
  }

  unpack(bytes: Uint8Array): unknown {
    const reader = new Reader(bytes);
    const value = reader.value();
    if (reader.at < bytes.length) throw new RangeError('bytes are left over');
    return value;
  }
}

function packed(value: unknown): number[] {
  if (value === null || value === undefined) return [0xc0];
  if (typeof value === 'boolean') return [value ? 0xc3 : 0xc2];
  if (typeof value === 'number') {
    if (value === value >>> 0) return counted(0xce, value, []);
    const view = new DataView(new ArrayBuffer(8));
    view.setFloat64(0, value);
    return [0xcb, ...new Uint8Array(view.buffer)];
  }
  if (typeof value === 'string') return counted(0xdb, toUtf8(value).length, toUtf8(value));
  if (Array.isArray(value)) return counted(0xdd, value.length, value.flatMap(packed));
  const entries = Object.entries(value);
  return counted(0xdf, entries.length, entries.flat().flatMap(packed));
}

function counted(marker: number, count: number, body: Iterable<number>): number[] {
  return [marker, ...[24, 16, 8, 0].map((shift) => (count >>> shift) & 0xff), ...body];
}

class Reader {
  at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  value(): unknown {
    const marker = this.integer(1);
    if (marker < 0x80 || marker >= 0xe0) return (marker << 24) >> 24;
    if (marker < 0x90) return this.map(marker - 0x80);
    if (marker < 0xa0) return this.array(marker - 0x90);
    if (marker < 0xc0) return fromUtf8(this.take(marker - 0xa0));
    if (marker === 0xc0) return null;
    if (marker === 0xc2 || marker === 0xc3) return marker === 0xc3;
    // In each run of markers, a number or a length is twice as wide as in the one before.
    if (marker >= 0xde) return this.map(this.integer(2 << (marker - 0xde)));
    if (marker >= 0xdc) return this.array(this.integer(2 << (marker - 0xdc)));
    if (marker >= 0xd9) return fromUtf8(this.take(this.integer(1 << (marker - 0xd9))));
    if (marker >= 0xc4 && marker <= 0xc6) return this.take(this.integer(1 << (marker - 0xc4))).slice();
    if (marker >= 0xcc && marker <= 0xd3) return this.integer(1 << (marker & 3), marker >= 0xd0);
    if (marker === 0xca) return this.view(4).getFloat32(0);
    if (marker === 0xcb) return this.view(8).getFloat64(0);
    // msgpackr writes `undefined` as an extension of type 0.
    if (marker === 0xd4 && this.integer(2) === 0) return undefined;
    throw new RangeError(`the type ${marker} is not known`);
  }

  private array(length: number): unknown[] {
    const values = [];
    while (values.length < length) values.push(this.value());
    return values;
  }

  private map(size: number): object {
    const entries: [string, unknown][] = [];
    while (entries.length < size) entries.push(this.array(2) as [string, unknown]);
    return Object.fromEntries(entries);
  }

  private integer(size: number, isSigned = false): number {
    if (size === 8) return this.integer(4, isSigned) * 2 ** 32 + this.integer(4);
    const value = this.take(size).reduce((sum, byte) => sum * 256 + byte, 0);
    return isSigned && value >= 256 ** size / 2 ? value - 256 ** size : value;
  }

  private view(size: number): DataView {
    const { buffer, byteOffset } = this.take(size);
    return new DataView(buffer, byteOffset, size);
  }

  private take(size: number): Uint8Array {
    if (this.at + size > this.bytes.length) throw new RangeError('the bytes end too soon');
    return this.bytes.subarray(this.at, (this.at += size));
  }
}
