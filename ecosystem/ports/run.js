/** Runs each port on one item and on a large input. It must give the unpatched tool's output. */
import { parseArgs } from 'node:util';
import { choose } from '../lib/choose.js';
import { compareRuns, wasTooShort } from '../lib/outcome.js';
import { install, loadPorts } from './lib/install.js';

const usage = `Usage: node ecosystem/ports/run.js [names] [options]

  --size one|large   only this input
  --held-out         the ports in held-out/, instead of those in tools/
  --sequential       add numThreads(1), to check a port's edit apart from the threads
  --verbose          print whole reports, warnings and errors
  --print-command    run nothing: keep the files, and print each variant's command

PARITER=<folder> picks the build of the library. The default is this repository's.`;

const { values: flags, positionals: wanted } = parseArgs({
  allowPositionals: true,
  options: {
    size: { type: 'string' },
    'held-out': { type: 'boolean' },
    sequential: { type: 'boolean' },
    verbose: { type: 'boolean' },
    'print-command': { type: 'boolean' },
  },
});
const sizes = ['one', 'large'].filter((size) => size === (flags.size ?? size));
const chosen = choose(await loadPorts(flags['held-out'] ? 'held-out' : 'tools'), wanted);
if (sizes.length === 0 || chosen.length === 0) {
  console.error(usage);
  process.exit(1);
}

install();
// It needs the installed parser.
const { Workspace } = await import('./lib/workspace.js');

const ported = flags.sequential ? 'sequential' : 'pariter';

/** Three seconds of work often do not repay a thread on two cores, so a large input is at least twice that. */
const TIMES = { least: 2, most: 8 };

/** Prints one line, and tells whether the port passed. */
function check(port, size, items) {
  const workspace = new Workspace(port, items, ['loop', ported]);
  try {
    const mayStay = size === 'one' || flags.sequential || port.staysBecause;
    const parallel = workspace.runRecorded(ported);
    if (!mayStay && wasTooShort(parallel) && items < TIMES.most * port.items)
      return check(port, size, 2 * items);
    return compareRuns(workspace.run('loop'), parallel, {
      label: `${port.name.padEnd(20)}  ${String(items).padStart(5)}`,
      accepted: mayStay ? ['threads', 'caller'] : ['threads'],
      verbose: flags.verbose,
    });
  } finally {
    workspace.remove();
  }
}

function printCommands(port, items) {
  const variants = ['loop', ported, ...(port.piscina ? ['piscina'] : [])];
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
    const times = flags['print-command'] || port.staysBecause ? 1 : TIMES.least;
    const items = size === 'one' ? 1 : times * port.items;
    if (flags['print-command']) printCommands(port, items);
    else if (!check(port, size, items)) failures++;
  }
}
if (!flags['print-command']) console.log(`${chosen.length} ports: ${failures} failures.`);
process.exitCode = failures > 0 ? 1 : 0;
