// 16-bit floats (OpenGL 3.3, section 2.1.2).
import { fromUnsignedFloat, toUnsignedFloat } from './small-floats.js';

const SIGN = 0x8000;
const FRACTION_BITS = 10;

export function fromHalf(bits: number): number {
  const size = fromUnsignedFloat(bits & (SIGN - 1), FRACTION_BITS);
  return bits & SIGN ? -size : size;
}

export function toHalf(value: number): number {
  return (value < 0 ? SIGN : 0) | toUnsignedFloat(Math.abs(value), FRACTION_BITS);
}
