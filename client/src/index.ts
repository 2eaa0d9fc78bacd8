// glwire/client: connects to a server, and gives its context's API.
export { GlwireError } from '#protocol/errors';
export { connect, connectionOf, connectSync, type WebGLConnection } from './connect.js';
export type { Connection, ConnectionEvents, ContextInfo } from './connection.js';
export type { Frame, FramesOption } from './frames.js';
export { install } from './install.js';
export type { Stats } from './link.js';
export type { ActiveVariable } from './opengl/answers.js';
export type { OpenGL } from './opengl/index.js';
export type { ConnectOptions, InstallOptions, OpenGLOptions, WebGLOptions } from './options.js';
export type { WebGL1, WebGL2, WebGLCanvas } from './webgl/index.js';
