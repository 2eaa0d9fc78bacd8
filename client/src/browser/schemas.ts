// Stands in for zod/mini in the bundle, of which that would take a twelfth. It has the part that the client uses.

type Path = readonly (string | number)[];

interface Issue {
  readonly path: Path;
  readonly input: unknown;
  readonly message?: string | undefined;
  readonly code?: 'unrecognized_keys';
  readonly keys?: string[];
}

/** Returns the output, which means nothing if it has added to `issues`. */
type Run = (input: unknown, path: Path, issues: Issue[]) => unknown;
type Shape = Readonly<Record<string, Schema>>;
type Fields = Record<string, unknown>;

class Schema {
  constructor(
    readonly run: Run,
    readonly shape: Shape = {},
  ) {}

  check(...checks: Schema[]): Schema {
    return new Schema((input, path, issues) => {
      const before = issues.length;
      const output = this.run(input, path, issues);
      if (issues.length === before) for (const { run } of checks) run(output, path, issues);
      return output;
    });
  }

  safeParse(input: unknown): { success: boolean; data: unknown; error: { issues: Issue[] } } {
    const issues: Issue[] = [];
    const data = this.run(input, [], issues);
    return { success: issues.length === 0, data, error: { issues } };
  }
}

/** `read` makes the output from an input that has passed the `test`. */
function tested<T>(
  test: (input: T) => boolean,
  message?: string,
  read: (input: T, path: Path, issues: Issue[]) => unknown = (input) => input,
): Run {
  return (input, path, issues) =>
    test(input as T) ? read(input as T, path, issues) : issues.push({ path, input, message });
}

const isRecord = (input: unknown): boolean => typeof input === 'object' && input !== null && !Array.isArray(input);

export const custom = <T>(test: (input: T) => boolean, message?: string): Schema => new Schema(tested(test, message));
export const unknown = (): Schema => custom(() => true);
export const boolean = (message?: string): Schema => custom((input) => typeof input === 'boolean', message);
export const string = (message?: string): Schema => custom((input) => typeof input === 'string', message);
export const number = (message?: string): Schema => custom(Number.isFinite, message);
export const int = (message?: string): Schema => custom(Number.isSafeInteger, message);
export const positive = (message?: string): Schema => custom((input: number) => input > 0, message);
export const minimum = (least: number, message?: string): Schema => custom((input: number) => input >= least, message);
export const maximum = (most: number, message?: string): Schema => custom((input: number) => input <= most, message);

export function literal(values: unknown, message?: string): Schema {
  return custom((input) => [values].flat().includes(input), message);
}

const nothing = (): Schema => literal(null);
export { literal as enum, nothing as null };

function unless(absent: null | undefined, output: unknown, { run }: Schema): Schema {
  return new Schema((input, ...rest) => (input === absent ? output : run(input, ...rest)));
}

export const optional = (schema: Schema): Schema => unless(undefined, undefined, schema);
export const nullable = (schema: Schema): Schema => unless(null, null, schema);
export const _default = (schema: Schema, output: unknown): Schema => unless(undefined, output, schema);

export function prefault({ run }: Schema, fallback: unknown): Schema {
  return new Schema((input = fallback, ...rest) => run(input, ...rest));
}

export function union(options: Schema[]): Schema {
  return new Schema((input, path, issues) => {
    const result = options.map((option) => option.safeParse(input)).find(({ success }) => success);
    return result ? result.data : issues.push({ path, input });
  });
}

export const discriminatedUnion = (_: string, options: Schema[]): Schema => union(options);

export function array({ run }: Schema, message?: string): Schema {
  return new Schema(
    tested(Array.isArray, message, (input: unknown[], path, issues) =>
      Array.from(input, (element, i) => run(element, [...path, i], issues)),
    ),
  );
}

export function record(_: Schema, { run }: Schema): Schema {
  return new Schema(
    tested(isRecord, undefined, (input: unknown, path, issues) =>
      Object.fromEntries(
        Object.entries(input as Fields).map(([key, each]) => [key, run(each, [...path, key], issues)]),
      ),
    ),
  );
}

export function object(shape: Shape, message?: string, isStrict = false): Schema {
  const run = tested<Fields>(isRecord, message, (input, path, issues) => {
    const output: Fields = {};
    for (const [key, field] of Object.entries(shape)) {
      const value = field.run(input[key], [...path, key], issues);
      if (value !== undefined || key in input) output[key] = value;
    }
    const keys = Object.keys(input).filter((key) => !Object.hasOwn(shape, key));
    if (isStrict && keys.length > 0) issues.push({ path, input, code: 'unrecognized_keys', keys });
    return output;
  });
  return new Schema(run, shape);
}

export const strictObject = (shape: Shape, message?: string): Schema => object(shape, message, true);
export const extend = (base: Schema, shape: Shape): Schema => object({ ...base.shape, ...shape });
