import { par } from 'pariter';
import { Checker } from './checker.js';

export { Checker };

const DEFAULTS = { disable: [], allowedWords: [], maxProblems: 20 };

const byPosition = (a, b) => a.line - b.line || a.column - b.column;

function summarize(path, problems, limit) {
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  const first = problems.sort(byPosition).slice(0, limit);
  return { path, errors, warnings: problems.length - errors, problems: first };
}

/** Checks the spelling and the style of `{ path, text }` documents. */
export async function checkAll(documents, options) {
  const settings = { ...DEFAULTS, ...options };
  const checker = new Checker(settings);
  const check = async ({ path, text }) =>
    summarize(path, await checker.check(text), settings.maxProblems);

  if (process.env.PLAIN_LOOP) return Promise.all(documents.map(check));
  return par(documents).mapAsync(check).onReport(globalThis.reportRun).collect();
}
