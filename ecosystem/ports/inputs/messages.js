import { capitalize } from './random.js';

/** React components in TypeScript, with messages for react-intl. */
function generate({ int, pick, word, name, some, sentence }) {
  const texts = [
    sentence,
    () => `{count, plural, one {# ${word()}} other {# ${word()}s}} in the ${word()}`,
    () => `Hello {user}. ${sentence()}`,
  ];
  const children = [
    () => `<FormattedMessage defaultMessage="${pick(texts)()}" values={{ count, user }} />`,
    () =>
      `<input placeholder={intl.formatMessage({ defaultMessage: '${sentence()}', description: '${word()}' })} />`,
    () => `{count > ${int(1, 9)} && <span className="${word()}">{user}</span>}`,
  ];
  const component = (at) => `export function ${capitalize(name())}${at}({ count, user }: Props) {
  const intl = useIntl();
  return (
    <section>
${some(2, 8, () => `      ${pick(children)()}`)}
    </section>
  );
}`;
  return `import { FormattedMessage, useIntl } from 'react-intl';

interface Props {
  count: number;
  user: string;
}

${some(2, 6, component, '\n\n')}
`;
}

export default { extension: 'tsx', generate };
