// The server's settings. Each is an option of `startServer`, a flag of `glwire serve`, and a GLWIRE_… variable.
import { readFileSync } from 'node:fs';
import * as z from 'zod';
import { GlwireError } from '#protocol/gl/errors';

export function integer(min: number, max: number): z.ZodInt {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.int({ error }).min(min, { error }).max(max, { error });
}

export const text = z.string({ error: 'must be text' }).min(1, { error: 'must not be empty' });
export const boolean = z.boolean({ error: 'must be true or false' });

const origin = text.refine(
  (value) => value === '*' || (/^https?:\/\/[^/?#@]+\/?$/i.test(value) && URL.canParse(value)),
  {
    error: 'must be an origin, such as https://example.com, or *',
  },
);

/**
 * Normalised, so that a byte order mark (which `trim` removes) or an editor's line ends do not make another secret.
 * Node decodes each invalid UTF-8 byte as U+FFFD, which would weaken the secret. UTF-16 text has zero bytes.
 */
const secret = z
  .string({ error: 'must be text' })
  .overwrite((value) => value.trim().replace(/\s*[\r\n]\s*/g, '\n'))
  .regex(/^[^\0\ufffd]*$/, {
    error: 'must be UTF-8 text, not UTF-16 or raw bytes: save it as UTF-8, or make one with `openssl rand -hex 32`',
  })
  .min(1, { error: 'must not be empty' });

const VIDEO_ENCODERS = ['auto', 'h264_nvenc', 'h264_vaapi', 'libx264', 'libopenh264', 'none'] as const;

export const Settings = z.strictObject({
  host: text.default('127.0.0.1').describe('address to listen on'),
  port: integer(0, 65535).default(7600).describe('port to listen on; 0 takes a free one'),
  socket: text.optional().describe('Unix socket to listen on as well, for this user alone'),
  allowOrigin: z
    .array(origin, { error: 'must be a list of origins' })
    .default([])
    .describe('origin of web pages that may connect, or * for any'),

  secret: secret.optional().describe('secret that signs tokens; with one, every client needs a token'),
  secretFile: text.optional().describe('file that holds the secret'),
  noAuth: boolean.default(false).describe('listen beyond loopback without a secret, open to all who reach it'),
  noSandbox: boolean.default(false).describe('leave renderers unsealed, so that a driver bug gives away the machine'),
  rendererUser: text.optional().describe('user that renderers run as; the server must start as root'),

  maxContexts: integer(1, 65536).default(64).describe('contexts at one time'),
  maxContextsPerSubject: integer(1, 65536).default(32).describe("contexts at one time for each token's subject"),
  connectionsPerMinute: integer(1, 1e6).default(1200).describe('new contexts in a minute, for each subject or address'),
  maxMemoryMiB: integer(1, 1048576).default(4096).describe('GPU memory for each connection, in MiB'),
  maxTotalMemoryMiB: integer(256, 67108864)
    .optional()
    .describe('memory for all renderers together, in MiB; by default nine tenths of that of the machine or its cgroup'),
  maxProcessMiB: integer(1, 4194304)
    .optional()
    .describe('size at which a renderer is ended, in MiB; by default 512 + the payload limit + twice the GPU memory'),
  maxPayloadMiB: integer(1, 2047).default(1024).describe('largest buffer, image or reply, in MiB'),
  maxFramebufferSize: integer(1, 32768).default(16384).describe('longest side of the default framebuffer, in pixels'),

  helloSeconds: integer(1, 3600).default(10).describe('how long a client may take to say hello'),
  idleSeconds: integer(1, 31536000).default(86400).describe('how long a context may go without a command'),
  watchdogSeconds: integer(1, 86400).default(15).describe('how long one command may keep a renderer busy'),
  graceSeconds: integer(0, 86400)
    .default(30)
    .describe('how long a context waits for its client after the socket drops'),
  heartbeatSeconds: integer(1, 3600).default(10).describe('time between heartbeats; three missed ones drop a socket'),
  drainSeconds: integer(0, 86400).default(25).describe('how long running clients get to finish after SIGTERM'),

  warmRenderers: integer(0, 64).default(1).describe('renderers that are started before they are needed'),
  eglLibrary: text.default('libEGL.so.1').describe('EGL library of the system driver'),
  device: integer(0, 63).optional().describe('EGL device to render on; by default all GPUs that work'),
  angleFolder: text.optional().describe("folder of ANGLE's libraries, for WebGL; by default the `gl` package's"),
  videoEncoder: z
    .enum(VIDEO_ENCODERS, { error: `must be one of ${VIDEO_ENCODERS.join(', ')}` })
    .default('auto')
    .describe("FFmpeg's encoder for H.264 frames, or none; auto takes the first that works"),
  shaderCache: text.optional().describe('folder for compiled shaders; by default ~/.cache/glwire'),
  extensions: z
    .array(z.union([text, z.instanceof(URL).transform(String)], { error: 'must be a path or a file URL' }), {
      error: 'must be a list of modules',
    })
    .default([])
    .describe('module whose default export is a protocol extension'),
  record: text.optional().describe('folder to write a trace of each context into'),
  log: boolean.default(false).describe('write log lines to standard error'),
});

export type Settings = z.output<typeof Settings>;
export type ServerOptions = z.input<typeof Settings>;

/** Turns a setting's key into the name that an error message shows: the key, the flag or the variable. */
type Label = (key: string) => string;

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d+){3}|::1)$/i.test(host);
}

/** Validates the options and fills in defaults. A `secretFile` is read, and its content returned as `secret`. */
export function parseSettings(options: unknown, label: Label = (key) => key): Settings {
  const { secretFile, ...settings } = parseOptions(Settings, options, label);
  if (secretFile !== undefined) {
    if (settings.secret) throw badSetting(`give ${label('secret')} or ${label('secretFile')}, not both`);
    settings.secret = readSecret(secretFile, label('secretFile'));
  }
  if (settings.secret && settings.noAuth) throw badSetting(`there is a secret, so leave out ${label('noAuth')}`);
  if (!settings.secret && !settings.noAuth && !isLoopback(settings.host)) {
    throw badSetting(
      `listening on ${settings.host} would let anyone who reaches it use the GPU. Set a secret (GLWIRE_SECRET, or ` +
        `${label('secretFile')}) so that clients need a token, or say --no-auth (noAuth) if the network is trusted.`,
    );
  }
  return settings;
}

export function parseOptions<Schema extends z.ZodObject>(
  schema: Schema,
  options: unknown,
  label: Label = (key) => key,
): z.output<Schema> {
  const result = schema.safeParse(options, { reportInput: true });
  if (result.success) return result.data;
  const problems = result.error.issues.map((issue) => {
    if (issue.code === 'unrecognized_keys') {
      return `${issue.keys.join(', ')} is not a setting; there are ${Object.keys(schema.shape).join(', ')}`;
    }
    const [key] = issue.path;
    if (key === undefined) return 'the settings must be an object';
    return `${label(String(key))} ${issue.message}${key === 'secret' ? '' : `, not ${JSON.stringify(issue.input)}`}`;
  });
  throw badSetting(problems.join('; '));
}

function readSecret(file: string, label: string): string {
  let content: string;
  try {
    content = readFileSync(file, 'utf8');
  } catch (error) {
    throw badSetting(`${label} cannot be read: ${(error as Error).message}`);
  }
  if (!content.trim()) throw badSetting(`${label} names an empty file, ${JSON.stringify(file)}`);
  return parseOptions(z.object({ secret }), { secret: content }, () => `${label} ${JSON.stringify(file)}`).secret;
}

export function badSetting(message: string): GlwireError {
  return new GlwireError('BadSetting', message);
}
