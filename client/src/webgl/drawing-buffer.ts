// The client's side of the default framebuffer: its size, and when it is shown and cleared (WebGL 1.0, section 2.2).
import * as GL from '#protocol/enums';
import * as encode from '#protocol/generated/encoders';
import { fitDrawingBuffer } from '#protocol/webgl/attributes';
import type { Context } from './context.js';

export class DrawingBuffer {
  width: number;
  height: number;
  format: number;

  private isDrawn = false;
  /** The clear that follows compositing waits until it matters, so the server still has the picture at rest. */
  private owesClear = false;

  constructor(private readonly context: Context) {
    this.width = context.details.width;
    this.height = context.details.height;
    this.format = this.initialFormat;
  }

  get initialFormat(): number {
    return this.context.details.attributes.alpha ? GL.RGBA8 : GL.RGB8;
  }

  resize(width: number, height: number, format = this.format): void {
    const { context } = this;
    if (context.isLost) return;
    [this.width, this.height] = fitDrawingBuffer(width, height, context.details.maxSide);
    this.format = format;
    encode.drawingBufferStorage(context.writer, format, this.width, this.height);
    this.owesClear = false;
    this.noteChange();
  }

  /** For a context that has come back, whose canvas may have been resized meanwhile. */
  restore(): void {
    const { canvas, writer, state } = this.context;
    this.resize(canvas.width, canvas.height, this.initialFormat);
    encode.viewport(writer, 0, 0, this.width, this.height);
    encode.scissor(writer, 0, 0, this.width, this.height);
    for (const pname of [GL.VIEWPORT, GL.SCISSOR_BOX]) state.settings.set(true, pname, 0, 0, this.width, this.height);
  }

  composite(): void {
    this.isDrawn = false;
    this.owesClear = !this.context.details.attributes.preserveDrawingBuffer;
  }

  /** Call it before each command that writes to the draw framebuffer. */
  beforeDraw(): void {
    if (this.isDrawn || this.context.state.drawFramebuffer) return;
    this.payClear();
    this.noteChange();
  }

  /** Call it before each command that reads the read framebuffer. */
  beforeRead(): void {
    if (!this.context.state.readFramebuffer) this.payClear();
  }

  private payClear(): void {
    if (this.owesClear) encode.clearDrawingBuffer(this.context.writer);
    this.owesClear = false;
  }

  private noteChange(): void {
    if (this.isDrawn) return;
    this.isDrawn = true;
    this.context.host.onDraw?.();
  }
}
