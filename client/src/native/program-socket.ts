// Serves one program's socket: runs its calls in order, and replies to those that wait.
import { Socket, type OnReadOpts, type SocketConstructorOpts } from 'node:net';
import { OPENGL_COMMANDS } from '#protocol/table/index';
import { findFunction } from './functions.js';
import { methodName } from './gl/index.js';
import type { Greeting } from './linux/greeting.js';
import {
  encodeReply,
  NO_COPY,
  Records,
  ReplyFlag,
  type CallRecord,
  type RecordListener,
  type Reply,
} from './records.js';
import { WindowSystemError, type Caller, type Handler, type Result } from './state/call.js';
import type { NativeContext } from './state/context.js';
import { Program, type Run } from './state/program.js';

const [DRAW_BUFFER, DRAW_BUFFERS] = ['drawBuffer', 'drawBuffers'].map(
  (name) => OPENGL_COMMANDS.find((command) => command.name === name)!.opcode,
);

/** For the vendor library's own calls, what the program did to cause their waits. */
const WAIT_CAUSES: Readonly<Partial<Record<string, string>>> = { takeDebugMessage: 'GL_DEBUG_OUTPUT_SYNCHRONOUS' };

export class ProgramSocket implements RecordListener {
  readonly pid: number;
  /** Resolves when the program has gone, and all that it held is freed. */
  readonly closed: Promise<void>;

  private readonly program: Program;
  private readonly socket: Socket;
  private readonly records = new Records(this, [DRAW_BUFFER!, DRAW_BUFFERS!]);
  /** By the low half of their names' addresses, which all lie in one library. A small integer is found quicker. */
  private readonly functions = new Map<number, { readonly name: string; readonly handler: Handler }>();
  /** That of the last call. */
  private caller: Caller;
  private hasEnded = false;

  constructor(run: Run, descriptor: number, greeting: Greeting) {
    this.pid = greeting.pid;
    this.program = new Program(run, greeting, () => this.end());
    this.caller = { program: this.program, context: undefined };
    const onread: OnReadOpts = { buffer: () => this.records.room(), callback: (count) => this.read(count) };
    this.socket = new Socket({ fd: descriptor, onread } as SocketConstructorOpts).on('error', () => undefined);
    this.closed = new Promise((resolve) => this.socket.on('close', () => resolve(this.program.close())));
  }

  close(): Promise<void> {
    this.socket.destroy();
    return this.closed;
  }

  commands(view: DataView, start: number, end: number, count: number, isTraced: boolean): void {
    const { context } = this;
    if (!context || context.isLost) return;
    if (isTraced) return this.traceCommand(context, view, start, end);
    const opcode = view.getUint16(start + 2, true);
    context.mayHaveDrawn = true;
    if (opcode === DRAW_BUFFER || opcode === DRAW_BUFFERS) context.noteDrawBuffers(view, start + 4, end);
    context.client.writer.copy(view, start, end, count);
  }

  /** Most calls are not waited for, so this path makes no closure. */
  call(call: CallRecord, isTraced: boolean): void {
    const { program, caller } = this;
    if (call.context !== caller.context?.id || caller.context.isDestroyed)
      this.caller = { program, context: program.contexts.get(call.context) };
    const { context } = this.caller;
    if (call.name === 0 || this.hasEnded) return;
    const { name, handler } = this.functionAt(call.name);
    const waits = context?.waits;
    program.memory.copy = call.copy;
    program.memory.copyAddress = call.copyAddress;
    try {
      const result =
        isTraced && context && !context.isLost
          ? this.traceCall(context, call, name, handler)
          : handler(this.caller, ...call.args);
      if (result instanceof Promise) this.answerLater(call, name, context, result, context?.waits !== waits);
      else if (call.ticket !== 0) this.reply(call, name, context, { result: Number(result ?? 0) });
    } catch (error) {
      this.refuse(call, name, context, error);
    }
    program.memory.copy = NO_COPY;
  }

  private get context(): NativeContext | undefined {
    return this.caller.context;
  }

  private traceCommand(context: NativeContext, view: DataView, start: number, end: number): void {
    const opcode = view.getUint16(start + 2, true);
    this.program.tracer.command(context, opcode, () => this.commands(view, start, end, 1, false));
  }

  private traceCall(context: NativeContext, call: CallRecord, name: string, handler: Handler): ReturnType<Handler> {
    const handle = (): ReturnType<Handler> => handler(this.caller, ...call.args);
    return this.program.tracer.call(context, call.name, methodName(name), call.args, handle);
  }

  private answerLater(
    call: CallRecord,
    name: string,
    context: NativeContext | undefined,
    result: Promise<Result>,
    waitsForServer: boolean,
  ): void {
    if (waitsForServer) this.program.waits.time(WAIT_CAUSES[name] ?? name, result);
    result.then(
      (value) => this.reply(call, name, context, { result: Number(value ?? 0) }),
      (error) => this.refuse(call, name, context, error),
    );
  }

  private refuse(call: CallRecord, name: string, context: NativeContext | undefined, error: unknown): void {
    if (error === context?.client.stream.failure) return this.reply(call, name, context, { result: 0 });
    if (!(error instanceof WindowSystemError)) return this.failIn(name, error);
    this.reply(call, name, context, { result: error.resource, error: error.code, request: error.request });
  }

  /** Returns whether to read on. The program's own writes block while the server is a whole window behind. */
  private read(count: number): boolean {
    this.program.reads++;
    try {
      this.records.take(count);
    } catch (error) {
      this.failIn('a command', error);
    }
    const stream = this.context?.client.stream;
    if (!stream?.isFull || stream.failure) return true;
    const resume = (): void => void this.socket.resume();
    stream.until(() => !stream.isFull).then(resume, resume);
    return false;
  }

  private functionAt(address: number): { readonly name: string; readonly handler: Handler } {
    let found = this.functions.get(address | 0);
    if (!found) {
      const name = this.program.memory.text(address);
      // The name cannot be read if the program has exited since.
      this.functions.set(address | 0, (found = { name, handler: name ? findFunction(name) : () => undefined }));
    }
    return found;
  }

  /** The flags describe the context that the thread has once the call returns. */
  private reply(
    { ticket, args }: CallRecord,
    name: string,
    before: NativeContext | undefined,
    reply: Omit<Reply, 'ticket' | 'flags'>,
  ): void {
    if (ticket === 0 || this.hasEnded) return;
    this.program.stats.helperWaits++;
    const isSwitch = (name === 'glXMakeContextCurrent' || name === 'eglMakeCurrent') && !reply.error;
    const context = isSwitch ? this.program.contexts.get(args.at(-1)!) : before;
    const flags =
      (context?.hasClientArrays ? ReplyFlag.clientArrays : 0) |
      (context?.debug.messages.length ? ReplyFlag.debugMessages : 0) |
      (context?.client.isDebugSynchronous ? ReplyFlag.debugSynchronous : 0) |
      (context && !this.program.isClosed && this.program.tracer.publish(context) ? ReplyFlag.treePublished : 0);
    this.socket.write(encodeReply({ ticket, flags, ...reply }));
  }

  private failIn(name: string, error: unknown): void {
    // An error with a code is glwire's or the system's. Any other is a bug, and keeps its stack.
    const { message, stack = message } = error as Error;
    this.program.fail(`${name}: ${'code' in (error as Error) ? message : stack}`);
  }

  /** The program exits when it next waits for a reply. */
  private end(): void {
    if (!this.hasEnded) this.socket.write(encodeReply({ ticket: 0, flags: ReplyFlag.endProgram, result: 0 }));
    this.hasEnded = true;
  }
}
