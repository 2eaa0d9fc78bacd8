// What `compression: 'auto'` makes of a link, on a clock that the test moves.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import zlib from 'node:zlib';
import { Compression } from '#protocol/compression/compression';
import { zlibDeflate } from '#protocol/compression/zlib';
import { Channel } from '#protocol/wire/channel';

function connectChannels(mode) {
  let now = 0;
  const open = (sent) => {
    const channel = new Channel({ admit() {}, send: (...parts) => sent.push(Buffer.concat(parts.filter(Boolean))) });
    channel.compression = new Compression(mode, zlibDeflate(zlib), () => now);
    return channel;
  };
  const [up, down] = [[], []];
  const [sender, receiver] = [open(up), open(down)];
  /** Sends 60 KB over such a link, to a receiver that takes `workMs` over it. Returns whether it was compressed. */
  function send({ rttMs, mbit, workMs = 0 }) {
    sender.writer.open(1, 60_000);
    sender.writer.close();
    sender.writer.seal();
    const message = up.splice(0).at(-1);
    now += rttMs / 2 + (8 * message.length) / (1000 * mbit);
    const batch = receiver.receive(message);
    now += workMs;
    receiver.consume(batch);
    now += rttMs / 2;
    sender.receive(down.pop());
    return message.length < 60_000;
  }
  return { send, sender };
}

const LOOPBACK = { rttMs: 0.1, mbit: 20_000 };
const FAR = { rttMs: 40, mbit: 100 };
const NARROW = { rttMs: 1, mbit: 10 };

const times = (count, action) => Array.from({ length: count }, action);

test('a far link is compressed from its first acknowledgement on', () => {
  const { send } = connectChannels('auto');
  assert.equal(times(100, () => send(FAR)).lastIndexOf(false), 0);
});

test('a near but narrow link is compressed, but for a probe that gets ever rarer', () => {
  const { send } = connectChannels('auto');
  const [early, late] = times(2, () => times(300, () => send(NARROW)).filter((isSmall) => !isSmall).length);
  assert.ok(early < 30 && late < early / 2, `${early} and then ${late} were sent plain`);
});

test('a fast link that was busy at first is found out', () => {
  const { send } = connectChannels('auto');
  assert.deepEqual([send(FAR), send(LOOPBACK)], [false, true]);
  assert.deepEqual(times(5, () => send(LOOPBACK)), [false, false, false, false, false]);
});

test('a cable of 100 Mbit/s is compressed, and one of 1 Gbit/s is not', () => {
  const compresses = (mbit) => {
    const { send } = connectChannels('auto');
    send(FAR);
    return times(20, () => send({ rttMs: 0.2, mbit })).at(-1);
  };
  assert.deepEqual([100, 1000].map(compresses), [true, false]);
});

test('a slow receiver does not make a fast link look slow', () => {
  const { send } = connectChannels('auto');
  for (let i = 0; i < 3; i++) assert.equal(send({ ...LOOPBACK, workMs: 500 }), false);
});

test('a link that has proved fast stays plain through a hiccup, but a resumed one is judged anew', () => {
  const { send, sender } = connectChannels('auto');
  assert.deepEqual([send(LOOPBACK), send(FAR), send(FAR)], [false, false, false]);
  sender.resend();
  assert.deepEqual([send(FAR), send(FAR)], [false, true]);
});

test('true compresses on any link', () => {
  assert.equal(connectChannels(true).send(LOOPBACK), true);
});
