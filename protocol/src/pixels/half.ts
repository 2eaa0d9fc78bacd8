// 16-bit floats (OpenGL 3.3, section 2.1.2).

export function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const size =
    exponent === 0
      ? fraction * 2 ** -14
      : exponent < 31
        ? (1 + fraction) * 2 ** (exponent - 15)
        : fraction
          ? NaN
          : Infinity;
  return bits & 0x8000 ? -size : size;
}
