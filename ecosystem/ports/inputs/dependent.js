import javascript from './javascript.js';

const PACKAGES = ['acorn', 'chalk', 'lodash/get', 'postcss', 'node:path', '@babel/core', 'semver'];

/** A module that imports a few packages. */
function generate(random) {
  const { pick, some } = random;
  const imports = some(1, 4, (at) => `import * as library${at} from '${pick(PACKAGES)}'`);
  return `${imports}\n${javascript.generate(random)}`;
}

export default { extension: 'js', generate };
