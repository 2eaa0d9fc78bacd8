// The server's settings. Each is an option of `startServer`, a flag of `glwire serve`, and a GLWIRE_… variable.
import { z } from 'zod';
import { GlwireError } from '#protocol/errors';

function whole(min: number, max: number): z.ZodInt {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.int({ error }).min(min, { error }).max(max, { error });
}

const text = z.string({ error: 'must be text' }).min(1, { error: 'must not be empty' });

const origin = text.refine(
  (value) => value === '*' || (/^https?:\/\/[^/?#@]+\/?$/i.test(value) && URL.canParse(value)),
  {
    error: 'must be an origin, such as https://example.com, or *',
  },
);

export const Settings = z.strictObject({
  host: text.default('127.0.0.1').describe('address to listen on'),
  port: whole(0, 65535).default(7600).describe('port to listen on; 0 takes a free one'),
  allowOrigin: z
    .array(origin, { error: 'must be a list of origins' })
    .default([])
    .describe('origin of web pages that may connect, or * for any'),
  maxContexts: whole(1, 65536).default(64).describe('contexts at one time'),
  maxPayloadMiB: whole(1, 2047).default(1024).describe('largest buffer, image or reply, in MiB'),
  maxMemoryMiB: whole(1, 1048576).default(4096).describe('GPU memory for each context, in MiB'),
  maxFramebufferSize: whole(1, 32768).default(16384).describe('longest side of the default framebuffer, in pixels'),
  warmRenderers: whole(0, 64).default(1).describe('renderers that are started before they are needed'),
  watchdogSeconds: whole(1, 86400).default(15).describe('how long one command may keep a renderer busy'),
  graceSeconds: whole(0, 86400).default(30).describe('how long a context waits for its client after the socket drops'),
  heartbeatSeconds: whole(1, 3600).default(10).describe('time between heartbeats; three missed ones drop a socket'),
  helloSeconds: whole(1, 3600).default(10).describe('how long a client may take to say hello'),
  eglLibrary: text.default('libEGL.so.1').describe('EGL library of the OpenGL driver'),
  device: whole(0, 63).optional().describe('EGL device to render on; by default the first GPU that works'),
  angleFolder: text.optional().describe("folder of ANGLE's libraries, for WebGL; by default the `gl` package's"),
  log: z.boolean({ error: 'must be true or false' }).default(false).describe('write log lines to standard error'),
});

export type Settings = z.output<typeof Settings>;
export type ServerOptions = z.input<typeof Settings>;

/** `label` gives the name by which the user knows a setting. */
export function parseSettings(options: unknown, label: (key: string) => string = (key) => key): Settings {
  const result = Settings.safeParse(options, { reportInput: true });
  if (result.success) return result.data;
  const problems = result.error.issues.map((issue) => {
    if (issue.code === 'unrecognized_keys') {
      return `${issue.keys.join(', ')} is not a setting; there are ${Object.keys(Settings.shape).join(', ')}`;
    }
    const [key] = issue.path;
    return key === undefined
      ? 'the settings must be an object'
      : `${label(String(key))} ${issue.message}, not ${JSON.stringify(issue.input)}`;
  });
  throw new GlwireError('BadSetting', problems.join('; '));
}
