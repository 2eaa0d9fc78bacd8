// The log, when its reader falls behind.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { test } from 'node:test';

const WRITER = `
  import { LogStream } from '#server/gateway/log-stream';
  console.error('start');
  const log = new LogStream();
  for (let i = 0; i < 400; i++) log.write(String(i).padEnd(9999) + '\\n');
  console.log('not blocked');
  setInterval(() => log.write('later\\n'), 20);`;

test('a log that is not read blocks nothing, and loses whole lines beyond its backlog', async (t) => {
  const child = spawn(process.execPath, ['--input-type=module', '-e', WRITER], { cwd: new URL('.', import.meta.url) });
  t.after(() => child.kill());
  await once(child.stdout, 'data');
  const lines = [];
  for await (const line of createInterface(child.stderr)) {
    if (line === 'later') break;
    if (line !== 'start') lines.push(line);
  }
  assert.ok(lines.length > 100 && lines.length < 400, `${lines.length} lines`);
  assert.ok(lines.every((line) => line.length === 9999));
});
