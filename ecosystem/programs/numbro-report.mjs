// Configures numbro's language with a dynamically imported locale in an async configure().
import numbro from 'numbro';
import { compare } from '../compare.cjs';

async function configure(tag) {
  const { default: language } = await import(`numbro/languages/${tag}.js`);
  numbro.registerLanguage(language);
  numbro.setLanguage(tag);
}

await configure(process.env.REPORT_LOCALE ?? 'de-DE');

const style = { thousandSeparated: true, mantissa: 2 };
const items = [1234.5, 0.256, 9876543.21, -15000, 42];

await compare(items, {
  parallel: (source) => source.map((value) => numbro(value).format(style)).collect(),
  loop: (list) => list.map((value) => numbro(value).format(style)),
});
