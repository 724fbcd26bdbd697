/** A program prints a rejection in its own way, perhaps as the message alone. */
function judge(expected, { digest, exit, stdout, stderr, reports, warnings }) {
  const threads = reports.flatMap((report) => report.threads);
  if (digest !== expected.digest) {
    const refusal = /(Capture|Transfer)Error(:| \[).*/.exec(stderr + stdout)?.[0];
    const error = /^(?!\s).*error.*/im.exec(stderr)?.[0];
    if (refusal || (threads.length === 0 && error)) return ['refused', refusal ?? error];
    return ['WRONG', exit === expected.exit ? 'the output differs' : `exit ${exit}: ${error}`];
  }
  if (reports.length === 0) return ['WRONG', 'the pipeline did not run'];
  const onWorkers = threads.reduce((sum, { isCaller, items }) => sum + (isCaller ? 0 : items), 0);
  if (onWorkers > 0) return ['threads', warnings[0] ?? `${onWorkers} items on workers`];
  return ['caller', warnings[0] ?? reports[0].decision];
}

/** Whether a recorded run found too little work for a thread, and nothing else against one. */
export const wasTooShort = ({ reports, warnings }) =>
  warnings.length === 0 &&
  reports.length > 0 &&
  reports.every(({ threads }) => threads.every(({ isCaller, items }) => isCaller || items === 0));

/**
 * Compares a recorded run with its plain loop's, prints one line, and tells whether the outcome
 * is among the `accepted`: `threads`, `caller`, `refused` or `WRONG`.
 */
export function compareRuns(loop, parallel, { label, accepted, verbose }) {
  const [outcome, detail] = judge(loop, parallel);
  const passed = accepted.includes(outcome);
  const time = ({ ms }) => `${ms.toFixed(0).padStart(5)} ms`;
  const cells = [
    passed ? 'ok    ' : 'FAILED',
    label,
    outcome.padEnd(7),
    `loop ${time(loop)}`,
    `pariter ${time(parallel)}`,
    detail.replaceAll('\n', ' ').slice(0, 200),
  ];
  console.log(cells.join('  '));
  if (verbose) {
    console.dir({ reports: parallel.reports, warnings: parallel.warnings }, { depth: null });
    if (parallel.digest !== loop.digest) console.log(parallel.stderr.slice(0, 5000));
  }
  return passed;
}
