import handlebars from '../inputs/handlebars.js';

/** A linter's limited `Promise.all` over files, in a minified ES bundle that is the entry. */
export default {
  package: 'ember-template-lint',
  file: 'bin/ember-template-lint.js',
  input: handlebars,
  // From 100 files on, the unpatched tool may start workers of its own.
  items: 36,
  config: {
    'package.json': { name: 'shop', version: '1.0.0' },
    '.template-lintrc.js': "module.exports = { extends: 'recommended' };",
  },
  cli: () => ['bin/ember-template-lint.js', 'in'],
  exitCode: 1,

  // The pipeline replaces both the tool's own workers and its loop.
  edit(source, { mapAsync }) {
    const branches = source.find('IfStatement', 'if(!p&&f.length>=tz)', source.function('lz'));
    source.replace(branches, `_ = await ${mapAsync('f', 'g')};`);
  },
};
