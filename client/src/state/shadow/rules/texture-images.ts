// Rules for the images of textures.
import * as GL from '#protocol/gl/enums';
import { isProxy } from '#protocol/pixels/formats';
import { blockSides, internalFormat, mayHaveBlocks } from '#protocol/pixels/internal-formats';
import { CUBE_FACES } from '#protocol/pixels/targets';
import { atMost, exact, fits } from '../cells/amounts.js';
import { isKnown, type Cell } from '../cells/cell.js';
import type { Fact } from '../cells/facts.js';
import { demand, doubt, untraceable } from '../cells/trace.js';
import type { Call } from '../objects/call.js';
import { Unusual, type Context } from '../objects/context.js';
import { isCubeFace, isEmulated, MAX_LEVELS, type Image, type Texture } from '../objects/images.js';
import type { Rule, Rules } from '../objects/rule-book.js';
import { noteTextureBuffer } from './compute.js';
import { arePixelsInPlace, isEmpty } from './pixels.js';
import { signature } from './signature.js';
import { addressedTexture } from './textures.js';
import { allocate, each, hasRoomFor, remembered, spell } from './verdicts.js';

/** The limits on the three sides of a level, by target. `layers` does not shrink with the level. */
// prettier-ignore
const SIDE_LIMITS: Readonly<Record<number, readonly (number | 'layers')[] | undefined>> = {
  [GL.TEXTURE_1D]: [GL.MAX_TEXTURE_SIZE], [GL.TEXTURE_1D_ARRAY]: [GL.MAX_TEXTURE_SIZE, 'layers'],
  [GL.TEXTURE_2D]: [GL.MAX_TEXTURE_SIZE, GL.MAX_TEXTURE_SIZE],
  [GL.TEXTURE_2D_MULTISAMPLE]: [GL.MAX_TEXTURE_SIZE, GL.MAX_TEXTURE_SIZE],
  [GL.TEXTURE_2D_ARRAY]: [GL.MAX_TEXTURE_SIZE, GL.MAX_TEXTURE_SIZE, 'layers'],
  [GL.TEXTURE_RECTANGLE]: [GL.MAX_RECTANGLE_TEXTURE_SIZE, GL.MAX_RECTANGLE_TEXTURE_SIZE],
  [GL.TEXTURE_CUBE_MAP]: [GL.MAX_CUBE_MAP_TEXTURE_SIZE, GL.MAX_CUBE_MAP_TEXTURE_SIZE],
  [GL.TEXTURE_CUBE_MAP_ARRAY]: [GL.MAX_CUBE_MAP_TEXTURE_SIZE, GL.MAX_CUBE_MAP_TEXTURE_SIZE, 'layers'],
  [GL.TEXTURE_3D]: [GL.MAX_3D_TEXTURE_SIZE, GL.MAX_3D_TEXTURE_SIZE, GL.MAX_3D_TEXTURE_SIZE],
};

export const isPowerOfTwo = (side: number): boolean => (side & (side - 1)) === 0;

/** Whether a level of a texture of this target can have these sides. */
export function areValidSides(context: Context, target: number, level: number, sides: readonly number[]): boolean {
  const limits = SIDE_LIMITS[target];
  const most = (limit: number | 'layers' | undefined): number =>
    limit === undefined
      ? 1
      : limit === 'layers'
        ? context.limit(GL.MAX_ARRAY_TEXTURE_LAYERS)
        : context.limit(limit) >> level;
  const isCubes = target === GL.TEXTURE_CUBE_MAP_ARRAY;
  if ((isCubes || target === GL.TEXTURE_CUBE_MAP) && sides[0] !== sides[1]) return false;
  return !!limits && !(isCubes && sides[2]! % 6) && sides.every((side, i) => side > 0 && side <= most(limits[i]));
}

/** Whether its errors may depend on blocks of texels. So they may for a format that is not known. */
export function mayBeCompressed(internalformat: number): boolean {
  return !isKnown(internalformat) || mayHaveBlocks(internalformat);
}

function sidesOf({ width, height, depth }: Call): number[] {
  untraceable();
  return [exact(width), exact(height), exact(depth)];
}

/** Adds what the command's texels come from. */
function withSource(context: Context, call: Call, fact: Fact): Fact {
  if (call.has('x')) return fact.and(signature(context, 'read'));
  if (!call.layout.part) return fact;
  demand(arePixelsInPlace(context, call, 'unpack', call.has('internalformat')));
  return fact.and(call.format).and(call.type).and(call.imageSize);
}

function define(
  context: Context,
  texture: Texture,
  image: Image,
  call: Call,
  format: number,
  sides: readonly number[],
): void {
  const { internalformat, samples } = call;
  const bytes = sides.reduce(
    (product, side) => product * side,
    (Math.max(samples, 1) * internalFormat(internalformat).bits) / 8,
  );
  allocate(context, bytes - image.bytes);
  image.bytes = bytes;
  if (isEmulated(internalformat) && context.profile.startsWith('webgl')) texture.hasBeenEmulated.fix(1);
  if (!image.define(internalformat, format, samples, sides)) return;
  for (const cell of [texture.version, texture.mipmapSource, context.group.imageVersion]) cell.forget();
}

/** GENERATE_MIPMAP and the imaging subset define images of their own accord. */
function afterUpload(context: Context, texture: Texture, isDefinition: boolean): void {
  const isImaging = !demand(!context.uses(Unusual.imaging));
  if (!texture.generatesMipmaps.get() && !(isImaging && isDefinition)) return;
  texture.forgetImages(isImaging ? 0 : 1);
  context.group.imageVersion.forget();
}

/** For the image that has just been defined. */
function noteStrayLevel(context: Context, texture: Texture, { target, level }: Call, sides: readonly number[]): void {
  const { format, width, height, depth } = texture.image(target, 0);
  const limits = SIDE_LIMITS[texture.target.value];
  const follows = ({ value }: Cell, i: number): boolean =>
    sides[i] === (limits?.[i] === 'layers' ? value : Math.max(value >> level, 1));
  const goesWithFirst =
    texture.image(target, level).format.value === format.value && [width, height, depth].every(follows);
  // The server counts the whole texture that such a level implies, and may well refuse it.
  if (!goesWithFirst) demand(hasRoomFor(context, texture.image(target, level).bytes * 4 ** level));
  if (!goesWithFirst || texture.parameters.at(GL.TEXTURE_BASE_LEVEL).get() !== 0) texture.hasStrayLevel.fix(1);
  else if (level === 0) texture.hasStrayLevel.set(0);
}

function defineProxy(context: Context, call: Call): void {
  const fact = context.about(call).andAll(call.scalars);
  context.relyOn(fact);
  demand(!context.uses(Unusual.imaging));
  const levels = call.has('levels') ? Array.from({ length: MAX_LEVELS }, (_, i) => i) : [call.level];
  for (const level of levels) context.proxies.at(MAX_LEVELS * call.target + level).set(fact.token);
}

const defineImage: Rule = (context, call) => {
  const { target, level, internalformat, samples, border } = call;
  if (!demand(level >= 0 && level < MAX_LEVELS)) return;
  if (isProxy(target)) return defineProxy(context, call);
  const texture = addressedTexture(context, call);
  const sides = sidesOf(call);
  if (!texture || !demand(sides.every((side) => side >= 0))) return;
  const fixed = call.has('fixedsamplelocations') ? call.exactAt(call.layout.fields.length - 1) : 0;
  const format = withSource(
    context,
    call,
    context.digest.and(GL.TEXTURE).and(internalformat).and(samples).and(fixed).and(border),
  );
  const isUsual =
    border === 0 && !mayBeCompressed(internalformat) && areValidSides(context, texture.target.get(), level, sides);
  const fact = context
    .about(call)
    .and(isCubeFace(target) ? -1 : target || texture.target.get())
    .and(format.token)
    .and(texture.immutableLevels.get());
  const isRestricted = context.profile === 'webgl' && !sides.every(isPowerOfTwo);
  context.relyOn(
    isUsual
      ? fact.and(level > 0).and(isRestricted)
      : fact
          .and(-1)
          .and(level)
          .andAll(sides)
          .and(call.has('data') && call.pixelOffset === undefined && call.bytes === null),
  );
  const image = texture.image(target, level);
  define(context, texture, image, call, format.token, sides);
  noteStrayLevel(context, texture, call, sides);
  if (call.layout.name.includes('Storage')) makeImmutable(context, texture, 1);
  // Drivers may drop a border.
  if (border !== 0) image.forget();
  afterUpload(context, texture, true);
};

export function makeImmutable({ group }: Context, texture: Texture, levels: number): void {
  demand(texture.name !== 0);
  texture.immutableLevels.set(levels);
  if (![...group.contexts].some(({ settings }) => settings.depth.value > 0)) return;
  // A pop may bring back the texture's earlier state.
  group.connection.giveUp();
}

const giveStorage: Rule = (context, call) => {
  const { levels, internalformat } = call;
  if (isProxy(call.target)) return defineProxy(context, call);
  const texture = addressedTexture(context, call);
  const sides = sidesOf(call);
  if (!texture || !demand(levels > 0 && levels <= MAX_LEVELS && sides.every((side) => side > 0))) return;
  const target = texture.target.get();
  const shrinks = (i: number): boolean => SIDE_LIMITS[target]?.[i] !== 'layers';
  const hasLevels = sides.some((side, i) => shrinks(i) && side >> (levels - 1) > 0);
  const isUsual = hasLevels && !mayBeCompressed(internalformat) && areValidSides(context, target, 0, sides);
  const format = context.digest.and(GL.TEXTURE_IMMUTABLE_FORMAT).and(internalformat).token;
  const fact = context.about(call).and(call.target).and(target).and(format).and(texture.immutableLevels.get());
  context.relyOn(isUsual ? fact.and(levels > 1) : fact.and(-1).and(levels).andAll(sides));
  makeImmutable(context, texture, levels);
  texture.hasStrayLevel.set(0);
  // Drivers differ on whether the levels beyond keep their images.
  if (texture.images.size > 0) texture.forgetImages();
  for (const face of target === GL.TEXTURE_CUBE_MAP ? CUBE_FACES : [target]) {
    for (let level = 0; level < levels; level++) {
      const own = sides.map((side, i) => (shrinks(i) ? Math.max(side >> level, 1) : side));
      define(context, texture, texture.image(face, level), call, format, own);
    }
  }
};

/** Whether a region of a compressed image is one of whole blocks, so that its place does not matter. */
function isOfWholeBlocks({ xoffset, yoffset, width, height }: Call, image: Image): boolean {
  const format = image.internalformat.get();
  const sides = blockSides(format);
  const values = [xoffset, yoffset, width, height];
  return internalFormat(format).isCompressed && values.every((value, i) => exact(value) % sides[i % 2]! === 0);
}

/** Whether the command's region is known to lie in the image. */
export function liesInside({ xoffset, yoffset, zoffset, width, height, depth }: Call, image: Image): boolean {
  return (
    image.hasKnownSize &&
    fits(xoffset, width, image.width.amount) &&
    fits(yoffset, height, image.height.amount) &&
    fits(zoffset, depth, image.depth.amount)
  );
}

const writeImage: Rule = (context, call) => {
  const { level } = call;
  const texture = addressedTexture(context, call);
  if (!texture || !demand(level >= 0 && level < MAX_LEVELS)) return;
  const target = texture.target.get();
  // By name, a cube map takes all its faces at once.
  demand(target !== GL.TEXTURE_CUBE_MAP || isCubeFace(call.target));
  const image = texture.image(call.target, level);
  const { xoffset, yoffset, zoffset, width, height, depth } = call;
  const fact = withSource(context, call, context.about(call).and(target).and(image.format.get()));
  const isInside = liesInside(call, image);
  if (isInside && !isEmpty(call) && !mayBeCompressed(image.internalformat.get())) context.relyOn(fact);
  else if (isInside && isOfWholeBlocks(call, image)) context.relyOn(fact.and(-1).andAll(sidesOf(call)));
  else {
    const region = [xoffset, yoffset, zoffset, width, height, depth].map(exact);
    context.relyOn(
      fact
        .and(level)
        .andAll(region)
        .andAll([image.width, image.height, image.depth].map((cell) => cell.get())),
    );
  }
  afterUpload(context, texture, false);
};

const generateMipmaps: Rule = (context, call) => {
  const texture = demand(!isCubeFace(call.target)) ? addressedTexture(context, call) : undefined;
  if (!texture) return;
  const target = texture.target.get();
  const [base, most] = [
    texture.parameters.at(GL.TEXTURE_BASE_LEVEL).get(),
    texture.parameters.at(GL.TEXTURE_MAX_LEVEL).get(),
  ];
  const isMutable = texture.immutableLevels.get() === 0;
  let fact = context.about(call).and(target).and(base).and(most).and(isMutable);
  const images =
    base < MAX_LEVELS
      ? (target === GL.TEXTURE_CUBE_MAP ? CUBE_FACES : [target]).map((face) => texture.image(face, base))
      : [];
  for (const image of images) {
    const sides = [image.width.get(), image.height.get(), image.depth.get()];
    const isUsual = images.length === 1 && image.hasKnownSize && sides.every((side) => side > 0);
    fact = fact.and(image.format.get());
    fact = isUsual ? fact.and(-1).and(context.profile === 'webgl' && sides.every(isPowerOfTwo)) : fact.andAll(sides);
  }
  if (demand(images.length > 0)) context.relyOn(fact);
  if (isKnown(texture.immutableLevels.get()) && !isMutable) return;
  if (images.length > 0 && texture.mipmapSource.get() === fact.token) return;
  const bytes = images.reduce((total, image) => total + image.bytes / 3, 0);
  allocate(context, bytes - texture.mipmapBytes);
  texture.mipmapBytes = bytes;
  texture.forgetImages(1);
  context.group.imageVersion.forget();
  texture.mipmapSource.set(fact.token);
};

const getLevelParameter: Rule = (context, call) => {
  const { target, level, pname } = call;
  const fact = context.about(call).and(target).and(level).and(pname);
  if (!demand(level >= 0 && level < MAX_LEVELS)) return undefined;
  if (isProxy(target)) return remembered(context, fact.and(context.proxies.at(MAX_LEVELS * target + level).get()));
  const texture = addressedTexture(context, call);
  if (!texture || !demand(target !== GL.TEXTURE_CUBE_MAP && texture.target.get() !== GL.TEXTURE_BUFFER))
    return undefined;
  const image = texture.image(target, level);
  const { width, height, depth, format } = image;
  const isSized = image.hasKnownSize && [width, height, depth].every((side) => atMost(1, side.amount));
  const side = { [GL.TEXTURE_WIDTH]: width, [GL.TEXTURE_HEIGHT]: height, [GL.TEXTURE_DEPTH]: depth }[pname];
  if (side && isSized) return [side.amount];
  // A driver may take the format of a further level from the one before it.
  const own = fact
    .and(texture.target.get())
    .and(format.get())
    .and(level > 0 ? texture.version.get() : 0);
  const hasAnySize = isSized && pname !== GL.TEXTURE_COMPRESSED_IMAGE_SIZE;
  return remembered(context, hasAnySize ? own : own.and(width.get()).and(height.get()).and(depth.get()));
};

const attachBuffer: Rule = (context, call) => {
  const texture = addressedTexture(context, call);
  noteTextureBuffer(context, call.buffer);
  const buffer = context.group.buffers.get(call.buffer);
  const hasStorage = call.buffer === 0 || !!buffer?.peakSize.get();
  if (buffer && call.has('size')) {
    const isAligned = exact(call.offset) % context.limit(GL.TEXTURE_BUFFER_OFFSET_ALIGNMENT) === 0;
    const { size } = buffer;
    demand(isAligned && isKnown(size.amount) && atMost(1, call.size) && fits(call.offset, call.size, size.amount));
  }
  if (demand(texture?.target.get() === GL.TEXTURE_BUFFER && hasStorage))
    context.relyOn(
      context
        .about(call)
        .and(call.internalformat)
        .and(call.buffer === 0),
    );
};

/** For a command whose image only the server knows. */
const defineUnknown: Rule = (context, call) => {
  doubt();
  addressedTexture(context, call)?.forgetImages();
  context.group.imageVersion.forget();
};

export const TEXTURE_IMAGE_RULES: Rules = {
  ...each(spell('texImage|compressedTexImage', '1D|2D|3D'), defineImage),
  ...each(
    `copyTexImage1D copyTexImage2D ${spell('texImage|texStorage|textureStorage', '2D|3D', 'Multisample')}`,
    defineImage,
  ),
  ...each(spell('tex|texture', 'Storage', '1D|2D|3D'), giveStorage),
  ...each(spell('tex|texture|compressedTex|compressedTexture|copyTex|copyTexture', 'SubImage', '1D|2D|3D'), writeImage),
  ...each('generateMipmap generateTextureMipmap', generateMipmaps),
  ...each(spell('get', 'Tex|Texture', 'LevelParameter', 'fv|iv'), getLevelParameter),
  ...each(spell('texBuffer|textureBuffer', '|Range'), attachBuffer),
  copyToTexture: defineUnknown,
};
