// A loopback TCP relay that behaves like a slow link. It counts bytes, and can cut or freeze its connections.
import net from 'node:net';

const WINDOW_BYTES = 6 << 20; // Linux's default ceiling for a TCP receive buffer.

/** `url` is a server's, or a Unix socket's path, and the relay's own comes back. An `mbit` of 0 is no limit. */
export function startRelay(url, { rttMs = 0, mbit = 0 } = {}) {
  const sockets = new Set();
  const frozen = new WeakSet();
  const link = {
    bytes: { up: 0, down: 0 },
    /** For each direction, the rising counts of bytes at which every connection is cut. */
    cutsAt: { up: [], down: [] },
    /** While it is set, each new connection is dropped. */
    isDown: false,
    connections: 0,
    cut: () => sockets.forEach((socket) => socket.destroy()),
    /** The present connections stay open, but nothing passes any more: not even a close. */
    freeze: () => sockets.forEach((socket) => frozen.add(socket)),
    close: () => (link.cut(), server.close()),
  };

  function relay(from, to, direction) {
    const queue = [];
    let freeAt = 0;
    let held = 0;
    let isCut = false;
    function drain() {
      while (queue.length && queue[0].due <= performance.now()) {
        const { chunk, isLast } = queue.shift();
        if (!chunk) return to.end();
        to.write(chunk, () => {
          if (isLast) [from, to].forEach((socket) => socket.destroy());
          else if ((held -= chunk.length) < WINDOW_BYTES) from.resume();
        });
      }
      if (queue.length) setTimeout(drain, queue[0].due - performance.now());
    }
    function push(chunk, isLast = false) {
      freeAt = Math.max(freeAt, performance.now()) + (mbit && chunk ? (chunk.length * 8) / (mbit * 1000) : 0);
      if (queue.push({ chunk, isLast, due: freeAt + rttMs / 2 }) === 1) drain();
    }
    from.on('data', (whole) => {
      if (isCut || frozen.has(from)) return;
      const room = (link.cutsAt[direction][0] ?? Infinity) - link.bytes[direction];
      isCut = room <= whole.length;
      const chunk = isCut ? whole.subarray(0, link.cutsAt[direction].shift() - link.bytes[direction]) : whole;
      link.bytes[direction] += chunk.length;
      if ((held += chunk.length) >= WINDOW_BYTES) from.pause();
      push(chunk, isCut);
    });
    from.on('end', () => frozen.has(from) || push(null)).on('error', () => frozen.has(from) || to.destroy());
    from.setNoDelay(true);
    sockets.add(from.on('close', () => sockets.delete(from)));
  }

  const server = net.createServer({ allowHalfOpen: true }, (near) => {
    if (link.isDown) return near.destroy();
    link.connections++;
    const target = url.startsWith('/') ? { path: url } : { host: '127.0.0.1', port: Number(new URL(url).port) };
    const far = net.connect({ ...target, allowHalfOpen: true });
    relay(near, far, 'up');
    relay(far, near, 'down');
  });
  return new Promise((resolve) =>
    server.listen(0, '127.0.0.1', () =>
      resolve(Object.assign(link, { url: `ws://127.0.0.1:${server.address().port}` })),
    ),
  );
}
