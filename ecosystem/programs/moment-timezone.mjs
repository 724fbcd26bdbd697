// Configures moment-timezone's default zone from an environment variable.
import { compare } from '../compare.cjs';
import moment from 'moment-timezone';

const { OFFICE_ZONE = 'Pacific/Auckland' } = process.env;
moment.tz.setDefault(OFFICE_ZONE);

const items = [
  '2024-01-15T12:00:00Z',
  '2024-04-06T14:30:00Z',
  '2024-07-01T00:00:00Z',
  '2024-12-31T11:30:00Z',
];
await compare(items, {
  parallel: (source) =>
    source.map((instant) => moment(instant).format('YYYY-MM-DD HH:mm Z')).collect(),
  loop: (list) => list.map((instant) => moment(instant).format('YYYY-MM-DD HH:mm Z')),
});
