// Compiles src/chip/rom/source into src/chip/rom/built. Run it with `npm run build:rom`, or name parts after `--`.
import { writeFileSync } from 'node:fs';
import { buildModule, modulePath, PARTS } from './rom-builder.js';

const named = process.argv.slice(2);

for (const part of PARTS.filter(({ name }) => named.length === 0 || named.includes(name))) {
  writeFileSync(modulePath(part), buildModule(part));
  console.log(`Built ${part.name}.`);
}
