// Every thread has Node's own modules, however the program reaches their members.
import { compare, expectParallel } from './programs.js';

const reads = (expression: string) => compare(`x + ${expression}`);

test.each([
  [`import * as fs from 'node:fs';`, `(fs.promises.readFile('main.js') instanceof Promise)`],
  [`import { promises } from 'fs';`, `(promises.stat('main.js') instanceof Promise)`],
  [`import fs from 'fs'; const { readFile } = fs.promises;`, 'readFile.name'],
  [`import * as fs from 'node:fs';`, `typeof fs[x.length > 5 ? 'promises' : 'default']`],
  [`import * as stream from 'node:stream';`, 'stream.promises.pipeline.name'],
  [`import * as dns from 'node:dns';`, 'dns.promises.lookup.name'],
  [`import * as timers from 'node:timers';`, '(timers.promises.setImmediate() instanceof Promise)'],
  [`import * as path from 'node:path';`, `path.win32.join('a', x)`],
  [`import { parseArgs } from 'node:util';`, 'parseArgs({ args: [x], strict: false }).positionals'],
  [`import * as util from 'node:util';`, `new util.MIMEType('text/' + x).subtype`],
  [
    `import * as crypto from 'node:crypto';`,
    `(crypto.subtle.digest('SHA-1', Buffer.from(x)) instanceof Promise)`,
  ],
  [`import { webcrypto } from 'node:crypto';`, 'webcrypto.randomUUID().length'],
])('%s %s', (head, expression) => expectParallel(head + reads(expression)));

test('a module that passes a built-in one on keeps its own exports', () =>
  expectParallel({
    'path.js': `export { default } from 'node:path'; export const sep = '|';`,
    'main.js': `import * as path from './path.js'; ${reads(`path['se' + 'p']`)}`,
  }));
