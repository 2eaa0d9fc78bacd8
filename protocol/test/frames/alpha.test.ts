// Premultiplied colour and straight colour.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { premultiplied, unpremultiplied } from '#protocol/frames/alpha';

test('every valid premultiplied pixel survives being made straight', () => {
  const pixels = [];
  for (let alpha = 0; alpha < 256; alpha++) for (let red = 0; red <= alpha; red++) pixels.push(red, 0, alpha, alpha);
  assert.deepEqual([...premultiplied(unpremultiplied(Uint8Array.from(pixels)))], pixels);
});

test('colour is divided by alpha, and ends at 255', () => {
  assert.deepEqual([...unpremultiplied(Uint8Array.of(10, 51, 200, 51))], [50, 255, 255, 51]);
});
