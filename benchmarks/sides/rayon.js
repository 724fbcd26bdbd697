import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { closeTo } from '../harness.js';

const crate = join(import.meta.dirname, '../rayon');
const debianCrates = '/usr/share/cargo/registry';

/**
 * LLVM packs Mandelbrot's x and y into one vector, whose shuffles lengthen each step's chain of
 * dependent instructions by half. The same pass makes the sum several times faster.
 */
const FLAGS = { mandelbrot: '-C no-vectorize-slp' };

/** Builds the Rust program offline from Debian's crates. Gives the reason if it cannot. */
function build(target, flags) {
  if (spawnSync('cargo', ['--version']).status !== 0) return 'cargo is not installed';
  if (!existsSync(debianCrates)) {
    return "Debian's librust-rayon-dev is not installed";
  }
  const settings = [
    'source.crates-io.replace-with="debian"',
    `source.debian.directory="${debianCrates}"`,
  ].flatMap((setting) => ['--config', setting]);
  const args = [
    'build',
    '--release',
    '--offline',
    '--quiet',
    `--target-dir=${target}`,
    ...settings,
  ];
  const { status, stderr } = spawnSync('cargo', args, {
    cwd: crate,
    env: { ...process.env, RUSTFLAGS: flags },
    encoding: 'utf8',
  });
  if (status !== 0) return `cargo cannot build it (is librust-rayon-dev installed?)\n${stderr}`;
}

/** Rayon takes its turns like any side: its process waits for a number of calls, and times them. */
export function rayonSide(name, workload, defer) {
  return {
    open() {
      const target = `target/${name in FLAGS ? name : 'default'}`;
      const obstacle = build(target, FLAGS[name] ?? '');
      if (obstacle) return obstacle;
      const child = spawn(join(crate, target, 'release/rayon-side'), [name], {
        stdio: ['pipe', 'pipe', 'inherit'],
      });
      defer(() => child.stdin.end());
      const replies = createInterface(child.stdout)[Symbol.asyncIterator]();
      return {
        async time(calls) {
          child.stdin.write(`${calls}\n`);
          const [ms, result] = (await replies.next()).value.split(' ').map(Number);
          return { ms, result };
        },
        check: (result, expected) => closeTo(result, workload.digest(expected)),
      };
    },
  };
}
