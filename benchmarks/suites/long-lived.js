import { range } from 'pariter';
import { loopSide } from '../sides/loop.js';

/** Runs pipelines of a hundred different texts and several item types, on callers and workers. */
async function runOthers() {
  const items = ['i + N', 'i / N', '`${i}:N`', '({ keyN: i })', '[i, N]'];
  for (let n = 1; n <= 100; n++) {
    const make = new Function(`return (i) => ${items[n % items.length].replace('N', n)}`)();
    const source = n % 2 ? range(20_000) : range(20_000).offload();
    const pipeline = source.map(make).filter((item) => item !== 0);
    await (n % 3 ? pipeline.count() : pipeline.collect());
  }
}

function row(name) {
  return {
    name: `aged-${name}`,
    title: `the comparison's ${name} row`,
    async run({ compare, figure, defer }) {
      const workload = await import(`../workloads/${name}.js`);
      const input = workload.createInput(defer);
      // Speeds are against the loop, which cancels the machine's drift between the two readings.
      async function speed(label) {
        const pariter = () => workload.pariter(input, (source) => source);
        const sides = { loop: loopSide(workload, input), pariter };
        const ms = await compare(sides, { label, check: workload.check });
        return ms.loop / ms.pariter;
      }
      const before = await speed('before');
      await runOthers();
      figure('speed after over speed before', (await speed('after')) / before, { atLeast: 0.95 });
    },
  };
}

export default { title: 'After a hundred other pipelines', rows: ['sum', 'small'].map(row) };
