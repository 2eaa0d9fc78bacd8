// The driver's pixel store state. It is set for each pixel command, and only where it differs from the last one's.
import type { Shape } from '#protocol/pixels/shape';
import { initialStore, STORE_PARAMETERS, type Direction, type PixelStore } from '#protocol/pixels/store';
import type { EntryPoints } from '../drivers/entry-points.js';

const INITIAL: Readonly<PixelStore> = initialStore();

export class DriverStore {
  private readonly current = initialStore();

  constructor(
    private readonly gl: EntryPoints,
    private readonly direction: Direction,
  ) {}

  /** What GL ignores for this shape is kept from the driver, so that it cannot reach beyond the checked extent. */
  apply(store: Readonly<PixelStore>, { dimensions }: Shape): void {
    for (const { key, pname } of STORE_PARAMETERS[this.direction]) {
      const applies = key === 'imageHeight' || key === 'skipImages' ? dimensions === 3 : dimensions > 0;
      const value = (applies ? store : INITIAL)[key];
      if (this.current[key] !== value) this.gl.pixelStorei(pname, (this.current[key] = value));
    }
  }
}
