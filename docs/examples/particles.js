// Particles wander from the middle of a grid, and each is counted in the cell where it ends. All
// threads add to the one grid, which is on shared memory.
//
//   node docs/examples/particles.js [particles]
import { range, sharedArray } from 'pariter';

const particles = Number(process.argv[2] ?? 500_000);
const [width, height, steps] = [61, 21, 200];
const grid = sharedArray(Int32Array, width * height);

const clamp = (value, size) => Math.min(Math.max(Math.floor(value), 0), size - 1);

/** A particle's path follows from its number alone, so every run draws the same picture. */
function finalCell(particle) {
  let [x, y] = [width / 2, height / 2];
  let seed = particle;
  for (let step = 0; step < steps; step++) {
    seed = Math.imul(seed ^ (seed >>> 15), 0x2c1b3c6d) + 0x9e3779b9;
    x += (((seed >>> 16) & 255) - 127.5) / 96;
    y += ((seed >>> 24) - 127.5) / 288;
  }
  return clamp(y, height) * width + clamp(x, width);
}

// Two particles may end in one cell at the same moment: `grid[cell]++` would then lose one.
await range(particles).forEach((particle) => {
  Atomics.add(grid, finalCell(particle), 1);
});

const shades = ' .:-=+*#%@';
const most = Math.max(...grid, 1);
const shadeOf = (count) => shades[Math.round((count / most) * (shades.length - 1))];
for (let y = 0; y < height; y++) {
  console.log(Array.from(grid.subarray(y * width, (y + 1) * width), shadeOf).join(''));
}
console.log(`${grid.reduce((sum, count) => sum + count)} particles on the grid`);
