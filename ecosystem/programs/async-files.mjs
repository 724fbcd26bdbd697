import { compare } from '../compare.cjs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { createHash } from 'node:crypto';
const root = path.join(import.meta.dirname, '..', 'node_modules');

const items = ['zod', 'ajv', 'react', 'pino'];
await compare(items, {
  parallel: (source) =>
    source
      .map(async (name) =>
        createHash('sha1')
          .update(await fs.readFile(path.join(root, name, 'package.json')))
          .digest('hex'),
      )
      .collect(),
  loop: (list) =>
    Promise.all(
      list.map(async (name) =>
        createHash('sha1')
          .update(await fs.readFile(path.join(root, name, 'package.json')))
          .digest('hex'),
      ),
    ),
});
