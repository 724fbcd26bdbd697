import { readFileSync, writeFileSync } from 'node:fs';

const preamble = `/// <reference lib="esnext.disposable" />

declare global {
  // The DOM's types or Node's fill this in. Declared here so that these check with neither.
  interface AbortSignal {}
}
`;

/** Makes a declaration file bring the globals that it names, whatever the consumer's `lib` is. */
export function addAmbientTypes(path) {
  writeFileSync(path, `${preamble}\n${readFileSync(path, 'utf8')}`);
}
