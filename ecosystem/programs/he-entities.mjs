// Configures he to emit named character references, behind an if on the output format.
import he from 'he';
import { compare } from '../compare.cjs';

const format = process.env.NEWSLETTER_FORMAT ?? 'html';

if (format === 'html') {
  he.encode.options.useNamedReferences = true;
} else {
  he.encode.options.decimal = true;
}

const items = ['Fish & chips', 'Crème brûlée', '© 2024 Müller', 'a < b ≠ c', 'plain text'];

await compare(items, {
  parallel: (source) => source.map((line) => he.encode(line)).collect(),
  loop: (list) => list.map((line) => he.encode(line)),
});
