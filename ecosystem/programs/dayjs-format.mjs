import { compare } from '../compare.cjs';
import dayjs from 'dayjs';
import customParseFormat from 'dayjs/plugin/customParseFormat.js';
dayjs.extend(customParseFormat);

const items = ['01/02/2024', '03/04/2024', '05/06/2024', '25/12/2024'];
await compare(items, {
  parallel: (source) => source.map((s) => dayjs(s, 'DD/MM/YYYY').format('YYYY-MM-DD')).collect(),
  loop: (list) => list.map((s) => dayjs(s, 'DD/MM/YYYY').format('YYYY-MM-DD')),
});
