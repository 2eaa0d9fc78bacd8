// The classes of the objects that a program holds. Each hides the client's record of it, and takes any property.
import { isObject } from './idl.js';

/** Only the client can make these objects, since only it has this key. */
export const KEY = Symbol('key');

export function requireKey(key: unknown): void {
  if (key !== KEY) throw new TypeError('Illegal constructor');
}

/** The record behind any object of this file's, or of a context. */
export let recordOf: (value: unknown) => object | undefined;

export class Handle {
  readonly #record: object;

  constructor(key: typeof KEY, record: object) {
    requireKey(key);
    this.#record = record;
  }

  static {
    recordOf = (value) => (isObject(value) && #record in value ? value.#record : undefined);
  }
}

export class WebGLObject extends Handle {
  #label = '';

  get label(): string {
    return this.#label;
  }

  set label(label: string) {
    this.#label = `${label}`;
  }
}

export class WebGLBuffer extends WebGLObject {}
export class WebGLFramebuffer extends WebGLObject {}
export class WebGLProgram extends WebGLObject {}
export class WebGLQuery extends WebGLObject {}
export class WebGLRenderbuffer extends WebGLObject {}
export class WebGLSampler extends WebGLObject {}
export class WebGLShader extends WebGLObject {}
export class WebGLSync extends WebGLObject {}
export class WebGLTexture extends WebGLObject {}
export class WebGLTransformFeedback extends WebGLObject {}
export class WebGLVertexArrayObject extends WebGLObject {}
export class WebGLUniformLocation extends Handle {}

/** WebGL 1's extensions have classes of their own, which have no global name. */
export class WebGLTimerQueryEXT extends WebGLObject {}
export class WebGLVertexArrayObjectOES extends WebGLObject {}

export class WebGLActiveInfo {
  readonly name: string;
  readonly size: number;
  readonly type: number;

  constructor(key: typeof KEY, { name, size, type }: WebGLActiveInfo) {
    requireKey(key);
    this.name = name;
    this.size = size;
    this.type = type;
  }
}

export class WebGLShaderPrecisionFormat {
  constructor(
    key: typeof KEY,
    readonly rangeMin: number,
    readonly rangeMax: number,
    readonly precision: number,
  ) {
    requireKey(key);
  }
}

export class WebGLContextEvent extends Event {
  readonly statusMessage: string;

  constructor(type: string, init: { bubbles?: boolean; cancelable?: boolean; statusMessage?: string } = {}) {
    super(type, init);
    this.statusMessage = init.statusMessage ?? '';
  }
}

/** Gives each class its name, whatever a minifier has made of it. */
export function nameClasses<Classes extends Record<string, { prototype: object }>>(classes: Classes): Classes {
  for (const [name, type] of Object.entries(classes)) {
    // Handle is no part of WebGL, so programs do not find it among the prototypes.
    if (Object.getPrototypeOf(type.prototype) === Handle.prototype)
      Object.setPrototypeOf(type.prototype, Object.prototype);
    Object.defineProperty(type, 'name', { value: name });
    Object.defineProperty(type.prototype, Symbol.toStringTag, { value: name, configurable: true });
  }
  return classes;
}
