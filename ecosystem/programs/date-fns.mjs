import { compare } from '../compare.cjs';
import { format, addDays, parseISO } from 'date-fns';
import { de } from 'date-fns/locale';

const items = ['2024-01-02', '2024-02-03', '2024-03-04', '2024-04-05'];
await compare(items, {
  parallel: (source) =>
    source.map((s) => format(addDays(parseISO(s), 3), 'PPPP', { locale: de })).collect(),
  loop: (list) => list.map((s) => format(addDays(parseISO(s), 3), 'PPPP', { locale: de })),
});
