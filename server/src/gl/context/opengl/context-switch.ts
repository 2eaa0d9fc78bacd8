// Keeps track of which of a connection's driver contexts is current, and lends the renderer one of its own.
//
// They are in one share group of the driver's, so that any can use any drawable's renderbuffers. The program's share
// groups are kept apart by their name maps. A driver that cannot share between OpenGL and OpenGL ES has a group for each.
import * as GL from '#protocol/gl/enums';
import { DEFAULT_KIND, type ContextKind } from '#protocol/gl/profiles';
import { clientApiOf, EglContext, type ClientApi } from '../../driver/egl.js';
import { withBufferReads, type EntryPoints } from '../../driver/entry-points.js';
import { sharesAcrossApis } from '../../driver/profiles.js';
import type { Outbox } from '../outbox.js';
import type { Context } from './context.js';

const SERVICE_KINDS: Readonly<Record<ClientApi, ContextKind>> = {
  desktop: DEFAULT_KIND,
  es: { ...DEFAULT_KIND, profile: 'es', version: '2.0' },
};

export class ContextSwitch {
  readonly gl: EntryPoints;
  /** The program's context that GL calls now reach. Without one, they reach a service context. */
  context: Context | undefined;

  private readonly first: EglContext;
  private readonly services: Partial<Record<ClientApi, EglContext>> = {};
  private esEntryPoints: EntryPoints | undefined;

  /** `driver` is current. */
  constructor(
    public driver: EglContext,
    private readonly outbox: Pick<Outbox, 'origin'>,
  ) {
    this.gl = driver.gl;
    this.first = driver;
  }

  /** The driver's share group of the current context. */
  get group(): ClientApi {
    return this.groupOf(this.driver.kind);
  }

  /** A share group of the driver's is named for the API of its service context. */
  groupOf(kind: ContextKind): ClientApi {
    return clientApiOf(kind) === 'es' && !sharesAcrossApis(this.driver) ? 'es' : 'desktop';
  }

  /** Those that work in the service context of `group`. */
  entryPointsOf(group: ClientApi): EntryPoints {
    return group === 'es' ? (this.esEntryPoints ??= withBufferReads(this.gl)) : this.gl;
  }

  /** Makes `context`, or else the service context of `group`, current until further notice. */
  enter(context: Context | undefined, group = this.group): void {
    this.bind(context?.driver ?? this.serviceContext(group));
    this.context = context;
    if (context) Object.assign(this.outbox.origin, { context: context.name, shareGroup: context.shareGroup.name });
  }

  within<T>(context: Context | undefined, use: () => T, group = this.group): T {
    const [outer, outerGroup] = [this.context, this.group];
    this.enter(context, group);
    try {
      return use();
    } finally {
      this.enter(outer, outerGroup);
    }
  }

  /** Runs `use` in a context of `group` that is always in its initial state, and forgets its errors. */
  inService<T>(use: () => T, group = this.group): T {
    const quietly = (): T => {
      try {
        return use();
      } finally {
        this.gl.getError();
      }
    };
    return this.within(undefined, quietly, group);
  }

  /** Makes a driver context, and has `assemble` make it the program's while it is current. */
  create(kind: ContextKind, assemble: (driver: EglContext) => Context): Context {
    return this.within(undefined, () => assemble(this.open(this.driver, kind)), this.groupOf(kind));
  }

  /** Whether the GL calls since the last `getError` of the service context have all succeeded. */
  hasSucceeded(): boolean {
    return this.gl.getError() === GL.NO_ERROR;
  }

  /** A connection with one context and one drawable seldom needs it, so it is made late, but before that context goes. */
  private serviceContext(group: ClientApi): EglContext {
    const isOfFirst = (): boolean => this.groupOf(this.first.kind) === group;
    return (this.services[group] ??= this.open(isOfFirst() ? this.first : undefined, SERVICE_KINDS[group]));
  }

  private open(sharesWith: EglContext | undefined, kind: ContextKind): EglContext {
    const { display } = this.driver;
    display.fences.inOrder(() => (this.driver = new EglContext(display, sharesWith, kind)));
    return this.driver;
  }

  private bind(driver: EglContext): void {
    if (driver === this.driver) return;
    driver.display.fences.inOrder(() => driver.makeCurrent());
    this.driver = driver;
  }
}
