// The bundle's schemas, held to zod/mini, which Node uses.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import * as reference from 'zod/mini';
import * as standIn from '#client/browser/schemas';

/** Every function of the stand-in. Each message starts with `!`, which tells it from zod's own. */
function schemasOf(z) {
  const size = z.int('!whole').check(z.minimum(1, '!least'), z.maximum(9, '!most'));
  const base = z.object({ a: z.optional(z.string('!text')), b: z._default(z.boolean('!truth'), true) });
  const tagged = (tag) => z.extend(base, { c: z.literal(tag) });
  return [
    size,
    base,
    z.number('!number').check(z.positive('!positive')),
    z.nullable(z.array(size, '!array')),
    z.null(),
    z.literal(['a', true], '!literal'),
    z.custom((input) => typeof input === 'object', '!custom'),
    z.record(z.string(), z.union([z.boolean(), z.string()])),
    z.prefault(z.strictObject({ a: z._default(z.enum(['a', 'b'], '!enum'), 'a'), b: z.optional(z.unknown()) }), {}),
    z.discriminatedUnion('c', [tagged('a'), tagged('b')]),
  ];
}

function outcome(schema, input, withIssues) {
  const { success, data, error } = schema.safeParse(input, { reportInput: true });
  if (success || !withIssues) return success && { data };
  return error.issues.map(({ path, input, keys, message }) => [path, input, keys, message?.[0] === '!' && message]);
}

test('they give the outputs and the issues that zod gives', () => {
  const atom = fc.constantFrom(undefined, null, true, false, 'a', 'b', '', -1, 0, 1, 9, 10, 1.5, NaN, Infinity);
  const key = fc.constantFrom('a', 'b', 'c');
  const input = fc.oneof(atom, fc.array(atom, { maxLength: 2 }), fc.dictionary(key, atom, { noNullPrototype: true }));
  const [ours, theirs] = [schemasOf(standIn), schemasOf(reference)];
  const agree = fc.property(input, (input) => {
    // Only zod looks for the member of a union that was meant.
    const has = (i) => i < ours.length - 1;
    ours.forEach((schema, i) => assert.deepEqual(outcome(schema, input, has(i)), outcome(theirs[i], input, has(i))));
  });
  fc.assert(agree, { seed: 1, numRuns: 2000 });
});
