// The definitions of the extensions that every server has, by name. A client needs only their types.

export interface BuiltInExtensions extends Record<never, never> {}
