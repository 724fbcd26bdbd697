// Configures vscode-oniguruma by loading its WebAssembly and building a scanner from patterns.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import oniguruma from 'vscode-oniguruma';
import { compare } from '../compare.cjs';

const require = createRequire(import.meta.url);
await oniguruma.loadWASM(await readFile(require.resolve('vscode-oniguruma/release/onig.wasm')));

const rules = [
  { kind: 'colour', pattern: '#\\h{6}\\b' },
  { kind: 'number', pattern: '\\d+(?:\\.\\d+)?' },
  { kind: 'keyword', pattern: '\\b(?:auto|none)\\b' },
];
const scanner = oniguruma.createOnigScanner(rules.map((rule) => rule.pattern));

function firstToken(line) {
  const match = scanner.findNextMatchSync(line, 0);
  if (!match) return { kind: 'text', text: line };
  const [{ start, end }] = match.captureIndices;
  return { kind: rules[match.index].kind, text: line.slice(start, end) };
}

const items = ['color: #ff8800', 'width: 12.5em', 'margin: auto', 'display: flex'];

await compare(items, {
  parallel: (source) => source.map((line) => firstToken(line)).collect(),
  loop: (list) => list.map((line) => firstToken(line)),
});
