// Configures moment with the German locale, imported for its effect and made the default.
import { compare } from '../compare.cjs';
import moment from 'moment';
import 'moment/locale/de.js';

moment.locale('de');

const items = ['2024-01-15', '2024-03-03', '2024-10-31', '2024-12-29'];
await compare(items, {
  parallel: (source) => source.map((day) => moment.utc(day).format('dddd, LL [KW] w')).collect(),
  loop: (list) => list.map((day) => moment.utc(day).format('dddd, LL [KW] w')),
});
