// Tunes a Linux socket whose peer is on the same machine. Node has no means for that, so client and server hand in koffi.
import { toUtf8 } from '../wire/text.js';

const [SOL_SOCKET, SO_SNDBUF] = [1, 7];
const [IPPROTO_TCP, TCP_CONGESTION] = [6, 13];
/** What TCP grows to by itself. A Unix socket's 208 KiB would leave a frame waiting while its sender is busy. */
const SEND_BUFFER_BYTES = 4 << 20;
const LOOPBACK = /^(::ffff:)?127\.|^::1$/;

export interface ForeignFunctions {
  load(path: null): { func(declaration: string): (...args: unknown[]) => unknown };
}

/** The part of a connected Node socket that is needed. A Unix socket has no address. */
export interface TunableSocket {
  readonly remoteAddress?: string | undefined;
  readonly _handle?: { readonly fd?: number } | null;
}

/** Speed alone is at stake, so whatever fails is left as it was. */
export function tuneLocalSocket({ remoteAddress, _handle }: TunableSocket, loadKoffi: () => ForeignFunctions): void {
  const descriptor = _handle?.fd ?? -1;
  if (descriptor < 0 || (remoteAddress !== undefined && !LOOPBACK.test(remoteAddress))) return;
  // BBR, which many systems default to, sets a timer for each packet. Linux always has Reno, which sets none.
  const [level, option, value] =
    remoteAddress === undefined
      ? [SOL_SOCKET, SO_SNDBUF, Int32Array.of(SEND_BUFFER_BYTES)]
      : [IPPROTO_TCP, TCP_CONGESTION, toUtf8('reno')];
  try {
    const setOption = loadKoffi().load(null).func('int setsockopt(int, int, int, const void *, uint32_t)');
    setOption(descriptor, level, option, value, value.byteLength);
  } catch {
    // There is no build of koffi for this machine.
  }
}
