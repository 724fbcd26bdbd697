import { range } from 'pariter';
import { churn } from '../support/churn.js';

const size = 50_000;

/** The rounds of work at each position. All three come to about the same total. */
const shapes = {
  rising: (i) => Math.floor((i * 1600) / size),
  falling: (i) => Math.floor(((size - i) * 1600) / size),
  spiking: (i) => (i % 20_000 >= 9000 && i % 20_000 < 9200 ? 50_000 : 200),
};

/** `job(tune)` passes its source through `tune`, and `items` is that source's length. */
async function compareWithFixed({ compare, figure }, items, job, check) {
  const sizes = [64, 8, 2, 512, 4096].map((chunks) => Math.ceil(items / chunks));
  const fixed = (n) => [`chunkSize(${n})`, () => job((source) => source.chunkSize(n))];
  const ms = await compare(
    {
      'best fixed': { variants: Object.fromEntries(sizes.map(fixed)) },
      pariter: () => job((source) => source),
    },
    { check, rounds: 9 },
  );
  figure("Auto's time over the best fixed size's", ms.pariter / ms['best fixed'], { atMost: 1.1 });
}

const shapeRows = Object.entries(shapes).map(([name, roundsAt]) => ({
  name,
  title: `costs ${name} along the input`,
  run: (tools) =>
    compareWithFixed(tools, size, (tune) =>
      tune(range(size))
        .map((i) => churn(i, roundsAt(i)))
        .sum(),
    ),
}));

const workloads = ['sum', 'mandelbrot', 'records', 'trivial', 'fallible', 'small', 'ndjson'];
const workloadRows = workloads.map((name) => ({
  name: `auto-${name}`,
  title: `the comparison's ${name} row`,
  async run(tools) {
    const workload = await import(`../workloads/${name}.js`);
    const input = workload.createInput(tools.defer);
    const job = (tune) => workload.pariter(input, tune);
    await compareWithFixed(tools, input.size, job, workload.check);
  },
}));

export default { title: 'Auto against a fixed chunkSize', rows: [...shapeRows, ...workloadRows] };
