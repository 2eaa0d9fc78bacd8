// The bundle's MessagePack, held to msgpackr, which the server uses.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Packr as Reference } from 'msgpackr';
import { Packr } from '#client/browser/message-pack';

const reference = new Reference({ useRecords: false, variableMapSize: true, int64AsType: 'number' });
const packer = new Packr();
const plain = (value) => JSON.parse(JSON.stringify(value));

test('it reads what msgpackr writes, and writes what msgpackr reads', () => {
  const values = fc.oneof(fc.jsonValue({ stringUnit: 'grapheme' }), fc.array(fc.integer()), fc.maxSafeInteger());
  const agrees = fc.property(values.map(plain), (value) => {
    fc.pre(!JSON.stringify(value).includes('__proto__'));
    assert.deepEqual(packer.unpack(reference.pack(value)), value);
    assert.deepEqual(reference.unpack(packer.pack(value)), value);
  });
  fc.assert(agrees, { seed: 1, numRuns: 500 });
});

test('it reads every width of number and of length', () => {
  const lengths = [15, 31, 32, 255, 256, 65535, 65536];
  const values = [
    ...[-1, -32, -33, -128, -129, -32769, 127, 128, 65535, 2 ** 32 - 1, NaN, -Infinity, undefined],
    ...lengths.flatMap((length) => ['x'.repeat(length), new Array(length).fill(0), new Uint8Array(length)]),
    ...lengths.map((length) => ({ ...new Array(length).fill(true) })),
  ];
  for (const value of values) assert.deepEqual(packer.unpack(new Uint8Array(reference.pack(value))), value);
  for (const value of [2n ** 52n + 1n, -(2n ** 40n) - 1n, 2n ** 64n - 1n]) {
    assert.equal(packer.unpack(reference.pack(value)), Number(value));
  }
  assert.equal(packer.unpack(Uint8Array.of(0xca, 0x3f, 0xc0, 0, 0)), 1.5);
});

test('it refuses bytes that end too soon, go on too long, or have no type', () => {
  for (const bytes of [[], [0xa3, 1], [0xdd, 255, 255, 255, 255], [1, 2], [0xc1]]) {
    assert.throws(() => packer.unpack(Uint8Array.from(bytes)), RangeError);
  }
});
