import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { buildModule, compilerVersion, modulePath, PARTS, sourceHash } from './rom-builder.js';

const ADVICE = 'run "npm run build:rom"';

describe.each(PARTS)('the committed $name', (part) => {
  const committed = readFileSync(modulePath(part), 'utf8');

  test('was built from the present source and register table', () => {
    expect(committed.includes(sourceHash(part)), ADVICE).toBe(true);
  });

  test('is what the source gives, if the compiler is the same', { timeout: 120_000 }, () => {
    const built = buildModule(part);
    expect(built.length / committed.length).toBeCloseTo(1, 0);
    if (committed.includes(compilerVersion())) expect(built === committed, ADVICE).toBe(true);
  });
});
