// Configures a clone of chrono's casual parser with a custom parser, in a factory function.
import { compare } from '../compare.cjs';
import * as chrono from 'chrono-node';

function createParser(holidays) {
  const parser = chrono.casual.clone();
  for (const { name, month, day } of holidays) {
    parser.parsers.push({
      pattern: () => new RegExp(`\\b${name}\\b`, 'i'),
      extract: () => ({ month, day }),
    });
  }
  return parser;
}

const parser = createParser([
  { name: 'Christmas', month: 12, day: 25 },
  { name: 'Halloween', month: 10, day: 31 },
]);
const reference = { instant: new Date('2024-09-02T12:00:00Z'), timezone: 'UTC' };

const items = [
  'Ship by Christmas',
  'Party on Halloween at 7pm',
  'Call tomorrow at 9am',
  'No date here',
];
await compare(items, {
  parallel: (source) => source.map((text) => parser.parseDate(text, reference)).collect(),
  loop: (list) => list.map((text) => parser.parseDate(text, reference)),
});
