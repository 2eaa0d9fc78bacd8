// What the two ends say about frames: the options in the hello, and the server's notices.
import * as z from 'zod/mini';

const FRAME_FORMATS = ['jpeg', 'webp', 'png', 'raw'] as const;
export type FrameFormat = (typeof FRAME_FORMATS)[number];

const QUALITY = 'a whole number from 1 to 100';

export const FrameOptions = z.strictObject(
  {
    /** `'auto'` is JPEG for a picture that moves, or WebP if it is not opaque, and PNG for one at rest. */
    format: z._default(z.enum([...FRAME_FORMATS, 'auto'], "'jpeg', 'webp', 'png', 'raw' or 'auto'"), 'jpeg'),
    /** Of JPEG and WebP, where the link allows it. */
    quality: z._default(z.int(QUALITY).check(z.minimum(1, QUALITY), z.maximum(100, QUALITY)), 85),
  },
  'an object with a format and a quality',
);
export type FrameOptions = z.output<typeof FrameOptions>;

/** Every `present` up to `sequence` has run, whether or not its frame will be sent. */
export const PRESENTED = 'presented';
export const Presented = z.object({ sequence: z.int() });

/** A frame, whose data are the notice's bytes. With no bytes, it has the data of the frame before it. */
export const FRAME = 'frame';
export const FrameHeader = z.object({
  sequence: z.int(),
  width: z.int(),
  height: z.int(),
  format: z.enum(FRAME_FORMATS),
});
export type FrameHeader = z.infer<typeof FrameHeader>;
