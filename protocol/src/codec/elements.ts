// The typed array that holds each of the table's scalar types.

export const ELEMENT_ARRAYS = {
  boolean: Uint8Array,
  byte: Int8Array,
  ubyte: Uint8Array,
  short: Int16Array,
  ushort: Uint16Array,
  int: Int32Array,
  uint: Uint32Array,
  enum: Uint32Array,
  float: Float32Array,
  double: Float64Array,
} as const;

export type ElementType = keyof typeof ELEMENT_ARRAYS;
export type ElementArray<T extends ElementType = ElementType> = (typeof ELEMENT_ARRAYS)[T]['prototype'];

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
