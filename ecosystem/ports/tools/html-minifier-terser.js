import html from '../inputs/html.js';

/** The loop over a folder of a CLI that is one script: nested callbacks, with terser and clean-css. */
export default {
  package: 'html-minifier-terser',
  file: 'cli.js',
  input: html,
  items: 1000,
  config: {
    'minifier.json': {
      collapseWhitespace: true,
      removeComments: true,
      minifyCSS: true,
      minifyJS: true,
    },
  },
  cli: () => [
    'cli.js',
    '--config-file',
    'minifier.json',
    '--input-dir',
    'in',
    '--output-dir',
    'out',
  ],

  edit(source, { mapAsync }) {
    const processFile = source.function('processFile');
    const minify = source.find('TryStatement', 'try', processFile);
    const write = source.find('ExpressionStatement', 'fs.writeFile', processFile);
    const loop = source.find(
      'ExpressionStatement',
      'files.forEach',
      source.function('processDirectory'),
    );
    const paths = ['inputFile', 'outputFile'].map((name) => source.declaration(name, loop));
    const descend = source.find('IfStatement', 'if (stat.isDirectory', loop);
    const minifyFile = `async ({ inputFile }) => {
      const data = readFile(inputFile);
      let minified;
      ${source.text(minify)}
      return minified;
    }`;
    source.replace(descend.alternate.consequent, 'jobs.push({ inputFile, outputFile });');
    source.replace(
      loop,
      `const jobs = [];
      for (const file of files) {
        ${source.text(...paths)}
        const stat = fs.statSync(inputFile);
        ${source.text(descend)}
      }
      if (jobs.length > 0) mkdir(outputDir, async () => {
        const pages = await ${mapAsync('jobs', minifyFile)};
        for (const [index, minified] of pages.entries()) {
          const { outputFile } = jobs[index];
          ${source.text(write)}
        }
      });`,
    );
  },

  piscina: {
    data: 'createOptions()',
    worker: () => `import { readFileSync } from 'node:fs';
      import { minify } from './src/htmlminifier.js';
      export default serve((options) => ({ inputFile }) => minify(readFileSync(inputFile, 'utf8'), options));`,
  },
};
