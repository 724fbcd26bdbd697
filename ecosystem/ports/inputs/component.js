import { capitalize } from './random.js';

/** A React component in TypeScript, with documented props and their defaults. */
function generate({ int, pick, word, name, some, sentence }) {
  const kinds = [
    ['string', `'${word()}'`],
    ['number', int(0, 99)],
    ['boolean', false],
    [`'${word()}' | 'none'`, "'none'"],
    ['Array<{ id: number; label: string }>', '[]'],
    ['(event: MouseEvent, index: number) => void', '() => {}'],
  ];
  const props = Array.from({ length: int(4, 14) }, (_, at) => [name() + at, ...pick(kinds)]);
  const component = capitalize(name());
  const child = () =>
    `      <li className="${word()}" onClick={() => setOpen(!open)}>{open ? String(${pick(props)[0]}) : '${word()}'}</li>`;
  return `import React, { useState } from 'react';

interface Props {
${props.map(([prop, type]) => `  /** ${sentence()} */\n  ${prop}?: ${type};`).join('\n')}
}

/** ${sentence()} */
export default function ${component}({ ${props.map(([prop, , value]) => `${prop} = ${value}`).join(', ')} }: Props) {
  const [open, setOpen] = useState(false);
  return (
    <ul>
${some(3, 12, child)}
    </ul>
  );
}
`;
}

export default { extension: 'tsx', generate };
