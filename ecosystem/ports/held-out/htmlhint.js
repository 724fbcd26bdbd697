import html from '../inputs/html.js';

/** A linter's queue of files, in a module that runs the CLI as it loads. */
export default {
  package: 'htmlhint',
  file: 'dist/cli/htmlhint.js',
  input: html,
  items: 3300,
  cli: () => ['bin/htmlhint', 'in', '--nocolor', '--format', 'unix'],
  config: {
    '.htmlhintrc': {
      'alt-require': true,
      'attr-lowercase': true,
      'attr-no-duplication': true,
      'attr-value-double-quotes': true,
      'button-type-require': true,
      'doctype-first': true,
      'id-class-value': 'dash',
      'id-unique': true,
      'spec-char-escape': true,
      'src-not-empty': true,
      'tag-pair': true,
      'tagname-lowercase': true,
      'title-require': true,
    },
  },
  exitCode: 1,

  // The walk only lists the files. They are checked when it ends, and the queue reports them.
  edit(source, { map }) {
    const hintAllFiles = source.function('hintAllFiles');
    const hint = source.find('CallExpression', 'hintFile', hintAllFiles);
    const walk = source.find('CallExpression', 'walkPath', hintAllFiles);
    const [, onFile, onEnd] = walk.arguments;
    source.prefix(source.declaration('hintQueue'), 'const files = [];\nconst hints = new Map();\n');
    source.replace(
      onEnd,
      `async () => {
        const results = await ${map('files', `(filepath) => ${source.text(hint)}`)};
        files.forEach((filepath, index) => {
          hints.set(filepath, results[index]);
          ${source.text(onFile.body)}
        });
        ${source.text(onEnd.body)}
      }`,
    );
    source.replace(onFile, '(filepath) => files.push(filepath)');
    source.replace(hint, 'hints.get(filepath)');
  },
};
