/** Runs each port on one item and on a large input. It must give the unpatched tool's output. */
import { parseArgs } from 'node:util';
import { install, ports } from './lib/install.js';

const usage = `Usage: node ecosystem/ports/run.js [names] [options]

  --size one|large   only this input
  --verbose          print whole reports, warnings and errors
  --print-command    run nothing: keep the files, and print each variant's command

PARITER=<folder> picks the build of the library. The default is this repository's.`;

const { values: flags, positionals: wanted } = parseArgs({
  allowPositionals: true,
  options: {
    size: { type: 'string' },
    verbose: { type: 'boolean' },
    'print-command': { type: 'boolean' },
  },
});
const sizes = ['one', 'large'].filter((size) => size === (flags.size ?? size));
const chosen = ports.filter(
  ({ name }) => wanted.length === 0 || wanted.some((part) => name.includes(part)),
);
if (sizes.length === 0 || chosen.length === 0) {
  console.error(usage);
  process.exit(1);
}

install();
// It needs the installed parser.
const { Workspace } = await import('./lib/workspace.js');

/** A tool prints a rejection in its own way, perhaps as the message alone. */
function judge(expected, { digest, exit, stdout, stderr, reports, warnings }) {
  const threads = reports.flatMap((report) => report.threads);
  if (digest !== expected.digest) {
    const refusal = /(Capture|Transfer)Error\b.*/.exec(stderr + stdout)?.[0];
    const error = /^(?!\s).*error.*/im.exec(stderr)?.[0];
    if (refusal || (threads.length === 0 && error)) return ['refused', refusal ?? error];
    return ['WRONG', exit === expected.exit ? 'the output differs' : `exit ${exit}: ${error}`];
  }
  if (reports.length === 0) return ['WRONG', 'the ported loop did not run'];
  const onWorkers = threads.reduce((sum, { isCaller, items }) => sum + (isCaller ? 0 : items), 0);
  if (onWorkers > 0) return ['threads', warnings[0] ?? `${onWorkers} items on workers`];
  return ['caller', warnings[0] ?? reports[0].decision];
}

/** Prints one line, and tells whether the port passed. */
function check(port, size, items) {
  const workspace = new Workspace(port, items, ['loop', 'pariter']);
  try {
    const loop = workspace.run('loop');
    const ported = workspace.runRecorded();
    const [outcome, detail] = judge(loop, ported);
    const mayStay = size === 'one' || Boolean(port.staysBecause);
    const passed = outcome === 'threads' || (outcome === 'caller' && mayStay);
    const time = ({ ms }) => `${ms.toFixed(0).padStart(5)} ms`;
    const cells = [
      passed ? 'ok    ' : 'FAILED',
      port.name.padEnd(20),
      String(items).padStart(4),
      outcome.padEnd(7),
      `loop ${time(loop)}`,
      `pariter ${time(ported)}`,
      detail.replaceAll('\n', ' ').slice(0, 200),
    ];
    console.log(cells.join('  '));
    if (flags.verbose) {
      console.dir({ reports: ported.reports, warnings: ported.warnings }, { depth: null });
      if (ported.digest !== loop.digest) console.log(ported.stderr.slice(0, 5000));
    }
    return passed;
  } finally {
    workspace.remove();
  }
}

function printCommands(port, items) {
  const variants = ['loop', 'pariter', 'piscina'];
  const workspace = new Workspace(port, items, variants);
  console.log(`# ${port.name}, ${items} items\ncd ${workspace.project}`);
  for (const variant of variants) {
    const args = workspace.argumentsFor(variant).join(' ');
    console.log(`node ${args.replace(/( in\/file-\S+)+/, ' in/*')}`);
  }
}

let failures = 0;
for (const port of chosen) {
  for (const size of sizes) {
    const items = size === 'one' ? 1 : port.items;
    if (flags['print-command']) printCommands(port, items);
    else if (!check(port, size, items)) failures++;
  }
}
if (!flags['print-command']) console.log(`${chosen.length} ports: ${failures} failures.`);
process.exitCode = failures > 0 ? 1 : 0;
