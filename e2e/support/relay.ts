// A loopback TCP relay that behaves like a slow link. It counts bytes, and can cut its connections.
import net from 'node:net';

const WINDOW_BYTES = 6 << 20; // Linux's default ceiling for a TCP receive buffer.

/** `url` is a server's, or a Unix socket's path, and the relay's own comes back. An `mbit` of 0 means no limit on bandwidth. */
export function startRelay(url, { rttMs = 0, mbit = 0 } = {}) {
  const bytes = { up: 0, down: 0 };
  const sockets = new Set();
  function relay(from, to, direction) {
    const queue = [];
    let freeAt = 0;
    let held = 0;
    function drain() {
      while (queue.length && queue[0].due <= performance.now()) {
        const { chunk } = queue.shift();
        if (!chunk) return to.end();
        to.write(chunk, () => (held -= chunk.length) < WINDOW_BYTES && from.resume());
      }
      if (queue.length) setTimeout(drain, queue[0].due - performance.now());
    }
    function push(chunk) {
      freeAt = Math.max(freeAt, performance.now()) + (mbit && chunk ? (chunk.length * 8) / (mbit * 1000) : 0);
      if (queue.push({ chunk, due: freeAt + rttMs / 2 }) === 1) drain();
    }
    from.on('data', (chunk) => {
      bytes[direction] += chunk.length;
      if ((held += chunk.length) >= WINDOW_BYTES) from.pause();
      push(chunk);
    });
    from.on('end', () => push(null)).on('error', () => to.destroy());
    from.setNoDelay(true);
    sockets.add(from.on('close', () => sockets.delete(from)));
  }
  const server = net.createServer({ allowHalfOpen: true }, (near) => {
    const target = url.startsWith('/') ? { path: url } : { host: '127.0.0.1', port: Number(new URL(url).port) };
    const far = net.connect({ ...target, allowHalfOpen: true });
    relay(near, far, 'up');
    relay(far, near, 'down');
  });
  const cut = () => sockets.forEach((socket) => socket.destroy());
  return new Promise((resolve) =>
    server.listen(0, '127.0.0.1', () =>
      resolve({ url: `ws://127.0.0.1:${server.address().port}`, bytes, cut, close: () => (cut(), server.close()) }),
    ),
  );
}
