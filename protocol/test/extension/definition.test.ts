// What `defineExtension` refuses.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineExtension } from 'glwire/protocol';

test('a definition that could not work is refused, with the signature and the reason', () => {
  const pixels = 'pixels[rect(1, 1, RGBA, FLOAT)]';
  for (const [commands, reason] of [
    [['f(int a'], /in "f\(int a": Not a signature/],
    [['f(integer a)'], /Not a type: integer/],
    [['__proto__()'], /starts with a small letter/],
    [['f(int a, int a)'], /two parameters are named a/],
    [['f()', 'f(int a)'], /defines f twice/],
    [['f(out pixels)', 'f_noreply()'], /defines f_noreply twice/],
    [['f(float v[n])'], /not "n"/],
    [['f(float n, float v[n])'], /not "n"/],
    [['f(int n, float v[n + 1])'], /not "n \+ 1"/],
    [['f(image pixels)'], /needs a shape/],
    [[`f(image ${pixels}, int a)`], /must come last/],
    [[`f(string a, image ${pixels})`], /must be scalars/],
    [[`f(image ${pixels}): int`], /has no reply/],
    [['f(new handle a): int'], /one result/],
    [['f(new buffer a)'], /cannot be created/],
    [['f(intptr a[])'], /no arrays of intptr/],
    [['f(string? a)'], /may be null/],
    [Array.from({ length: 257 }, (_, i) => `f${i}()`), /257 opcodes, and the limit is 256/],
  ]) {
    assert.throws(() => defineExtension({ name: 'x', commands }), { code: 'BadExtension', message: reason });
  }
  assert.throws(() => defineExtension({ name: 'a b', commands: [] }), /its name must be/);
  assert.throws(() => defineExtension({ name: 'x', commands: [], constants: { A: -1 } }), /the constant A/);
});
