// One page: pnpm test docs.test -t docs/pools.md
import { existsSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SECRET } from './cluster/processes.js';
import { describeWithRedis, withRig, type Rig } from './cluster/support.js';
import { anchors, codeBlocks, pages, read, relativeLinks, root } from './docs/markdown.js';
import { createProject, runBlock } from './docs/run-block.js';

let project: string;
beforeAll(() => void (project = createProject()));
afterAll(() => rmSync(project, { recursive: true }));

function resolves(page: string, link: string) {
  const [path, anchor] = decodeURI(link).split('#');
  const target = path ? join(dirname(page), path) : page;
  if (!existsSync(join(root, target))) return false;
  return !anchor || !target.endsWith('.md') || anchors(read(target)).includes(anchor);
}

function check(code: string, env = {}) {
  const { claimed, printed } = runBlock(project, code, env);
  expect(printed).toEqual(claimed);
}

async function checkOnCluster(rig: Rig, code: string) {
  await rig.worker({ home: join(project, 'node_modules/pariter'), cwd: project });
  check(code, { PARITER_REDIS: rig.redis.url, PARITER_SECRET: SECRET });
}

for (const page of pages()) {
  describe(page, () => {
    for (const { code, line } of codeBlocks(read(page))) {
      const name = `the block at line ${line} runs and prints what it says`;
      if (!code.includes('pariter/bullmq')) test(name, () => check(code));
      else
        describeWithRedis(page, () =>
          test(name, () => withRig((rig) => checkOnCluster(rig, code))),
        );
    }

    test('its links resolve', () => {
      expect(relativeLinks(read(page)).filter((link) => !resolves(page, link))).toEqual([]);
    });
  });
}

test('the README lists every page', () => {
  const listed = relativeLinks(read('README.md').split('\n## Manual\n')[1]);
  expect(pages().filter((page) => !listed.includes(page))).toEqual(['README.md']);
});

describe('the check itself', () => {
  test('pairs each claim with the output of its own line', () => {
    const code = `console.log(0);
      console.log('sum', 1 + 1); // => sum 3
      for (const n of [4, 5]) console.log(n); // => 4 5`;
    expect(runBlock(project, code)).toEqual({
      claimed: ['sum 3', '4 5'],
      printed: ['sum 2', '4 5'],
    });
  });

  test('fails a block that throws, and a claim about nothing', () => {
    expect(() => runBlock(project, 'throw new Error("broken")')).toThrow('broken');
    expect(() => runBlock(project, '1 + 1; // => 2')).toThrow('follows no console.log');
  });

  test('finds blocks and links', () => {
    const markdown = '[a](b.md#c) `d[e](f)`\n\n```sh\nls\n```\n\n```js\ng[h](i);\n```\n';
    expect(codeBlocks(markdown)).toEqual([{ code: 'g[h](i);\n', line: 7 }]);
    expect(relativeLinks(markdown)).toEqual(['b.md#c']);
    expect(resolves('README.md', 'absent.md')).toBe(false);
  });
});
