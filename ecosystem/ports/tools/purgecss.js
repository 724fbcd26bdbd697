import css from '../inputs/css.js';
import html from '../inputs/html.js';
import { createRandom } from '../inputs/random.js';

/** A method's loop over content files: `this`, the user's extractor, and instances as results. */
export default {
  package: 'purgecss',
  file: 'lib/purgecss.js',
  input: html,
  items: 5500,
  config: {
    'site.css': css.generate(createRandom(0)),
    'purgecss.config.cjs': `const fromHtml = require('purgecss-from-html');
      module.exports = {
        content: ['in/*.html'],
        css: ['site.css'],
        extractors: [{ extractor: fromHtml.default ?? fromHtml, extensions: ['html'] }],
        rejected: true,
      };`,
  },
  call: `import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url);
    const { PurgeCSS } = require('purgecss');
    const options = require('../project/purgecss.config.cjs');
    export default () => new PurgeCSS().purge(options);`,

  edit(source, { mapAsync }) {
    const method = source.function('extractSelectorsFromFiles');
    const loop = source.find('ForOfStatement', 'for (const file ', method);
    const { body } = loop.body;
    const extract = `async (file) => {
      ${source.text(body[0], body.at(-2))}
      return extractedSelectors;
    }`;
    source.replace(
      loop,
      `const allExtracted = await ${mapAsync('filesNames', extract)};
      for (const extractedSelectors of allExtracted) ${source.text(body.at(-1))}`,
    );
  },

  // An extractor is a function, so each worker loads the configuration itself.
  piscina: {
    revive: '(sets) => Object.setPrototypeOf(sets, ExtractorResultSets.prototype)',
    edit: (source) => source.export('asyncFs, extractSelectors'),
    worker: (callback) => `const { PurgeCSS, asyncFs, extractSelectors } = require('./purgecss.js');
      const { extractors } = require(process.cwd() + '/purgecss.config.cjs');
      module.exports = serve(function () { return ${callback}; }.bind(new PurgeCSS()));`,
  },
};
