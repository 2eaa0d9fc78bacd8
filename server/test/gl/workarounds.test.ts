// Each workaround is listed, names a test that exists, and is in force only on its own driver.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { parseSettings } from '#server/config/settings';
import { openSystemDriver } from '#server/gl/driver/system';
import { WORKAROUNDS, Workarounds } from '#server/gl/workarounds/index';
import { matchesDriver } from '#server/gl/workarounds/workaround';

const ROOT = new URL('../../../', import.meta.url);
const MESA = { renderer: 'llvmpipe (LLVM 15.0.6, 256 bits)', version: '4.5 (Compatibility Profile) Mesa 22.3.6' };
const NVIDIA = { renderer: 'NVIDIA H100/PCIe/SSE2', version: '4.6.0 NVIDIA 550.54.15' };

test('each file of the folder is a listed workaround of the same name', () => {
  const files = readdirSync(new URL('server/src/gl/workarounds', ROOT)).map((name) => name.replace('.ts', ''));
  const names = WORKAROUNDS.map(({ name }) => name);
  assert.deepEqual([...names, 'all', 'index', 'workaround'].sort(), files.sort());
});

test('each names the test that shows its fault', () => {
  for (const workaround of WORKAROUNDS) {
    const [, path, title] = /^(\S+): (.+)$/.exec(workaround.test);
    assert.ok(readFileSync(new URL(path, ROOT), 'utf8').includes(title), `${workaround.name}: ${workaround.test}`);
  }
});

test("another vendor's driver gets none of Mesa's", () => {
  const { gl } = openSystemDriver(parseSettings({}));
  const onNvidia = new Workarounds('opengl', NVIDIA);
  assert.deepEqual(
    [onNvidia.list.map(({ name }) => name), onNvidia.flags],
    [['coordinate-overflow', 'held-primitives', 'validated-by-link'], {}],
  );
  assert.equal(new Workarounds('opengl', { renderer: 'Mali-G78', version: '3.3' }).wrapEntryPoints(gl), gl);
  assert.notEqual(new Workarounds('opengl', MESA).wrapEntryPoints(gl).vertex2f, gl.vertex2f);
});

test("Mesa's hardware drivers get none of llvmpipe's", () => {
  const has = (driver) => new Workarounds('opengl', driver).list.some(({ name }) => name === 'indirect-index-range');
  assert.deepEqual([has(MESA), has({ ...MESA, renderer: 'AMD Radeon RX 6600 (navi23, LLVM 15.0.6)' })], [true, false]);
});

test('a range of versions includes its start, excludes its end, and is compared by number', () => {
  const matches = (range) => matchesDriver({ driver: 'Mesa', ...range }, MESA);
  assert.deepEqual([{ since: '22.3.6' }, { since: '9.0' }, { fixedIn: '22.3.10' }].map(matches), [true, true, true]);
  assert.deepEqual([{ since: '22.10' }, { fixedIn: '22.3.6' }].map(matches), [false, false]);
});
