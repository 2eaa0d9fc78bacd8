// The profiles of the `opengl` API: what a program asks for, what a server offers, and the context that follows.
import * as z from 'zod/mini';
import * as GL from './enums.js';
import { GLError, GlwireError, hex, invalidOperation } from './errors.js';

export const PROFILES = ['compatibility', 'core', 'es'] as const;
export type Profile = (typeof PROFILES)[number];

// prettier-ignore
const DESKTOP_VERSIONS = [
  '1.0', '1.1', '1.2', '1.3', '1.4', '1.5', '2.0', '2.1', '3.0', '3.1', '3.2', '3.3', '4.0', '4.1', '4.2', '4.3', '4.4',
  '4.5',
];

/** The versions that the wire carries, oldest first. A context of the last runs the programs of all the others. */
export const CARRIED_VERSIONS: Readonly<Record<Profile, readonly string[]>> = {
  compatibility: DESKTOP_VERSIONS,
  // Before 3.2 there are no profiles. Core then stands for 3.1 without ARB_compatibility, or a forward-compatible 3.0.
  core: DESKTOP_VERSIONS.slice(DESKTOP_VERSIONS.indexOf('3.0')),
  es: ['2.0', '3.0', '3.1', '3.2'],
};

/** What a request without a version gets, so that such a program sees the same context in every release. */
export const BASE_VERSIONS: Readonly<Record<Profile, string>> = { compatibility: '3.3', core: '3.3', es: '2.0' };

export const PROFILE_TITLES: Readonly<Record<Profile, string>> = {
  compatibility: 'the compatibility profile',
  core: 'the core profile',
  es: 'OpenGL ES',
};

const flag = z.optional(z.boolean('true or false'));
const VERSION_FORM = "a string such as '3.3'";

export const ContextRequest = z.object({
  /** The oldest version that will do. */
  version: z.optional(z.string(VERSION_FORM).check(z.regex(/^\d\.\d$/, VERSION_FORM))),
  profile: z.optional(z.enum(PROFILES, "'compatibility', 'core' or 'es'")),
  forwardCompatible: flag,
  debugContext: flag,
  robust: flag,
  resetNotification: flag,
  releaseFlush: flag,
  noError: flag,
});
export type ContextRequest = z.infer<typeof ContextRequest>;

const ValuesByName = z.record(z.string(), z.array(z.number()));

/** The answers that are the same in every context of a profile, for as long as it lives. Keys are enums, in decimal. */
export const ProfileConstants = z.object({
  /** `getString`, but for EXTENSIONS. */
  strings: z.record(z.string(), z.string()),
  /** Without `GL_`, and with spaces between them. */
  extensions: z.string(),
  /** `getInteger64v`. */
  integers: ValuesByName,
  /** `getFloatv`, where it gives a fraction. */
  floats: ValuesByName,
  /** `getIntegeri_v`, by index. */
  indexed: z.optional(ValuesByName),
  /** `getStringi` of SHADING_LANGUAGE_VERSION, from OpenGL 4.3. */
  languages: z.optional(z.array(z.string())),
  /** `getShaderPrecisionFormat`, by the kind of shader and then the precision, with a space between them. */
  precisions: ValuesByName,
  /** The targets of queries, each with its QUERY_COUNTER_BITS. Absent if the server ignores `queryResults`. */
  queryTargets: z.optional(z.record(z.string(), z.number())),
  /** `getFloatv` in a new context, for those of `SETTINGS` that the profile has. */
  settings: z.optional(ValuesByName),
  /** The extensions that some commands need and the driver lacks. */
  lacks: z.optional(z.array(z.string())),
});
export type ProfileConstants = z.infer<typeof ProfileConstants>;

export const ProfileOffer = z.object({
  /** The version that a context of each profile gets, if it asks for any. */
  versions: z.record(z.string(), z.string()),
  robust: z.boolean(),
  resetNotification: z.boolean(),
  /** Whether the server knows CONTEXT_FLAG_NO_ERROR_BIT. */
  noError: z.optional(z.boolean()),
  /** By `editionName`: the hello's own, or all with `describeProfiles`. */
  constants: z.optional(z.record(z.string(), ProfileConstants)),
});
export type ProfileOffer = z.infer<typeof ProfileOffer>;

/** What a welcome without an offer means. */
export const LEAST_OFFER: ProfileOffer = {
  versions: { compatibility: '3.3' },
  robust: false,
  resetNotification: false,
};

/** What a context is. */
export interface ContextKind {
  readonly profile: Profile;
  readonly version: string;
  /** CONTEXT_FLAGS. */
  readonly flags: number;
  /** RESET_NOTIFICATION_STRATEGY. */
  readonly resetStrategy: number;
  /** CONTEXT_RELEASE_BEHAVIOR. */
  readonly releaseBehavior: number;
}

/** All that decides which commands, enums and extensions a context has. */
export type Edition = Pick<ContextKind, 'profile' | 'version'>;

/** Whether it is of OpenGL 4 or OpenGL ES 3. Only then has it the commands, enums and extensions that those brought. */
export function isLater({ profile, version }: Edition): boolean {
  return version > BASE_VERSIONS[profile];
}

/** An edition's name on the wire, such as `core` for that profile's base version, or `core 4.5`. */
export function editionName(edition: Edition): string {
  return isLater(edition) ? `${edition.profile} ${edition.version}` : edition.profile;
}

/** The context that `request` gets. As on drivers, one that names a version gets the highest of its profile. */
export function grantContext(request: ContextRequest, offer: ProfileOffer): ContextKind {
  const { profile: asked = 'compatibility', forwardCompatible, debugContext, robust, resetNotification } = request;
  if (forwardCompatible && asked === 'es') throw badProfile('an OpenGL ES context cannot be forward-compatible');
  // A forward-compatible context lacks all that the compatibility profile adds (OpenGL 3.3, appendix E).
  const profile = forwardCompatible ? 'core' : asked;
  const highest = offer.versions[profile];
  if (highest === undefined) throw badProfile(`the server does not have ${PROFILE_TITLES[profile]}`);
  const versions = CARRIED_VERSIONS[profile].filter((each) => each <= highest);
  if (request.version !== undefined && !versions.includes(request.version)) {
    const kind = forwardCompatible ? 'a forward-compatible context' : PROFILE_TITLES[profile];
    const isCarried = CARRIED_VERSIONS[profile].includes(request.version);
    const cause = isCarried && !offer.robust ? ', since its driver has no robust access' : '';
    throw badProfile(`the server has no version ${request.version} of ${kind}${cause}; it has ${versions.join(', ')}`);
  }
  if (request.noError && (debugContext || robust)) throw badProfile('a no-error context cannot be debug or robust');
  if (robust && !offer.robust) throw badProfile("the server's driver has no robust access");
  if (resetNotification && !offer.resetNotification) throw badProfile("the server's driver does not report resets");
  const flags =
    (forwardCompatible ? GL.CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT : 0) |
    (debugContext ? GL.CONTEXT_FLAG_DEBUG_BIT : 0) |
    (robust ? GL.CONTEXT_FLAG_ROBUST_ACCESS_BIT : 0) |
    (request.noError && offer.noError ? GL.CONTEXT_FLAG_NO_ERROR_BIT : 0);
  const resetStrategy = resetNotification ? GL.LOSE_CONTEXT_ON_RESET : GL.NO_RESET_NOTIFICATION;
  const releaseBehavior = request.releaseFlush === false ? GL.NONE : GL.CONTEXT_RELEASE_BEHAVIOR_FLUSH;
  const version = request.version === undefined ? BASE_VERSIONS[profile] : highest;
  return { profile, version, flags, resetStrategy, releaseBehavior };
}

export const DEFAULT_KIND: ContextKind = grantContext({}, LEAST_OFFER);

/** Throws unless contexts of these kinds may share objects (KHR_no_error). */
export function checkSharing(a: ContextKind, b: ContextKind): void {
  if ((a.flags ^ b.flags) & GL.CONTEXT_FLAG_NO_ERROR_BIT)
    throw badProfile('a no-error context shares objects only with other no-error contexts');
}

export function lackingCommand({ profile, version }: Edition, isInLater: boolean): GLError {
  if (!isInLater) return invalidOperation(`${PROFILE_TITLES[profile]} lacks this command`);
  return invalidOperation(
    `version ${version} of ${PROFILE_TITLES[profile]} lacks this command; ask for a later \`version\``,
  );
}

export function lackingEnum({ profile, version }: Edition, parameter: string, value: number): GLError {
  const lacks = `version ${version} of ${PROFILE_TITLES[profile]} lacks the ${parameter} ${hex(value)}`;
  return new GLError(GL.INVALID_ENUM, `${lacks}; ask for a later \`version\``);
}

function badProfile(message: string): GlwireError {
  return new GlwireError('BadProfile', message);
}
