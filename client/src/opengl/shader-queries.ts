// The queries of a shader's or a program's own state: what it is, its status, its log and its source.
import * as GL from '#protocol/gl/enums';
import { esParameters } from '#protocol/gl/es-parameters';
import * as encode from '#protocol/generated/encoders';
import { toUtf8 } from '#protocol/wire/text';
import * as replies from '../connection/replies.js';
import { Program, Shader, type Validation } from '../state/program-objects.js';
import { Methods, type Context } from './context.js';
import { ProgramQuestion } from './program-question.js';
import { objectsOf } from './shaders.js';

type Found = Shader | Program | undefined;

// prettier-ignore
const FEEDBACK_PARAMETERS: readonly number[] = [
  GL.TRANSFORM_FEEDBACK_VARYINGS, GL.TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH, GL.TRANSFORM_FEEDBACK_BUFFER_MODE,
];
/** Source that the driver does not get as it is: it ends at a zero byte, and UTF-8 has no lone surrogates. */
const ALTERED_SOURCE = /^$|[\0\p{Surrogate}]/u;

export class ShaderQueryMethods extends Methods {
  isShader(shader: number): Promise<boolean> {
    return is(this.context, encode.isShader, shader, Shader);
  }

  isProgram(program: number): Promise<boolean> {
    return is(this.context, encode.isProgram, program, Program);
  }

  getShaderiv(shader: number, pname: number): Promise<number[]> {
    return parameter(this.context, encode.getShaderiv, shader, pname, objectsOf(this.context)?.shader(shader));
  }

  getProgramiv(program: number, pname: number): Promise<number[]> {
    return parameter(this.context, encode.getProgramiv, program, pname, objectsOf(this.context)?.program(program));
  }

  getObjectParameterivARB(obj: number, pname: number): Promise<number[]> {
    return objectParameter(this.context, encode.getObjectParameterivARB, obj, pname);
  }

  getObjectParameterfvARB(obj: number, pname: number): Promise<number[]> {
    return objectParameter(this.context, encode.getObjectParameterfvARB, obj, pname);
  }

  getShaderInfoLog(shader: number): Promise<string | null> {
    return infoLog(this.context, encode.getShaderInfoLog, shader, objectsOf(this.context)?.shader(shader));
  }

  getProgramInfoLog(program: number): Promise<string | null> {
    return infoLog(this.context, encode.getProgramInfoLog, program, objectsOf(this.context)?.program(program));
  }

  getInfoLogARB(obj: number): Promise<string | null> {
    return infoLog(this.context, encode.getInfoLogARB, obj, findARB(this.context, obj));
  }

  getShaderSource(shader: number): Promise<string | null> {
    const found = objectsOf(this.context)?.shader(shader);
    const question = new ProgramQuestion(this.context, replies.text, encode.getShaderSource, [shader]);
    return question.answer(found && sourceOf(found));
  }

  getAttachedShaders(program: number): Promise<number[]> {
    return attached(this.context, encode.getAttachedShaders, program, objectsOf(this.context)?.program(program));
  }

  getAttachedObjectsARB(program: number): Promise<number[]> {
    return attached(this.context, encode.getAttachedObjectsARB, program, findARB(this.context, program));
  }
}

/** Whether a core context has ARB_shader_objects depends on the driver. */
function findARB(context: Context, name: number): Found {
  return context.state.profile === 'compatibility' ? objectsOf(context)?.find(name) : undefined;
}

function is(
  context: Context,
  encoder: typeof encode.isShader,
  name: number,
  Kind: typeof Shader | typeof Program,
): Promise<boolean> {
  const objects = objectsOf(context);
  const found = objects?.find(name);
  const isKnown = found !== undefined || objects?.isUnused(name);
  return new ProgramQuestion(context, replies.truth, encoder, [name]).answer(
    isKnown ? found instanceof Kind : undefined,
  );
}

function objectParameter(
  context: Context,
  encoder: typeof encode.getShaderiv,
  name: number,
  pname: number,
): Promise<number[]> {
  const found = findARB(context, name);
  if (!found || pname !== GL.OBJECT_TYPE_ARB) return parameter(context, encoder, name, pname, found);
  const type = found instanceof Shader ? GL.SHADER_OBJECT_ARB : GL.PROGRAM_OBJECT_ARB;
  return new ProgramQuestion(context, replies.numbers, encoder, [name, pname]).answer([type]);
}

function parameter(
  context: Context,
  encoder: typeof encode.getShaderiv,
  name: number,
  pname: number,
  found: Found,
): Promise<number[]> {
  const question = new ProgramQuestion(context, replies.numbers, encoder, [name, pname]);
  if (!found || (context.state.profile === 'es' && !esParameters(context.state.version).has(pname)))
    return question.answer(undefined);
  const value = found instanceof Shader ? shaderParameter(found, pname) : programParameter(found, pname);
  if (pname === GL.INFO_LOG_LENGTH && mayLogVary(found)) question.agrees = () => true;
  if (value === undefined && (pname === GL.VALIDATE_STATUS || pname === GL.INFO_LOG_LENGTH))
    fetchValidation(context, name, found);
  return question.answer(value === undefined ? undefined : [value].flat());
}

function shaderParameter(shader: Shader, pname: number): number | undefined {
  if (pname === GL.SHADER_TYPE) return shader.type;
  if (pname === GL.DELETE_STATUS) return shader.isDeleted ? undefined : GL.FALSE;
  if (pname === GL.COMPILE_STATUS) return outcomeOf(shader)?.status;
  if (pname === GL.INFO_LOG_LENGTH) return outcomeOf(shader)?.logLength;
  const source = pname === GL.SHADER_SOURCE_LENGTH ? sourceOf(shader) : undefined;
  return source === undefined ? undefined : source ? toUtf8(source).length + 1 : 0;
}

function programParameter(program: Program, pname: number): number | number[] | undefined {
  const { link, validation } = program;
  if (pname === GL.DELETE_STATUS) return GL.FALSE;
  if (pname === GL.ATTACHED_SHADERS) return program.shaders?.length;
  if (pname === GL.LINK_STATUS) return outcomeOf(program)?.status;
  if (pname === GL.VALIDATE_STATUS) return program.wasValidated ? validation?.status : GL.FALSE;
  if (pname === GL.INFO_LOG_LENGTH) return (validation ?? outcomeOf(program))?.logLength;
  if (program.hasNewVaryings && FEEDBACK_PARAMETERS.includes(pname)) return undefined;
  return link?.report?.parameters?.find(([each]) => each === pname)?.slice(1);
}

function sourceOf({ source }: Shader): string | undefined {
  return source === undefined ? '' : ALTERED_SOURCE.test(source) ? undefined : source;
}

/** Of the last compile or link. */
function outcomeOf(found: Shader | Program): Validation | undefined {
  const pending = found instanceof Shader ? found.compile : found.link;
  if (!pending) return { status: GL.FALSE, logLength: 0, log: '' };
  if (found instanceof Shader && found.link && !found.link.report?.succeeded) return undefined;
  const { succeeded, logLength, log } = pending.report ?? {};
  return logLength === undefined ? undefined : { status: Number(succeeded), logLength, log };
}

/** Whether the driver's own cache may have given the server another log than the one in the report. */
function mayLogVary(found: Shader | Program): boolean {
  return Boolean(found instanceof Shader ? (found.link ?? found.compile?.isFromCache) : found.link?.isFromCache);
}

function infoLog(
  context: Context,
  encoder: typeof encode.getInfoLogARB,
  name: number,
  found: Found,
): Promise<string | null> {
  const question = new ProgramQuestion(context, replies.text, encoder, [name]);
  const log = found && ((found instanceof Program && found.validation) || outcomeOf(found))?.log;
  if (found && mayLogVary(found)) question.agrees = () => true;
  if (log === undefined) fetchValidation(context, name, found);
  return question.answer(log);
}

/** One wait brings all that `validateProgram` has changed. It is not pushed, since a program may call it in each frame. */
function fetchValidation(context: Context, name: number, found: Found): void {
  const validation = found instanceof Program && found.validation;
  if (!validation) return;
  const { stream, writer } = context;
  const keep = (read: (...reply: Parameters<typeof replies.done>) => unknown): void =>
    void stream.overhear(read).catch(() => undefined);
  stream.answers.unfollowed(() => {
    encode.getProgramiv(writer, name, GL.VALIDATE_STATUS);
    keep((reply) => ([validation.status] = replies.numbers(reply)));
    encode.getProgramiv(writer, name, GL.INFO_LOG_LENGTH);
    keep((reply) => ([validation.logLength] = replies.numbers(reply)));
    encode.getProgramInfoLog(writer, name);
    keep((reply) => (validation.log = replies.text(reply) ?? undefined));
  });
}

/** GL does not say in which order it lists them. */
function attached(
  context: Context,
  encoder: typeof encode.getAttachedShaders,
  name: number,
  found: Found,
): Promise<number[]> {
  const question = new ProgramQuestion(context, replies.numbers, encoder, [name]);
  question.agrees = (local, server) => String([...local].sort()) === String([...server].sort());
  return question.answer(found instanceof Program ? found.shaders?.map((shader) => shader.name) : undefined);
}
