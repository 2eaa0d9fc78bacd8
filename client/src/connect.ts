// `connect`: checks its arguments, opens a session, and gives it an API.
import * as z from 'zod/mini';
import { GlwireError } from '#protocol/errors';
import type { ExtensionApis } from '#protocol/extension/types';
import { FrameOptions } from '#protocol/frames/messages';
import { Connection } from './connection.js';
import { checkExtensions, extensionName, isExtensionRequest, type ExtensionRequest } from './extensions.js';
import { Frames, type FramesOption } from './frames.js';
import { createOpenGL, type OpenGL } from './opengl/index.js';
import { Session } from './session.js';
import { createTransport } from './transport/node.js';

export interface ConnectOptions<Extensions extends readonly ExtensionRequest[] = readonly ExtensionRequest[]> {
  /** Default: `'opengl'`. */
  api?: 'opengl';
  /** The default framebuffer: RGBA8, depth 24, stencil 8. Default: 300×150, as a canvas has. */
  width?: number;
  height?: number;
  /** Whether traffic is compressed. The default, `'auto'`, starts once the link proves slow. */
  compression?: 'auto' | boolean;
  /** What `present()` sends. Default: JPEG at quality 85. */
  frames?: FramesOption;
  /** For a server that has a secret. */
  token?: string | undefined;
  /** Protocol extensions that the server must have: names, or what `defineExtension` returns. */
  extensions?: Extensions;
  /** Reports each GL error as an `error` event, with its command and reason. */
  debug?: boolean;
  /** Whether a fence brings what was read into `…_READ` buffers before it. Default: true. */
  delivery?: boolean;
  /** How long to wait for the server's welcome. Default: 10. */
  timeoutSeconds?: number;
}

const size = z.int('a whole number of pixels').check(z.minimum(1, 'at least 1'));
const truth = z.boolean('true or false');

const Options = z.strictObject({
  api: z._default(z.enum(['opengl'], "'opengl'"), 'opengl'),
  width: z._default(size, 300),
  height: z._default(size, 150),
  compression: z._default(z.literal(['auto', true, false], "'auto', true or false"), 'auto'),
  extensions: z._default(
    z.array(z.custom<ExtensionRequest>(isExtensionRequest, 'a name or a definition'), 'an array'),
    [],
  ),
  frames: z.prefault(FrameOptions, {}),
  token: z.optional(z.string('a string')),
  debug: z._default(truth, false),
  delivery: z._default(truth, true),
  timeoutSeconds: z._default(z.number('a number').check(z.positive('above 0'), z.maximum(86400, 'a day at most')), 10),
});

export async function connect<const Extensions extends readonly ExtensionRequest[] = []>(
  url: string | URL,
  options: ConnectOptions<Extensions> = {},
): Promise<Connection<OpenGL & ExtensionApis<Extensions>>> {
  const address = parseUrl(url);
  const { token, timeoutSeconds, ...asked } = parseOptions(options);
  const hello = {
    type: 'hello',
    ...asked,
    extensions: asked.extensions.map(extensionName),
    attributes: {},
    resumes: true,
  } as const;
  const session = new Session(createTransport(false), {
    url: address,
    token: parseToken(token),
    hello,
    timeoutSeconds,
  });
  const greeted = await session.open();
  const { extensions = [] } = greeted.welcome;
  try {
    checkExtensions(asked.extensions, extensions);
    return new Connection(
      session,
      greeted,
      new Frames(greeted.link),
      createOpenGL(greeted.link, extensions) as OpenGL & ExtensionApis<Extensions>,
    );
  } catch (error) {
    await session.close();
    throw error;
  }
}

/** A token that is read from a file or a command comes with a line end. */
function parseToken(text: string | undefined): string | undefined {
  const token = text?.trim();
  if (!token || /^[\w.-]{1,8192}$/.test(token)) return token || undefined;
  throw new GlwireError('Unauthorized', 'connect: the token is malformed; `glwire token` makes one');
}

function parseUrl(url: string | URL): URL {
  const text = String(url);
  const address = URL.canParse(text) ? new URL(text) : undefined;
  if (!address || !/^((ws|http)s?|ws\+unix):$/.test(address.protocol)) {
    throw new GlwireError(
      'BadURL',
      `${JSON.stringify(text)} is not the URL of a server, which looks like ws://127.0.0.1:7600`,
    );
  }
  address.protocol = address.protocol.replace('http', 'ws');
  address.hash = '';
  return address;
}

function parseOptions(options: unknown): z.output<typeof Options> {
  const result = Options.safeParse(options, { reportInput: true });
  if (result.success) return result.data;
  const problems = result.error.issues.map((issue) => {
    if (issue.code === 'unrecognized_keys') {
      const known = Object.keys((issue.path.length ? FrameOptions : Options).shape);
      return `${[...issue.path, issue.keys.join(', ')].join('.')} is not an option; there are ${known.join(', ')}`;
    }
    const given = typeof issue.input === 'string' ? JSON.stringify(issue.input) : String(issue.input);
    return issue.path.length
      ? `${issue.path.join('.')} must be ${issue.message}, not ${given}`
      : 'the options must be an object';
  });
  throw new GlwireError('BadOption', `connect: ${problems.join('; ')}`);
}
