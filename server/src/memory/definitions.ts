// The commands that give a texture new storage, and what their arguments say of it.
import * as GL from '#protocol/enums';
import { invalidEnum, invalidOperation } from '#protocol/errors';
import { CUBE_FACES, TEXTURE_BINDINGS } from '#protocol/pixels/targets';
import type { Command } from '#protocol/table/notation';
import type { Scalars } from '#protocol/pixels/scalars';
import type { Context } from '../opengl/context.js';
import { textureTarget } from '../opengl/textures.js';

/** What both APIs' contexts have. */
export type SharedContext = Pick<Context, 'gl' | 'errors' | 'answers' | 'names' | 'memory'>;

export function definesTexture({ name }: Command): boolean {
  return /^(tex|copyTex|compressedTex)Image\dD|^tex(ture)?Storage/.test(name);
}

export interface Addressed {
  /** What the texture is bound to, or can be. */
  readonly target: number;
  /** The targets of the images that are meant: one, or all the faces of a cube map. */
  readonly faces: readonly number[];
  readonly driverName: number;
}

/** A driver may know more targets than OpenGL 3.3 does. Their memory would go uncounted, so they are refused. */
export function addressed(context: SharedContext, { target: given, texture = 0 }: Scalars): Addressed {
  const named = context.names.texture.driver(texture);
  const meant = given ?? textureTarget(context, named);
  const target = CUBE_FACES.includes(meant) ? GL.TEXTURE_CUBE_MAP : meant;
  const binding = TEXTURE_BINDINGS.get(target);
  if (binding === undefined) {
    throw given === undefined
      ? invalidOperation(`${texture} is not the name of a texture`)
      : invalidEnum('texture target', given);
  }
  return {
    target,
    faces: meant === GL.TEXTURE_CUBE_MAP ? CUBE_FACES : [meant],
    driverName: given === undefined ? named : context.answers.integer(binding),
  };
}
