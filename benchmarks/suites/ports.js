import { fork } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { folder, install, ports } from '../../ecosystem/ports/lib/install.js';

/** Rows run in processes of their own, so they leave their speeds here for the mean. */
const SPEEDS = join(import.meta.dirname, '../../.cache/port-speeds.json');
const runId = process.send ? process.ppid : process.pid;

function readSpeeds() {
  const saved = existsSync(SPEEDS) ? JSON.parse(readFileSync(SPEEDS)) : {};
  return saved.runId === runId ? saved.speeds : {};
}

function saveSpeed(name, speed) {
  mkdirSync(dirname(SPEEDS), { recursive: true });
  writeFileSync(SPEEDS, JSON.stringify({ runId, speeds: { ...readSpeeds(), [name]: speed } }));
}

async function openWorkspace(port, items, defer) {
  install();
  // It needs the installed parser.
  const { Workspace } = await import('../../ecosystem/ports/lib/workspace.js');
  const workspace = new Workspace(port, items, ['loop', 'pariter', 'piscina']);
  defer(() => workspace.remove());
  return workspace;
}

/** A side whose every sample is a whole process. */
function processSide(workspace, variant, env) {
  function time() {
    const { ms, digest } = workspace.run(variant, { env });
    return { ms, result: digest };
  }
  return { time };
}

/** The first run fills the code cache, as a user's does. */
function pariterSide(workspace) {
  workspace.run('pariter');
  return processSide(workspace, 'pariter');
}

/** piscina with the number of batches that ends soonest. */
function piscinaSide(workspace) {
  const trials = [1, 8, 64].map((batchesPerCore) => {
    const side = processSide(workspace, 'piscina', { BATCHES_PER_CORE: batchesPerCore });
    return { ...side, variant: `${batchesPerCore} batches a core`, ms: side.time().ms };
  });
  return trials.reduce((best, trial) => (trial.ms < best.ms ? trial : best));
}

/** A side whose samples are calls in one process that stays alive. */
async function warmSide(workspace, variant, defer) {
  const child = fork(join(folder, 'lib/repeat.js'), [workspace.callPath(variant)], {
    cwd: workspace.project,
    execArgv: ['--no-warnings'],
  });
  defer(() => child.kill());
  const exited = new Promise((resolve) => child.once('exit', resolve));
  const answer = () =>
    Promise.race([
      new Promise((resolve) => child.once('message', resolve)),
      exited.then((code) => Promise.reject(new Error(`${variant} exited with ${code}.`))),
    ]);
  await answer();
  async function time(calls) {
    child.send(calls);
    const { ms, output } = await answer();
    return { ms, result: workspace.takeDigest(...output) };
  }
  return { time };
}

async function compareLarge(port, { compare, defer }, label) {
  const workspace = await openWorkspace(port, port.items, defer);
  const ms = await compare(
    {
      loop: processSide(workspace, 'loop'),
      pariter: { open: () => pariterSide(workspace) },
      piscina: { open: () => piscinaSide(workspace) },
      'piscina, run first': processSide(workspace, 'piscina', { RUN_FIRST: '1' }),
    },
    { label, warm: false, rounds: 3 },
  );
  saveSpeed(port.name, [ms.piscina / ms.pariter, ms['piscina, run first'] / ms.pariter]);
  return ms;
}

const largeRow = (port) => ({
  name: port.name,
  title: `${port.items.toLocaleString('en')} files through ${port.package}`,
  async run(tools) {
    const ms = await compareLarge(port, tools);
    tools.figure('against the loop', ms.loop / ms.pariter, { atLeast: 0.9 });
    tools.figure('against piscina', ms.piscina / ms.pariter);
  },
});

const meanRow = {
  name: 'mean',
  table: 'ports-mean',
  title: `The geometric mean of all ${ports.length} tools`,
  async run(tools) {
    const measured = readSpeeds();
    for (const port of ports)
      if (!(port.name in measured)) await compareLarge(port, tools, port.name);
    // JSON has null for the speed against a side that was left out.
    const meanAt = (at) => {
      const logs = Object.values(readSpeeds()).map((speeds) => Math.log(speeds[at] ?? NaN));
      return Math.exp(logs.reduce((sum, log) => sum + log) / logs.length);
    };
    tools.figure('against piscina', meanAt(0), { atLeast: 1 });
    tools.figure('against piscina, run first', meanAt(1));
  },
};

const freshRow = (port) => ({
  name: `${port.name}-one`,
  table: 'ports-one',
  title: `One file through ${port.package}, in a fresh process`,
  async run({ compare, figure, defer }) {
    const workspace = await openWorkspace(port, 1, defer);
    const ms = await compare(
      { loop: processSide(workspace, 'loop'), pariter: { open: () => pariterSide(workspace) } },
      { warm: false, rounds: 11 },
    );
    figure('more than the loop', ms.pariter - ms.loop, { unit: 'ms', atMost: 40 });
  },
});

const warmRow = (port) => ({
  name: `${port.name}-warm`,
  table: 'ports-warm',
  title: `One file through ${port.package}, in a warm process`,
  async run({ compare, figure, defer }) {
    const workspace = await openWorkspace(port, 1, defer);
    const side = (variant) => ({ open: () => warmSide(workspace, variant, defer) });
    const ms = await compare({ loop: side('loop'), pariter: side('pariter') }, { rounds: 31 });
    figure('more than the loop', ms.pariter - ms.loop, { unit: 'ms', atMost: 1 });
  },
});

export default {
  title: 'Real tools, with their loops ported in place',
  rows: [
    ...ports.map(largeRow),
    meanRow,
    ...ports.map(freshRow),
    ...ports.filter(({ call }) => call).map(warmRow),
  ],
};
