import markdown from '../inputs/markdown.js';

/** A spell checker's generator over files, in a bundled chunk: settings, a cache and dictionaries. */
export default {
  package: 'cspell',
  file: 'dist/esm/application-CpRYrn67.js',
  input: markdown,
  items: 250,
  config: {
    'cspell.json': { language: 'en', words: ['pariter'], flagWords: ['widget->component'] },
  },
  cli: () => ['bin.mjs', 'lint', '--no-color', '--show-context', 'in/*.md'],
  exitCode: 1,
  normalize: (text) => text.replace(/[\d.]+ms/g, ''),

  // A file's progress is printed with its result. A streamed list of files keeps its loop.
  edit(source, { mapAsync }) {
    const processOne = source.function('processPrefetchFileResult');
    const progress = source.find('ExpressionStatement', 'reporter.emitProgressBegin', processOne);
    source.replace(progress, '');
    source.prefix(
      source.find('ExpressionStatement', 'replayReportItems', source.function('processFiles')),
      'reporter.emitProgressBegin(filename, sequence + 1, sequenceSize ?? sequence);\n',
    );

    const check = '(file) => processPrefetchFileResult(prefetch(file, prefetchConfig))';
    source.replace(
      source.find('ForOfStatement', 'for (const pf', source.function('loadAndProcessFiles')),
      `yield* await ${mapAsync('[...files]', check)};`,
    );
  },
};
