import { compare } from '../compare.cjs';
import { taxFor, Region } from '@app/tax';
enum Tier {
  Free,
  Pro,
}
// eslint-disable-next-line @typescript-eslint/no-namespace -- It is what this program is about.
namespace Fees {
  export const base = 2;
}

const items = [
  { tier: Tier.Free, n: 1 },
  { tier: Tier.Pro, n: 2 },
  { tier: Tier.Pro, n: 3 },
  { tier: Tier.Free, n: 4 },
];
compare(items, {
  parallel: (source) =>
    source.map((o) => `${Tier[o.tier]}:${taxFor(Region.EU, o.n) + Fees.base}`).collect(),
  loop: (list) => list.map((o) => `${Tier[o.tier]}:${taxFor(Region.EU, o.n) + Fees.base}`),
});
