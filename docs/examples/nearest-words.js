// A spelling checker whose dictionary is any text file.
//
//   npm start
//   npm start -- book.txt [misspelt words] [--encoding windows-1252]

import { deepStrictEqual } from 'node:assert';
import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { err, InputError, ok, par, ParamsError, parFile } from 'pariter';

const TYPOS = `
  becuase     seperate    pakcage     lenght      arguement   existance   neccessary  begining
  paramater   funtion     retrun      heirarchy   dependancy  compatable  ambigous    sucess
  refrence    langauge    enviroment  seqeunce    paranthesis condtion    propertey   recursivly
  immediatly  explicitely defintion   intial      charachter  prefered    unkown      availabe
  identifer   expresion   statment    libary      directroy   signiture   assigment   namspace
  constuctor  equivelant  modlue      widht       comparision preceeding  indentaion  transfrom
`.match(/\w+/g);

/** The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`. */
function editDistance(a, b) {
  let [older, previous, row] = [[], [], []];
  for (let j = 0; j <= b.length; j++) older[j] = previous[j] = row[j] = j;
  for (let i = 1; i <= a.length; i++) {
    row[0] = i;
    for (let j = 1; j <= b.length; j++) {
      const change = a[i - 1] === b[j - 1] ? 0 : 1;
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + change);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, previous, row] = [previous, row, older];
  }
  return previous[b.length];
}

/** The word that is fewest edits from `typo`. Of equals, the first. */
function nearest(typo, dictionary) {
  let best = { typo, word: '', edits: Infinity };
  for (const word of dictionary) {
    const edits = editDistance(word, typo);
    if (edits < best.edits) best = { typo, word, edits };
  }
  return best;
}

const wordsOf = (text) =>
  text
    .normalize()
    .toLowerCase()
    .match(/\p{L}[\p{L}\p{M}]*/gu) ?? [];

async function main() {
  const { path, encoding, typos } = readArguments();

  // Each thread reads and splits its own part of the file.
  const words = await parFile(path, { encoding }).lines().flatMap(wordsOf).collect();
  if (words.length === 0) throw new InputError(`${path} has no words. Give a file of text.`);
  const uses = await par(words).countBy((word) => word);
  const dictionary = [...uses.keys()].sort((a, b) => uses.get(b) - uses.get(a));
  console.log(`${path}: ${count(words.length)} words, ${count(dictionary.length)} different\n`);

  // The same search twice. The closure brings `nearest` and `dictionary` along to the workers.
  let report;
  const loop = await timed(() => typos.map((typo) => nearest(typo, dictionary)));
  const pipeline = await timed(() =>
    par(typos)
      .map((typo) => nearest(typo, dictionary))
      .onReport((given) => (report = given))
      .collect(),
  );
  deepStrictEqual(pipeline.result, loop.result);
  printAnswers(pipeline.result);
  printTimes(loop.ms, pipeline.ms);
  printShares(report);

  // The first `err` stops every thread, and it is always the earliest one in the file.
  const outcome = await par(words)
    .map((word) => (uses.get(word) > 1 ? ok(word) : err(word)))
    .intoFallibleResult()
    .onReport((given) => (report = given))
    .collect();
  console.log('\nA fallible collect: is every word of the file used more than once?');
  console.log(outcome.ok ? '  Yes.' : `  No: "${outcome.error}" is the first that is not.`);
  console.log(`  It touched ${count(itemsRun(report))} of ${count(words.length)} words.`);
}

function readArguments() {
  const { positionals, values } = parseArgs({
    allowPositionals: true,
    options: { encoding: { type: 'string' } },
  });
  const [file, ...rest] = positionals;
  const typos = wordsOf(rest.join(' '));
  // npm runs scripts in the package's folder, and keeps the user's own in INIT_CWD.
  const path =
    file === undefined
      ? relative('.', createRequire(import.meta.url).resolve('typescript'))
      : resolve(process.env.INIT_CWD ?? '.', file);
  return { path, ...values, typos: typos.length > 0 ? typos : TYPOS };
}

async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { result, ms: performance.now() - start };
}

const count = (n) => Math.round(n).toLocaleString('en-US');
const itemsRun = ({ threads }) => threads.reduce((total, { items }) => total + items, 0);

function printAnswers(answers) {
  const cells = answers.map(({ typo, word }) => `${typo.padStart(11)} → ${word.padEnd(11)}`);
  while (cells.length > 0) console.log(cells.splice(0, 3).join(' ').trimEnd());
}

function printTimes(loopMs, pipelineMs) {
  const speed = `${(loopMs / pipelineMs).toFixed(2)} times the loop's speed`;
  console.log(`\nPlain loop ${count(loopMs).padStart(6)} ms`);
  console.log(`Pipeline   ${count(pipelineMs).padStart(6)} ms, ${speed}, with the same answers\n`);
}

function printShares(report) {
  for (const { index, isCaller, items, busyMs } of report.threads) {
    const name = `Thread ${index} (${isCaller ? 'caller' : 'worker'})`;
    const bar = '█'.repeat(Math.round((30 * items) / itemsRun(report))).padEnd(30, '░');
    console.log(`${name} ${bar} ${items} words in ${count(busyMs)} ms`);
  }
  console.log(report.decision);
}

try {
  await main();
} catch (error) {
  const isBadInput = error instanceof InputError || error instanceof ParamsError;
  if (!isBadInput && !error.code?.startsWith('ERR_PARSE_ARGS')) throw error;
  console.error(error.message);
  console.error('Usage: npm start -- [file] [misspelt words] [--encoding name]');
  process.exitCode = 1;
}
