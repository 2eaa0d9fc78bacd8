// The browser client, as the server hands it out.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { serveTests } from '../support/server.ts';

const { server } = await serveTests({ warmRenderers: 0 });
const url = `${server.url.replace('ws', 'http')}/client.js`;

test('/client.js is one module of at most 100 KB gzipped', async () => {
  const code = await (await fetch(url)).text();
  const { length } = gzipSync(code);
  assert.ok(length <= 100_000, `it has ${length} bytes`);
  // From a data URL, it could import no other file.
  const client = await import(`data:text/javascript;base64,${Buffer.from(code).toString('base64')}`);
  assert.equal(typeof client.connect, 'function');
  assert.doesNotMatch(code, /\bimport\(/);
});

test('it is compressed for those who take that, and not sent again to those who have it', async () => {
  const zipped = await fetch(url);
  const plain = await fetch(url, { headers: { 'accept-encoding': 'gzip;q=0, identity' } });
  assert.equal(zipped.headers.get('content-encoding'), 'gzip');
  assert.equal(plain.headers.get('content-encoding'), null);
  assert.equal(await zipped.text(), await plain.text());
  const again = await fetch(url, { headers: { 'if-none-match': zipped.headers.get('etag') } });
  assert.equal(again.status, 304);
});
