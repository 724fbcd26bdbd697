// Configures valibot's global language and its messages.
import { compare } from '../compare.cjs';
import * as v from 'valibot';

v.setGlobalConfig({ lang: 'de' });
v.setSpecificMessage(v.email, 'Ungültige E-Mail-Adresse', 'de');
v.setSpecificMessage(v.minLength, (issue) => `Mindestens ${issue.requirement} Zeichen`, 'de');

const Account = v.object({
  email: v.pipe(v.string(), v.email()),
  handle: v.pipe(v.string(), v.minLength(4)),
});

const items = [
  { email: 'ana@example.com', handle: 'anaruiz' },
  { email: 'bo', handle: 'bochen' },
  { email: 'cy@example.com', handle: 'cy' },
  { email: '', handle: '' },
];
await compare(items, {
  parallel: (source) =>
    source
      .map((form) => v.safeParse(Account, form).issues?.map((issue) => issue.message) ?? [])
      .collect(),
  loop: (list) =>
    list.map((form) => v.safeParse(Account, form).issues?.map((issue) => issue.message) ?? []),
});
