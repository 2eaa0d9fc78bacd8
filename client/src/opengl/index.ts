// The `opengl` API: the generated methods, the written ones, their ARB and EXT names, and the constants.
import * as GL from '#protocol/enums';
import type { AgreedExtension } from '#protocol/extension/definition';
import { addExtensions } from '../extensions.js';
import { ALIASES, GeneratedMethods, type WrittenCommand } from '../generated/opengl.js';
import type { Link } from '../link.js';
import { ArrayMethods } from './arrays.js';
import { BufferMethods } from './buffers.js';
import { Context, Methods } from './context.js';
import { DrawMethods } from './draws.js';
import { ImagingMethods } from './imaging.js';
import { ListMethods } from './lists.js';
import { MappingMethods } from './mapping.js';
import { SelectionMethods } from './selection.js';
import { StateMethods } from './state.js';
import { SyncMethods } from './sync.js';

const WRITTEN = [
  ArrayMethods,
  BufferMethods,
  DrawMethods,
  ImagingMethods,
  ListMethods,
  MappingMethods,
  SelectionMethods,
  StateMethods,
  SyncMethods,
];

type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
/** `Pick` fails to compile if a command that the table leaves to a written method has none. */
type Commands = Omit<GeneratedMethods, never> &
  Pick<Intersection<InstanceType<(typeof WRITTEN)[number]>>, WrittenCommand | 'getSeparableFilter_noreply'>;
type Aliases = { readonly [Alias in keyof typeof ALIASES]: Commands[(typeof ALIASES)[Alias]] };
type Constants = { readonly [Name in keyof typeof GL]: (typeof GL)[Name] extends bigint ? bigint : number };

/** OpenGL 3.3, compatibility profile, under C's names without `gl` and `GL_`. */
export interface OpenGL extends Commands, Aliases, Constants {}

// All of it lives on one prototype that every context shares, which keeps calls and constants quick to look up.
class OpenGLContext extends Methods {}

for (const { prototype } of [GeneratedMethods, ...WRITTEN]) {
  const { constructor, ...methods } = Object.getOwnPropertyDescriptors<object>(prototype);
  Object.defineProperties(OpenGLContext.prototype, methods);
}
for (const [alias, name] of Object.entries(ALIASES)) {
  Object.defineProperty(
    OpenGLContext.prototype,
    alias,
    Object.getOwnPropertyDescriptor(OpenGLContext.prototype, name)!,
  );
}
for (const [name, value] of Object.entries(GL)) Object.defineProperty(OpenGLContext.prototype, name, { value });

export function createOpenGL(link: Link, extensions: readonly AgreedExtension[] = []): OpenGL {
  const context = new Context(link);
  const gl = new OpenGLContext(context);
  addExtensions(gl, context, extensions);
  return gl as unknown as OpenGL;
}
