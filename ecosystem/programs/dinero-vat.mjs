// Configures Dinero's default currency, locale and rounding mode from a JSON file.
import { readFileSync } from 'node:fs';
import Dinero from 'dinero.js';
import { compare } from '../compare.cjs';

const shop = JSON.parse(readFileSync(new URL('./lib/shop.json', import.meta.url), 'utf8'));

Dinero.defaultCurrency = shop.currency;
Dinero.globalLocale = shop.locale;
Dinero.globalRoundingMode = shop.rounding;

function gross(amount) {
  const net = Dinero({ amount });
  return net.add(net.percentage(shop.vatPercent)).toFormat();
}

const items = [1999, 250, 104999, 5, 7325];

await compare(items, {
  parallel: (source) => source.map((pence) => gross(pence)).collect(),
  loop: (list) => list.map((pence) => gross(pence)),
});
