import { capitalize } from './random.js';

/** A page of documentation, with a few faults of layout and of prose. */
function generate({ int, pick, word, name, some, sentence }) {
  const phrases = [
    sentence,
    sentence,
    () => `Call \`${name()}()\` to get the **${word()}** of each _${word()}_.`,
    () => `See [the ${word()} guide](./${word()}.md) for more.`,
    () =>
      `The ${word()} is ${pick(['kept by', 'very near', 'in'])} the ${pick(['javascript', 'JSON', 'main'])} ${word()}.`,
  ];
  const paragraph = () => some(2, 5, () => pick(phrases)());
  const blocks = [
    paragraph,
    paragraph,
    () => some(2, 6, () => `- ${pick(phrases)()}`),
    () => some(2, 5, (at) => `${at + 1}. ${sentence()}`),
    () =>
      `\`\`\`${pick(['js', 'js', ''])}\n${some(2, 6, () => `const ${name()} = ${name()}(${int(0, 99)});`)}\n\`\`\``,
    () =>
      `| Name | Meaning |\n| --- | --- |\n${some(2, 5, () => `| \`${name()}\` | ${word()} ${word()} |`)}`,
    () => `> ${pick(['Note', 'Note', 'TODO'])}: ${sentence()}`,
  ];
  const section = () =>
    `${pick(['##', '##', '###'])} ${capitalize(word())} ${word()}\n\n${some(2, 4, () => pick(blocks)(), '\n\n')}`;
  return `# ${capitalize(word())}\n\n${paragraph()}\n\n${some(2, 8, section, '\n\n')}\n`;
}

export default { extension: 'md', generate };
