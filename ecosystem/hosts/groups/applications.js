/** Bundled applications. Only one whose packages are external has to reach threads. */
import markdown from '../../ports/inputs/markdown.js';

const PACKAGES = ['pariter', 'commonmark'];

const ncc = (externals) => ({
  command: ['dist/index.js', 'input.json'],
  prepare(project) {
    project.copy('ncc');
    project.install('commonmark');
    const flags = externals.flatMap((name) => ['--external', name]);
    project.build('@vercel/ncc', ['build', 'src/main.js', '--no-cache', ...flags]);
    project.remove('src');
    if (externals.length === 0) project.remove('node_modules');
  },
});

const next = (externals) => ({
  command: ['request.js'],
  prepare(project) {
    const config = { serverExternalPackages: externals };
    project.copy('next');
    project.install('next', 'react', 'react-dom', 'commonmark');
    project.write('next.config.js', `export default ${JSON.stringify(config)};\n`);
    project.build('next', ['build'], { env: { NEXT_TELEMETRY_DISABLED: '1' } });
  },
});

export default Object.entries({ ncc, next })
  .flatMap(([name, create]) => [
    { name: `${name}-external`, ...create(PACKAGES) },
    { name: `${name}-bundled`, ...create([]), accepted: ['threads', 'caller'] },
  ])
  .map((host) => ({ ...host, input: markdown, items: 35_000 }));
