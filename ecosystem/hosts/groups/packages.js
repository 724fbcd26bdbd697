/** One package, prose-check, in each of the places and builds in which a package runs. */
import { join } from 'node:path';
import { copyLibrary } from '../../lib/install.js';
import markdown from '../../ports/inputs/markdown.js';
import { generateRules } from '../lib/rules.js';

const INSTALLED = 'node_modules/prose-check';

const USE = `
const documents = JSON.parse(readFileSync('input.json', 'utf8'));
const options = { disable: ['style-7'], allowedWords: ['js', 'json'], maxProblems: 10 };
checkAll(documents, options).then((results) => console.log(JSON.stringify(results)));
`;
const importing = (specifier) => `import { readFileSync } from 'node:fs';
import { checkAll } from '${specifier}';\n${USE}`;
const requiring = (specifier) => `const { readFileSync } = require('node:fs');
const { checkAll } = require('${specifier}');\n${USE}`;

const FORMATS = {
  esm: { extension: 'mjs', application: importing },
  cjs: { extension: 'cjs', application: requiring },
};

/** Each bundler's arguments for a format, and the entry that it then writes. */
const BUNDLERS = {
  tsup: (format) => ({
    args: ['src/index.js', '--format', format, '--target', 'node20'],
    entry: format === 'esm' ? 'index.js' : 'index.cjs',
  }),
  tsdown: (format, entry) => ({
    args: ['src/index.js', '--format', format, '--target', 'node20'],
    entry,
  }),
  rollup: (format, entry, extension) => ({
    args: [
      ...['src/index.js', '--format', format, '--dir', 'dist', '--external', 'pariter'],
      ...['--entryFileNames', entry, '--chunkFileNames', `[name].${extension}`],
    ],
    entry,
  }),
};

function copyPackage(project, destination) {
  project.copy('prose-check', destination);
  project.write(join(destination, 'src/rules.js'), generateRules());
}

const installed = {
  name: 'package-installed',
  command: ['main.mjs'],
  prepare(project) {
    project.install();
    copyPackage(project, INSTALLED);
    project.write('main.mjs', importing('prose-check'));
  },
};

const checkout = {
  name: 'package-checkout',
  command: ['examples/check.js'],
  prepare(project) {
    project.install();
    copyPackage(project, '.');
    project.write('examples/check.js', importing('../src/index.js'));
  },
};

const workspace = {
  name: 'package-pnpm-workspace',
  command: ['apps/site/main.mjs'],
  prepare(project) {
    const pariter = 'file:../../vendor/pariter';
    copyLibrary(join(project.root, 'vendor/pariter'));
    copyPackage(project, 'packages/prose-check');
    project.amend('packages/prose-check/package.json', { devDependencies: { pariter } });
    project.write('apps/site/package.json', {
      name: 'site',
      dependencies: { pariter, 'prose-check': 'workspace:*' },
    });
    project.write('apps/site/main.mjs', importing('prose-check'));
    project.write('package.json', { private: true });
    project.write(
      'pnpm-workspace.yaml',
      'packages: [apps/*, packages/*]\nstoreDir: .store\nupdateNotifier: false\n',
    );
    project.build('pnpm', ['install', '--offline', '--ignore-scripts', '--no-frozen-lockfile']);
  },
};

/** The build is installed without its sources, as from a tarball. */
function built(bundler, format) {
  const { extension, application } = FORMATS[format];
  const { args, entry } = BUNDLERS[bundler](format, `index.${extension}`, extension);
  return {
    name: `package-${bundler}-${format}`,
    command: [`main.${extension}`],
    prepare(project) {
      project.install();
      copyPackage(project, 'checkout');
      project.build(bundler, args, { cwd: 'checkout' });
      project.amend('checkout/package.json', { exports: `./dist/${entry}` });
      for (const part of ['package.json', 'dist'])
        project.move(join('checkout', part), join(INSTALLED, part));
      project.remove('checkout');
      project.write(`main.${extension}`, application('prose-check'));
    },
  };
}

const builds = Object.keys(BUNDLERS).flatMap((bundler) =>
  Object.keys(FORMATS).map((format) => built(bundler, format)),
);

export default [installed, checkout, workspace, ...builds].map((host) => ({
  ...host,
  input: markdown,
  items: 250,
}));
