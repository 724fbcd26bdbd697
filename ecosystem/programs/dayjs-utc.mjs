import { compare } from '../compare.cjs';
import dayjs from 'dayjs';
import utc from 'dayjs/plugin/utc.js';
dayjs.extend(utc);

const items = ['2024-01-02', '2024-02-03', '2024-03-04', '2024-04-05'];
await compare(items, {
  parallel: (source) => source.map((s) => dayjs.utc(s).add(1, 'day').format()).collect(),
  loop: (list) => list.map((s) => dayjs.utc(s).add(1, 'day').format()),
});
