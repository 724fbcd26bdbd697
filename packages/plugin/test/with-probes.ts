import { probeInsertions } from '../src/probes/insertions.js';

/** `code` as the plugin leaves it. */
export function withProbes(code, options?) {
  return probeInsertions(code, options)
    .sort((a, b) => b.at - a.at)
    .reduce((edited, { at, text }) => edited.slice(0, at) + text + edited.slice(at), code);
}
