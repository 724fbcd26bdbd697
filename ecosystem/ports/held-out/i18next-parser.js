import { i18next } from '../inputs/translated.js';

/** A key extractor's `Transform` stream: classes compiled to ES5, in ES modules, and emitters. */
export default {
  package: 'i18next-parser',
  file: 'dist/transform.js',
  input: i18next,
  items: 2400,
  config: { 'i18next-parser.config.mjs': "export default { locales: ['en', 'fr'], sort: true };" },
  cli: () => ['bin/cli.js', 'in/*.tsx', '--output', 'out/$LOCALE.json'],

  // The stream holds its files until it ends. A file's events are returned with its entries.
  edit(source, { map }) {
    const transform = source.find('FunctionExpression', 'function _transform');
    const flush = source.find('FunctionExpression', 'function _flush');
    const { body } = transform.body;
    const reading = source.find('ExpressionStatement', "this.emit('reading'", transform);
    const entries = source.declaration('entries', transform);
    const parse = `({ content, filename }) => {
      const events = [];
      const parser = new Parser(this.options);
      for (const name of ['error', 'warning']) parser.on(name, (value) => events.push([name, value]));
      return { parsed: parser.parse(content, filename), events };
    }`;
    const sources = `this.pending.map(({ file, content }) => ({ content, filename: path.basename(file.path) }))`;

    source.replace(
      entries,
      'for (const event of events) this.parser.emit(...event);\nvar entries = parsed;',
    );
    const addEntries = source.text(reading, body.at(-2));
    source.replace(
      { start: reading.start, end: body.at(-2).end },
      'this.pending.push({ file, content });',
    );
    source.prefix(source.find('ExpressionStatement', '_this.entries = '), '_this.pending = [];\n');
    source.replace(
      flush,
      `function _flush(done) {
        ${map(sources, parse)}.then((results) => {
          results.forEach(({ parsed, events }, index) => {
            const { file } = this.pending[index];
            ${addEntries}
          });
          ${source.text(flush.body)}
        }).catch(done);
      }`,
    );
  },
};
