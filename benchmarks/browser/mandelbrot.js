// The page's half of suites/browser.js.
import { loopSide } from '../sides/loop.js';
import * as workload from '../workloads/mandelbrot.js';

const input = workload.createInput();
// Without isolation there is no shared memory, and the loop has no use for it.
const allocate = ({ size }) => ({ size, image: new Uint16Array(size) });
const loops = loopSide({ ...workload, allocate }, input).variants;
const sides = { ...loops, pariter: () => workload.pariter(input, (pipeline) => pipeline) };

const longTasks = [];
const observer = new PerformanceObserver((list) => longTasks.push(...list.getEntries()));
observer.observe({ type: 'longtask' });

// A task that the driver starts is not reported as long, so the work gets one of the page's own.
// The pause lets the driver's processes go idle.
const nextTask = () => new Promise((resolve) => setTimeout(resolve, 10));

/** Runs a side, and gives its time, the digest of its image and the long tasks that it caused. */
async function time(side, calls) {
  await nextTask();
  const start = performance.now();
  let image;
  for (let call = 0; call < calls; call++) image = await sides[side]();
  const ms = performance.now() - start;
  await nextTask();
  const long = longTasks.splice(0).length + observer.takeRecords().length;
  return { ms, long, result: workload.digest(image) };
}

globalThis.bench = { loops: Object.keys(loops), time };
