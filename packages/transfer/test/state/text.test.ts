import { assignedIn, readerOfUses } from '../../src/state/text.js';

test.each([
  'n = 1',
  'n += 1',
  'n >>>= 1',
  'n <<= 1',
  'n ??= 1',
  'n++',
  'a; --n',
  'for (n of list);',
  'a; [m, n] = pair',
  '({ n } = options)',
])('`%s` assigns to n', (text) => expect(assignedIn(text).has('n')).toBe(true));

test.each([
  'let n = 1',
  'const { n } = options',
  'n == 1',
  'n <= 1',
  'n >= 1',
  'n !== 1',
  'n => 1',
  'a.n = 1',
  'a.n++',
  'an = 1',
])('`%s` does not', (text) => expect(assignedIn(text).has('n')).toBe(false));

test.each([
  ['{ n++; }', 0, 0],
  ['{ if (a) ++stats.n; }', 0, 0],
  ['{ a && this.n.push(b) }', 0, 0],
  ['{ n += 2, f() }', 0, 0],
  ['{ id = ++n; }', 1, 0],
  ['{ return n++; }', 1, 0],
  ['{ if (100 > shared.n++) f(); }', 1, 0],
  ['{ n = 0; return n === 1 || an; }', 1, 1],
])('`%s` reads n %i times, and sets it %i times', (text, reads, assignments) =>
  expect(readerOfUses([text])('n')).toEqual({ reads, assignments }),
);
