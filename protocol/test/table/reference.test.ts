// The page that lists the commands is committed, so it has to be kept in step with the table.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { PAGE, referencePage } from '../../generator/reference.js';

test('docs/commands.md is current', () => {
  assert.ok(readFileSync(PAGE, 'utf8') === referencePage(), 'run `npx tsx protocol/generator/reference.ts`');
});
