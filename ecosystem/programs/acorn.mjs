// Configures an acorn parser with the JSX plugin.
import { compare } from '../compare.cjs';
import { Parser } from 'acorn';
import jsx from 'acorn-jsx';

const JsxParser = Parser.extend(jsx());

function parses(code) {
  try {
    JsxParser.parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
    return true;
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}

const items = [
  'const a = <b>hi</b>;',
  'export default () => <App x={1} />;',
  'let = = 1;',
  'const n = 1 + 2;',
  '<a></b>',
];
await compare(items, {
  parallel: (source) => source.filter((code) => parses(code)).count(),
  loop: (list) => list.filter((code) => parses(code)).length,
});
