// glwire/client: connects to a server, and gives its context's API.
export { GlwireError } from '#protocol/errors';
export { connect, type ConnectOptions } from './connect.js';
export type { Connection, ConnectionEvents, ContextInfo } from './connection.js';
export type { Frame, FramesOption } from './frames.js';
export type { Stats } from './link.js';
export type { ActiveVariable } from './opengl/answers.js';
export type { OpenGL } from './opengl/index.js';
