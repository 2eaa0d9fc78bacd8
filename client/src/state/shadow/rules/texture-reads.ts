// Rules for the commands that read a texture's image into the pack buffer.
import * as GL from '#protocol/gl/enums';
import { exact } from '../cells/amounts.js';
import { demand, doubt, untraceable } from '../cells/trace.js';
import type { Call } from '../objects/call.js';
import { Unusual } from '../objects/context.js';
import { MAX_LEVELS, type Texture } from '../objects/images.js';
import type { Rule, Rules } from '../objects/rule-book.js';
import { arePixelsInPlace, isEmpty } from './pixels.js';
import { liesInside, mayBeCompressed } from './texture-images.js';
import { addressedTexture } from './textures.js';
import { each } from './verdicts.js';

/** Whether the command reads a region that is surely inside an uncompressed image, so that its place does not matter. */
function isPlainRegion(call: Call, texture: Texture): boolean {
  const { level } = call;
  if (!call.has('xoffset') || !call.has('format') || level < 0 || level >= MAX_LEVELS) return false;
  const image = texture.image(0, level);
  return liesInside(call, image) && !isEmpty(call) && !mayBeCompressed(image.internalformat.get());
}

/** The server must have taken a like read of the same images, with the same store state. */
const readTexture: Rule = (context, call) => {
  if (call.layout.reply) return doubt();
  untraceable();
  const buffer = context.buffers.at(GL.PIXEL_PACK_BUFFER).get();
  const texture = addressedTexture(context, call);
  buffer?.allocation.get();
  if (texture && demand(!!buffer?.isUsable && !context.uses(Unusual.imaging))) {
    const store = Object.values<number>({ ...context.store.pack });
    const fact = context.about(call).and(texture.target.get()).and(texture.version.get()).andAll(store);
    if (isPlainRegion(call, texture) && arePixelsInPlace(context, call, 'pack')) {
      const bufSize = call.scalars.at(-1)!;
      context.relyOn(fact.andAll([-1, call.texture, call.level, call.format, call.type, Math.sign(bufSize)]));
    } else context.relyOn(fact.and(-2).andAll(call.scalars).and(exact(call.pixelOffset!)).and(buffer!.size.get()));
  }
  buffer?.loseContents();
};

export const TEXTURE_READ_RULES: Rules = each(
  `getTexImage getnTexImage getTextureImage getTextureSubImage
   getCompressedTexImage getnCompressedTexImage getCompressedTextureImage getCompressedTextureSubImage`,
  readTexture,
);
