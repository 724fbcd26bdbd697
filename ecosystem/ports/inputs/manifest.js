/** The manifest of a package in a monorepo, with a few loose version ranges. */
function generate({ int, pick, word, sentence }) {
  const version = () => `${int(0, 9)}.${int(0, 20)}.${int(0, 9)}`;
  const dependency = () => [`${word()}-${word()}`, pick(['^', '^', '^', '~', '']) + version()];
  const dependencies = () =>
    Object.fromEntries(Array.from({ length: int(3, 25) }, dependency).sort());
  const manifest = {
    name: `@shop/${word()}-${word()}`,
    version: version(),
    description: sentence(),
    license: pick(['MIT', 'MIT', 'ISC', 'UNLICENSED']),
    scripts: { build: 'tsc', test: 'jest' },
    dependencies: dependencies(),
    devDependencies: dependencies(),
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

// Each manifest needs a folder of its own.
export default { extension: 'pkg/package.json', generate };
