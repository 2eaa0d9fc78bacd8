// Everything that one `opengl` context holds beside its driver.
import * as GL from '#protocol/enums';
import { ContextState } from '#protocol/state/context';
import type { Hello } from '#protocol/wire/control';
import type { EglContext } from '../drivers/egl.js';
import type { EntryPoints } from '../drivers/entry-points.js';
import { Ledger } from '../memory/ledger.js';
import { Answers } from '../renderer/answers.js';
import { ErrorFlag } from '../renderer/error-flag.js';
import { createNames, type Names } from '../renderer/names.js';
import type { Outbox } from '../renderer/outbox.js';
import type { Settings } from '../settings.js';
import { Condition } from './condition.js';
import { Deliveries } from './deliveries.js';
import { DisplayLists } from './display-lists.js';
import { DriverArrays } from './driver-arrays.js';
import { Fences } from './fences.js';
import { Identity } from './identity.js';
import { Packer } from './packer.js';
import { Primitive } from './primitive.js';
import { shield } from './shield.js';
import { Storage, type StoredBuffer } from './storage.js';
import { Unpacker } from './unpacker.js';

export class Context {
  readonly gl: EntryPoints;
  readonly errors: ErrorFlag;
  readonly answers: Answers;
  readonly identity: Identity;
  readonly names: Names;
  readonly memory: Ledger;
  readonly storage: Storage;
  readonly state: ContextState<StoredBuffer>;
  readonly primitive: Primitive;
  readonly deliveries: Deliveries;
  readonly fences: Fences;
  readonly condition: Condition;
  readonly arrays: DriverArrays;
  readonly unpacker: Unpacker;
  readonly packer: Packer;
  readonly lists: DisplayLists;

  constructor(
    readonly driver: EglContext,
    hello: Hello,
    readonly outbox: Outbox,
    settings: Settings,
  ) {
    this.gl = shield(driver.gl);
    this.errors = new ErrorFlag(this.gl, hello.debug ? outbox : undefined);
    this.answers = new Answers(this.gl, this.errors);
    this.identity = new Identity(this.gl);
    if (hello.debug && this.identity.driverHas('GL_KHR_debug')) this.errors.useDebugLog();
    this.names = createNames(this.gl);
    this.memory = new Ledger(settings.maxMemoryMiB);
    this.storage = new Storage(this);
    const limits = {
      maxPayloadBytes: settings.maxPayloadMiB * 2 ** 20,
      maxUniformBufferBindings: this.answers.integer(GL.MAX_UNIFORM_BUFFER_BINDINGS),
      maxFeedbackBufferBindings: this.answers.integer(GL.MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS),
      uniformBufferOffsetAlignment: this.answers.integer(GL.UNIFORM_BUFFER_OFFSET_ALIGNMENT),
    };
    this.state = new ContextState(limits, (name) => this.storage.create(name));
    this.primitive = new Primitive(this.gl, this.errors);
    this.deliveries = new Deliveries(this.storage, outbox, hello.delivery);
    this.fences = new Fences(this.gl, this.deliveries, outbox);
    this.condition = new Condition(this);
    this.arrays = new DriverArrays(this);
    this.unpacker = new Unpacker(this);
    this.packer = new Packer(this);
    this.lists = new DisplayLists(this);
  }
}
