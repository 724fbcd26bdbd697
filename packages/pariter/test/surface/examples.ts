import { inspect } from 'node:util';
import { parse } from 'acorn';
import { analyze } from 'eslint-scope';

const parseModule = (code: string, onComment = []) =>
  parse(code, { ecmaVersion: 'latest', sourceType: 'module', ranges: true, onComment });

/** The names that an example uses and does not declare. It throws if the example is malformed. */
export function freeNames(code: string): string[] {
  const { globalScope } = analyze(parseModule(code), { ecmaVersion: 2024, sourceType: 'module' });
  return globalScope.through.map(({ identifier }) => identifier.name);
}

/** Drops what differs between a comment such as `Set { 1, 2 }` and the output of `inspect`. */
const normalise = (text: string) => text.replace(/(?<=Map|Set|Array)\(\d+\)|\s/g, '');

const isLiteral = /^([[{'\d-]|(Map|Set|\w+Array) [[{]|(true|false|undefined|Infinity|NaN)$)/;
const hasProse = /\d (or|to) \d|\*\*/;

const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

/**
 * Runs an example with these names in scope. For each statement that a literal follows as a comment,
 * it gives that literal beside the statement's value.
 */
export async function runExample(code: string, scope: object) {
  const comments = [];
  const { body } = parseModule(code, comments);
  const claimed: string[] = [];
  const actual: string[] = [];
  const statements = body.map(({ type, start, end }) => {
    const text = code.slice(start, end);
    const claim = comments.find((comment) => comment.start === end + 1)?.value.trim() ?? '';
    if (type !== 'ExpressionStatement' || !isLiteral.test(claim) || hasProse.test(claim)) {
      return text;
    }
    claimed.push(normalise(claim));
    return `record(${text.slice(0, -1)});`;
  });
  const record = (value: unknown) => actual.push(normalise(inspect(value, { depth: 5 })));
  const names = { ...scope, record };
  await AsyncFunction(...Object.keys(names), statements.join('\n'))(...Object.values(names));
  return { claimed, actual };
}
