// The throttle, on a GPU whose progress the test decides.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Throttle } from '#server/renderer/throttle';

function gpu() {
  const state = { placed: 0, passed: 0, waits: [] };
  const place = () => {
    const number = ++state.placed;
    return { wait: (ms) => (state.waits.push(ms), number <= state.passed) };
  };
  return Object.assign(state, { place });
}

test('a slow GPU is waited for in short turns, and only one that outlasts the watchdog without end', () => {
  const marks = gpu();
  const throttle = new Throttle(marks, 1);
  for (let i = 0; i < 3; i++) throttle.note(10);
  assert.equal(throttle.isBehind(), false);
  throttle.note(10);
  for (let i = 0; i < 200; i++) assert.equal(throttle.isBehind(), true);
  assert.deepEqual(new Set(marks.waits), new Set([5]));
  marks.passed = 1;
  assert.equal(throttle.isBehind(), false);
  throttle.note(10);
  assert.equal(throttle.isBehind(), true);
  assert.deepEqual(marks.waits.slice(200), [Infinity, 5]);
});

test('a mark that is due inside a primitive is placed once, at its end', () => {
  const [marks, waiting] = [gpu(), []];
  const throttle = new Throttle(marks, 15, (action) => waiting.push(action));
  for (let i = 0; i < 5; i++) throttle.note(10);
  assert.equal(marks.placed, 0);
  for (const action of waiting) action();
  assert.equal(marks.placed, 1);
});
