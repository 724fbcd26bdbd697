// Configures i18n-iso-countries with locales loaded in a loop inside an async main().
import { compare } from '../compare.cjs';
import { createRequire } from 'node:module';
import countries from 'i18n-iso-countries/index.js';

const require = createRequire(import.meta.url);

async function main(languages) {
  for (const language of languages) {
    countries.registerLocale(require(`i18n-iso-countries/langs/${language}.json`));
  }

  const items = ['DE', 'JP', 'BR', 'ZA', 'CH'];
  await compare(items, {
    parallel: (source) =>
      source
        .map((code) => languages.map((language) => countries.getName(code, language)))
        .collect(),
    loop: (list) =>
      list.map((code) => languages.map((language) => countries.getName(code, language))),
  });
}

await main(['en', 'fr', 'pl']);
