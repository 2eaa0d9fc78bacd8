// The definitions of the extensions that every server has, by name. A client needs only their types.
import type { superbuffers } from '../superbuffers/definition.js';

export interface BuiltInExtensions {
  superbuffers: typeof superbuffers;
}
