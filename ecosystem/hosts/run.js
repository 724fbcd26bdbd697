/** Builds each host, and runs its plain loop and its pipeline. Both must print the same. */
import { parseArgs } from 'node:util';
import { choose } from '../lib/choose.js';
import { installPackages } from '../lib/install.js';
import { compareRuns, wasTooShort } from '../lib/outcome.js';
import { RECORDING } from '../lib/process.js';
import { hosts } from './hosts.js';
import { folder, Project } from './lib/project.js';

const usage = `Usage: node ecosystem/hosts/run.js [names] [options]

  --sequential       add numThreads(1), to check a program apart from the threads
  --verbose          print whole reports, warnings and errors
  --print-command    only build: keep the files, and print the command of each side

PARITER=<folder> picks the build of the library. The default is this repository's.

Hosts: ${hosts.map(({ name }) => name).join(', ')}`;

const { values: flags, positionals: wanted } = parseArgs({
  allowPositionals: true,
  options: {
    sequential: { type: 'boolean' },
    verbose: { type: 'boolean' },
    'print-command': { type: 'boolean' },
  },
});
const chosen = choose(hosts, wanted).filter(({ isControl }) => !(isControl && flags.sequential));
if (chosen.length === 0) {
  console.error(usage);
  process.exit(1);
}

function prepare(host, project) {
  host.prepare(project);
  // After the build, so that no bundler takes the input in.
  if (host.input) project.writeInput(host.input, host.items);
}

/** On a fast machine an input may be too short to repay a thread. It is then doubled, up to twice. */
function runLongEnough({ command, input, items, accepted }, project) {
  const needsThreads = input && !flags.sequential && !accepted?.includes('caller');
  for (let times = 2; ; times *= 2) {
    const parallel = project.runPipeline(command);
    if (!needsThreads || times > 4 || !wasTooShort(parallel)) return parallel;
    project.writeInput(input, times * items);
  }
}

/** Prints one line, and tells whether the host passed. A broken one does not stop the others. */
function check(host, project) {
  const { name, command, accepted = ['threads'] } = host;
  const label = name.padEnd(22);
  try {
    prepare(host, project);
    const parallel = runLongEnough(host, project);
    return compareRuns(project.runLoop(command), parallel, {
      label,
      accepted: flags.sequential ? ['caller'] : accepted,
      verbose: flags.verbose,
    });
  } catch (error) {
    console.log(`FAILED  ${label}  broken   ${error.message.split('\n')[0]}`);
    console.error(error);
    return false;
  } finally {
    project.remove();
  }
}

function printCommands(host, project) {
  prepare(host, project);
  console.log(`# ${host.name}\ncd ${project.root}`);
  console.log(`PLAIN_LOOP=1 node ${host.command.join(' ')}`);
  console.log(`node ${[...RECORDING, ...host.command].join(' ')}`);
}

installPackages(folder);
let failures = 0;
for (const host of chosen) {
  const project = new Project(host.name, { isSequential: flags.sequential });
  if (flags['print-command']) printCommands(host, project);
  else if (!check(host, project)) failures++;
}
if (!flags['print-command']) console.log(`${chosen.length} hosts: ${failures} failures.`);
process.exitCode = failures > 0 ? 1 : 0;
