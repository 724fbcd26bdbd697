import { capitalize } from './random.js';

/** React components in TypeScript, whose `header` and `children` use a translation library. */
const components = (header, hook, children) => ({
  extension: 'tsx',
  generate(random) {
    const { pick, word, name, some } = random;
    const component = (at) => `export function ${capitalize(name())}${at}({ count, user }: Props) {
  const { t } = ${hook}();
  return (
    <section className="${word()}">
${some(2, 8, () => `      ${pick(children)(random)}`)}
    </section>
  );
}`;
    return `${header}

interface Props {
  count: number;
  user: string;
}

${some(2, 6, component, '\n\n')}
`;
  },
});

export const i18next = components(
  "import { Trans, useTranslation } from 'react-i18next';",
  'useTranslation',
  [
    ({ word }) => `<h2>{t('${word()}.title')}</h2>`,
    ({ word }) => `<p>{t('${word()}.${word()}', { count })}</p>`,
    ({ word }) => `<Trans i18nKey="${word()}.greeting">Hello <b>{{ user }}</b></Trans>`,
    ({ int, word }) => `<input placeholder={t(${int(0, 99) ? `'${word()}.hint'` : 'user'})} />`,
  ],
);

export const lingui = components(
  "import { Plural, Trans, useLingui } from '@lingui/react/macro';",
  'useLingui',
  [
    ({ sentence }) => `<Trans>Hello <b>{user}</b>. ${sentence()}</Trans>`,
    ({ word }) => `<Plural value={count} one="# ${word()}" other="# ${word()}s" />`,
    ({ sentence }) => `<input placeholder={t\`${sentence()}\`} />`,
  ],
);
