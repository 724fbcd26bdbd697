import { compare } from '../compare.cjs';
import { DateTime, Settings } from 'luxon';
Settings.defaultZone = 'Asia/Tokyo';

const items = ['2024-01-02T10:00Z', '2024-06-03T10:00Z', '2024-03-31T01:00Z', '2024-04-05T20:00Z'];
await compare(items, {
  parallel: (source) =>
    source.map((s) => DateTime.fromISO(s).toFormat('yyyy-MM-dd HH:mm')).collect(),
  loop: (list) => list.map((s) => DateTime.fromISO(s).toFormat('yyyy-MM-dd HH:mm')),
});
