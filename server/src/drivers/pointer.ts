// What may be given to a driver as a pointer.

/**
 * Memory, or a bigint: a handle that the driver made, or an offset into a bound buffer.
 * With no buffer bound an offset is a raw address, so only `throughBuffer` and the vertex arrays make one.
 */
export type Pointer = ArrayBufferView | bigint | null;
