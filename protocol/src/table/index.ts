// The command table: every command once, with its opcode, its parameters and its reply.
import { CONNECTION } from './commands/connection.js';
import { FRAMES } from './commands/frames.js';
import { formsOf, type WireForm } from './forms.js';
import type { Command, Group } from './notation.js';
import { OPENGL_GROUPS } from './opengl.js';

export const GROUPS: readonly Group[] = [...OPENGL_GROUPS, CONNECTION, FRAMES];

export const COMMANDS: readonly Command[] = GROUPS.flatMap((group) => group.commands);

export const WIRE_FORMS: readonly WireForm[] = COMMANDS.flatMap(formsOf);
