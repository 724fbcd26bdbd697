import { median } from '../harness.js';
import { loopSide } from '../sides/loop.js';

const rounds = 11;

/**
 * With all the work on one worker, the time for which the calling thread is active is the part that
 * no number of cores can share: capturing, feeding, reading reports and merging.
 */
function row(name) {
  async function run({ compare, figure, defer }) {
    const workload = await import(`../workloads/${name}.js`);
    const input = workload.createInput(defer);
    const serialMs = [];
    let pulls;
    const offloaded = (source) =>
      source
        .numThreads(1)
        .offload()
        .onReport(({ threads }) => (pulls = threads[0].chunks));
    async function pariter() {
      const before = performance.eventLoopUtilization();
      const result = await workload.pariter(input, offloaded);
      serialMs.push(performance.eventLoopUtilization(before).active);
      return result;
    }
    const sides = { loop: loopSide(workload, input), pariter };
    const ms = await compare(sides, { check: workload.check, rounds });
    const serial = median(serialMs.slice(-rounds));
    figure('serial part', serial, { unit: 'ms' });
    figure('pulls from the cursor', pulls, { unit: '' });
    figure('projected limit against the loop', ms.loop / serial);
  }
  return { name: `serial-${name}`, title: `the comparison's ${name} row`, run };
}

export default {
  title: 'The part that stays on the calling thread',
  rows: ['sum', 'mandelbrot', 'records', 'fallible', 'ndjson'].map(row),
};
