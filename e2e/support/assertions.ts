// Assertions about arrays and about the error flag.
import assert from 'node:assert/strict';

export const same = (got, want) => assert.deepEqual([...got], [...want]);

export const near = (got, want, slack = 1) =>
  assert.ok(
    got.length === want.length && [...want].every((value, i) => Math.abs(got[i] - value) <= slack),
    `${[...got]} is not near ${[...want]}`,
  );

export const error = async (gl, want = 0) => assert.equal(await gl.getError(), want);
