import { createRandom } from '../../ports/inputs/random.js';

/** The size of the rules' functions. Every build keeps more than 60 KB of them. */
const LEAST_BYTES = 80_000;

const HEADER = `import { stemOf } from './stem.js';

const positionOf = (words, word) => words.findIndex(({ stem }) => stem === stemOf(word));

function countOf(words, word) {
  const wanted = stemOf(word);
  return words.filter(({ stem }) => stem === wanted).length;
}
`;

/** The text of prose-check's `rules.js`: some hundreds of functions, which a callback reaches. */
export function generateRules() {
  const { int, pick, word } = createRandom(0);
  const bodies = [
    (a, b) => `for (let at = 1; at < words.length; at++) {
    if (words[at - 1].text === '${a}' && words[at].text === '${b}') {
      report(words[at], 'Write "${b} of the ${a}".');
    }
  }`,
    (a, b) => `const count = countOf(words, '${a}');
  if (count > ${int(1, 2)}) {
    report(words[0], \`"${a}" occurs \${count} times in one sentence. Try "${b}".\`);
  }`,
    (a, b) => `const first = positionOf(words, '${a}');
  const second = first < 0 ? -1 : positionOf(words, '${b}');
  if (second - first > ${int(4, 9)}) {
    report(words[second], 'Move "${b}" closer to "${a}".');
  }`,
    (a, b) => `const last = words.at(-1);
  if (words.length > ${int(8, 20)} && /^(${a}|${b})s?$/i.test(last.text)) {
    report(last, \`A sentence of \${words.length} words should not end in "\${last.text}".\`);
  }`,
  ];
  let functions = '';
  const entries = [];
  for (let id = 0; functions.length < LEAST_BYTES; id++) {
    functions += `\nfunction check${id}(words, report) {\n  ${pick(bodies)(word(), word())}\n}\n`;
    const severity = pick(['error', 'warning']);
    entries.push(`  { id: 'style-${id}', severity: '${severity}', check: check${id} },\n`);
  }
  return `${HEADER}${functions}\nexport const rules = [\n${entries.join('')}];\n`;
}
